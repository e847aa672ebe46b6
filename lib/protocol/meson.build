lib_sources += files('baud.c', 'command.c', 'encode.c', 'model.c', 'onewire.c', 'pacer.c', 'reply.c')
