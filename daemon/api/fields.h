/* Fields as JSON: the parameters of `text`, `bar` and `digits`, which the state file uses too. */
#pragma once

#include "daemon/api/params.h"
#include "lib/render/field.h"

extern const struct param text_params[], bar_params[], digits_params[];

/* From parameters that have been checked. The caller finishes the field, unless it is refused. */
bool fields_read_text(const cJSON *object, struct field *field, struct fault *fault);
bool fields_read_bar(const cJSON *object, struct field *field, struct fault *fault);
bool fields_read_digits(const cJSON *object, struct field *field, struct fault *fault);

/* One of a page's `fields`, which says what it is and has not been checked yet. */
bool fields_read(const cJSON *object, struct geometry size, struct field *field,
		 struct fault *fault);

/* What fields_read() reads back as the same field. */
cJSON *fields_describe(const struct field *field);

/* A glyph's `char` and `pixels`. */
bool fields_read_char(const cJSON *item, uint32_t *ch, struct fault *fault);
bool fields_read_pixels(const cJSON *list, struct pattern *pattern, struct fault *fault);
