daemon_sources += files('announcement.c', 'discovery.c')
