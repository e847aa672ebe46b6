board_sources = files('board.c', 'chip.c')

test('lcd', executable('lcd_test', 'lcd_test.c', board_sources, dependencies: lib_dep),
  suite: 'hd44780', timeout: 120)

if not lib_only
  # The same model for the system tests, which load it into Python.
  shared_module('board', board_sources,
    name_prefix: '',
    include_directories: root,
    override_options: ['b_sanitize=none'],
  )
endif
