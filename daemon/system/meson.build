daemon_sources += files(
  'local_time.c',
  'locale.c',
  'machine.c',
  'meters.c',
  'monitor.c',
)
