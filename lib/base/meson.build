lib_sources += files('alloc.c', 'buffer.c', 'fault.c', 'utf8.c', 'words.c')
