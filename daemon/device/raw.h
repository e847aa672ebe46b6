/* The display's own commands, run for a client. The other parts are told what each one changes. */
#pragma once

#include "daemon/device/channel.h"
#include "lib/protocol/encode.h"

/* How far a client has lifted the data lock since it was last set, or the display came online. */
enum lifted { LIFTED_NOT, LIFTED_FOR_NOW, LIFTED_FOR_GOOD };

struct raw {
	bool remember; /* clients' commands are to be saved */
	enum lifted lifted;
	struct message last_save; /* empty if there has been none since the display came online */
};

void raw_start(struct device *device);
