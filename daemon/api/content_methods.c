/* The methods that change or list what a display is to show. */

#include "daemon/api/call.h"
#include "daemon/api/describe.h"
#include "daemon/api/pages.h"
#include "daemon/base/clock.h"
#include "daemon/config/expressions.h"
#include "daemon/content/templates.h"
#include "daemon/values/fill.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

static struct page_ref page_of(const struct call *call)
{
	return (struct page_ref){ json_get_string(call->params, "page", MAIN_PAGE),
				  call->caller->owner };
}

static struct geometry size_of(const struct call *call)
{
	return call->display->device.model.size;
}

static bool write_field(struct call *call, enum field_type_id type)
{
	struct field field;

	return fields_read_as(type, call->params, &field, &call->fault) &&
	       display_write_field(call->display, page_of(call), &field, &call->fault);
}

static bool run_text(struct call *call)
{
	return write_field(call, FIELD_TYPE_TEXT);
}

static bool run_bar(struct call *call)
{
	return write_field(call, FIELD_TYPE_BAR);
}

static bool run_digits(struct call *call)
{
	return write_field(call, FIELD_TYPE_DIGITS);
}

static bool run_clear(struct call *call)
{
	return display_clear_page(call->display, page_of(call), params_byte(call->params, "row", 0),
				  &call->fault);
}

static bool run_glyph(struct call *call)
{
	const cJSON *pixels = json_get(call->params, "pixels");
	struct pattern pattern;
	uint32_t ch;

	return fields_read_char(json_get(call->params, "char"), &ch, &call->fault) &&
	       (!pixels->child || fields_read_pixels(pixels, &pattern, &call->fault)) &&
	       display_set_glyph(call->display, ch, pixels->child ? &pattern : NULL, &call->fault);
}

static bool run_page(struct call *call)
{
	const struct page_ref ref = page_of(call);
	const struct page *old = page_list_find(&call->display->pages, ref.name);
	const bool transient =
		json_get_bool(call->params, "transient",
			      old && old->owner != NO_OWNER && old->owner == ref.client);
	struct page_content content = { .options = page_default_options(old) };

	if (transient && !call_needs_socket(call, "transient", "give the page a lifetime"))
		return false;
	if (!pages_read_content(call->params, call->display, &content, &call->fault) ||
	    !pages_read_options(call->params, size_of(call), clock_now(), &content.options,
				&call->fault)) {
		page_content_finish(&content);
		return false;
	}
	layer_prune(&content.layer, size_of(call));
	return display_write_page(call->display, ref, &content, transient, &call->fault);
}

static const char *when_of(const struct page *page)
{
	return page->when || !page->config || !page->config->when ? page->when
								  : page->config->when->text;
}

static bool run_get_page(struct call *call)
{
	const usec_t now = clock_now();
	const struct page *page =
		display_find_page(call->display, page_of(call).name, &call->fault);

	if (!page)
		return false;

	struct page_content content = { .options = page->options,
					.when = when_of(page) ? xstrdup(when_of(page)) : NULL };

	if (page->config)
		layer_append_all(&content.layer, &page->config->layer);
	layer_append_all(&content.layer, &page->written);
	layer_prune(&content.layer, size_of(call));
	content.options.expires_at = MAX(content.options.expires_at, now + 1);
	json_put_string(call->result, "page", page->name);
	pages_describe(call->result, &content, now);
	if (page->owner != NO_OWNER)
		cJSON_AddTrueToObject(call->result, "transient");
	page_content_finish(&content);
	return true;
}

static bool run_glyphs(struct call *call)
{
	const struct glyphs *glyphs = &call->display->drawn_glyphs;
	cJSON *list = cJSON_AddArrayToObject(call->result, "glyphs");

	for (size_t i = 0; i < glyphs->count; i++) {
		cJSON *glyph = fields_describe_glyph(&glyphs->all[i]);

		if (!glyphs_find(&call->display->glyphs, glyphs->all[i].ch))
			cJSON_AddTrueToObject(glyph, "configured");
		cJSON_AddItemToArray(list, glyph);
	}
	return true;
}

static bool read_glyphs(const cJSON *list, struct glyphs *glyphs, struct fault *fault)
{
	json_for_each (item, list) {
		if (!fields_read_glyph(item, glyphs, fault)) {
			fault_prefix(fault, "glyphs");
			return false;
		}
	}
	return true;
}

