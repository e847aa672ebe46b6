page_sources += files(
  'setup.css',
  'setup.html',
  'setup.js',
  'text.js',
)
