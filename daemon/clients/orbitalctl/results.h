/* The methods' results, for people to read. A result of the wrong shape is harmless. */
#pragma once

#include "daemon/base/json.h"

void print_bytes(struct buffer *out, const cJSON *result);
void print_closed(struct buffer *out, const cJSON *result);
void print_commands(struct buffer *out, const cJSON *result);
void print_dismissed(struct buffer *out, const cJSON *result);
void print_displays(struct buffer *out, const cJSON *result);
/* Any object, a member to a line. */
void print_members(struct buffer *out, const cJSON *result);
void print_output(struct buffer *out, const cJSON *result);
void print_pages(struct buffer *out, const cJSON *result);
void print_preview(struct buffer *out, const cJSON *result);
void print_probes(struct buffer *out, const cJSON *result);
void print_purged(struct buffer *out, const cJSON *result);
void print_screen(struct buffer *out, const cJSON *result);
void print_text(struct buffer *out, const cJSON *result);
void print_value(struct buffer *out, const cJSON *value);
void print_values(struct buffer *out, const cJSON *result);

/* An event as plain lines, or as one line of JSON that has its name as "event". */
void print_event(struct buffer *out, const char *name, const cJSON *params, bool json);

/* A probe's temperature, or why it has none. */
void print_reading(struct buffer *out, const cJSON *probe);
