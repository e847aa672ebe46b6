# A target is NAME_fuzz.c, corpus/NAME and, if it helps, NAME.dict. tests/fuzz/run links them with
# libFuzzer. In any other build, each is a test that replays its corpus.
targets = [
  'config', 'expression', 'lcdproc', 'menu', 'mqtt', 'placeholders', 'replies', 'requests',
  'state', 'text', 'value',
]
other_programs = {'lcdproc': lcdproc_dep}

fuzzing = '-fsanitize=fuzzer-no-link' in get_option('c_args')
link_args = fuzzing ? ['-fsanitize=fuzzer'] : []

# See world.c.
foreach name : [
  '__clock_gettime64', 'clock_gettime', 'file_make_parents', 'file_read', 'file_replace', 'fputs',
  'inotify_init1', 'link_open', 'session_publish', 'socket', 'work_start',
]
  link_args += '-Wl,--wrap=' + name
endforeach

world = static_library('world', 'fuzz.c', 'wire.c', 'world.c', fuzzing ? [] : 'replay.c',
  dependencies: daemon_dep)

foreach name : targets
  target = executable(name + '_fuzz', name + '_fuzz.c',
    link_whole: world,
    link_args: link_args,
    dependencies: [other_programs.get(name, []), daemon_dep],
  )
  if not fuzzing
    test(name + '_corpus', target, args: meson.current_source_dir() / 'corpus' / name, timeout: 120)
  endif
endforeach
