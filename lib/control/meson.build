lib_sources += files('demand.c', 'gate.c')
