/* The methods that describe the displays, and change nothing. */

#include "daemon/api/call.h"
#include "daemon/api/describe.h"
#include "daemon/api/fields.h"
#include "lib/render/font.h"

static bool run_list(struct call *call)
{
	const struct display_list *displays = call->api->displays;
	const struct mqtt_config *mqtt = &displays->config->mqtt;
	cJSON *list = cJSON_AddArrayToObject(call->result, "displays");
	cJSON *broker = cJSON_AddObjectToObject(call->result, "broker");

	for (size_t i = 0; i < displays->count; i++)
		describe_status(json_append_object(list), displays->all[i]);
	describe_broker(broker, &displays->sources);
	json_put_string(broker, "base_topic", mqtt->enabled ? mqtt->base_topic : NULL);
	json_put_string(broker, "host", mqtt->enabled ? mqtt->host : NULL);
	json_put_number(broker, "port", mqtt->enabled, mqtt->port);
	cJSON_AddBoolToObject(broker, "tls", mqtt->tls);
	json_put_string(call->result, "temperature_unit",
			temperature_unit_names[displays->config->temperature_unit]);
	return true;
}

static bool run_status(struct call *call)
{
	describe_status(call->result, call->display);
	return true;
}

static bool run_screen(struct call *call)
{
	const struct device *device = &call->display->device;
	struct screen screen;

	display_view(call->display, &screen);
	describe_rows(call->result, &screen, json_get_bool(call->params, "pixels", false));
	if (json_get_bool(call->params, "svg", false))
		describe_svg(call->result, &screen, device->model.glass, device_is_lit(device));
	return true;
}

static bool run_icons(struct call *call)
{
	cJSON *list = cJSON_AddArrayToObject(call->result, "icons");
	struct glyph icon;

	for (size_t i = 0; (icon.ch = font_icon(i)) != 0; i++)
		if (font_pattern(icon.ch, &icon.pattern))
			cJSON_AddItemToArray(list, fields_describe_glyph(&icon));
	return true;
}

static const struct param screen_params[] = {
	{ "pixels", PARAM_BOOL, .preset = "no", .help = "Adds the pixels." },
	{ "svg", PARAM_BOOL, .preset = "no", .help = "Adds a picture." },
	{ .help = "Returns what the display shows.", .members = screen_members },
};

static const struct param listed_broker[] = {
	{ "", PARAM_INCLUDE, .members = broker_members },
	{ "base_topic", PARAM_STRING, .nullable = true, .help = "Null without `[mqtt]`." },
	{ "host", PARAM_STRING, .nullable = true, .help = "As configured; likewise." },
	{ "port", PARAM_INT, .nullable = true, .help = "As configured; likewise." },
	{ "tls", PARAM_BOOL, .help = "Whether the connection is encrypted." },
	{ 0 },
};

static const struct param list_result[] = {
	{ "displays", PARAM_LIST, .members = status_members, .help = "The status of each." },
	{ "broker", PARAM_OBJECT, .members = listed_broker,
	  .help = "The connection to the broker." },
	{ "temperature_unit", PARAM_CHOICE, .choices = temperature_unit_names,
	  .help = "As configured. `probes` stays in °C." },
	{ 0 },
};

static const struct param list_params[] = {
	{ .help = "Lists the displays.", .members = list_result },
};

static const struct param status_params[] = {
	{ .help = "Describes the display.", .members = status_members },
};

static const struct param icons_params[] = {
	{ .help = "Lists the font's icons.",
	  .members = TABLE({ "icons", PARAM_LIST, .members = glyph_members,
			     .help = "Each with its pixels." }) },
};

const struct method status_methods[] = {
	{ "list", run_list, list_params, FOR_ALL },
	{ "status", run_status, status_params, 0 },
	{ "screen", run_screen, screen_params, 0 },
	{ "icons", run_icons, icons_params, FOR_ALL },
	{ 0 },
};
