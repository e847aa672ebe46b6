#include "daemon/device/painter.h"

#include <string.h>

#include "daemon/device/device.h"
#include "lib/render/slots.h"

static void abandon_plan(struct painter *painter)
{
	painter->plan.size = painter->sent = 0;
	screen_doubt(&painter->shown);
}

void painter_reset(struct device *device)
{
	struct painter *painter = &device->painter;

	screen_init(&painter->shown, device->model.size, device->model.rom);
	abandon_plan(painter);
	painter->finished = painter->begun;
	painter->lent = false;
	painter_update(device);
}

void painter_update(struct device *device)
{
	if (device->painter.stale)
		return;
	device->painter.stale = true;
	queue_kick(device);
}

static void take_back(struct device *device)
{
	device->painter.lent = false;
	setup_repeat(device, CHORES_OF_TEXT);
}

void painter_note_write(struct device *device)
{
	device->painter.writes++;
	if (device->painter.lent)
		take_back(device);
	painter_update(device);
}

void painter_doubt(struct device *device)
{
	screen_doubt(&device->painter.shown);
	painter_update(device);
}

void painter_lend(struct device *device, uint64_t writes)
{
	abandon_plan(&device->painter);
	device->painter.lent = true;
	if (device->painter.writes != writes)
		take_back(device);
}

void painter_note_clear(struct device *device)
{
	if (device->painter.lent)
		return;
	abandon_plan(&device->painter);
	take_back(device);
}

void painter_preview(const struct device *device, struct screen *screen)
{
	struct frame_source *source = device->painter.source;

	slots_assign(screen, &device->painter.shown, source->frame(source), source->glyphs);
}

bool painter_is_midway(const struct device *device)
{
	return device->painter.begun > device->painter.finished;
}

bool painter_has_work(const struct device *device)
{
	return presence_is_up(device) && (device->painter.stale || painter_is_midway(device));
}

uint64_t painter_next_frame(const struct device *device)
{
	return device->painter.begun + device->painter.stale;
}

static void begin_frame(struct device *device)
{
	struct painter *painter = &device->painter;
	const struct plan_options options = {
		.wraps = device->size_certain,
		.shows_cursor = device->settings.cursor != CURSOR_OFF,
	};
	const struct frame *frame = painter->source->frame(painter->source); /* may set the light */
	struct screen wanted;

	painter->begun++;
	painter->stale = false;
	painter->plan.size = painter->sent = 0;
	setup_follow_settings(device);
	if (painter->lent || (device->memory.lock & (LOCK_COMMANDS | LOCK_TEXT)))
		return;
	slots_assign(&wanted, &painter->shown, frame, painter->source->glyphs);
	plan_make(&painter->plan, &painter->shown, &wanted, options);
	device->counters.frames += painter->plan.size > 0;
}

bool painter_write(struct device *device, struct message *out, size_t limit, usec_t *extra)
{
	struct painter *painter = &device->painter;

	if (!painter_is_midway(device))
		begin_frame(device);
	if (!setup_write(device, out, limit, extra))
		return false;
	while (painter->sent < painter->plan.size) {
		const size_t size = plan_step_size(&painter->plan, painter->sent);

		if (out->size + size > limit)
			return false;
		memcpy(&out->bytes[out->size], &painter->plan.bytes[painter->sent], size);
		out->size += size;
		painter->sent += size;
	}
	painter->finished = painter->begun;
	return true;
}
