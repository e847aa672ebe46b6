lib_tests += {'control': ['gate']}
daemon_tests += {'control': ['sections']}

if not lib_only
  test('plant',
    executable('plant_test', 'plant_test.c',
      link_whole: fixture,
      link_args: fakes,
      dependencies: daemon_dep,
    ),
    suite: 'control',
    timeout: 120,
  )
endif
