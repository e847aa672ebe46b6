/*
 * A device's JSON, for lookups by path. cJSON does not serve here: it refuses the NaN that failing
 * sensors print, and forgets how a number was spelt.
 */
#pragma once

#include "lib/base/buffer.h"
#include "lib/value/number.h"
#include "lib/value/where.h"

enum node_kind { NODE_NULL, NODE_BOOL, NODE_NUMBER, NODE_STRING, NODE_LIST, NODE_OBJECT };

/* Nodes are stored in the order of the text, so a container's first child follows it. */
struct node {
	uint32_t strings; /* the offset of its name, which its text follows */
	uint16_t end;     /* the index of the first node that is not inside it */
	uint16_t child_count;
	uint8_t kind;
};

/* A zeroed struct is a document that is not JSON. */
struct document {
	struct buffer strings;
	struct node *nodes;
	size_t count;
};

/*
 * Returns the root, or NULL if the UTF-8 text is not JSON or has more than 65,535 nodes. NaN and
 * infinities read as null. Either way, the caller finishes the document.
 */
const struct node *document_parse(struct document *document, const char *text);
void document_finish(struct document *document);

/* Where a path has led. */
struct finding {
	const struct node *node;    /* NULL if it led nowhere, or to a count */
	const struct node *deepest; /* the last node on the way; NULL if the document is not JSON */
	bool no_entry;              /* it ended at a filter that no entry of the list fits */
	bool is_count;              /* it ended with `length`, after a list or a filter */
	size_t count;
};

/* Follows a normalised path, and stops early at a null. */
struct finding document_find(const struct document *document, const char *path);

/* Whether all of `where` holds of a list's entry, or with NULL of the whole document. */
bool document_fits(const struct document *document, const struct node *entry,
		   const struct where *where);

/* The child of `parent` after `previous`, or the first if that is NULL. NULL after the last. */
const struct node *document_next(const struct document *document, const struct node *parent,
				 const struct node *previous);

/* "" unless the node is a member of an object. */
const char *document_name(const struct document *document, const struct node *node);

/* A string's contents, a number's spelling, "true", "false" or "null"; "" for a container. */
const char *document_text(const struct document *document, const struct node *node);

/* The same, but a number is in its shortest form, so that 21.50 reads as 21.5. */
const char *document_plain_text(const struct document *document, const struct node *node,
				char storage[NUMBER_SIZE]);

static inline bool node_is_container(const struct node *node)
{
	return node->kind == NODE_LIST || node->kind == NODE_OBJECT;
}
