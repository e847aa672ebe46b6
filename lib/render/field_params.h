/* The parameters of each type of field, for the API, the state file and the configuration. */
#pragma once

#include "lib/base/param.h"
#include "lib/render/field.h"

/*
 * The parameters' offsets refer to a struct field. The member is a struct text for PARAM_TEXT, a
 * double for PARAM_NUMBER, a uint8_t for PARAM_ROWS and PARAM_COLS, an enum for PARAM_CHOICE, a
 * bool for PARAM_BOOL, a uint32_t for PARAM_CHAR and a struct pattern for PARAM_PIXELS.
 */
struct field_type {
	const struct param *params; /* the first is the content, which is required */
	struct field defaults;
};

enum field_type_id {
	FIELD_TYPE_TEXT,
	FIELD_TYPE_BAR,
	FIELD_TYPE_DIGITS,
	FIELD_TYPE_CELL,
	FIELD_TYPE_GRAPH,
};

/* Both by enum field_type_id. The names are NULL-ended. */
extern const struct field_type field_types[];
extern const char *const field_type_names[];

extern const struct param text_params[], bar_params[], digits_params[];

enum field_type_id field_type_of(const struct field *field);

/* The type of a field that names none, by which of these parameters it has. */
enum field_type_id field_type_implied(bool has_value, bool has_size, bool has_pixels);

/* Applies the rules that span several parameters, once all have been read. */
bool field_complete(struct field *field, struct fault *fault);
