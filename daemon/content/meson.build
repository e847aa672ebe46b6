daemon_sources += files(
  'display.c',
  'display_list.c',
  'edit.c',
  'keys.c',
  'light.c',
  'notifications.c',
  'page_list.c',
  'templates.c',
  'turns.c',
  'welcome.c',
)
