/* A page as JSON: the parameters of the method `page`, which the state file uses too. */
#pragma once

#include "daemon/api/fields.h"
#include "daemon/content/edit.h"

extern const struct param page_params[];

/*
 * Reads `rows` or `fields`, and `when`, from checked parameters, and checks what they name. Fields
 * that others cover are kept. The caller finishes `content` either way.
 */
bool pages_read_content(const cJSON *object, const struct display *display,
			struct page_content *content, struct fault *fault);

/* Changes the options that `object` has. A `lifetime` counts from `now`. */
bool pages_read_options(const cJSON *object, struct geometry size, usec_t now,
			struct page_options *options, struct fault *fault);

/* Adds the members that those two read back. The fields are raw items. */
void pages_describe(cJSON *object, const struct page_content *content, usec_t now);
