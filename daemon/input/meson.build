daemon_sources += files('inputs.c')
