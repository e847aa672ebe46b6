/* The [probe] sections. */
#include "daemon/config/checks.h"
#include "daemon/config/readers.h"

static bool read_probe_name(const struct param *key, const char *text, void *to,
			    struct fault *fault)
{
	struct onewire_address address;

	if (onewire_parse_id(text, &address))
		return fail(fault, FAULT_INVALID, "must not look like a probe's id");
	return check_name_characters(text, "{}", fault) && read_some_text(key, text, to, fault);
}

static bool read_probe_offset(const struct param *key, const char *text, void *to,
			      struct fault *fault)
{
	double *offset = to;

	return text_to_number(text, "a number of °C, without a unit", offset, fault) &&
	       ((*offset >= key->min && *offset <= key->max) ||
		fail(fault, FAULT_INVALID, "must be from %g to %g °C", key->min, key->max));
}

static const struct param probe_keys[] = {
	{ "name", PARAM_STRING, MEMBER(struct probe_config, name), .read = read_probe_name,
	  .help = "For `{probe:NAME}` and Home Assistant. No two probes of a display share one." },
	{ "offset", PARAM_NUMBER, MEMBER(struct probe_config, offset), .read = read_probe_offset,
	  .min = -50, .max = 50, .preset = "0",
	  .help = "°C to add to each reading. It applies to pages, methods and topics alike." },
	{ .help = "A thermometer's name and correction. An ID looks like `28-0000075a3f1c`, and "
		  "`orbitalctl probes` lists them." },
};

static void section_read_probe(struct parser *parser, const struct section *section,
			       struct display_config *display)
{
	struct device_config *device = &display->device;
	struct probe_config probe = { 0 };

	keys_read(probe_keys, section, &probe, parser->mistakes);
	if (!onewire_parse_id(section->detail, &probe.address))
		mistake_at(parser->mistakes, section->line,
			   "a probe's id looks like 28-0000075a3f1c; orbitalctl probes lists them");
	if (probe.name[0] != '\0' && probe_is_named(device, probe.name))
		mistake_at(parser->mistakes, section_line(section, "name"),
			   "another probe of this display has the name \"%s\"", probe.name);
	if (device->probe_count < MAX_PROBES)
		device->probes[device->probe_count++] = probe;
	else
		mistake_at(parser->mistakes, section->line, "a display can have at most %d probes",
			   MAX_PROBES);
}

const struct section_kind probe_section = {
	.name = "probe",
	.words = "DISPLAY ID",
	.keys = probe_keys,
	.read_part = section_read_probe,
};
