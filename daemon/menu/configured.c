#include "daemon/menu/configured.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/content/templates.h"
#include "daemon/control/action.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum { BRIGHTNESS_STEP = 15, VFD_BRIGHTNESS_STEP = 85, CONTRAST_STEP = 5 };

struct builder {
	const struct display *display;
	struct item *old_root; /* of the tree that is being replaced, or NULL */
	struct context context;
	usec_t until; /* when something that was read changes with no event */
};

/* Adds a line to the list of pages or of facts. */
static struct item *add_line(struct item *list, const char *label)
{
	struct item *item = item_create(list, KIND_ACTION, label);

	item->id = xasprintf("%s/%s", list->id, label);
	item->source = list->source;
	return item;
}

static void add_pages(const struct builder *builder, struct item *list)
{
	const struct page_list *pages = &builder->display->pages;

	for (size_t i = 0; i < pages->count; i++) {
		const struct page *page = pages->all[i];

		if (!page_is_empty(page) && !page->options.hidden && !page->condition_fails)
			add_line(list, page->name)->next = xstrdup(TARGET_CLOSE);
	}
}

static void add_about(const struct builder *builder, struct item *list)
{
	static const char *const lines[][2] = {
		{ "Name", "{host}" },
		{ "IP", "{ip}" },
		{ "Broker", "{broker}" },
		{ "orbitald", ORBITALD_VERSION },
	};

	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		struct item *item = add_line(list, lines[i][0]);
		struct buffer text = { 0 };

		placeholders_expand(&text, lines[i][1], &builder->context);
		item->note = buffer_take(&text);
		item->read_only = true;
	}
}

static void make_slider(struct item *item, const struct device *device, enum setting level)
{
	const bool is_vfd = device->model.glass == GLASS_VFD;

	item->hidden = !device_has_level(device, level);
	item->live = true;
	item->range.max = UINT8_MAX;
	item->range.step = level == SETTING_CONTRAST ? CONTRAST_STEP
			   : is_vfd                  ? VFD_BRIGHTNESS_STEP
						     : BRIGHTNESS_STEP;
	item->number = device_setting(device, level);
}

/* The text of the item's [value], which the caller frees. */
static char *read_value(struct builder *builder, const struct item_config *config,
			enum value_form form)
{
	struct buffer text = { 0 };

	placeholders_add_value(&text, config->value, form, &builder->context, &builder->until);
	return buffer_take(&text);
}

/* Returns whether `text` is something that the item can be set to. */
static bool set_from_text(struct item *item, const char *text)
{
	double number;
	bool on;

	if (item->kind == KIND_TOGGLE && word_to_bool(text, &on))
		item->number = on;
	else if (item->kind == KIND_NUMBER && word_to_number(text, &number))
		item->number = range_from_double(&item->range, number);
	else if (item->kind == KIND_CHOICE && item_find_option(item, text) >= 0)
		item->number = item_find_option(item, text);
	else if (item->kind == KIND_TEXT)
		item->text = xstrdup(text);
	else
		return false;
	return true;
}

/* An item that cannot read its state starts from what was last chosen, and shows nothing before. */
static void remember(const struct builder *builder, struct item *item)
{
	const struct item *old = item_find(builder->old_root, item->id);
	const bool known = old && item_edits_alike(item, old);

	item->number = known ? old->number : item->range.min;
	if (!item->note && (!known || old->note))
		item->note = xstrdup("");
}

static void read_state(struct builder *builder, struct item *item, const struct item_config *config)
{
	const struct action_config *action = &config->action;
	const bool has_output = action->gpo > 0 && action->pulse == 0;
	char *raw = NULL;

	if (config->value[0] != '\0') {
		item->note = read_value(builder, config, FORM_SHOWN);
		raw = read_value(builder, config, FORM_RAW);
	}
	if (has_output && item->kind <= KIND_TOGGLE) {
		item->number = device_output_is_on(&builder->display->device, action->gpo - 1U);
		if (!item->note)
			item->note = xstrdup(item->number ? "on" : "off");
	} else if (item->kind != KIND_ACTION &&
		   !(raw && (set_from_text(item, raw) || set_from_text(item, item->note)))) {
		remember(builder, item);
		item->unset = raw && item->kind == KIND_NUMBER;
		if (item->unset)
			item->number = item->range.min;
	}
	free(raw);
}

static void fill_item(struct builder *builder, struct item *item, const struct item_config *config)
{
	const struct device *device = &builder->display->device;

	if (config->type == ITEM_PAGES) {
		add_pages(builder, item);
	} else if (config->type == ITEM_ABOUT) {
		add_about(builder, item);
	} else if (config->type == ITEM_BRIGHTNESS) {
		make_slider(item, device, SETTING_BRIGHTNESS);
	} else if (config->type == ITEM_CONTRAST) {
		make_slider(item, device, SETTING_CONTRAST);
	} else {
		item->read_only = !action_does_something(&config->action) && !config->edits_setting;
		item->next = config->action.page ? xstrdup(TARGET_CLOSE) : NULL;
		read_state(builder, item, config);
	}
}

