daemon_sources += files(
  '../config/expressions.c',
  '../config/formulas.c',
  '../config/setting.c',
  'describe_value.c',
  'formulas.c',
  'placeholders.c',
  'pollers.c',
  'preview.c',
  'samples.c',
  'sources.c',
  'values.c',
)
