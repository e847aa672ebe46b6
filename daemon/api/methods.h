/* All the methods. To add one, write its function, its table of parameters and a row in a group. */
#pragma once

#include "lib/base/param.h"

struct call;

enum method_flag {
	FOR_ALL = 1 << 0,  /* the method takes no `display` */
	FOR_ANY = 1 << 1,  /* `display` is optional, and leaving it out means all */
	FOR_PAGE = 1 << 2, /* the method takes `page`, which is `main` by default */
	QUEUES = 1 << 3,   /* the display must be online, with room in its queue */
	ADMIN = 1 << 4,
	CONFIGURES =
		1 << 5, /* an admin method that a caller can keep when it gives up the others */
};

/* A table of methods ends with an entry that has no name. */
struct method {
	const char *name;
	/* Returns false, having changed nothing, with the reason in `fault`. */
	bool (*run)(struct call *call);
	const struct param *params; /* its last row says what the method does, and its result */
	uint8_t flags;
};

extern const struct method content_methods[], value_methods[], menu_methods[], status_methods[],
	connection_methods[], device_methods[], admin_methods[], config_methods[], broker_methods[];
