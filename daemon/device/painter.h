/* Plans each of the channel's frames, from what was last sent to what is wanted now. */
#pragma once

#include "daemon/device/channel.h"
#include "lib/render/frame.h"
#include "lib/render/glyphs.h"
#include "lib/render/plan.h"

/* Embedded in whoever has the content. */
struct frame_source {
	/* What should show now, at the device's size. It is valid until the next call. */
	const struct frame *(*frame)(struct frame_source *source);
	const struct glyphs *glyphs;
};

enum painter_state {
	PAINTER_STOPPED,
	PAINTER_DRAWING,
	PAINTER_YIELDED, /* to a client's drawing commands, until the next write of content */
};

struct painter {
	struct frame_source *source;
	enum painter_state state;

	struct screen shown; /* as it will be when the plan has been sent */
	struct plan plan;
	size_t sent;
	bool may_misprint; /* a command of this frame may show as text, so the cells go again */
	uint64_t frames;   /* that had anything to send */
	uint64_t writes;   /* of content */

	struct timer repaint_timer;
	usec_t last_repaint;
	bool suspected;         /* of a reset, since then */
	uint8_t early_repaints; /* still to come */
};

void painter_init(struct device *device, struct frame_source *source);

/* For struct channel_ops. */
void painter_begin_frame(struct device *device);
bool painter_write_frame(struct device *device, struct message *out, size_t limit, usec_t *extra);

/* Sets the display up and draws the whole screen. */
void painter_start(struct device *device);
void painter_stop(struct device *device);

/* Starts from an unknown screen if the size, the ROM or `custom_characters` has changed. */
void painter_follow_model(struct device *device);
/* Starts `repaint_interval` anew. */
void painter_schedule(struct device *device);

/* The next frame sends every cell again, without a blink. */
void painter_invalidate(struct device *device);
/* The same, with the settings and the outputs; see setup_refresh(). */
void painter_repaint(struct device *device, bool was_reset);
/* Repaints soon, but not too often, after a sign that the display lost bytes or was reset. */
void painter_suspect(struct device *device, const char *sign);

/* A command is about to draw. `writes` is what that counter held when it was accepted. */
void painter_yield(struct device *device, uint64_t writes);
/* A command is about to clear the screen as a side effect. */
void painter_note_clear(struct device *device);
