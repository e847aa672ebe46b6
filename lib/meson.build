lib_sources = []
subdir('base')
subdir('protocol')
subdir('hd44780')
subdir('render')
subdir('value')
subdir('control')
subdir('menu')
subdir('sim')

lib_needs = [dependency('libutf8proc')]

lib_dep = declare_dependency(
  link_with: static_library('orbital', lib_sources,
    c_args: strict,
    include_directories: root,
    dependencies: lib_needs,
  ),
  include_directories: root,
  dependencies: lib_needs,
)
