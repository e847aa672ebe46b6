cjson = dependency('libcjson')
inih = dependency('inih')
mosquitto = dependency('libmosquitto')
serialport = dependency('libserialport')

daemon_needs = [
  lib_dep, cjson, inih, mosquitto, serialport,
  dependency('libsystemd'), dependency('libuv'), dependency('threads'),
]

config_file = get_option('prefix') / get_option('sysconfdir') / 'orbitald' / 'orbitald.conf'

daemon_sources = files(
  'base/files.c',
  'base/json.c',
  'base/log.c',
  'base/timer.c',
  'base/watch.c',
  'base/work.c',
  'link/i2c.c',
  'link/link.c',
  'link/pty.c',
  'link/serial.c',
  'link/sim.c',
  'link/stream.c',
  'link/tcp.c',
)
subdir('config')

# All of the daemon but main(), for the unit tests and the fuzzers to link.
daemon_dep = declare_dependency(
  link_with: static_library('daemon', daemon_sources, c_args: strict, dependencies: daemon_needs),
  dependencies: daemon_needs,
)

subdir('ctl')
