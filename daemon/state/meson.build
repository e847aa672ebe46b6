daemon_sources += files(
  'device_snapshot.c',
  'entries.c',
  'journal.c',
  'settings_snapshot.c',
  'snapshot.c',
  'store.c',
  'writer.c',
)
