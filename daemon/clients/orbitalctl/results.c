#include "daemon/clients/orbitalctl/results.h"

#include <string.h>
#include <time.h>

#include "daemon/clients/orbitalctl/output.h"

static const char *text_of(const cJSON *object, const char *name)
{
	return json_get_string(object, name, "-");
}

static bool is_true(const cJSON *object, const char *name)
{
	return json_get_bool(object, name, false);
}

/* The width of the column that holds this member of each of `list`. */
static int widest(const cJSON *list, const char *name)
{
	size_t width = 0;

	json_for_each (item, list)
		width = MAX(width, strlen(text_of(item, name)));
	return (int)width;
}

/* A line below that of `object`, if it has this member. */
static void print_note(struct buffer *out, const cJSON *object, const char *name, const char *lead)
{
	if (json_get_string(object, name, NULL))
		output_line(out, "    %s%s", lead, text_of(object, name));
}

void print_bytes(struct buffer *out, const cJSON *result)
{
	json_for_each (byte, json_get(result, "bytes"))
		buffer_printf(out, "0x%02X%s", (unsigned)byte->valueint, byte->next ? " " : "\n");
}

static void print_argument(struct buffer *out, const cJSON *arg)
{
	const double count = json_get_number(arg, "count", 1);

	output_add(out, " %s(", text_of(arg, "name"));
	if (count != 1)
		buffer_printf(out, "%.0f of ", count);
	buffer_printf(out, "%.0f..%.0f)", json_get_number(arg, "min", 0),
		      json_get_number(arg, "max", 0));
}

void print_commands(struct buffer *out, const cJSON *result)
{
	json_for_each (command, json_get(result, "commands")) {
		output_add(out, "%s", text_of(command, "name"));
		json_for_each (arg, json_get(command, "args"))
			print_argument(out, arg);
		output_line(out, "%s%s", is_true(command, "saves") ? "  [saves]" : "",
			    is_true(command, "confirm") ? "  [needs --confirm]" : "");
	}
}

void print_closed(struct buffer *out, const cJSON *result)
{
	if (!is_true(result, "closed"))
		output_line(out, "No menu or question has that tag.");
}

void print_dismissed(struct buffer *out, const cJSON *result)
{
	if (!is_true(result, "dismissed"))
		output_line(out, "No notification was showing.");
}

void print_displays(struct buffer *out, const cJSON *result)
{
	const cJSON *displays = json_get(result, "displays");

	json_for_each (display, displays) {
		output_add(out, "%-*s  %-7s  %-*s  %s", widest(displays, "name"),
			   text_of(display, "name"),
			   is_true(display, "online") ? "online" : "offline",
			   widest(displays, "model"), text_of(display, "model"),
			   text_of(display, "device"));
		if (cJSON_IsString(json_get(display, "problem")))
			output_add(out, "  (%s)", text_of(display, "problem"));
		buffer_add_string(out, "\n");
	}
}

static void print_reasons(struct buffer *out, const cJSON *reasons, int indent)
{
	int32_t number = 1;

	json_for_each (reason, reasons) {
		if (cJSON_IsString(reason))
			output_line(out, "%*sgpo %-*d %s", indent, "", 13 - indent, number,
				    reason->valuestring);
		number++;
	}
}

static void print_indented(struct buffer *out, const cJSON *object, int indent)
{
	json_for_each (member, cJSON_IsObject(object) ? object : NULL) {
		if (cJSON_IsObject(member)) {
			output_line(out, "%*s%s", indent, "", member->string);
			print_indented(out, member, indent + 2);
		} else if (cJSON_IsArray(member) && cJSON_IsObject(member->child)) {
			output_line(out, "%*s%s", indent, "", member->string);
			json_for_each (entry, member) {
				output_add(out, "%*s", indent + 2, "");
				output_add_json(out, entry);
			}
		} else if (strcmp(member->string, "gpo_reasons") == 0) {
			print_reasons(out, member, indent);
		} else if (!cJSON_IsNull(member)) {
			output_add(out, "%*s%-*s ", indent, "", 17 - indent, member->string);
			if (strcmp(member->string, "main_rows") == 0) {
				output_add_json(out, member); /* rows have commas of their own */
				continue;
			}
			output_add_value(out, member);
			buffer_add_string(out, "\n");
		}
	}
}

