lib_tests += {
  'values': [
    'path',
    'steps',
  ],
}

daemon_tests += {
  'values': [
    'expressions',
    'local_time',
    'placeholders',
    'values',
  ],
}
