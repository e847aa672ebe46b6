# Each folder lists its tests, and each NAME_test.c is a program. Those of lib/ also run on ARM.
lib_tests = {}
daemon_tests = {}

subdir('base')
subdir('protocol')
subdir('hd44780')
subdir('render')
subdir('sim')
subdir('config')
subdir('values')
subdir('content')
subdir('socket')
subdir('state')
subdir('device')
subdir('control')
subdir('menu')
subdir('mqtt')
if not lib_only
  subdir('clients')
  subdir('lcdproc')
endif

suites = [[lib_tests, lib_dep]]
if not lib_only
  suites += [[daemon_tests, daemon_dep]]
endif

foreach suite : suites
  foreach folder, names : suite[0]
    foreach name : names
      program = executable(name + '_test', folder / name + '_test.c', dependencies: suite[1])
      test(name, program, suite: folder, timeout: 120)
    endforeach
  endforeach
endforeach

test('docs', executable('docs_test', 'docs_test.c', dependencies: lib_dep),
  workdir: meson.project_source_root())
