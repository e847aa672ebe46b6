/* The sizes and counts that a configuration is held to, and the words that its sections share. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	NAME_SIZE = 128, /* bytes, with the NUL */
	SETTING_SIZE = 256,
	SOCKET_PATH_SIZE = 108, /* all that a sockaddr_un holds */
	MAX_CONFIG_SIZE = 1024 * 1024,
	MAX_SECTIONS = 4096,
	MAX_DISPLAYS = 64,
	MAX_ITEMS = 256, /* in a display's menu, submenus included */
	MAX_ITEM_DEPTH = 8,
	MAX_ITEM_OPTIONS = 64,
	KEY_LABEL_SIZE = 5,  /* one character */
	MAX_PAGES = 64,      /* on a display, `main` included */
	MAX_PRIORITY = 1000, /* the lowest is its negative */
	BAUD_AUTO = 0,
	NOT_SET = -1,
};

#define MAIN_PAGE "main"

enum choice { CHOICE_AUTO, CHOICE_YES, CHOICE_NO };