static struct item *copy_item(struct builder *builder, struct item *parent,
			      const struct item *model)
{
	struct item *item = item_create(parent, model->kind, model->label);

	for (int64_t i = 0; model->options && i <= model->range.max; i++)
		item_add_option(item, model->options[i]);
	item->id = model->id ? xstrdup(model->id) : NULL;
	item->range = model->range;
	item->hidden = model->hidden;
	item->confirm = model->confirm;
	item->source = model->source;
	if (item->source != NO_SOURCE)
		fill_item(builder, item, &builder->display->config->items[item->source]);
	for (const struct item *child = model->first; child; child = child->following)
		copy_item(builder, item, child);
	return item;
}

static struct item *build(struct configured_menu *configured, const struct display *display,
			  usec_t now)
{
	struct builder builder = { display, configured->dialog.menu.root,
				   display_context(display, now), USEC_NEVER };
	struct item *root = copy_item(&builder, NULL, display->config->menu);

	configured->config = display->config;
	configured->stale_at = builder.until;
	return root;
}

/* No event reports that a page has been made, so an open list of pages is always stale. */
static usec_t refresh(struct dialog *dialog, usec_t now)
{
	struct configured_menu *configured = container_of(dialog, struct configured_menu, dialog);
	const struct display *display = dialog->queue->display;
	const size_t open = dialog->menu.open->source;
	const bool reloaded = configured->config != display->config;

	if (reloaded || configured->stale_at <= now ||
	    (open != NO_SOURCE && display->config->items[open].type == ITEM_PAGES))
		menu_replace(&dialog->menu, build(configured, display, now), now);
	if (reloaded)
		menu_discard(&dialog->menu);
	return configured->stale_at;
}

static bool change_setting(struct display *display, const char *name, const char *text)
{
	const struct values *values = &display->sources->values;
	struct fault fault;

	if (sources_set_value(display->sources, (size_t)(values_find(values, name) - values->all),
			      text, strlen(text), &fault))
		return true;
	display_say(display, "Not changed: %s", fault.message);
	return false;
}

static void run_control(struct display *display, struct item *item,
			const struct item_config *config)
{
	const bool is_toggle = item->kind == KIND_TOGGLE;
	struct buffer payload = { 0 };

	/* Without its note the item shows what was chosen, until it can read its state. */
	free(item->note);
	item->note = NULL;
	if (item->kind == KIND_ACTION)
		buffer_add_string(&payload, item->label);
	else if (is_toggle)
		buffer_add_string(&payload, item->number ? "ON" : "OFF");
	else
		item_add_value(&payload, item);

	const struct trigger trigger = {
		.to = !is_toggle     ? SWITCH_TOGGLE
		      : item->number ? SWITCH_ON
				     : SWITCH_OFF,
		.chosen = buffer_string(&payload),
	};

	if (!config->edits_setting || change_setting(display, config->value, trigger.chosen))
		action_run(display, &config->action, trigger);
	buffer_finish(&payload);
}

static void report(struct dialog *dialog, const struct menu_result *result)
{
	struct configured_menu *configured = container_of(dialog, struct configured_menu, dialog);
	struct display *display = dialog->queue->display;
	struct item *item = result->chosen;

	if (!item || configured->config != display->config)
		return;

	const struct item_config *config = &display->config->items[item->source];
	cJSON *choice = cJSON_CreateObject();

	dialog_describe_choice(choice, item);
	dialogs_emit(dialog->queue, NO_OWNER, choice);
	configured->stale_at = 0;
	if (config->type == ITEM_PAGES)
		action_show_page(display, item->label);
	else if (config->type == ITEM_BRIGHTNESS)
		device_set(&display->device, SETTING_BRIGHTNESS, (uint8_t)item->number);
	else if (config->type == ITEM_CONTRAST)
		device_set(&display->device, SETTING_CONTRAST, (uint8_t)item->number);
	else
		run_control(display, item, config);
}

void configured_menu_open(struct configured_menu *configured, struct dialog_queue *queue)
{
	static const struct dialog_ops ops = { .report = report, .refresh = refresh };
	struct dialog *dialog = &configured->dialog;
	const usec_t now = clock_now();
	struct item *root = build(configured, queue->display, now);

	menu_finish(&dialog->menu); /* the last tree was kept for remember() */
	menu_init(&dialog->menu, root, queue->display->config->menu_timeout, now);
	dialog->ops = &ops;
	dialogs_add(queue, dialog);
}

void configured_menu_handle_event(struct configured_menu *configured, const struct event *event)
{
	struct dialog_queue *queue = configured->dialog.queue;

	if (!queue)
		return;

	struct display *display = queue->display;

	if (event->kind == EVENT_RECONFIGURED) {
		configured->config = NULL;
		dialogs_discard(queue);
	} else if (event->kind == EVENT_GPO || event->kind == EVENT_DEVICE_CHANGED ||
		   sources_event_affects(display->sources, event, &display->config->menu_inputs) ||
		   sources_event_affects(display->sources, event, &MACHINE_INPUTS)) {
		configured->stale_at = 0;
		display_invalidate(display);
	}
}
