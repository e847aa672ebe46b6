page_sources = files(
  'page/app.js',
  'page/daemon.js',
  'page/dom.js',
  'page/glass.js',
  'page/icon.svg',
  'page/index.html',
  'page/problems.js',
  'page/stream.js',
  'page/style.css',
  'page/tab.js',
)
subdir('page/control')
subdir('page/designer')
subdir('page/setup')

page_files = custom_target('page_files.c',
  input: page_sources,
  output: 'page_files.c',
  command: [find_program('embed'), '@INPUT@'],
  capture: true,
)

web_needs = [dependency('libmicrohttpd', version: '>= 0.9.75')]
web_sources = [page_files] + files(
  '../../api/setters.c',
  '../../base/files.c',
  'access.c',
  'address.c',
  'calls.c',
  'event_stream.c',
  'form.c',
  'http.c',
  'main.c',
  'relay.c',
  'routes.c',
)

executable('orbitald-web', web_sources,
  c_args: strict,
  dependencies: [gateway_dep, web_needs],
  install: true,
)

# For the tests that cap its address space, of which ASan takes terabytes.
plain_programs += executable('orbitald-web-plain', web_sources, gateway_sources,
  files('../../../lib/base/alloc.c', '../../../lib/base/buffer.c', '../../../lib/base/fault.c',
        '../../../lib/base/utf8.c', '../../../lib/base/words.c'),
  include_directories: root,
  dependencies: [gateway_libraries, lib_needs, web_needs],
  override_options: ['b_sanitize=none', 'optimization=0', 'debug=false'],
  build_by_default: get_option('b_sanitize') != 'none',
)
