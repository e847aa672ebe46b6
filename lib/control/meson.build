lib_sources += files('gate.c')
