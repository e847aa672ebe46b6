project('orbitald', 'c',
  version: '0.3.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=3', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
root = include_directories('.')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DORBITALD_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

# For lib/ and daemon/. CI adds -Werror; a user's newer compiler should not fail the build.
strict = cc.get_supported_arguments(
  '-Wcast-qual',
  '-Wconversion',
  '-Wformat=2',
  '-Wimplicit-fallthrough',
  '-Wmissing-prototypes',
  '-Wold-style-definition',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)

# A cross file sets this to build lib/ and its unit tests without the daemon's libraries.
lib_only = meson.get_external_property('lib_only', false)

# Like the socket and the state, the configuration of a system-wide install is where the manual says.
prefix = get_option('prefix')
config_dir = (prefix == '/usr/local' ? '/' : prefix) / get_option('sysconfdir') / 'orbitald'
config_file = config_dir / 'orbitald.conf'
doc_dir = get_option('datadir') / 'doc' / 'orbitald'

# Copies of the programs without the sanitizers, for the tests. `ninja plain` builds them.
plain_programs = []

subdir('lib')
if not lib_only
  subdir('daemon')
  subdir('config')
  subdir('docs')
  subdir('systemd')
endif
subdir('tests')
