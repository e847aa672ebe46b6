page_sources += files(
  'design.js',
  'designer.css',
  'designer.html',
  'designer.js',
  'export.js',
  'palette.js',
)