void print_members(struct buffer *out, const cJSON *result)
{
	print_indented(out, result, 0);
}

void print_output(struct buffer *out, const cJSON *result)
{
	output_line(out, "gpo %.0f %s", json_get_number(result, "number", 0),
		    is_true(result, "state") ? "on" : "off");
}

void print_pages(struct buffer *out, const cJSON *result)
{
	static const char *const marks[] = { "showing", "empty", "configured" };
	const cJSON *pages = json_get(result, "pages");

	json_for_each (page, pages) {
		output_add(out, "%-*s  priority %.0f, %g s a turn", widest(pages, "page"),
			   text_of(page, "page"), json_get_number(page, "priority", 0),
			   json_get_number(page, "duration", 0));
		if (cJSON_IsNumber(json_get(page, "lifetime")))
			output_add(out, ", %.0f s left", json_get_number(page, "lifetime", 0));
		for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
			if (is_true(page, marks[i]))
				output_add(out, ", %s", marks[i]);
		buffer_add_string(out, "\n");
		print_note(out, page, "why_hidden", "not shown: ");
		print_note(out, page, "overwritten", "");
	}
}

void print_reading(struct buffer *out, const cJSON *probe)
{
	if (cJSON_IsNumber(json_get(probe, "celsius")))
		output_add(out, "%.7g °C", json_get_number(probe, "celsius", 0));
	else
		output_add(out, "%s", json_get_string(probe, "error", "no reading"));
}

void print_probes(struct buffer *out, const cJSON *result)
{
	const cJSON *probes = json_get(result, "probes");

	if (!json_first(probes))
		output_line(out, "No thermometers have been found.");
	json_for_each (probe, probes) {
		output_add(out, "%s  ", text_of(probe, "id"));
		print_reading(out, probe);
		if (strcmp(text_of(probe, "name"), text_of(probe, "id")) != 0)
			output_add(out, "  (%s)", text_of(probe, "name"));
		buffer_add_string(out, "\n");
	}
}

void print_purged(struct buffer *out, const cJSON *result)
{
	output_line(out,
		    "Cleared %.0f topics. The daemon stays off the broker until it is reloaded.",
		    json_get_number(result, "topics", 0));
}

static void print_picture(struct buffer *out, const cJSON *result, const char *member)
{
	if (json_get(result, "svg"))
		output_add_lines(out, text_of(result, "svg"));
	else
		output_add_frame(out, json_get(result, member), "", "");
}

void print_screen(struct buffer *out, const cJSON *result)
{
	print_picture(out, result, json_get(result, "pixels") ? "pixels" : "rows");
}

/* A preview has its pixels whether or not they were asked for. */
void print_preview(struct buffer *out, const cJSON *result)
{
	print_picture(out, result, "rows");
}

void print_text(struct buffer *out, const cJSON *result)
{
	output_add_lines(out, text_of(result, "text"));
}

void print_value(struct buffer *out, const cJSON *value)
{
	output_add(out, "%s", text_of(value, "text"));
	if (cJSON_IsNumber(json_get(value, "age")))
		output_add(out, "  (%.0f s ago)", json_get_number(value, "age", 0));
	if (cJSON_IsString(json_get(value, "problem")))
		output_add(out, "  %s", text_of(value, "problem"));
	buffer_add_string(out, "\n");
	print_note(out, value, "explanation", "");
}

void print_values(struct buffer *out, const cJSON *result)
{
	const cJSON *values = json_get(result, "values");

	if (!json_first(values))
		output_line(out, "The configuration has no [value] sections.");
	json_for_each (value, values) {
		output_add(out, "%-*s  ", widest(values, "name"), text_of(value, "name"));
		print_value(out, value);
	}
	json_for_each (condition, json_get(result, "conditions")) {
		output_line(out, "%s %s = %s", text_of(condition, "section"),
			    text_of(condition, "key"), text_of(condition, "expression"));
		print_note(out, condition, "explanation", "");
	}
}

