page_sources += files(
  'control.css',
  'control.html',
  'control.js',
  'controls.js',
  'keypad.js',
  'sensors.js',
)
