#include "daemon/config/templates.h"

#include <net/if.h>
#include <string.h>
#include <strings.h>

#include "daemon/base/defaults.h"
#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "daemon/system/locale.h"
#include "lib/base/alloc.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

bool check_length(const char *text, struct fault *fault)
{
	const char *end = text + strlen(text);
	size_t count = 0;

	for (const char *at = text; at < end; count++)
		utf8_next(&at, end);
	return count <= MAX_TEXT_CHARS ||
	       fail(fault, FAULT_LIMIT, "must be at most %d characters long", MAX_TEXT_CHARS);
}

bool read_template(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return check_length(text, fault) && read_string(key, text, to, fault);
}

static bool refuse_name(const char *kind, const struct suggestion *suggestion, struct fault *fault)
{
	if (suggestion->nearest)
		return fail(fault, FAULT_NOT_FOUND, "no [%s] has the name \"%s\"; did you mean %s?",
			    kind, suggestion->typed, suggestion->nearest);
	return fail(fault, FAULT_NOT_FOUND, "no [%s] has the name \"%s\"", kind, suggestion->typed);
}

static bool check_probe(const struct device_config *device, const char *name, struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };
	struct onewire_address address;

	/* A display without a name is one that the file lacks, which has been reported. */
	if (probe_is_named(device, name) || onewire_parse_id(name, &address) ||
	    device->name[0] == '\0')
		return true;
	for (size_t i = 0; i < device->probe_count; i++)
		if (device->probes[i].name[0] != '\0')
			suggestion_offer(&suggestion, device->probes[i].name);
	return refuse_name("probe", &suggestion, fault);
}

int32_t config_find_value(const struct config *config, const char *name, struct fault *fault)
{
	struct suggestion suggestion = { .typed = name };

	for (size_t i = 0; i < config->value_count; i++)
		if (strcmp(config->values[i].name, name) == 0)
			return (int32_t)i;
	for (size_t i = 0; i < config->value_count; i++)
		suggestion_offer(&suggestion, config->values[i].name);
	refuse_name("value", &suggestion, fault);
	return -1;
}

int32_t config_output_named(const struct device_config *device, const char *name)
{
	int32_t number;

	for (int32_t i = 0; i < MAX_OUTPUTS; i++)
		if (strcasecmp(device->outputs[i].name, name) == 0)
			return i;
	return text_to_whole(name, 1, MAX_OUTPUTS, &number) ? number - 1 : -1;
}

static bool check_gpo(const struct device_config *device, const char *name, struct fault *fault)
{
	const int32_t index = config_output_named(device, name);
	struct suggestion suggestion = { .typed = name };

	if (index >= 0 || device->name[0] == '\0')
		return index < 0 || check_output(device, index + 1, fault);
	for (size_t i = 0; i < MAX_OUTPUTS; i++)
		if (device->outputs[i].name[0] != '\0')
			suggestion_offer(&suggestion, device->outputs[i].name);
	return refuse_name("gpo", &suggestion, fault);
}

/* NULL if there is none. */
static const struct value_config *use_value(const struct scope *scope, const char *name,
					    struct fault *fault)
{
	const int32_t index = config_find_value(scope->config, name, fault);

	if (index >= 0 && scope->inputs)
		input_set_add_value(scope->inputs, (size_t)index);
	return index >= 0 ? &scope->config->values[index] : NULL;
}

bool check_history(const struct scope *scope, const char *name, struct fault *fault)
{
	const struct value_config *value = use_value(scope, name, fault);

	return value && (value->history > 0 ||
			 fail(fault, FAULT_INVALID,
			      "[value %s] has no history; give it one, as in history = 24h", name));
}

static bool check_placeholder(struct survey *survey, const struct scope *scope,
			      const struct part *part, struct fault *fault)
{
	const char *name = part->text;

	if (scope->inputs && part->kind != PART_VALUE)
		scope->inputs->kinds |= INPUT_KIND(part->kind);
	switch (part->kind) {
	case PART_VALUE:
	case PART_AGE:
		return (survey->value = use_value(scope, name, fault)) != NULL;
	case PART_MIN:
	case PART_MAX:
		return check_history(scope, name, fault);
	case PART_PROBE:
	case PART_GPO:
		if (!scope->device)
			return fail(
				fault, FAULT_INVALID,
				"probes and outputs belong to a display; say which with display = NAME");
		return (part->kind == PART_GPO ? check_gpo : check_probe)(scope->device, name,
									  fault);
	case PART_IP:
	case PART_RX:
	case PART_TX:
		return (strlen(name) < IF_NAMESIZE && !strpbrk(name, "/ ") && *name != '.') ||
		       fail(fault, FAULT_INVALID,
			    "\"%s\" cannot be a network interface; \"ip link\" lists them", name);
	case PART_DISK:
		return *name == '/' ||
		       fail(fault, FAULT_INVALID, "{disk} needs a path from /, as in {disk:/home}");
	case PART_CHOSEN:
		return scope->has_chosen ||
		       fail(fault, FAULT_INVALID, "{chosen} is only for the actions of an [item]");
	default:
		return true;
	}
}

static void add_example(struct buffer *out, const struct part *part)
{
	if (part->kind == PART_TEXT)
		buffer_add_string(out, part->text);
	else if (part->kind == PART_TIME)
		plain_region.add_time(&plain_region, out, part->text, 0);
	else if (part->kind == PART_HOST || part->kind == PART_IP || part->kind == PART_BROKER ||
		 part->kind == PART_UPTIME)
		buffer_add_string(out, "text");
	else
		buffer_add_string(out, "1");
}

bool survey_template(struct survey *survey, const struct scope *scope, const char *template,
		     struct fault *fault)
{
	struct part part;

	while (template_next(&template, &part, fault)) {
		if (part.kind == PART_END)
			return true;
		add_example(&survey->example, &part);
		if (part.kind == PART_TEXT) {
			buffer_add_string(&survey->plain, part.text);
			continue;
		}
		survey->count++;
		survey->last = part;
		if (!check_placeholder(survey, scope, &part, fault))
			return false;
	}
	return false;
}

void survey_finish(struct survey *survey)
{
	buffer_finish(&survey->plain);
	buffer_finish(&survey->example);
}

bool check_template(const struct scope *scope, const char *template, struct buffer *plain,
		    struct fault *fault)
{
	struct survey survey = { 0 };
	const bool ok = survey_template(&survey, scope, template, fault);

	if (plain)
		buffer_add_string(plain, buffer_string(&survey.plain));
	survey_finish(&survey);
	return ok;
}
