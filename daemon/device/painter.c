#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/device/device.h"
#include "lib/render/slots.h"

#define MIN_REPAINT_INTERVAL SECONDS(10) /* of the repaints that a suspicion causes */

/* A clone may still be starting when its first frame is sent. */
#define EARLY_REPAINT_INTERVAL SECONDS(2)
enum { EARLY_REPAINTS = 3 };

static void abandon_plan(struct device *device)
{
	device->painter.plan.size = device->painter.sent = 0;
	screen_invalidate(&device->painter.shown);
}

static uint8_t slot_count(const struct device *device)
{
	return device->config.custom_characters ? SLOT_COUNT : 0;
}

static void forget_screen(struct device *device)
{
	screen_init(&device->painter.shown, device->model.size, device->model.rom);
	device->painter.shown.slot_count = slot_count(device);
	abandon_plan(device);
	channel_request_frame(&device->channel);
}

static void resume_drawing(struct device *device)
{
	if (device->painter.state == PAINTER_YIELDED)
		device->painter.state = PAINTER_DRAWING;
	setup_repeat(device, TEXT_STEPS);
}

void painter_follow_model(struct device *device)
{
	const struct model *model = &device->model;
	const struct screen *shown = &device->painter.shown;

	if (model->rom == shown->rom && slot_count(device) == shown->slot_count &&
	    memcmp(&model->size, &shown->size, sizeof(model->size)) == 0)
		return;
	forget_screen(device);
	resume_drawing(device);
}

void device_note_write(struct device *device)
{
	device->painter.writes++;
	if (device->painter.state == PAINTER_YIELDED)
		resume_drawing(device);
	channel_request_frame(&device->channel);
}

void device_invalidate_frame(struct device *device)
{
	channel_request_frame(&device->channel);
}

bool device_shows_frame(const struct device *device)
{
	return device_is_online(device) && device->painter.state == PAINTER_DRAWING;
}

void painter_invalidate(struct device *device)
{
	screen_invalidate(&device->painter.shown);
	channel_request_frame(&device->channel);
}

void painter_yield(struct device *device, uint64_t writes)
{
	abandon_plan(device);
	device->painter.state = PAINTER_YIELDED;
	if (device->painter.writes != writes)
		resume_drawing(device);
}

void painter_note_clear(struct device *device)
{
	if (device->painter.state == PAINTER_YIELDED)
		return;
	abandon_plan(device);
	resume_drawing(device);
}

void painter_schedule(struct device *device)
{
	const usec_t now = clock_now();
	usec_t due = usec_after(now, device->config.repaint_interval);

	if (device->painter.early_repaints > 0)
		due = MIN(due, now + EARLY_REPAINT_INTERVAL);
	timer_set(&device->painter.repaint_timer,
		  device->painter.state == PAINTER_STOPPED ? USEC_NEVER : due);
}

void painter_repaint(struct device *device, bool was_reset)
{
	device->painter.suspected = false;
	device->painter.last_repaint = clock_now();
	if (device->painter.early_repaints > 0)
		device->painter.early_repaints--;
	painter_schedule(device);
	setup_refresh(device, was_reset);
	painter_invalidate(device);
}

static void on_repaint_timer(struct timer *timer, UNUSED usec_t now)
{
	struct device *device = container_of(timer, struct device, painter.repaint_timer);

	painter_repaint(device, device->painter.suspected);
}

void painter_suspect(struct device *device, const char *sign)
{
	if (device->painter.state == PAINTER_STOPPED)
		return;
	device_log(device, LOG_DEBUG, "repainting: %s", sign);
	device->painter.suspected = true;
	timer_set_by(&device->painter.repaint_timer,
		     device->painter.last_repaint + MIN_REPAINT_INTERVAL);
}

void device_preview(const struct device *device, struct screen *screen)
{
	struct frame_source *source = device->painter.source;

	slots_assign(screen, &device->painter.shown, source->frame(source), source->glyphs);
}

static bool may_draw(const struct device *device)
{
	return device->painter.state != PAINTER_YIELDED &&
	       !(device->info.lock & (LOCK_COMMANDS | LOCK_TEXT));
}

static void plan_for(struct device *device, const struct screen *wanted)
{
	const struct plan_options options = {
		.wraps = device->model.trusted,
		.jumps_only = device->model.dialect == DIALECT_GENERIC,
		.shows_cursor = device->settings.sent[SETTING_CURSOR] != CURSOR_OFF,
	};

	plan_make(&device->painter.plan, &device->painter.shown, wanted, options);
	device->painter.sent = 0;
}

void painter_begin_frame(struct device *device)
{
	struct painter *painter = &device->painter;
	const struct frame *frame = painter->source->frame(painter->source); /* may set the light */
	struct screen wanted;

	painter->plan.size = painter->sent = 0;
	setup_follow_settings(device, frame->cursor_style);
	if (!may_draw(device))
		return;
	slots_assign(&wanted, &painter->shown, frame, painter->source->glyphs);
	plan_for(device, &wanted);
	painter->frames += painter->plan.size > 0;
}

/*
 * A sketch may print the arguments of any command but FE 47, or swallow the byte after it. So after
 * such a command every cell is written again, and the first move is sent twice.
 */
static void plan_second_pass(struct device *device)
{
	struct painter *painter = &device->painter;
	struct plan *plan = &painter->plan;
	const struct screen wanted = painter->shown;

	painter->shown.stale = true;
	painter->shown.cursor = CURSOR_UNKNOWN;
	plan_for(device, &wanted);

	const size_t move_size = plan_step_size(plan, 0);

	memmove(&plan->bytes[move_size], plan->bytes, plan->size);
	plan->size += move_size;
}

bool painter_write_frame(struct device *device, struct message *out, size_t limit, usec_t *extra)
{
	struct painter *painter = &device->painter;
	const uint32_t skipped = painter->state == PAINTER_YIELDED ? TEXT_STEPS : 0;

	painter->may_misprint |= device->setup.pending != 0;
	if (!setup_write(device, skipped, out, limit, extra))
		return false;
	while (painter->sent < painter->plan.size) {
		const size_t size = plan_step_size(&painter->plan, painter->sent);

		if (out->size + size > limit)
			return false;
		message_append(out, &painter->plan.bytes[painter->sent], size);
		painter->sent += size;
		painter->may_misprint |= size > CELL_HEIGHT; /* only a definition is so long */
	}
	if (!painter->may_misprint || device->model.dialect != DIALECT_GENERIC || !may_draw(device))
		return true;
	painter->may_misprint = false;
	plan_second_pass(device);
	return painter_write_frame(device, out, limit, extra);
}

void painter_start(struct device *device)
{
	device->painter.state = PAINTER_DRAWING;
	device->painter.early_repaints =
		device->model.dialect == DIALECT_GENERIC ? EARLY_REPAINTS : 0;
	device->painter.last_repaint = clock_now() - MIN_REPAINT_INTERVAL;
	painter_schedule(device);
	setup_begin(device);
	forget_screen(device);
	channel_enable_frames(&device->channel, true);
}

void painter_stop(struct device *device)
{
	device->painter.state = PAINTER_STOPPED;
	painter_schedule(device);
	channel_enable_frames(&device->channel, false);
}

void painter_init(struct device *device, struct frame_source *source)
{
	device->painter.source = source;
	device_add_timer(device, &device->painter.repaint_timer, on_repaint_timer);
}
