daemon_sources += files('configured.c', 'dialogs.c', 'menus.c')
