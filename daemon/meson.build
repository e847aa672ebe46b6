cjson = dependency('libcjson')
mosquitto = dependency('libmosquitto')
serialport = dependency('libserialport')

daemon_needs = [
  cjson, mosquitto, serialport,
  dependency('libsystemd'), dependency('libuv'), dependency('threads'),
]

daemon_sources = files('daemon.c', 'reload.c', 'service.c')
subdir('base')
subdir('config')
subdir('broker')
subdir('link')
subdir('input')
subdir('device')
subdir('system')
subdir('values')
subdir('content')
subdir('control')
subdir('menu')
subdir('api')
subdir('state')
subdir('socket')
subdir('homeassistant')
subdir('mqtt')

# All of the daemon but main(), for the unit tests and the fuzzers to link.
daemon_dep = declare_dependency(
  link_with: static_library('daemon', daemon_sources,
    c_args: strict,
    dependencies: [lib_dep, daemon_needs],
  ),
  dependencies: [lib_dep, daemon_needs],
)

executable('orbitald', 'main.c',
  c_args: strict + ['-DDEFAULT_CONFIG="@0@"'.format(config_file)],
  dependencies: daemon_dep,
  install: true,
)

subdir('clients')
