#include "daemon/homeassistant/discovery.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/content/edit.h"
#include "daemon/control/action.h"
#include "lib/base/alloc.h"
#include "lib/base/hash.h"
#include "lib/base/words.h"

#define SMALLEST_STEP 0.001 /* that Home Assistant takes */

/* A missing value's payload is empty. Home Assistant would ignore that, but takes None. */
#define NUMBER_OR_NONE "{{ value if is_number(value) else none }}"
#define TEXT_OR_NONE "{{ value[:255] or none }}"

struct builder {
	const struct device *device;
	const char *base; /* the daemon's */
	char *id;
	cJSON *components;
	char item[NAME_SIZE]; /* the row, output, value or the like whose entity is being added */
};

/* What is NULL is left out. In all but the name, a * stands for the builder's `item`. */
struct entity {
	const char *platform, *key, *name;
	const char *command, *state; /* topics, below the display's */
	const char *value;           /* the template for the state's payload */
	const char *device_class, *category, *icon;
	/*
	 * Home Assistant drops an action on an unavailable entity, so whatever the daemon accepts
	 * while the display is away needs only the daemon.
	 */
	bool needs_display;
	bool disabled; /* until the user enables it */
};

/* The base topic names the installation: it outlives a new port, a new host and a new SD card. */
static char *device_id(const struct mqtt_config *config, const struct device *device)
{
	return xasprintf("orbitald_%08" PRIx32 "_%s", (uint32_t)hash_string(config->base_topic),
			 device->config.name);
}

char *discovery_topic(const struct mqtt_config *config, const struct device *device)
{
	char *id = device_id(config, device);
	char *topic = xasprintf("%s/device/%s/config", config->discovery_prefix, id);

	free(id);
	return topic;
}

bool discovery_is_topic(const char *topic)
{
	const char *id = strstr(topic, "/device/orbitald_");

	return id && strcmp(strrchr(id, '/'), "/config") == 0;
}

/* A member with "topic" in its name is a topic below the display's. NULL adds nothing. */
static void put(const struct builder *b, cJSON *object, const char *name, const char *text)
{
	struct buffer full = { 0 };

	if (!text)
		return;
	if (strstr(name, "topic"))
		buffer_printf(&full, "%s/%s/", b->base, b->device->config.name);
	for (; *text != '\0'; text++)
		buffer_add(&full, *text == '*' ? b->item : text,
			   *text == '*' ? strlen(b->item) : 1);
	json_put_string(object, name, full.data);
	buffer_finish(&full);
}

/* Available while the daemon is. Returns the list, for more topics that must all be online. */
static cJSON *put_availability(const struct builder *b, cJSON *object)
{
	cJSON *list = cJSON_AddArrayToObject(object, "availability");
	char *status = xasprintf("%s/status", b->base);

	json_put_string(json_append_object(list), "topic", status);
	json_put_string(object, "availability_mode", "all");
	free(status);
	return list;
}

static cJSON *add_component(const struct builder *b, const char *platform, const char *key)
{
	const int fixed = (int)strcspn(key, "*");
	char *full = xasprintf("%.*s%s", fixed, key, key[fixed] == '*' ? b->item : "");
	cJSON *component = cJSON_AddObjectToObject(b->components, full);

	json_put_string(component, "platform", platform);
	free(full);
	return component;
}

/* Returns the component, for more members. */
static cJSON *add(const struct builder *b, struct entity entity)
{
	cJSON *object = add_component(b, entity.platform, entity.key);
	char *id = xasprintf("%s_%s", b->id, object->string);

	json_put_string(object, "unique_id", id);
	json_put_string(object, "name", entity.name);
	put(b, object, "command_topic", entity.command);
	put(b, object, "state_topic", entity.state);
	put(b, object, "value_template", entity.value);
	put(b, object, "device_class", entity.device_class);
	put(b, object, "entity_category", entity.category);
	put(b, object, "icon", entity.icon);
	if (entity.needs_display)
		put(b, json_append_object(put_availability(b, object)), "topic", "availability");
	if (entity.disabled)
		cJSON_AddFalseToObject(object, "enabled_by_default");
	free(id);
	return object;
}

