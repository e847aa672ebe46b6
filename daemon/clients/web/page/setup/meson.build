page_sources += files(
  'config.js',
  'form.js',
  'keypad.js',
  'sample.js',
  'setup.css',
  'setup.html',
  'setup.js',
  'source.js',
  'text.js',
)
