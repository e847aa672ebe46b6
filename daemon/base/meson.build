daemon_sources += files(
  'files.c',
  'json.c',
  'log.c',
  'paths.c',
  'rpc_error.c',
  'throttle.c',
  'timer.c',
  'turn.c',
  'watch.c',
  'work.c',
)
