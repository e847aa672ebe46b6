/* A page's fields in the configuration, and the checks of a field that is a template. */
#pragma once

#include "daemon/config/sections.h"
#include "daemon/config/templates.h"
#include "lib/render/field_params.h"

/* All that a field can have, whatever its type. All but `template` are the keys of a [field]. */
extern const struct param field_params[];

key_reader read_char;   /* uint32_t: the character itself, or its code as in U+E000 */
key_reader read_pixels; /* struct pattern */

/* Refuses a template that names what is not there, or that its type of field could not show. */
bool field_check_template(const struct scope *scope, const struct field *field,
			  struct fault *fault);

/* Takes the field over for the page, even if it is wrong or does not fit the display. */
bool page_config_add_field(const struct parser *parser, const struct display_config *display,
			   struct page_config *page, struct field *field, struct fault *fault);
