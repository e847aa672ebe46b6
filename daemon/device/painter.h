/* The screen as state: when the wire is free, plan from what was last sent to what is wanted. */
#pragma once

#include "daemon/device/job.h"
#include "lib/render/frame.h"
#include "lib/render/glyphs.h"
#include "lib/render/plan.h"

/* Embedded in whoever has the content. */
struct frame_source {
	/* What should show now, at the device's size. It is valid until the next call. */
	const struct frame *(*frame)(struct frame_source *source);
	const struct glyphs *glyphs;
};

struct painter {
	struct frame_source *source;
	struct screen shown; /* as it will be when the plan has been sent */
	struct plan plan;
	size_t sent;
	uint64_t begun, finished; /* frames */
	uint64_t writes;          /* of content */
	bool stale;               /* another frame is due */
	bool lent;                /* to a client's commands, until the next content write */
};

/* Starts afresh with the device's model, knowing nothing of what is shown. */
void painter_reset(struct device *device);

/* What should show has changed by itself, or a setting has. */
void painter_update(struct device *device);

/* A client has written content, which also takes the display back if it was lent. */
void painter_note_write(struct device *device);

/* The next frame sends everything again, without a blink. */
void painter_doubt(struct device *device);

/* A command is about to draw. It was accepted when the count of writes was `writes`. */
void painter_lend(struct device *device, uint64_t writes);
/* A command is about to clear the screen in passing. Unless that is lent, it is drawn again. */
void painter_note_clear(struct device *device);

/* The screen as the next frame would leave it. */
void painter_preview(const struct device *device, struct screen *screen);

/* For the queue. */

bool painter_has_work(const struct device *device);
bool painter_is_midway(const struct device *device);

/* The number of the frame that will hold all that has been written so far. */
uint64_t painter_next_frame(const struct device *device);

/*
 * Adds whole commands to `out` until it holds `limit` bytes, and to `extra` the time that saves
 * among them take. Returns whether the frame is complete.
 */
bool painter_write(struct device *device, struct message *out, size_t limit, usec_t *extra);