static void preview_fields(struct call *call, const struct layer *fields,
			   const struct glyphs *glyphs)
{
	const struct context context = display_context(call->display, clock_now());
	struct layer layer = { 0 };
	struct screen screen;
	struct frame frame;

	fill_layer(&layer, fields, &context);
	for (size_t i = 0; i < layer.count; i++)
		if (field_is_cut(&layer.fields[i], size_of(call)))
			cJSON_AddItemToArray(json_ensure_list(call->result, "cut"),
					     cJSON_CreateNumber((double)i + 1));
	layer_prune(&layer, size_of(call));
	frame_init(&frame, size_of(call));
	layer_draw(&layer, &frame, 0);
	layer_finish(&layer);
	display_render(call->display, &frame, glyphs, &screen);
	describe_rows(call->result, &screen, true);
	if (json_get_bool(call->params, "svg", false))
		describe_svg(call->result, &screen, call->display->device.model.glass, true);
	if (memchr(screen.starved, true, screen_cells(&screen)))
		cJSON_AddTrueToObject(call->result, "crowded");
}

static void preview_condition(struct call *call, const char *when)
{
	const struct context context = display_context(call->display, clock_now());
	const struct scope scope = display_scope(call->display, NULL);
	struct expression *condition =
		compile_expression(&scope, when, EXPRESSION_CONDITION, &call->fault);
	usec_t until = USEC_NEVER;

	cJSON_AddBoolToObject(call->result, "when", placeholders_test(condition, &context, &until));
	expression_destroy(condition);
}

static bool run_preview(struct call *call)
{
	struct glyphs glyphs = call->display->drawn_glyphs;
	struct page_content content = { 0 };
	const bool valid = read_glyphs(params_get(call->params, "glyphs"), &glyphs, &call->fault) &&
			   pages_read_content(call->params, call->display, &content, &call->fault);

	if (valid)
		preview_fields(call, &content.layer, &glyphs);
	if (valid && content.when)
		preview_condition(call, content.when);
	page_content_finish(&content);
	return valid;
}

static void describe_why_hidden(cJSON *object, const struct page_list *pages,
				const struct page *page)
{
	const struct page *outranker = page_list_outranker(pages, page);
	struct buffer why = { 0 };

	if (page->options.hidden)
		buffer_add_string(&why, "it is set to hidden");
	else if (page->when && !page->condition)
		buffer_add_string(&why, "its condition names something that is not configured");
	else if (page->condition_fails)
		buffer_add_string(&why, "its condition is false");
	else if (outranker && page != pages->showing && !page_is_empty(page))
		buffer_printf(&why, "the page %s has a higher priority", outranker->name);
	if (why.size > 0)
		json_put_string(object, "why_hidden", why.data);
	buffer_finish(&why);
}

static void describe_page(cJSON *object, const struct page_list *pages, const struct page *page)
{
	const struct page_options *options = &page->options;
	const usec_t duration = options->duration > 0 ? options->duration : DEFAULT_DURATION;
	const usec_t lifetime = options->expires_at - clock_now();

	json_put_string(object, "page", page->name);
	cJSON_AddNumberToObject(object, "priority", options->priority);
	cJSON_AddNumberToObject(object, "duration", usec_to_seconds(duration));
	json_put_number(object, "lifetime", options->expires_at != USEC_NEVER,
			usec_to_seconds(MAX(lifetime, 0)));
	cJSON_AddBoolToObject(object, "showing", page == pages->showing);
	cJSON_AddBoolToObject(object, "empty", page_is_empty(page));
	cJSON_AddBoolToObject(object, "configured", page->config != NULL);
	if (page->owner != NO_OWNER)
		cJSON_AddTrueToObject(object, "transient");
	if (options->hidden || page->condition_fails)
		cJSON_AddTrueToObject(object, "hidden");
	describe_why_hidden(object, pages, page);
	if (when_of(page))
		json_put_string(object, "when", when_of(page));
	if (page->config && !page_is_as_configured(page))
		json_put_string(object, "overwritten",
				"a client has written over it; remove_page undoes that");
}

static bool run_pages(struct call *call)
{
	const struct page_list *pages = &call->display->pages;
	cJSON *list = cJSON_AddArrayToObject(call->result, "pages");

	display_refresh(call->display);
	for (size_t i = 0; i < pages->count; i++)
		describe_page(json_append_object(list), pages, pages->all[i]);
	return true;
}

