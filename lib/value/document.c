#include "lib/value/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

enum { MAX_DEPTH = 32, REPLACEMENT_CHARACTER = 0xFFFD };

struct reader {
	struct document *document;
	const char *at;
	size_t capacity; /* of the document's nodes */
};

static char peek(struct reader *reader)
{
	while (*reader->at != '\0' && (uint8_t)*reader->at <= ' ')
		reader->at++;
	return *reader->at;
}

static bool take(struct reader *reader, char ch)
{
	if (peek(reader) != ch)
		return false;
	reader->at++;
	return true;
}

/* Reads \uXXXX. */
static bool take_code_unit(const char **at, uint32_t *unit)
{
	char digits[5] = "";

	if (strncmp(*at, "\\u", 2) != 0)
		return false;
	memcpy(digits, *at + 2, strnlen(*at + 2, 4));
	if (strspn(digits, HEX_DIGITS) < 4)
		return false;
	*unit = (uint32_t)strtoul(digits, NULL, 16);
	*at += strlen("\\uXXXX");
	return true;
}

static bool read_escape(const char **at, struct buffer *out)
{
	static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
	const char *letter = (*at)[1] != '\0' ? strchr(letters, (*at)[1]) : NULL;
	uint32_t ch;
	uint32_t low;

	if (letter) {
		buffer_add(out, &meanings[letter - letters], 1);
		*at += 2;
		return true;
	}
	if (!take_code_unit(at, &ch))
		return false;

	const char *after = *at;

	if ((ch & 0xFC00) == 0xD800 && take_code_unit(&after, &low) && (low & 0xFC00) == 0xDC00) {
		ch = 0x10000 + ((ch & 0x3FF) << 10 | (low & 0x3FF));
		*at = after;
	} else if ((ch & 0xF800) == 0xD800) { /* half of a surrogate pair */
		ch = REPLACEMENT_CHARACTER;
	}
	if (ch != 0)
		utf8_add(out, ch);
	return true;
}

static bool read_string(struct reader *reader)
{
	struct buffer *out = &reader->document->strings;

	if (!take(reader, '"'))
		return false;
	do {
		const size_t size = strcspn(reader->at, "\"\\");

		buffer_add(out, reader->at, size);
		reader->at += size;
	} while (*reader->at == '\\' && read_escape(&reader->at, out));
	return *reader->at == '"' && take(reader, '"');
}

/* As in JSON, but it may also have a plus, leading zeros, or no digit beside its point. */
static bool take_number(const char **number)
{
	const char *start = *number + (**number == '-' || **number == '+');
	const char *at = start + strspn(start, DECIMAL_DIGITS);

	if (*at == '.')
		at += 1 + strspn(at + 1, DECIMAL_DIGITS);
	if (at == start || (at == start + 1 && *start == '.'))
		return false;
	*number = at + number_exponent_size(at);
	return true;
}

/* A number, true, false, null, or one of the words that Python and C print for no number. */
static bool read_word(struct reader *reader, struct node *node)
{
	static const char *const nulls[] = { "null",      "nan", "-nan", "infinity",
					     "-infinity", "inf", "-inf" };
	struct buffer *out = &reader->document->strings;
	const char *start = reader->at;

	node->kind = NODE_NUMBER;
	if (!take_number(&reader->at)) {
		for (size_t i = 0; i < ARRAY_SIZE(nulls); i++) {
			if (word_skip(&reader->at, nulls[i])) {
				node->kind = NODE_NULL;
				buffer_add_string(out, "null");
				return true;
			}
		}
		node->kind = NODE_BOOL;
		if (!word_skip(&reader->at, "true") && !word_skip(&reader->at, "false"))
			return false;
	}
	buffer_add(out, start, (size_t)(reader->at - start));
	return true;
}

static bool read_node(struct reader *reader, struct node *parent, size_t depth);

static bool read_children(struct reader *reader, struct node *node, size_t depth)
{
	const char closer = node->kind == NODE_LIST ? ']' : '}';

	reader->at++;
	if (take(reader, closer))
		return true;
	do {
		if (depth == MAX_DEPTH || !read_node(reader, node, depth + 1))
			return false;
	} while (take(reader, ','));
	return take(reader, closer);
}

/* Reads a value, with the name ahead of it if `parent` is an object. The root has no parent. */
static bool read_node(struct reader *reader, struct node *parent, size_t depth)
{
	struct document *document = reader->document;

	if (document->count == reader->capacity)
		return false;

	struct node *node = &document->nodes[document->count++];

	*node = (struct node){ .strings = (uint32_t)document->strings.size };
	if (parent)
		parent->child_count++;
	if (parent && parent->kind == NODE_OBJECT && !(read_string(reader) && take(reader, ':')))
		return false;
	buffer_add(&document->strings, "", 1);

	const char first = peek(reader);

	node->kind = first == '[' ? NODE_LIST : first == '{' ? NODE_OBJECT : NODE_STRING;
	if (!node_is_container(node) &&
	    !(first == '"' ? read_string(reader) : read_word(reader, node)))
		return false;
	buffer_add(&document->strings, "", 1);
	if (node_is_container(node) && !read_children(reader, node, depth))
		return false;
	node->end = (uint16_t)document->count;
	return true;
}

