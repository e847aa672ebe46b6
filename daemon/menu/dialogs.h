/*
 * The menus and questions of one display, called dialogs here. They wait in a queue, and the first
 * covers the pages and takes the keys.
 */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/edit.h"
#include "lib/menu/menu.h"

struct dialog;

/* Any of these may be NULL. */
struct dialog_ops {
	/* Something was chosen, or another item opened. The dialog is still in the queue. */
	void (*report)(struct dialog *dialog, const struct menu_result *result);
	/* Called once, when the dialog has left the queue. It may free the dialog. */
	void (*ended)(struct dialog *dialog, enum menu_end end);
	/* Brings the tree up to date before it is drawn. Returns when that is next due. */
	usec_t (*refresh)(struct dialog *dialog, usec_t now);
	/* The key last pressed, with this index, is being held. It may end the dialog. */
	void (*held)(struct dialog *dialog, uint8_t index);
};

/* Embedded in its owner, who fills in the first four members. */
struct dialog {
	const struct dialog_ops *ops;
	struct menu menu;
	owner_t owner; /* the client that it goes with, or NO_OWNER */
	char tag[TAG_SIZE];

	struct dialog_queue *queue; /* NULL while it is in no queue */
	struct list link;
	uint8_t last_key;  /* the index of the key that it took last */
	enum menu_end end; /* once set, the dialog leaves the queue as soon as that is safe */
};

/*
 * A masked entry can end while the user types on without looking: by its timeout, its client's
 * going, or one rub-out too many. The rest of the code must then go nowhere.
 */
struct lost_code {
	usec_t until; /* keys before this time may belong to it */
	bool begun;   /* some of it had been typed, so the next keys surely do */
};

struct dialog_queue {
	struct display *display;
	struct list dialogs;
	size_t count;
	struct dialog *showing; /* the first, or NULL */

	/* Offered each key while no dialog shows. Returns whether it has added one for that key. */
	bool (*start)(struct dialog_queue *queue, uint8_t key);

	struct overlay overlay;
	struct timer timer;
	bool busy; /* one of the dialog_ops is running */

	bool entering;   /* a masked entry shows */
	bool has_typed;  /* and it is not empty */
	bool hides_keys; /* from the trace */
	struct lost_code lost;
};

void dialogs_init(struct dialog_queue *queue, struct display *display,
		  bool (*start)(struct dialog_queue *queue, uint8_t key), struct lost_code lost);
/* Closes every dialog. `lost` can be read afterwards, for a display that was only renamed. */
void dialogs_finish(struct dialog_queue *queue);

/* Puts a dialog at the end of the queue. Its timeout starts when it shows. */
void dialogs_add(struct dialog_queue *queue, struct dialog *dialog);

/* Acts on a result of the dialog's menu. For a dialog that is waiting, nothing is reported. */
void dialog_apply(struct dialog *dialog, struct menu_result result);
void dialog_close(struct dialog *dialog);
/* Closes the dialogs of a client that has gone. */
void dialogs_close_owned(struct dialog_queue *queue, owner_t owner);

/* Forgets the value that is being made, and the key that is held. */
void dialogs_discard(struct dialog_queue *queue);

/* The key with this index, and all keys together, by the display's configuration and model. */
struct menu_key dialogs_key(const struct dialog_queue *queue, size_t index);
struct pad dialogs_pad(const struct dialog_queue *queue);

/* Emits EVENT_MENU, to `owner` alone if that is set. Takes `members` over. */
void dialogs_emit(struct dialog_queue *queue, owner_t owner, cJSON *members);

/* Gives `object` the item's "id" and "value". */
void dialog_describe_choice(cJSON *object, const struct item *item);

/* The item's value, which the caller deletes; null for an action. */
cJSON *dialog_describe_value(const struct item *item);
