daemon_sources += files(
  'describe_value.c',
  'fill.c',
  'formulas.c',
  'placeholders.c',
  'pollers.c',
  'preview.c',
  'samples.c',
  'sources.c',
  'values.c',
)
