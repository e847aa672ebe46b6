#include "lib/value/payload.h"

#include <string.h>

#include "lib/base/utf8.h"
#include "lib/base/words.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define ELLIPSIS "…"

static void copy_shortened(char *to, size_t capacity, const char *text)
{
	if (!word_copy(to, capacity - strlen(ELLIPSIS), text))
		memcpy(strchr(to, '\0'), ELLIPSIS, sizeof(ELLIPSIS));
}

void payload_init(struct payload *payload, const char *bytes, size_t size)
{
	*payload = (struct payload){ .too_large = size > MAX_VALUE_PAYLOAD };
	buffer_add_string(&payload->storage, "");
	if (size > 0)
		utf8_add_repaired(&payload->storage, bytes,
				  strnlen(bytes, MIN(size, MAX_VALUE_PAYLOAD)));
	payload->text = word_trim(payload->storage.data);
	word_skip(&payload->text, BYTE_ORDER_MARK);
	copy_shortened(payload->excerpt, EXCERPT_SIZE, payload->text);
	if (payload->too_large)
		payload->text = "";
}

void payload_finish(struct payload *payload)
{
	document_finish(&payload->document);
	buffer_finish(&payload->storage);
}

static const struct document *document_of(struct payload *payload)
{
	if (!payload->parsed)
		document_parse(&payload->document, payload->text);
	payload->parsed = true;
	return &payload->document;
}

enum miss payload_extract(struct payload *payload, const struct where *where, const char *field,
			  const struct steps *steps, char input[INPUT_SIZE])
{
	const char *text = payload->text;
	const struct node *node = NULL;
	char storage[NUMBER_SIZE];

	if (where && !document_fits(document_of(payload), NULL, where))
		return MISS_WHERE;
	if (payload->too_large)
		return MISS_TOO_LARGE;
	/* An empty payload is how a retained message is deleted, so it clears any field. */
	if (*field != '\0' && *text != '\0') {
		const struct finding found = document_find(document_of(payload), field);

		node = found.node;
		payload->path_end = node ? node : found.deepest;
		if (found.no_entry)
			return MISS_NO_ENTRY;
		if (!node && !found.is_count)
			return found.deepest ? MISS_FIELD : MISS_NOT_JSON;
		if (node && node_is_container(node))
			return MISS_CONTAINER;
		if (found.is_count)
			number_spell(storage, (double)found.count);
		text = storage;
	} else if (*text == '"') { /* it may be a JSON string */
		node = document_find(document_of(payload), "").node;
	}
	if (node && node->kind == NODE_NULL) /* unlike the text "null", also for a literal value */
		text = steps->literal ? "" : "null";
	else if (node)
		text = document_plain_text(&payload->document, node, storage);
	return steps_split(steps, text, input) ? MISS_NONE : MISS_PART;
}

void payload_describe_end(const struct payload *payload, char out[MEMBERS_SIZE])
{
	const struct document *document = &payload->document;
	const struct node *end = payload->path_end;
	struct buffer text = { 0 };

	if (!node_is_container(end))
		buffer_add_string(&text, "a plain value");
	else if (end->kind == NODE_LIST)
		buffer_printf(&text, "a list of %d", end->child_count);
	else
		buffer_add_string(&text, end->child_count > 0 ? "the members " : "no members");
	for (const struct node *member = document_next(document, end, NULL);
	     member && end->kind == NODE_OBJECT && text.size < MEMBERS_SIZE;
	     member = document_next(document, end, member)) {
		const char *name = document_name(document, member);

		buffer_add_string(&text, member > end + 1 ? ", " : "");
		buffer_add(&text, name, strnlen(name, MEMBERS_SIZE));
	}
	copy_shortened(out, MEMBERS_SIZE, text.data);
	buffer_finish(&text);
}
