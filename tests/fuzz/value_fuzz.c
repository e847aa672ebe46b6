/*
 * The keys of a [value], an empty line, and then payloads, one on each line. A value is either
 * UTF-8 in every form, or missing in every form and able to say why. A payload that
 * cJSON accepts has the same tree for lib/value/document.c.
 */

#include "daemon/system/locale.h"
#include "daemon/values/values.h"
#include "lib/base/utf8.h"
#include "tests/fuzz/fuzz.h"

#define NOW SECONDS(1000)
#define WALL SECONDS(1711846800)

static void check_value(const struct value *value)
{
	struct buffer text = { 0 };
	struct buffer padded = { 0 };
	bool present = false;

	for (enum value_form form = FORM_SHOWN; form <= FORM_RAW; form++) {
		const struct rendering rendering = { form, &plain_region, .wall = WALL };
		usec_t until = USEC_NEVER;
		const bool added = value_add(&text, value, rendering, NOW, &until);

		CHECK(form == FORM_SHOWN || added == present);
		CHECK(until > NOW);
		present = added;
	}
	if (!present) {
		CHECK_INT(text.size, 0);
		value_add_problem(&text, value, true, NOW);
		CHECK(text.size > 0 && text.data[0] != ';');
	}
	steps_add_padded(&padded, &value->config.steps, buffer_string(&text));
	CHECK(utf8_is_valid(padded.data, padded.size));
	buffer_finish(&text);
	buffer_finish(&padded);
}

static void check_alike_trees(const struct document *document, const struct node *node,
			      const cJSON *item)
{
	const char *text = document_text(document, node);
	const struct node *child = NULL;

	CHECK_STRING(document_name(document, node), item->string ? item->string : "");
	CHECK_INT(node->kind == NODE_LIST, cJSON_IsArray(item));
	CHECK_INT(node->kind == NODE_OBJECT, cJSON_IsObject(item));
	CHECK_INT(node->kind == NODE_NULL, cJSON_IsNull(item));
	if (cJSON_IsString(item))
		CHECK_STRING(text, item->valuestring);
	if (cJSON_IsNumber(item))
		CHECK(node->kind == NODE_NUMBER && strtod(text, NULL) == item->valuedouble);
	if (cJSON_IsBool(item))
		CHECK_STRING(text, cJSON_IsTrue(item) ? "true" : "false");
	json_for_each (member, item) {
		child = document_next(document, node, child);
		CHECK(child);
		check_alike_trees(document, child, member);
	}
	CHECK(!document_next(document, node, child));
}

static void check_against_cjson(const struct buffer *line)
{
	struct payload payload;
	struct fault fault;

	payload_init(&payload, line->data, line->size);

	cJSON *json = json_parse(payload.text, strlen(payload.text), &fault);
	const struct node *root = document_parse(&payload.document, payload.text);

	if (json &&
	    (uint8_t)payload.text[0] < 0x80) { /* cJSON would skip a second byte-order mark */
		CHECK(root);
		check_alike_trees(&payload.document, root, json);
	}
	cJSON_Delete(json);
	payload_finish(&payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct input input = { data, size };
	struct buffer line = { 0 };
	struct buffer file = { 0 };
	struct buffer mistakes = { 0 };
	struct values values = { 0 };

	input_until(&input, "\n\n", &line);
	buffer_printf(&file, "[display d]\ndevice = sim\n[value v]\n%s", buffer_string(&line));

	struct config *config = config_parse("f", file.data, file.size, &mistakes);

	if (config)
		values_configure(&values, config->values, config->value_count);
	while (config && input.size > 0) {
		struct input_set changed = { 0 };

		input_until(&input, "\n", &line);
		values_set(&values, &(struct input_set){ .values = { 1 } },
			   &(struct value_message){ .payload = line.data, line.size, .now = NOW },
			   &changed);
		check_value(&values.all[0]);
		check_against_cjson(&line);
	}
	values_finish(&values);
	config_destroy(config);
	buffer_finish(&mistakes);
	buffer_finish(&file);
	buffer_finish(&line);
	return 0;
}