static bool run_show_page(struct call *call)
{
	return display_show_page(call->display, page_of(call).name,
				 params_time(call->params, "duration", 0), &call->fault);
}

static bool run_next_page(struct call *call)
{
	display_step_page(call->display, 1, CHOSEN_TURN);
	return true;
}

static bool run_previous_page(struct call *call)
{
	display_step_page(call->display, -1, CHOSEN_TURN);
	return true;
}

static bool run_remove_page(struct call *call)
{
	return display_remove_page(call->display, page_of(call), &call->fault);
}

static bool run_notify(struct call *call)
{
	const cJSON *params = call->params;
	struct notification notification = {
		.field = { .kind = FIELD_PARAGRAPH, .scroll = true },
		.duration = json_get_bool(params, "hold", false)
				    ? USEC_NEVER
				    : params_time(params, "duration", 0),
		.priority = json_get_int(params, "priority", -MAX_PRIORITY, MAX_PRIORITY, 0),
		.flash = json_get_bool(params, "flash", false),
	};

	if (!WORD_COPY(notification.tag, json_get_string(params, "tag", "")))
		return fail(&call->fault, FAULT_LIMIT, "a tag is limited to %d bytes",
			    TAG_SIZE - 1);
	return params_text(json_get(params, "text"), &notification.field.text, &call->fault) &&
	       display_notify(call->display, &notification, &call->fault);
}

static bool run_dismiss(struct call *call)
{
	const char *tag = word_or_null(json_get_string(call->params, "tag", ""));

	cJSON_AddBoolToObject(call->result, "dismissed", display_dismiss(call->display, tag));
	return true;
}

static const struct param clear_params[] = {
	{ "row", PARAM_ROWS, .help = "Blanks only this row." },
	{ .help = "Empties the page, or blanks one row." },
};

static const struct param glyph_params[] = {
	{ "char", PARAM_CHAR, .required = true, .help = "Any one code point." },
	{ "pixels", PARAM_PIXELS, .required = true,
	  .help = "8 rows: numbers from 0 to 31, or pictures such as `\".#.#.\"`. An empty list "
		  "gives the character its usual look again." },
	{ .help = "Gives a character a picture of your own." },
};

static const struct param glyphs_params[] = {
	{ .help = "Lists the characters that have a picture of their own.",
	  .members = TABLE({ "glyphs", PARAM_LIST, .help = "In the order of their code points.",
			     .members = TABLE({ "", PARAM_INCLUDE, .members = glyph_members },
					      { "configured", PARAM_BOOL, .occasional = true,
						.help = "There if it is from a `[glyph]`." }) }) },
};

static const struct param get_page_params[] = {
	{ .help = "Returns the parameters that `page` would take to make this page again. That "
		  "holds for a page of the configuration too.",
	  .members = TABLE({ "page", PARAM_PAGE, .help = "Its name." },
			   { "", PARAM_INCLUDE, .members = page_params }) },
};

static const struct param preview_members[] = {
	{ "", PARAM_INCLUDE, .members = screen_members },
	{ "when", PARAM_BOOL, .occasional = true, .help = "Whether the condition holds now." },
	{ "cut", PARAM_LIST, .of = PARAM_INT, .occasional = true,
	  .help = "The fields, from 1, that never show all of their text." },
	{ "crowded", PARAM_BOOL, .occasional = true,
	  .help = "There if the page needs more than [the eight "
		  "slots](content.md#the-eight-slots)." },
	{ 0 },
};

static const struct param preview_params[] = {
	{ "rows", PARAM_LIST, .of = PARAM_TEXT, .help = "A text for each row." },
	{ "fields", PARAM_FIELDS, .help = "In place of `rows`, as for `page`." },
	{ "glyphs", PARAM_LIST, .members = glyph_members,
	  .help = "Pictures to use, besides the display's." },
	{ "when", PARAM_STRING, .format = "expression", .help = "A condition to test." },
	{ "svg", PARAM_BOOL, .preset = "no", .help = "Adds a picture." },
	{ .help = "Returns what a page would look like, and changes nothing.",
	  .members = preview_members },
};

