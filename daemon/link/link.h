/* One connection to a display. It moves bytes and knows nothing of commands. */
#pragma once

#include "daemon/base/core.h"
#include "daemon/base/watch.h"
#include "daemon/base/work.h"
#include "daemon/config/config.h"
#include "lib/base/fault.h"

enum { MAX_TRANSFER = 64, MAX_RECEIVE = 256 }; /* bytes in one call */

struct link_params {
	uint32_t baud;
	uint8_t i2c_address;
};

static inline bool link_params_equal(struct link_params a, struct link_params b)
{
	return a.baud == b.baud && a.i2c_address == b.i2c_address;
}

/*
 * Embedded in the link's owner. The calls come from the loop, never from inside a link_ function,
 * and the owner may close the link in any of them.
 */
struct link_listener {
	void (*opened)(struct link_listener *listener);
	/* On a polled link this ends every transfer, with no bytes if none were asked for. */
	void (*received)(struct link_listener *listener, const uint8_t *bytes, size_t size);
	/*
	 * The link must be closed. The fault gives advice, and is FAULT_BUSY if the port is in use.
	 */
	void (*failed)(struct link_listener *listener, const struct fault *fault);
};

struct link {
	const struct link_ops *ops;
	struct core *core;
	struct link_listener *listener; /* NULL once closed */
	struct link_config config;      /* with the rate and the address that are in use */
	int fd;                         /* -1 until it is open */
	struct watch watch;
	struct work work;
	void (*run)(struct link *link), (*done)(struct link *link);
	struct fault fault;
	bool has_failed; /* `fault` says why */
	bool byte_lost;  /* a byte may have been lost */
};

/* What each kind of link provides. Its own struct begins with a struct link. */
struct link_ops {
	const char *name;
	size_t size;
	bool polled;    /* the display sends only when it is read */
	uint32_t speed; /* the baud rate that it is paced like, or 0 for config.baud */
	usec_t timeout; /* for a reply */
	void (*open)(struct link *link);   /* off the loop; calls link_fail() if it cannot */
	void (*opened)(struct link *link); /* may be NULL */
	void (*transfer)(struct link *link, const uint8_t *bytes, size_t size, size_t read_size);
	void (*set_baud)(struct link *link);           /* follows config.baud; may be NULL */
	void (*pause)(struct link *link, bool paused); /* stops or resumes input; may be NULL */
	void (*stop)(struct link *link);               /* takes it off the loop; may be NULL */
	void (*close)(
		struct link *link); /* off the loop, also if `open` failed; NULL closes `fd` */
};

const struct link_ops *link_kind_ops(enum link_kind kind);

/* Ends in a call of `opened` or `failed`. */
struct link *link_open(struct core *core, const struct link_config *config,
		       struct link_listener *listener);

/* The listener is not called again, and the link frees itself. Accepts NULL. */
void link_close(struct link *link);

/* A busy link takes no transfer and no parameters. It calls `received` when it is free. */
static inline bool link_is_busy(const struct link *link)
{
	return work_is_running(&link->work);
}

/* Writes up to MAX_TRANSFER bytes. A polled link then reads `read_size`. */
void link_transfer(struct link *link, const uint8_t *bytes, size_t size, size_t read_size);

void link_set_params(struct link *link, struct link_params params);

/* Whether the display may have lost a byte since the last call. The link must not be busy. */
bool link_take_byte_lost(struct link *link);

/* The baud rate that gives this link's speed in bytes. */
uint32_t link_speed(const struct link *link);

/* For the kinds of link. */

extern const struct link_ops serial_ops, usb_ops, tcp_ops, i2c_ops, sim_ops, hd44780_ops, evdev_ops;

/* The operations of a link whose `fd` is a stream of bytes. */
void stream_opened(struct link *link);
void stream_transfer(struct link *link, const uint8_t *bytes, size_t size, size_t read_size);
void stream_pause(struct link *link, bool paused);

/* Calls `run`, if any, off the loop. Then calls the listener's `failed`, or else `done`. */
void link_work(struct link *link, void (*run)(struct link *), void (*done)(struct link *));

/* Notes the cause of a failure. It is safe off the loop. */
#define link_fail(link, ...) \
	((link)->has_failed = true, fault_set(&(link)->fault, FAULT_OFFLINE, __VA_ARGS__))

/* link_fail() with advice for `error`, an errno from opening `path`. */
void link_fail_opening(struct link *link, const char *path, int error);
/* The same for an errno from an I²C transfer, other than a byte that was not acknowledged. */
void link_fail_bus(struct link *link, int error);
