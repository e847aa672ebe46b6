meson.add_install_script('install-once', files('orbitald.conf'), config_file)

# The examples and the manual keep their places in the tree, since they link to each other.
install_subdir('.',
  exclude_files: ['install-once', 'meson.build'],
  install_dir: doc_dir / 'config',
  strip_directory: true,
)
