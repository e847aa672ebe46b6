/* Fields as JSON, for the methods and the state file. lib/render/field_params.h has the table. */
#pragma once

#include "daemon/api/params.h"
#include "lib/render/field_params.h"
#include "lib/render/glyphs.h"

/* From parameters that have been checked. The caller finishes the field, unless it is refused. */
bool fields_read_as(enum field_type_id type, const cJSON *object, struct field *field,
		    struct fault *fault);

/* The type that an item of a page's `fields` names, or else the type that its members imply. */
enum field_type_id fields_type_of(const cJSON *object);

/* Checks and reads an item of a page's `fields`. */
bool fields_read(const cJSON *object, struct geometry size, struct field *field,
		 struct fault *fault);

/* What fields_read() reads back as the same field. */
cJSON *fields_describe(const struct field *field);

/* A glyph's `char` and `pixels`. */
bool fields_read_char(const cJSON *item, uint32_t *ch, struct fault *fault);
bool fields_read_pixels(const cJSON *list, struct pattern *pattern, struct fault *fault);

/* Adds the glyph of an object with those two members to `glyphs`. */
bool fields_read_glyph(const cJSON *object, struct glyphs *glyphs, struct fault *fault);
cJSON *fields_describe_glyph(const struct glyph *glyph);

extern const struct param glyph_members[];