const struct node *document_parse(struct document *document, const char *text)
{
	/* Every node takes two bytes or more, apart from containers that are still open. */
	struct reader reader = { document, text, MIN(strlen(text) / 2 + MAX_DEPTH, UINT16_MAX) };

	*document = (struct document){ .nodes = xreallocarray(NULL, reader.capacity,
							      sizeof(struct node)) };
	if (!read_node(&reader, NULL, 0) || peek(&reader) != '\0')
		document->count = 0;
	return document->count > 0 ? document->nodes : NULL;
}

void document_finish(struct document *document)
{
	buffer_finish(&document->strings);
	free(document->nodes);
}

/* Of two members with one name, the first counts. */
static const struct node *find_child(const struct document *document, const struct node *parent,
				     struct path_step step)
{
	int32_t ahead = step.index < 0 ? step.index + parent->child_count : step.index;

	if (parent->kind == NODE_LIST && !step.is_index)
		return NULL;
	for (const struct node *child = NULL; (child = document_next(document, parent, child));) {
		const char *name = document_name(document, child);

		if (parent->kind == NODE_LIST
			    ? ahead-- == 0
			    : strncmp(name, step.name, step.size) == 0 && name[step.size] == '\0')
			return child;
	}
	return NULL;
}

static struct finding follow(const struct document *document, const struct node *node,
			     const char *path, enum path_syntax syntax);

bool document_fits(const struct document *document, const struct node *entry,
		   const struct where *where)
{
	for (size_t i = 0; i < where->count; i++) {
		const struct clause *clause = &where->clauses[i];
		const struct node *node =
			entry ? follow(document, entry, clause->path, PATH_SUBSCRIPTS).node
			      : document_find(document, clause->path).node;
		double number;

		if (!node || node_is_container(node))
			return false;

		const char *text = document_text(document, node);
		const bool is_number =
			strnlen(text, NUMBER_SIZE) < NUMBER_SIZE && word_to_number(text, &number);

		if (!criterion_accepts(&clause->criterion, text, is_number ? &number : NULL))
			return false;
	}
	return true;
}

/* The first entry that fits a filter. Those after it are looked at only if they are `counted`. */
static struct finding filter(const struct document *document, const struct node *list,
			     const struct path_step *step, bool counted)
{
	struct finding found = { .deepest = list, .is_count = counted };
	struct fault fault;
	char *text = xstrndup(step->name, step->size);
	struct where *where = where_parse(text, &fault);

	for (const struct node *entry = NULL;
	     where && !found.node && (entry = document_next(document, list, entry));) {
		if (!document_fits(document, entry, where))
			continue;
		found.count++;
		found.node = counted ? NULL : entry;
	}
	found.no_entry = !counted && !found.node;
	free(where);
	free(text);
	return found;
}

static struct finding follow(const struct document *document, const struct node *node,
			     const char *path, enum path_syntax syntax)
{
	struct finding found = { .node = node };
	struct path_step step;

	for (const char *rest = path;
	     found.node && found.node->kind != NODE_NULL && path_next(&path, syntax, &step);
	     rest = path) {
		const struct node *parent = found.node;
		const bool in_list = parent->kind == NODE_LIST;
		/* A member's own name may have dots or brackets in it, as "pm2.5" does. */
		const struct path_step literal = { .name = rest, .size = strlen(rest) };
		const struct node *member =
			literal.size != step.size ? find_child(document, parent, literal) : NULL;

		if (member)
			return (struct finding){ member, .deepest = parent };
		if (in_list && strcmp(rest, "length") == 0)
			return (struct finding){ .is_count = true, .count = parent->child_count };
		if (in_list && step.is_filter)
			found = filter(document, parent, &step, strcmp(path, "length") == 0);
		else
			found = (struct finding){ find_child(document, parent, step),
						  .deepest = parent };
	}
	return found;
}

struct finding document_find(const struct document *document, const char *path)
{
	const struct node *root = document->count > 0 ? document->nodes : NULL;
	const char *bare = path_skip_prefix(path);
	struct finding found = { 0 };

	/* A payload may really have a member named "$", "value_json" or "ch[1]". */
	if (bare != path || strchr(path, '['))
		found = follow(document, root, path, PATH_DOTS_ONLY);
	return found.node ? found : follow(document, root, bare, PATH_SUBSCRIPTS);
}

const struct node *document_next(const struct document *document, const struct node *parent,
				 const struct node *previous)
{
	const struct node *next = previous ? &document->nodes[previous->end] : parent + 1;

	return next < &document->nodes[parent->end] ? next : NULL;
}

const char *document_name(const struct document *document, const struct node *node)
{
	return document->strings.data + node->strings;
}

const char *document_text(const struct document *document, const struct node *node)
{
	return strchr(document_name(document, node), '\0') + 1;
}

const char *document_plain_text(const struct document *document, const struct node *node,
				char storage[NUMBER_SIZE])
{
	const char *text = document_text(document, node);

	if (node->kind != NODE_NUMBER || !word_copy(storage, NUMBER_SIZE, text))
		return text;
	if (strpbrk(text, "eE"))
		snprintf(storage, NUMBER_SIZE, "%.15g", strtod(text, NULL));
	else
		number_trim(storage);
	return storage;
}
