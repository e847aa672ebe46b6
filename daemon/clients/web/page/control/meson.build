page_sources += files(
  'control.css',
  'control.html',
  'control.js',
  'controls.js',
  'keypad.js',
  'probes.js',
  'rows.js',
  'thermostats.js',
  'values.js',
  'widgets.js',
)
