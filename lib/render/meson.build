lib_sources += files(
  'field.c',
  'frame.c',
  'glyphs.c',
  'pattern.c',
  'plan.c',
  'screen.c',
  'slots.c',
  'template.c',
)