static void print_time(struct buffer *out, double epoch)
{
	const int64_t msec = (int64_t)(CLAMP(epoch, 0, UINT32_MAX) * 1000);
	const time_t seconds = (time_t)(msec / 1000);
	struct tm local = { 0 };

	localtime_r(&seconds, &local);
	buffer_printf(out, "%02d:%02d:%02d.%03d", local.tm_hour, local.tm_min, local.tm_sec,
		      (int)(msec % 1000));
}

static void print_trace_item(struct buffer *out, const cJSON *item)
{
	const char *name = text_of(item, "name");
	const cJSON *bytes = json_get(item, "bytes");

	output_add(out, "%-19s", name);
	if (!cJSON_IsArray(bytes)) {
		buffer_add_string(out, " (secret)");
		return;
	}
	json_for_each (byte, bytes)
		buffer_printf(out, " %02X", (uint8_t)byte->valueint);
	if (strcmp(name, "text") != 0 && strcmp(name, "key") != 0)
		return;
	buffer_add_string(out, "  |");
	json_for_each (byte, bytes)
		buffer_printf(out, "%c", json_is_int(byte, ' ', '~') ? byte->valueint : '.');
	buffer_add_string(out, "|");
}

static void print_trace(struct buffer *out, const cJSON *params)
{
	const bool sent = strcmp(text_of(params, "direction"), "sent") == 0;

	json_for_each (item, json_get(params, "items")) {
		print_time(out, json_get_number(params, "time", 0));
		output_add(out, " %s %s ", text_of(params, "display"), sent ? ">" : "<");
		print_trace_item(out, item);
		buffer_add_string(out, "\n");
	}
}

static void print_json_event(struct buffer *out, const char *name, const cJSON *params)
{
	cJSON *line = cJSON_CreateObject();

	json_put_string(line, "event", name);
	json_for_each (member, cJSON_IsObject(params) ? params : NULL)
		cJSON_AddItemToObject(line, member->string, cJSON_Duplicate(member, true));
	output_add_json(out, line);
	cJSON_Delete(line);
}

void print_event(struct buffer *out, const char *name, const cJSON *params, bool json)
{
	if (json) {
		print_json_event(out, name, params);
		return;
	}
	if (strcmp(name, "trace") == 0) {
		print_trace(out, params);
		return;
	}
	output_add(out, "%s: ", text_of(params, "display"));
	if (strcmp(name, "screen") == 0) {
		output_line(out, "screen");
		print_screen(out, params);
	} else if (strcmp(name, "key") == 0) {
		output_line(out, "key %s %s", text_of(params, "name"), text_of(params, "action"));
	} else if (strcmp(name, "gpo") == 0) {
		print_output(out, params);
	} else if (strcmp(name, "probe") == 0) {
		output_add(out, "probe %s ",
			   json_get_string(params, "name", text_of(params, "id")));
		print_reading(out, params);
		buffer_add_string(out, "\n");
	} else if (strcmp(name, "online") == 0) {
		output_line(out, "%s", is_true(params, "online") ? "online" : "offline");
	} else if (strcmp(name, "light") == 0) {
		output_line(out, "light %s", is_true(params, "lit") ? "on" : "off");
	} else if (strcmp(name, "page") == 0) {
		output_line(out, "page %s", text_of(params, "page"));
	} else if (strcmp(name, "menu") == 0) {
		output_add(out, "menu %s ", text_of(params, "id"));
		output_add_value(out, json_get(params, "value"));
		buffer_add_string(out, "\n");
	} else if (strcmp(name, "daemon") == 0) {
		output_line(out, "%s", json_get_string(params, "problem", "the daemon is back"));
	} else {
		output_line(out, "%s", name);
		print_indented(out, params, 2);
	}
}
