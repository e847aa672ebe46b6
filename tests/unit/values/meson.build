lib_tests += {
  'values': [
    'history',
    'path',
    'steps',
  ],
}

daemon_tests += {
  'values': [
    'expressions',
    'local_time',
    'placeholders',
    'released_conditions',
    'values',
  ],
}
