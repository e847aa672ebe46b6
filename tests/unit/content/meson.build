daemon_tests += {'content': ['json', 'light', 'notifications', 'page_lifetime', 'page_list']}
