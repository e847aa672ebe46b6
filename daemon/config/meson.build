daemon_sources += files(
  'address.c',
  'checks.c',
  'config.c',
  'decode.c',
  'display.c',
  'keys.c',
  'lines.c',
  'mistakes.c',
  'mqtt.c',
  'pages.c',
  'sections.c',
  'values.c',
)