static void add_rows(struct builder *b)
{
	for (uint8_t row = 1; row <= b->device->model.size.rows; row++) {
		char name[16];

		snprintf(b->item, sizeof(b->item), "%d", row);
		snprintf(name, sizeof(name), "Row %d", row);
		/* The state of a smaller model comes before the row is removed. */
		add(b,
		    (struct entity){
			    "text", "row_*", name, "set/row/*", "state",
			    .value = "{{ (value_json.main_rows[* - 1] | default(''))[:255] }}" });
	}
}

static void add_light(const struct builder *b)
{
	const char *name = b->device->model.glass == GLASS_LCD ? "Backlight" : "Display";
	cJSON *object = add(b, (struct entity){ "light", "backlight", name, "set/backlight",
						.state = "state" });

	/* It is off after a timeout too, so that a toggle lights it. */
	put(b, object, "state_value_template",
	    "{{ 'ON' if value_json.backlight and value_json.lit else 'OFF' }}");
	if (device_has_level(b->device, SETTING_BRIGHTNESS)) {
		put(b, object, "brightness_command_topic", "set/brightness");
		put(b, object, "brightness_state_topic", "state");
		/* Home Assistant ignores a 0, and would go on showing the level before it. */
		put(b, object, "brightness_value_template", "{{ value_json.brightness or 1 }}");
	}
	if (!device_has_level(b->device, SETTING_CONTRAST))
		return;
	object = add(b, (struct entity){ "number", "contrast", "Contrast", "set/contrast", "state",
					 "{{ value_json.contrast }}", .category = "config",
					 .icon = "mdi:contrast-box" });
	cJSON_AddNumberToObject(object, "min", 0);
	cJSON_AddNumberToObject(object, "max", UINT8_MAX);
}

static void add_button(struct builder *b, const char *method, const char *name)
{
	WORD_COPY(b->item, method);
	put(b, add(b, (struct entity){ "button", "*", name, .command = "call/*" }), "payload_press",
	    "{}");
}

static void add_pages(struct builder *b, const cJSON *pages)
{
	cJSON *select =
		add(b, (struct entity){ "select", "page", "Page", "call/show_page",
					HOME_ASSISTANT_LEAF, .value = "{{ value_json.page }}" });
	cJSON *options = cJSON_AddArrayToObject(select, "options");

	json_for_each (page, pages)
		json_append_string(options, page->string);
	snprintf(b->item, sizeof(b->item), "%g", usec_to_seconds(CHOSEN_TURN));
	put(b, select, "command_template", "{\"page\": {{ value | tojson }}, \"duration\": *}");
	add(b, (struct entity){ "switch", "rotate", "Rotation", "set/rotate", "state",
				"{{ 'ON' if value_json.rotate else 'OFF' }}",
				.icon = "mdi:autorenew" });
	add_button(b, "next_page", "Next page");
	add_button(b, "previous_page", "Previous page");
	add_button(b, "clear", "Clear");
	add(b, (struct entity){ "notify", "notify", "Notification", .command = "set/notify" });
	add_button(b, "dismiss", "Dismiss");
}

/* Each new picture is a row in Home Assistant's recorder, so the user must ask for them. */
static void add_picture(const struct builder *b)
{
	cJSON *image = add(b, (struct entity){ "image", "image", "Screen", .needs_display = true,
					       .disabled = true });

	put(b, image, "image_topic", "image");
	put(b, image, "content_type", "image/svg+xml");
}

/* An output that a section drives can be watched, but not switched. */
static void add_outputs(struct builder *b)
{
	for (uint8_t number = 1; number <= b->device->model.outputs; number++) {
		const struct output_config *output = &b->device->config.outputs[number - 1];
		const bool named = output->name[0] != '\0';
		char numbered[16];
		const char *name = named ? output->name : numbered;

		snprintf(b->item, sizeof(b->item), "%d", number);
		snprintf(numbered, sizeof(numbered), "Output %d", number);
		if (output_is_driven(output))
			add(b, (struct entity){ "binary_sensor", "driven_*", name, .state = "gpo/*",
						.needs_display = true });
		else
			add(b, (struct entity){ "switch", "gpo_*", name, "set/gpo/*", "gpo/*",
						.needs_display = true, .disabled = !named });
	}
}

