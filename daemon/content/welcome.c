#include "daemon/content/welcome.h"

static void put(struct layer *layer, struct field field, const char *template,
		const struct context *context)
{
	struct buffer text = { 0 };

	placeholders_expand(&text, template, context);
	text_init(&field.text, buffer_string(&text), text.size);
	buffer_finish(&text);
	layer_append(layer, &field);
}

/* Nothing scrolls, so that a display which is left like this costs nothing. */
void welcome_fill(struct layer *layer, const struct context *context)
{
	static const char *const tall[] = { "orbitald " ORBITALD_VERSION, "{host}", "{ip}",
					    "MQTT {broker}" };
	const struct geometry size = context->device->model.size;
	const uint8_t room = sizeof(" MQTT away") - 1;

	layer_finish(layer);
	if (size.rows >= ARRAY_SIZE(tall)) {
		for (size_t i = 0; i < ARRAY_SIZE(tall); i++)
			put(layer, (struct field){ .row = (uint8_t)(i + 1) }, tall[i], context);
		return;
	}
	put(layer, (struct field){ .row = 1 }, "{host}", context);
	put(layer, (struct field){ .row = 2 }, "{ip}", context);
	if (size.cols > room)
		put(layer,
		    (struct field){ .row = 1, .col = size.cols - room + 1, .align = ALIGN_RIGHT },
		    "MQTT {broker}", context);
}
