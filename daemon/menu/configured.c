#include "daemon/menu/configured.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/base/clock.h"
#include "daemon/menu/action.h"
#include "daemon/values/placeholders.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

enum { BRIGHTNESS_STEP = 15, VFD_BRIGHTNESS_STEP = 85, CONTRAST_STEP = 5 };

static const struct item_config default_items[] = {
	{ .label = "Pages", .type = ITEM_PAGES },
	{ .label = "Brightness", .type = ITEM_BRIGHTNESS },
	{ .label = "Contrast", .type = ITEM_CONTRAST },
	{ .label = "About", .type = ITEM_ABOUT },
};

struct builder {
	struct configured_menu *configured;
	const struct display *display;
	struct context context;
	size_t source_count;
	usec_t until; /* when something that was read changes with no event */
};

/* Its id is its path, by which it is known again in the next tree. */
static struct item *add_item(struct item *parent, enum item_kind kind, const char *label,
			     size_t source)
{
	struct item *item = item_create(parent, kind, label);

	item->id = parent->id ? xasprintf("%s/%s", parent->id, label) : xstrdup(label);
	item->source = source;
	return item;
}

static void add_pages(const struct builder *builder, struct item *list)
{
	const struct page_list *pages = &builder->display->pages;

	for (size_t i = 0; i < pages->count; i++) {
		const struct page *page = pages->all[i];

		if (!page_is_empty(page) && !page->options.hidden && !page->condition_fails)
			add_item(list, KIND_ACTION, page->name, list->source)->next =
				xstrdup(TARGET_CLOSE);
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
		struct item *item = add_item(list, KIND_ACTION, lines[i][0], list->source);
		struct buffer text = { 0 };

		placeholders_expand(&text, lines[i][1], &builder->context);
		item->note = buffer_take(&text);
		item->read_only = true;
	}
}

static void make_slider(struct item *item, bool available, uint8_t level, uint8_t step)
{
	item->hidden = !available;
	item->live = true;
	item->range = (struct range){ .max = UINT8_MAX, .step = step };
	item->number = level;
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
	else
		return false;
	return true;
}

/* An item that cannot read its state starts from what was last chosen, and shows nothing before. */
static void remember(const struct builder *builder, struct item *item)
{
	const struct item *old = item_find(builder->configured->dialog.menu.root, item->id);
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
	}
	free(raw);
}

static void fill_control(struct builder *builder, struct item *item,
			 const struct item_config *config)
{
	const struct action_config *action = &config->action;
	struct fault fault;

	item->confirm = config->confirm;
	item->read_only = !action_does_something(action);
	if (action->page)
		item->next = xstrdup(TARGET_CLOSE);
	for (size_t i = 0; i < config->option_count; i++)
		item_add_option(item, config->options[i]);
	if (item->kind == KIND_NUMBER)
		item->hidden =
			!range_init(&item->range, config->min, config->max, config->step, &fault);
	read_state(builder, item, config);
}

static void add_items(struct builder *builder, struct item *list, const struct item_config *configs,
		      size_t count)
{
	static const enum item_kind kinds[] = {
		[ITEM_ACTION] = KIND_ACTION,     [ITEM_TOGGLE] = KIND_TOGGLE,
		[ITEM_CHOICE] = KIND_CHOICE,     [ITEM_NUMBER] = KIND_NUMBER,
		[ITEM_BRIGHTNESS] = KIND_NUMBER, [ITEM_CONTRAST] = KIND_NUMBER,
		[ITEM_PAGES] = KIND_LIST,        [ITEM_ABOUT] = KIND_LIST,
		[ITEM_SUBMENU] = KIND_LIST,
	};
	const struct device *device = &builder->display->device;

	for (const struct item_config *config = configs; config < configs + count; config++) {
		struct item *item =
			add_item(list, kinds[config->type], config->label, builder->source_count);

		builder->configured->sources[builder->source_count++] = config;
		if (config->type == ITEM_SUBMENU)
			add_items(builder, item, config->items, config->item_count);
		else if (config->type == ITEM_PAGES)
			add_pages(builder, item);
		else if (config->type == ITEM_ABOUT)
			add_about(builder, item);
		else if (config->type == ITEM_BRIGHTNESS)
			make_slider(item, device_has_level(device, SETTING_BRIGHTNESS),
				    device_setting(device, SETTING_BRIGHTNESS),
				    device->model.glass == GLASS_VFD ? VFD_BRIGHTNESS_STEP
								     : BRIGHTNESS_STEP);
		else if (config->type == ITEM_CONTRAST)
			make_slider(item, device_has_level(device, SETTING_CONTRAST),
				    device_setting(device, SETTING_CONTRAST), CONTRAST_STEP);
		else
			fill_control(builder, item, config);
	}
}

