daemon_sources += files(
  'device_snapshot.c',
  'entries.c',
  'journal.c',
  'snapshot.c',
  'store.c',
)
