/* The table of the kinds of link. It stands above them, and link.c below. */

#include "daemon/link/link.h"
#include "lib/base/alloc.h"

const struct link_ops *link_kind_ops(enum link_kind kind)
{
	static const struct link_ops *const kinds[] = {
		[LINK_SERIAL] = &serial_ops, [LINK_USB] = &usb_ops, [LINK_I2C] = &i2c_ops,
		[LINK_TCP] = &tcp_ops,       [LINK_SIM] = &sim_ops, [LINK_HD44780] = &hd44780_ops,
		[LINK_INPUT] = &evdev_ops,
	};

	return kinds[kind];
}

static void on_opened(struct link *link)
{
	if (link->ops->opened)
		link->ops->opened(link);
	link->listener->opened(link->listener);
}

struct link *link_open(struct core *core, const struct link_config *config,
		       struct link_listener *listener)
{
	const struct link_ops *ops = link_kind_ops(config->kind);
	struct link *link = xcalloc(1, ops->size);

	*link = (struct link){ .ops = ops, .core = core, .listener = listener, .config = *config };
	link->fd = -1;
	link_work(link, ops->open, on_opened);
	return link;
}