static void add_trigger(struct builder *b, char letter, const char *action, const char *type)
{
	snprintf(b->item, sizeof(b->item), "%c_%s", letter, action);

	cJSON *trigger = add_component(b, "device_automation", "key_*");

	put(b, trigger, "automation_type", "trigger");
	put(b, trigger, "type", type);
	json_put_string(trigger, "subtype", b->device->config.keys[letter - 'A'].name);
	put(b, trigger, "topic", "key");
	put(b, trigger, "value_template", "{{ value_json.key }}_{{ value_json.action }}");
	put(b, trigger, "payload", "*");
}

/* With `keypad`, the keys are those on the pad and any others that have a section. */
static bool has_key(const struct display_config *display, char letter)
{
	const struct device_config *config = &display->device;
	const struct key_config *key = &config->keys[letter - 'A'];
	bool has_pad = false;

	for (size_t i = 0; i < ARRAY_SIZE(config->keys); i++)
		has_pad |= config->keys[i].label[0] != '\0';
	return !has_pad || key->label[0] != '\0' || key->role != NOT_SET ||
	       key->action != BOUND_NOTHING || key->code != 0 ||
	       action_does_something(&display->key_actions[letter - 'A']) ||
	       strcmp(key->name, (const char[]){ letter, '\0' }) != 0;
}

static void add_keypad(struct builder *b, const struct display_config *config)
{
	cJSON *event = add(b, (struct entity){ "event", "keypad", "Keypad", .state = "key",
					       .device_class = "button", .needs_display = true });

	put(b, event, "value_template",
	    "{{ dict({'label': value_json.label} if 'label' in value_json else {}, "
	    "event_type=value_json.action, key=value_json.key, name=value_json.name) | tojson }}");
	json_replace(event, "event_types",
		     cJSON_CreateStringArray(key_action_names, ARRAY_SIZE(key_action_names)));
	event = add(b, (struct entity){ "event", "menu", "Menu", .state = "menu",
					.icon = "mdi:menu", .needs_display = true });
	put(b, event, "value_template",
	    "{{ {'event_type': 'choice', 'id': value_json.id, "
	    "'value': value_json.value} | tojson }}");
	json_append_string(cJSON_AddArrayToObject(event, "event_types"), "choice");
	for (const char *letter = b->device->model.keys; *letter != '\0'; letter++) {
		if (!has_key(config, *letter))
			continue;
		add_trigger(b, *letter, "press", "button_short_press");
		add_trigger(b, *letter, "hold", "button_long_press");
	}
}

static void add_probe(struct builder *b, const struct probe *probe)
{
	WORD_COPY(b->item, probe->id);

	cJSON *sensor =
		add(b, (struct entity){ "sensor", "probe_*", device_probe_name(b->device, probe),
					.state = "probe/*", .device_class = "temperature",
					.needs_display = true });

	put(b, sensor, "state_class", "measurement");
	put(b, sensor, "unit_of_measurement", "°C");
	cJSON_AddNumberToObject(sensor, "suggested_display_precision", 1);
	put(b, json_append_object(json_ensure_list(sensor, "availability")), "topic",
	    "probe/*/availability");
}

bool value_is_published_on(const struct value_config *value, const struct display *display)
{
	return (value->source == SOURCE_SETTING || value->announce) &&
	       strcmp(value->display, display->device.config.name) == 0;
}

/* To a select, "none" means that the state is unknown, so such an option gets brackets. */
static void put_options(const struct builder *b, cJSON *select, const struct value_config *value)
{
	cJSON *options = cJSON_AddArrayToObject(select, "options");

	for (char *const *option = value->options; *option; option++) {
		char *shown = xasprintf(strcasecmp(*option, "none") == 0 ? "(%s)" : "%s", *option);

		json_append_string(options, shown);
		free(shown);
	}
	put(b, select, "value_template",
	    "{{ '(' ~ value ~ ')' if value | lower == 'none' else value }}");
	put(b, select, "command_template",
	    "{{ value[1:-1] if value | lower == '(none)' else value }}");
}

