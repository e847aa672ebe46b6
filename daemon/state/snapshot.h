/*
 * One display's entry in the state file; docs/state.md has the format. An entry has a small head,
 * which is JSON, and content (pages and glyphs) that can be large. Content is quick to copy and
 * slow to convert, so it is read from JSON only at the start, and described only on a thread.
 */
#pragma once

#include "daemon/base/json.h"
#include "daemon/content/edit.h"

/* A moment on both clocks. Only the wall clock means anything after a restart. */
struct moment {
	usec_t now, wall;
};

struct saved_content {
	usec_t taken_at;
	struct glyphs glyphs;
	size_t page_count;
	struct saved_page pages[];
};

/* Later changes to the display do not affect it. */
struct snapshot {
	cJSON *head;
	struct saved_content *content;
};

struct snapshot snapshot_take(const struct display *display, struct moment moment);

/* Its two halves, for a caller that still has the content from `content_taken_at`. */
cJSON *snapshot_take_head(const struct display *display, struct moment moment,
			  usec_t content_taken_at);
struct saved_content *snapshot_take_content(const struct display *display, usec_t now);

struct saved_content *snapshot_copy_content(const struct saved_content *content);

/* About its size in bytes, as display_cost_of() counts. */
size_t snapshot_content_cost(const struct saved_content *content);

/* Adds "glyphs" and "pages", as lists of raw items, and destroys the content. For any thread. */
void snapshot_add_content(cJSON *entry, struct saved_content *content);

/* Accepts a zeroed struct, and leaves one. */
void snapshot_finish(struct snapshot *snapshot);

/* The next two return false, with the first cause, if something had to be left out. */

/* Takes `entry` over, which may be any object. */
bool snapshot_read(struct snapshot *snapshot, cJSON *entry, struct moment moment,
		   struct fault *fault);

/* Gives the snapshot to a display that has just been made, and finishes it. */
bool snapshot_restore(struct display *display, struct snapshot *snapshot, struct moment moment,
		      struct fault *fault);
