daemon_sources += files(
  'backlog.c',
  'inbox.c',
  'mqtt.c',
  'peek.c',
  'publisher.c',
  'retained.c',
  'session.c',
  'subscriptions.c',
  'transport.c',
)
