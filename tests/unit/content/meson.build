daemon_tests += {'content': ['json', 'light', 'notifications', 'overlay', 'page_lifetime', 'page_list']}
