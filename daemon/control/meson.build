daemon_sources += files(
  '../device/output_commands.c',
  '../device/output_reason.c',
  '../device/output_requests.c',
  'action.c',
  'control.c',
  'describe_control.c',
  'payload.c',
  'rules.c',
)
