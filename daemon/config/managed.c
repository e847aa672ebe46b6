#include "daemon/config/managed.h"

#include <string.h>
#include <strings.h>

#include "daemon/config/readers.h"
#include "daemon/config/sections.h"
#include "lib/base/words.h"

/* The keys that cannot keep an output on for longer, or switch it on. */
static const char *const tightening_keys[] = { "name", "max_on", "min_off", "interlock", NULL };

/* Whether `output`, a number or a name, means the output of this [gpo] section. */
static bool is_output(const struct section *gpo, const char *output)
{
	const struct entry *name = section_find(gpo, "name");
	int32_t its_number, number;

	return (name && name->value && strcasecmp(name->value, output) == 0) ||
	       (text_to_whole(gpo->detail, 1, MAX_OUTPUTS, &its_number) &&
		text_to_whole(output, its_number, its_number, &number));
}

/* The [gpo] section of that output, if it begins in another file; or NULL. */
static const struct section *find_owners_output(const struct config_files *files,
						const struct outline *joined, const char *display,
						const char *output)
{
	for (size_t i = 0; i < joined->section_count; i++) {
		const struct section *gpo = &joined->sections[i];

		if (!config_files_is_managed(files, gpo->line) &&
		    strcasecmp(gpo->kind, "gpo") == 0 && strcasecmp(gpo->name, display) == 0 &&
		    is_output(gpo, output))
			return gpo;
	}
	return NULL;
}

/* The section of another file whose output this key of managed.conf would loosen or drive. */
static const struct section *find_overruled(const struct config_files *files,
					    const struct outline *joined,
					    const struct section *section, const struct param *key,
					    const char *value)
{
	const struct section_kind *kind = section_kind_named(section->kind);
	const bool goes_on = !config_files_is_managed(files, section->line);

	if (kind == &gpo_section)
		return goes_on && word_index(key->name, tightening_keys) < 0 ? section : NULL;
	if (kind != &thermostat_section)
		return NULL;
	if (goes_on)
		return section;
	return value && key->format && strcmp(key->format, "gpo") == 0
		       ? find_owners_output(files, joined, section->name, value)
		       : NULL;
}

static void check_section(const struct config_files *files, const struct outline *joined,
			  const struct section *section, struct mistakes *mistakes)
{
	const struct section_kind *kind = section_kind_named(section->kind);

	for (size_t i = 0; kind && i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];
		const struct param *key = keys_find(kind->keys, entry->key);

		if (!key || !config_files_is_managed(files, entry->line))
			continue;

		const struct section *overruled =
			find_overruled(files, joined, section, key, entry->value);

		if (key->owner_only)
			mistake_at(mistakes, entry->line,
				   "%s: " MANAGED_NAME
				   " cannot name a file or a device, or say how "
				   "one is reached; put this in %s",
				   key->name, files->all[0].path);
		else if (overruled)
			mistake_at(mistakes, entry->line,
				   "%s: " MANAGED_NAME
				   " cannot loosen or drive an output that is set "
				   "up in another file, as this one is on %s",
				   key->name,
				   mistakes_name_line(mistakes, overruled->line, entry->line).text);
	}
}

void managed_check(const struct config_files *files, const struct outline *joined,
		   struct mistakes *mistakes)
{
	const struct outline *written = &files->all[files->count - 1].outline;

	for (size_t i = 0; i < written->section_count; i++) {
		const struct section *section = &written->sections[i];
		const struct section_kind *kind = section_kind_named(section->kind);

		if (kind && kind->owner_only && !section->left_out)
			mistake_at(mistakes, section->line,
				   MANAGED_NAME " cannot have [%s]; put it in %s", kind->name,
				   files->all[0].path);
	}
	for (size_t i = 0; i < joined->section_count; i++)
		check_section(files, joined, &joined->sections[i], mistakes);
}
