/* The checks of expressions, both in the file and from clients. */
#pragma once

#include "daemon/config/sections.h"
#include "daemon/config/templates.h"

/* These check only the syntax. Their member is a struct expression *. */
key_reader read_condition;
key_reader read_expression;

/*
 * Refuses an expression that names what is not there, or that makes no sense, and fills in its
 * inputs. If a part of it can never hold, `warning` gets what to write instead.
 */
bool check_expression(const struct scope *scope, struct expression *expression,
		      struct buffer *warning, struct fault *fault);

/* Parses and checks a client's expression. */
struct expression *compile_expression(const struct scope *scope, const char *text,
				      enum expression_kind kind, struct fault *fault);

/* Checks what was read from `key`, unless it is NULL, and reports there. */
void check_expression_key(struct parser *parser, const struct section *section, const char *key,
			  const struct scope *scope, struct expression *expression);

/* The same, and lists it in the configuration, to be explained. `key` is a string constant. */
void bind_expression(struct parser *parser, const struct section *section, const char *key,
		     const struct scope *scope, struct expression *expression);
