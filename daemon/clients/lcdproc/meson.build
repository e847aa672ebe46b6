# The protocol and the drawing, which do no I/O: the unit tests and the fuzzer link them too.
lcdproc_core_sources = files(
  'client_commands.c',
  'describe.c',
  'dispatch.c',
  'draw.c',
  'encoding.c',
  'icons.c',
  'item.c',
  'menu_commands.c',
  'parser.c',
  'screen.c',
  'screen_commands.c',
  'server.c',
  'widget.c',
)

lcdproc_dep = declare_dependency(
  link_with: static_library('lcdproc', lcdproc_core_sources,
    c_args: strict,
    dependencies: gateway_dep,
  ),
  dependencies: gateway_dep,
)

lcdproc_program_sources = files(
  'bridge.c',
  'connection.c',
  'keys.c',
  'main.c',
  'menus.c',
  'pages.c',
  'remote.c',
)

executable('orbitald-lcdproc', lcdproc_program_sources,
  c_args: strict,
  dependencies: lcdproc_dep,
  install: true,
)

# For the tests that cap its address space, of which ASan takes terabytes.
plain_programs += executable('orbitald-lcdproc-plain',
  lcdproc_program_sources, lcdproc_core_sources, gateway_sources, lib_sources,
  include_directories: root,
  dependencies: [gateway_libraries, lib_needs],
  override_options: ['b_sanitize=none', 'optimization=0', 'debug=false'],
  build_by_default: get_option('b_sanitize') != 'none',
)
