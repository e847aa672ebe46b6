lib_sources += files('backpack.c', 'expander.c', 'interpreter.c', 'lcd.c')
