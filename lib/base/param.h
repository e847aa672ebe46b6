/*
 * The one vocabulary in which the interface is described. Each parameter of a method, member of a
 * result or an event, and key of the configuration is a row. From the rows come the checks,
 * `rpc.discover`, the schema, the reference in docs/ and orbitalctl's options.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/base/fault.h"

enum param_type {
	PARAM_ANY,
	PARAM_BOOL,
	PARAM_INT,   /* from `min` to `max` */
	PARAM_LEVEL, /* from 0 to 255; a lenient caller's fraction is rounded */
	PARAM_ROWS,  /* from 1 to the display's height */
	PARAM_COLS,  /* from 1 to the display's width */
	PARAM_NUMBER,
	PARAM_SECONDS, /* up to a year. A key may also be 0, or have a unit */
	PARAM_STRING,
	PARAM_TEXT,    /* a string or a number */
	PARAM_CHAR,    /* a string of one character */
	PARAM_PIXELS,  /* the rows of a 5x8 pattern */
	PARAM_CHOICE,  /* one of `choices` */
	PARAM_PAGE,    /* a page's name */
	PARAM_LIST,    /* its entries are objects with `members`, or else of the type `of` */
	PARAM_FIELDS,  /* a list of a page's fields */
	PARAM_OBJECT,  /* with `members`, if they are known */
	PARAM_SCALAR,  /* the method checks it; a lenient caller's "1" or "true" is converted first
			*/
	PARAM_INCLUDE, /* in a result or an event: stands for all the rows of `members` */
};

struct param;

/* Fills the member at `to`, or leaves it as it was. A fault quotes nothing that could be secret. */
typedef bool key_reader(const struct param *key, const char *text, void *to, struct fault *fault);

/*
 * A table ends with a row that has no name, and that describes the whole: `help` says what the
 * method, event or section is for, and `members` is a method's result.
 */
struct param {
	const char *name;
	enum param_type type, of;
	const char *help;   /* sentences, in Markdown. The first must be able to stand alone */
	const char *preset; /* the default as it would be typed, unless only `help` can say it */
	double min, max;    /* of a number, if min < max; `min` is also a string's least length */
	const char *const *choices;
	const struct param *members;
	/*
	 * What the value stands for, such as "topic", "template" or "expression", so that a form
	 * can offer help. In the last row, the name by which other tables' descriptions refer to
	 * this one.
	 */
	const char *format;

	/* Only in tables that fill a struct: see MEMBER(). */
	size_t offset, size;
	key_reader *read; /* for a key with a syntax of its own; else its type decides */

	bool required;   /* a parameter or key that must be given */
	bool nullable;   /* a result's member that can be null */
	bool occasional; /* a result's member that is there only when it applies */
	bool has_syntax; /* a key whose reader splits it into words, and so gets only plain blanks
			  */
	bool unnumbered; /* a field's parameter that has no key such as row2_align in a [page] */
	bool owner_only; /* a key that managed.conf cannot have, such as one that names a file */
	bool secret;     /* a key whose value is never served */
};

/* NOLINTNEXTLINE(bugprone-sizeof-expression): the member may be a pointer. */
#define MEMBER(type, member) .offset = offsetof(type, member), .size = sizeof(((type *)0)->member)

/* The rows of a table that is written in place, such as a short result's. */
#define TABLE(...) ((const struct param[]){ __VA_ARGS__, { 0 } })

/* The last row of a table. */
static inline const struct param *param_whole(const struct param *table)
{
	while (table->name)
		table++;
	return table;
}
