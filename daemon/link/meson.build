daemon_sources += files(
  'evdev.c',
  'hd44780.c',
  'i2c.c',
  'i2c_dev.c',
  'link.c',
  'open.c',
  'pty.c',
  'serial.c',
  'sim.c',
  'stream.c',
  'tcp.c',
)
