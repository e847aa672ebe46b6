/* The language of `when`, `formula` and the like, compiled into a tree. See docs/values.md. */
#pragma once

#include "lib/value/comparison.h"
#include "lib/value/inputs.h"

enum {
	MAX_EXPRESSION_TERMS = 256, /* operands and operations together */
	MAX_EXPRESSION_DEPTH = 16,  /* of parentheses */
};

enum term_kind {
	TERM_OPERAND,
	TERM_ARITHMETIC,
	/* The rest are conditions. A list becomes comparisons that are joined by TERM_OR. */
	TERM_COMPARE,
	TERM_CONTAINS,
	TERM_RANGE,
	TERM_MISSING,
	TERM_NOT,
	TERM_AND,
	TERM_OR,
};

struct term {
	enum term_kind kind;
	const char *start, *end; /* within the expression's text */
	const struct term *left, *right;

	char *template;             /* TERM_OPERAND: without its quotes */
	char sign;                  /* TERM_ARITHMETIC */
	enum comparison comparison; /* TERM_COMPARE */
	const struct term *upper;   /* TERM_RANGE, whose lower end is `right` */
	/* For = and != beside arithmetic: the comparison of both sides as texts. */
	const struct term *as_written;

	struct term *previous; /* in the order in which they were made */
};

struct expression {
	char *text;
	struct input_set inputs; /* filled in by whoever checks the names in its placeholders */
	const struct term *root;
	struct term *last; /* leads to every term */
};

enum expression_kind {
	EXPRESSION_CONDITION,
	EXPRESSION_ANY, /* a number, a text or a condition */
};

/* Checks the syntax, but not the placeholders. */
struct expression *expression_parse(const char *text, enum expression_kind kind,
				    struct fault *fault);

/*
 * Reads it again as one comparison of two texts, whatever those hold, as in {value:mood} = :-)
 * If it is not one, this returns false, and the expression can only be destroyed.
 */
bool expression_make_plain(struct expression *expression);

/* Accepts NULL. */
void expression_destroy(struct expression *expression);

/* Ends the fault's message with the column of `at`, a place in the text. Returns false. */
bool expression_blame(const struct expression *expression, const char *at, struct fault *fault);

static inline bool term_is_condition(const struct term *term)
{
	return term->kind >= TERM_COMPARE;
}

/* The arguments of "%.*s" for a term as it was written. */
#define TERM_TEXT(term) (int)((term)->end - (term)->start), (term)->start
