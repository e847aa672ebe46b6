lib_tests += {
  'render': [
    'drawing',
    'field',
    'font',
    'graph',
    'layer',
    'picture',
    'plan',
    'shapes',
    'slots',
    'template',
    'text',
  ],
}
