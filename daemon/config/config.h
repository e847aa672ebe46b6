/* The configuration file as plain structs, each passed to the part of the daemon that uses it. */
#pragma once

#include "daemon/config/display_config.h"
#include "daemon/config/mqtt_config.h"
#include "daemon/config/value_config.h"
#include "lib/base/buffer.h"

enum temperature_unit { UNIT_CELSIUS, UNIT_FAHRENHEIT };

extern const char *const temperature_unit_names[]; /* NULL-ended */

struct config_files;

struct config {
	struct config_files *files; /* that it was read from */
	char socket[SOCKET_PATH_SIZE];
	char state_dir[SETTING_SIZE];
	char locale[NAME_SIZE]; /* one that is installed, or "" for English */
	enum temperature_unit temperature_unit;
	struct mqtt_config mqtt;
	struct display_config *displays; /* at least one */
	size_t display_count;
	struct value_config *values;
	size_t value_count;
	uint8_t derived[MAX_VALUES]; /* the values that have an expression, each after its operands
				      */
	size_t derived_count;
	struct placed_expression *expressions;
	size_t expression_count;
};

/*
 * Reads and checks the file, its drop-ins and managed.conf. With any mistake it returns NULL,
 * having added a line to `mistakes` for each: "FILE:LINE: what is wrong\n", in printable UTF-8 and
 * with no secret in it. What concerns the whole file has no line number: "FILE: why\n". Warnings
 * are added too, as "FILE:LINE: warning: why\n", also where the file is accepted.
 */
struct config *config_load(const char *path, struct buffer *mistakes);

/* As config_load(), for a file that is in memory. `name` stands for FILE. */
struct config *config_parse(const char *name, const char *bytes, size_t size,
			    struct buffer *mistakes);

/* Accepts NULL. */
void config_destroy(struct config *config);

/* The index of the [value] with this name; or -1, and a fault that suggests the nearest. */
int32_t config_find_value(const struct config *config, const char *name, struct fault *fault);

/* Refuses a page name that is empty or too long, or that could not be a level of an MQTT topic. */
bool config_check_page_name(const char *name, struct fault *fault);
