/*
 * A template, and on the lines after it the payload of the value "v". What is put in is never
 * expanded in its turn, doubled braces give back any text, and no page asks to be redrawn at once.
 */

#include "daemon/values/fill.h"
#include "lib/base/utf8.h"
#include "lib/render/template.h"
#include "tests/fuzz/world.h"

#define CONFIG "[mqtt]\n[display hall]\ndevice = sim\nsize = 20x4\n[value v]\ntopic = v\n"

static bool is_template(const char *text)
{
	struct fault fault;
	struct part part;

	for (const char *at = text, *before = NULL; template_next(&at, &part, &fault);
	     before = at) {
		if (part.kind == PART_END)
			return true;
		CHECK(at != before);
	}
	CHECK(utf8_is_valid(fault.message, strlen(fault.message)));
	return false;
}

static void check_expansion(const char *template, const char *expected,
			    const struct context *context)
{
	struct buffer text = { 0 };

	placeholders_expand(&text, template, context);
	CHECK_STRING(buffer_string(&text), expected);
	buffer_finish(&text);
}

static void check_escaping(const char *text, const struct context *context)
{
	struct buffer escaped = { 0 };

	for (const char *at = text; *at != '\0'; at++) {
		buffer_add(&escaped, at, 1);
		if (*at == '{' || *at == '}')
			buffer_add(&escaped, at, 1);
	}
	check_expansion(buffer_string(&escaped), text, context);
	buffer_finish(&escaped);
}

static void check_page(struct buffer *template, const struct context *context)
{
	char *const text = template->data;
	struct field fields[] = {
		{ FIELD_TEXT, .row = 1, .scroll = true, .template.content = text },
		{ FIELD_BAR, .row = 2, .min = -1, .template = { text, .max = text } },
		{ FIELD_DIGITS, .row = 3, .template.content = text },
	};
	const struct layer page = { fields, ARRAY_SIZE(fields) };
	struct layer layer = { 0 };
	struct frame frame;

	CHECK(fill_layer(&layer, &page, context) > context->now);
	frame_init(&frame, context->device->model.size);
	CHECK(layer_draw(&layer, &frame, context->now) > context->now);
	layer_finish(&layer);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	struct buffer template = { 0 };
	struct world world;

	world_init(&world, world_config(CONFIG), NULL);

	struct sources *sources = &world.displays.sources;
	const struct context context = { sources, world_device(&world), .now = clock_now(),
					 clock_wall() };
	struct buffer value = { 0 };
	usec_t until = USEC_NEVER;

	input_until(&input, "\n", &template);
	CHECK(sources_receive(sources, "v", (const char *)input.at, input.size, false));
	placeholders_add_value(&value, "v", FORM_SHOWN, &context, &until);
	CHECK(utf8_is_valid(value.data, value.size));
	check_expansion("{value:v}", value.data, &context);
	buffer_finish(&value);
	check_escaping(template.data, &context);
	if (is_template(template.data))
		check_page(&template, &context);
	buffer_finish(&template);
	world_finish(&world, NULL);
	return 0;
}
