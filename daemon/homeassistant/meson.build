daemon_sources += files('announcement.c', 'builder.c', 'discovery.c', 'settings.c')