static struct item *build(struct configured_menu *configured, const struct display *display,
			  usec_t now)
{
	const struct item_config *menu = &display->config->menu;
	struct item *root = item_create(NULL, KIND_LIST, "Menu");
	struct builder builder = {
		.configured = configured,
		.display = display,
		.context = { .sources = display->sources,
			     .device = &display->device,
			     .now = now,
			     .wall = clock_wall() },
		.until = USEC_NEVER,
	};

	if (menu->item_count > 0)
		add_items(&builder, root, menu->items, menu->item_count);
	else
		add_items(&builder, root, default_items, ARRAY_SIZE(default_items));
	configured->stale_at = builder.until;
	return root;
}

/* No event reports that a page has been made, so an open list of pages is always stale. */
static usec_t refresh(struct dialog *dialog, usec_t now)
{
	struct configured_menu *configured = container_of(dialog, struct configured_menu, dialog);
	const struct item *open = dialog->menu.open;

	if (configured->stale_at <= now ||
	    (open->parent && configured->sources[open->source]->type == ITEM_PAGES))
		menu_replace(&dialog->menu, build(configured, dialog->panel->display, now), now);
	if (configured->reconfigured)
		menu_discard(&dialog->menu);
	configured->reconfigured = false;
	return configured->stale_at;
}

static void run_control(struct panel *panel, struct item *item, const struct item_config *config)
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
	action_run(panel, &config->action,
		   !is_toggle     ? SWITCH_TOGGLE
		   : item->number ? SWITCH_ON
				  : SWITCH_OFF,
		   buffer_string(&payload));
	buffer_finish(&payload);
}

static void report(struct dialog *dialog, const struct menu_result *result)
{
	struct configured_menu *configured = container_of(dialog, struct configured_menu, dialog);
	struct device *device = &dialog->panel->display->device;
	struct item *item = result->chosen;

	if (!item || configured->reconfigured)
		return;

	const struct item_config *config = configured->sources[item->source];
	cJSON *choice = cJSON_CreateObject();

	panel_describe_choice(choice, item);
	panel_emit(dialog->panel, NO_OWNER, choice);
	configured->stale_at = 0;
	if (config->type == ITEM_PAGES)
		action_show_page(dialog->panel, item->label);
	else if (config->type == ITEM_BRIGHTNESS)
		device_set(device, SETTING_BRIGHTNESS, (uint8_t)item->number);
	else if (config->type == ITEM_CONTRAST)
		device_set(device, SETTING_CONTRAST, (uint8_t)item->number);
	else
		run_control(dialog->panel, item, config);
}

void configured_menu_open(struct configured_menu *configured, struct panel *panel)
{
	static const struct dialog_ops ops = { .report = report, .refresh = refresh };
	struct dialog *dialog = &configured->dialog;
	const usec_t now = clock_now();
	struct item *root = build(configured, panel->display, now);

	menu_finish(&dialog->menu); /* the last tree was kept for remember() */
	menu_init(&dialog->menu, root, DEFAULT_DIALOG_TIMEOUT, now);
	configured->reconfigured = false;
	dialog->ops = &ops;
	panel_add(panel, dialog);
}

void configured_menu_finish(struct configured_menu *configured)
{
	menu_finish(&configured->dialog.menu);
}

void configured_menu_handle_event(struct configured_menu *configured, const struct event *event)
{
	struct panel *panel = configured->dialog.panel;

	if (!panel)
		return;

	struct display *display = panel->display;

	if (event->kind == EVENT_RECONFIGURED) {
		configured->stale_at = 0;
		configured->reconfigured = true;
		panel_discard(panel);
	} else if (event->kind == EVENT_GPO || event->kind == EVENT_DEVICE_CHANGED ||
		   sources_event_affects(display->sources, event, &display->config->menu_inputs) ||
		   sources_event_affects(display->sources, event, &MACHINE_INPUTS)) {
		configured->stale_at = 0;
		display_invalidate(display);
	}
}