/* A key cannot have every character of a name, and a component cannot change its platform. */
static cJSON *add_named(struct builder *b, struct entity entity)
{
	char key[32];

	snprintf(key, sizeof(key), "%s_%016" PRIx64, entity.platform, hash_string(entity.name));
	entity.key = key;
	WORD_COPY(b->item, entity.name);
	return add(b, entity);
}

static void add_setting(struct builder *b, const struct value_config *value)
{
	const char *platform =
		value->setting == SETTING_CHOICE ? "select" : setting_names[value->setting];
	cJSON *entity =
		add_named(b, (struct entity){ platform, .name = value->name,
					      .command = "set/value/*", .state = "value/*" });

	if (value->setting == SETTING_CHOICE)
		put_options(b, entity, value);
	if (value->setting != SETTING_NUMBER)
		return;
	cJSON_AddNumberToObject(entity, "min", value->min);
	cJSON_AddNumberToObject(entity, "max", value->max);
	cJSON_AddNumberToObject(entity, "step", MAX(value->step, SMALLEST_STEP));
	if (value->unit[0] != '\0')
		json_put_string(entity, "unit_of_measurement", value->unit);
}

/* With a unit, Home Assistant insists on a number. */
static void add_sensor(struct builder *b, const struct value_config *value)
{
	const bool measures = value->unit[0] != '\0';
	cJSON *sensor =
		add_named(b, (struct entity){ "sensor", .name = value->name, .state = "value/*",
					      .value = measures ? NUMBER_OR_NONE : TEXT_OR_NONE });

	if (measures) {
		json_put_string(sensor, "unit_of_measurement", value->unit);
		json_put_string(sensor, "state_class", "measurement");
	}
}

static void add_thermostat(struct builder *b, const struct thermostat_config *thermostat,
			   const struct sources *sources)
{
	const struct value_config *mode =
		&sources->values.all[thermostat->first_value + THERMOSTAT_MODE].config;
	cJSON *climate = add_named(b, (struct entity){ "climate", .name = thermostat->name });

	put(b, climate, "current_temperature_topic", "value/*.reading");
	put(b, climate, "current_temperature_template", NUMBER_OR_NONE);
	put(b, climate, "temperature_state_topic", "value/*.target");
	put(b, climate, "temperature_command_topic", "set/value/*.target");
	/* A set point that it has converted from the other unit can be a hair out of range. */
	put(b, climate, "temperature_command_template", "{{ value | round(3) }}");
	put(b, climate, "mode_state_topic", "value/*.mode");
	put(b, climate, "mode_command_topic", "set/value/*.mode");
	put(b, climate, "action_topic", "value/*.action");
	put(b, climate, "temperature_unit",
	    sources->temperature_unit == UNIT_FAHRENHEIT ? "F" : "C");
	json_replace(climate, "modes",
		     cJSON_CreateStringArray((const char *const *)mode->options,
					     (int)mode->option_count));
	cJSON_AddNumberToObject(climate, "min_temp", thermostat->min);
	cJSON_AddNumberToObject(climate, "max_temp", thermostat->max);
	cJSON_AddNumberToObject(climate, "temp_step", thermostat->step);
}

static void add_values(struct builder *b, const struct display *display)
{
	const struct control_config *control = &display->config->control;
	const struct values *values = &display->sources->values;

	for (size_t i = 0; i < values->count; i++) {
		const struct value_config *value = &values->all[i].config;

		if (value->is_part || !value_is_published_on(value, display))
			continue;
		if (value->source == SOURCE_SETTING)
			add_setting(b, value);
		else
			add_sensor(b, value);
	}
	for (size_t i = 0; i < control->thermostat_count; i++)
		add_thermostat(b, &control->thermostats[i], display->sources);
}

