daemon_sources += files(
  'action.c',
  'control.c',
  'describe_control.c',
  'payload.c',
  'rules.c',
)
