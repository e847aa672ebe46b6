subdir('unit')
if not lib_only
  subdir('fuzz')
  subdir('rig')

  # These are preloaded into the daemon.
  foreach name, source : {
    'mock-realpath': 'system/harness/mock_realpath.c',
    'mock-stuck-file': 'system/harness/mock_stuck_file.c',
    'turn-meter': 'bench/turn_meter.c',
  }
    shared_module(name, source, name_prefix: '', override_options: ['b_sanitize=none'])
  endforeach

  # For the tests that cap its address space, of which ASan takes terabytes.
  plain_programs += executable('orbitald-plain', '../daemon/main.c', daemon_sources, lib_sources,
    c_args: '-DDEFAULT_CONFIG="@0@"'.format(config_file),
    include_directories: root,
    dependencies: [daemon_needs, lib_needs],
    override_options: ['b_sanitize=none', 'optimization=0', 'debug=false'],
    build_by_default: get_option('b_sanitize') != 'none',
  )
  alias_target('plain', plain_programs)
endif