static void add_diagnostic(const struct builder *b, const char *key, const char *name,
			   const char *value)
{
	add(b,
	    (struct entity){ "sensor", key, name, NULL, "state", value, .category = "diagnostic" });
}

static void add_diagnostics(const struct builder *b)
{
	cJSON *link =
		add(b, (struct entity){ "binary_sensor", "link", "Link", .state = "availability",
					.device_class = "connectivity", .category = "diagnostic" });

	put(b, link, "payload_on", "online");
	put(b, link, "payload_off", "offline");
	/* The blueprints find the display by these attributes. */
	put(b, link, "json_attributes_topic", HOME_ASSISTANT_LEAF);
	put(b, link, "json_attributes_template", "{{ value_json.display | tojson }}");
	add_diagnostic(b, "port", "Port", "{{ value_json.device }}");
	add_diagnostic(b, "model", "Model", "{{ value_json.model }}");
	if (device_answers(b->device))
		add_diagnostic(b, "firmware", "Firmware", "{{ value_json.firmware }}");
}

/* An action in Home Assistant only publishes, so it succeeds even if the daemon refuses it. */
static void add_refusals(const struct builder *b)
{
	cJSON *event = add(b, (struct entity){ "event", "refusal", "Refusal", .state = "error",
					       .category = "diagnostic", .icon = "mdi:alert" });

	put(b, event, "value_template",
	    "{{ {'event_type': 'refused', 'message': value_json.error.message, "
	    "'kind': value_json.error.data.kind, 'topic': value_json.topic} | tojson }}");
	json_append_string(cJSON_AddArrayToObject(event, "event_types"), "refused");
}

static void put_identity(const struct builder *b, cJSON *root)
{
	const struct model *model = &b->device->model;
	cJSON *device = cJSON_AddObjectToObject(root, "device");
	cJSON *origin = cJSON_AddObjectToObject(root, "origin");
	char firmware[8];

	json_append_string(cJSON_AddArrayToObject(device, "identifiers"), b->id);
	json_put_string(device, "name", b->device->config.name);
	if (model->dialect != DIALECT_HD44780)
		json_put_string(device, "manufacturer",
				model->dialect == DIALECT_ADAFRUIT ? "Adafruit" : "Matrix Orbital");
	json_put_string(device, "model", model->name);
	if (device_firmware(b->device, firmware))
		json_put_string(device, "sw_version", firmware);
	json_put_string(origin, "name", "orbitald");
	json_put_string(origin, "sw_version", ORBITALD_VERSION);
}

cJSON *discovery_describe(const struct mqtt_config *config, const struct display *display,
			  const cJSON *pages)
{
	const struct device *device = &display->device;
	cJSON *root = cJSON_CreateObject();
	struct builder b = { device, config->base_topic, .id = device_id(config, device) };

	put_identity(&b, root);
	put_availability(&b, root);
	b.components = cJSON_AddObjectToObject(root, "components");
	add_rows(&b);
	add_light(&b);
	add_pages(&b, pages);
	add_picture(&b);
	add_outputs(&b);
	if (device_has_keys(device))
		add_keypad(&b, display->config);
	for (size_t i = 0; device_has_probes(device) && i < device_probe_count(device); i++)
		add_probe(&b, device_probe(device, i));
	add_values(&b, display);
	add_diagnostics(&b);
	add_refusals(&b);
	free(b.id);
	return root;
}

cJSON *discovery_describe_state(const struct mqtt_config *config, const struct device *device,
				const char *selected_page, usec_t since)
{
	cJSON *root = cJSON_CreateObject();
	cJSON *display = cJSON_AddObjectToObject(root, "display");

	json_put_string(display, "base_topic", config->base_topic);
	json_put_string(display, "display", device->config.name);
	cJSON_AddNumberToObject(display, "cols", device->model.size.cols);
	cJSON_AddNumberToObject(display, "rows", device->model.size.rows);
	cJSON_AddNumberToObject(display, "since", (double)(since - since % MSEC(1)) / SECONDS(1));
	json_put_string(root, "page", selected_page);
	return root;
}