static const struct param show_page_params[] = {
	{ "page", PARAM_PAGE, .required = true, .help = "The page's name." },
	{ "duration", PARAM_SECONDS, .help = "Keeps it for at least this long." },
	{ .help = "Shows a page now, whatever its priority, for one turn." },
};

static const struct param remove_page_params[] = {
	{ "page", PARAM_PAGE, .required = true, .help = "The page's name." },
	{ .help = "Removes a page. `main` and the pages of the configuration stay, and lose "
		  "what clients gave them; one of the configuration that has nothing to lose is "
		  "`denied`." },
};

static const struct param notify_params[] = {
	{ "text", PARAM_TEXT, .required = true, .help = "The message." },
	{ "duration", PARAM_SECONDS, .preset = "5", .help = "How long it shows." },
	{ "hold", PARAM_BOOL, .preset = "no", .help = "Keeps it until it is dismissed." },
	{ "priority", PARAM_INT, .min = -MAX_PRIORITY, .max = MAX_PRIORITY, .preset = "0",
	  .help = "The highest shows first." },
	{ "flash", PARAM_BOOL, .preset = "no", .help = "Flashes the light." },
	{ "tag", PARAM_STRING, .help = "Replaces the notification that has this tag." },
	{ .help = "Covers the pages with a message and lights the display, then gives both back." },
};

static const struct param dismiss_params[] = {
	{ "tag", PARAM_STRING, .help = "Ends the one that has this tag." },
	{ .help = "Ends the notification that is showing.",
	  .members = TABLE({ "dismissed", PARAM_BOOL, .help = "False if there was none." }) },
};

static const struct param page_members[] = {
	{ "page", PARAM_PAGE, .help = "Its name." },
	{ "priority", PARAM_INT, .help = "Pages of the highest priority take turns." },
	{ "duration", PARAM_SECONDS, .help = "The length of its turn." },
	{ "lifetime", PARAM_SECONDS, .nullable = true, .help = "What is left of it." },
	{ "showing", PARAM_BOOL, .help = "Whether it has the turn." },
	{ "empty", PARAM_BOOL, .help = "Whether it has no content." },
	{ "configured", PARAM_BOOL, .help = "Whether it is from the configuration." },
	{ "transient", PARAM_BOOL, .occasional = true, .help = "There if true." },
	{ "hidden", PARAM_BOOL, .occasional = true,
	  .help = "There if true. A page is also hidden while its `when` does not hold." },
	{ "why_hidden", PARAM_STRING, .occasional = true,
	  .help = "Why it takes no turn, which may also be another page's priority." },
	{ "when", PARAM_STRING, .occasional = true, .help = "Its condition." },
	{ "overwritten", PARAM_STRING, .occasional = true,
	  .help = "There if a client has changed a page of the configuration; it says how to "
		  "undo that." },
	{ 0 },
};

static const struct param pages_params[] = {
	{ .help = "Lists the pages.",
	  .members = TABLE({ "pages", PARAM_LIST, .members = page_members,
			     .help = "In the order of their turns." }) },
};

static const struct param next_page_params[] = {
	{ .help = "Turns to the next page of the highest priority. It stays for at least 30 s." },
};

static const struct param previous_page_params[] = {
	{ .help = "Turns to the previous page, likewise." },
};

const struct method content_methods[] = {
	{ "text", run_text, text_params, FOR_PAGE },
	{ "bar", run_bar, bar_params, FOR_PAGE },
	{ "digits", run_digits, digits_params, FOR_PAGE },
	{ "clear", run_clear, clear_params, FOR_PAGE },
	{ "glyph", run_glyph, glyph_params, 0 },
	{ "glyphs", run_glyphs, glyphs_params, 0 },
	{ "page", run_page, page_params, FOR_PAGE },
	{ "get_page", run_get_page, get_page_params, FOR_PAGE },
	{ "pages", run_pages, pages_params, 0 },
	{ "show_page", run_show_page, show_page_params, 0 },
	{ "next_page", run_next_page, next_page_params, 0 },
	{ "previous_page", run_previous_page, previous_page_params, 0 },
	{ "preview", run_preview, preview_params, 0 },
	{ "remove_page", run_remove_page, remove_page_params, 0 },
	{ "notify", run_notify, notify_params, 0 },
	{ "dismiss", run_dismiss, dismiss_params, 0 },
	{ 0 },
};
