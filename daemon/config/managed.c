#include "daemon/config/managed.h"

#include <string.h>
#include <strings.h>

#include "daemon/config/gpo.h"
#include "daemon/config/readers.h"
#include "daemon/config/sections.h"
#include "lib/base/words.h"

struct judge {
	const struct config_files *files;
	const struct outline *joined;
	const struct config *owners;
	struct input_set readings; /* all that the owner's driven outputs go by */
};

static void find_readings(struct judge *judge)
{
	const struct config *owners = judge->owners;

	for (size_t i = 0; i < owners->display_count; i++) {
		const struct input_set inputs = gpo_driver_inputs(&owners->displays[i].control);

		input_set_add(&judge->readings, &inputs);
	}
	/* Each round adds at least the next link of a chain of formulas. */
	for (size_t round = 0; round < owners->value_count; round++)
		for_each_value (index, &judge->readings)
			if (owners->values[index].formula)
				input_set_add(&judge->readings,
					      &owners->values[index].formula->inputs);
}

/* The number of the output that has this name in any file, or else the text itself. */
static const char *number_of(const struct judge *judge, const char *display, const char *output)
{
	for (size_t i = 0; i < judge->joined->section_count; i++) {
		const struct section *gpo = &judge->joined->sections[i];
		const struct entry *name = section_find(gpo, "name");

		if (name && name->value && strcasecmp(name->value, output) == 0 &&
		    strcasecmp(gpo->kind, "gpo") == 0 && strcasecmp(gpo->name, display) == 0)
			return gpo->detail;
	}
	return output;
}

/* Whether the owner's files have a section for that output, drive it, or interlock it. */
static bool is_owners_output(const struct judge *judge, const char *display, const char *text)
{
	int32_t number;

	if (!text_to_whole(text, 1, MAX_OUTPUTS, &number) &&
	    !text_to_whole(number_of(judge, display, text), 1, MAX_OUTPUTS, &number))
		return false;
	for (size_t i = 0; i < judge->owners->display_count; i++) {
		const struct device_config *device = &judge->owners->displays[i].device;
		const struct output_config *output = &device->outputs[number - 1];

		if (strcasecmp(device->name, display) == 0)
			return output->present || output_is_driven(output) ||
			       output->interlock != 0;
	}
	return false;
}

/* Whether this key could keep one of the owner's outputs on, or switch it on. */
static bool overrules(const struct judge *judge, const struct section *section,
		      const struct param *key, const char *value)
{
	static const char *const tightening[] = { "name", "max_on", "min_off", "interlock", NULL };
	const struct section_kind *kind = section_kind_named(section->kind);
	const bool goes_on = !config_files_is_managed(judge->files, section->line);
	struct fault unused;

	if (kind == &gpo_section && strcmp(key->name, "name") == 0 && strchr(value, ','))
		return true; /* the name could pass for the list in an `interlock` */
	if (kind == &gpo_section)
		return word_index(key->name, tightening) < 0 &&
		       is_owners_output(judge, section->name, section->detail);
	if (kind == &thermostat_section)
		return goes_on || (key->format && strcmp(key->format, "gpo") == 0 &&
				   is_owners_output(judge, section->name, value));
	if (kind == &value_section) {
		const int32_t index = config_find_value(judge->owners, section->name, &unused);

		return goes_on && index >= 0 &&
		       input_set_has_value(&judge->readings, (size_t)index);
	}
	return (judge->readings.kinds & INPUT_KIND(PART_PROBE)) &&
	       (strcmp(key->name, "probe_interval") == 0 || strcmp(key->name, "offset") == 0);
}

static void check_section(const struct judge *judge, const struct section *section,
			  struct mistakes *mistakes)
{
	const struct section_kind *kind = section_kind_named(section->kind);
	const char *owners_path = judge->files->all[0].path;

	for (size_t i = 0; kind && i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];
		const struct param *key = keys_find(kind->keys, entry->key);

		if (!key || !entry->value || !config_files_is_managed(judge->files, entry->line))
			continue;
		if (key->owner_only)
			mistake_at(mistakes, entry->line,
				   "%s: " MANAGED_NAME
				   " cannot name a file or a device, or say how "
				   "one is reached; put this in %s",
				   key->name, owners_path);
		else if (overrules(judge, section, key, entry->value))
			mistake_at(
				mistakes, entry->line,
				"%s: this could loosen or drive an output that another file sets "
				"up, which " MANAGED_NAME " may not; put it in %s",
				key->name, owners_path);
	}
}

void managed_check(const struct config_files *files, const struct outline *joined,
		   const struct config *owners, struct mistakes *mistakes)
{
	struct judge judge = { files, joined, .owners = owners };
	const struct outline *written = &files->all[files->count - 1].outline;

	for (size_t i = 0; i < written->section_count; i++) {
		const struct section *section = &written->sections[i];
		const struct section_kind *kind = section_kind_named(section->kind);

		if (kind && kind->owner_only && !section->left_out)
			mistake_at(mistakes, section->line,
				   MANAGED_NAME " cannot have [%s]; put it in %s", kind->name,
				   files->all[0].path);
	}
	find_readings(&judge);
	for (size_t i = 0; i < joined->section_count; i++)
		check_section(&judge, &joined->sections[i], mistakes);
}
