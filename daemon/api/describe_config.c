#include "daemon/api/describe_config.h"

#include <ctype.h>
#include <string.h>

#include "daemon/config/sections.h"
#include "lib/base/utf8.h"

const struct param section_members[] = {
	{ "kind", PARAM_STRING, .help = "Such as `page`." },
	{ "names", PARAM_LIST, .of = PARAM_STRING,
	  .help = "The rest of its heading: none, one or two parts." },
	{ "file", PARAM_STRING,
	  .help = "The path of its file. A section that goes on in another has an entry for "
		  "each." },
	{ "line", PARAM_INT, .help = "That of its heading." },
	{ "managed", PARAM_BOOL, .help = "Whether that file is `managed.conf`." },
	{ "in_force", PARAM_BOOL,
	  .help = "False for a section of `managed.conf` that has been left out." },
	{ "keys", PARAM_OBJECT, .help = "Each key's text." },
	{ .help = "A section of the configuration.", .format = "section" },
};

static void put_path(cJSON *object, const struct config_files *files, uint32_t line)
{
	const char *path = files->all[LINE_FILE(line)].path;
	struct buffer text = { 0 };

	utf8_add_repaired(&text, path, strlen(path));
	json_put_string(object, "file", buffer_string(&text));
	cJSON_AddNumberToObject(object, "line", LINE_NUMBER(line));
	buffer_finish(&text);
}

static void describe_section(cJSON *object, const struct config_files *files,
			     const struct section *section)
{
	const struct section_kind *kind = section_kind_named(section->kind);
	const bool managed = config_files_is_managed(files, section->line);

	json_put_string(object, "kind", kind ? kind->name : section->kind);

	cJSON *names = json_ensure_list(object, "names");
	cJSON *keys = json_ensure_object(object, "keys");

	if (*section->name != '\0')
		json_append_string(names, section->name);
	if (*section->detail != '\0')
		json_append_string(names, section->detail);
	put_path(object, files, section->line);
	cJSON_AddBoolToObject(object, "managed", managed);
	cJSON_AddBoolToObject(object, "in_force", !section->left_out);
	for (size_t i = 0; kind && i < section->entry_count; i++) {
		const struct entry *entry = &section->entries[i];
		const struct param *key = keys_find(kind->keys, entry->key);

		if (!entry->value || (key && key->secret && !managed))
			continue;
		for (char *at = cJSON_AddStringToObject(keys, entry->key, entry->value)->string;
		     *at; at++)
			*at = (char)tolower((uint8_t)*at);
	}
}

void describe_sections(cJSON *list, const struct config_files *files)
{
	for (size_t i = 0; i < files->count; i++)
		for (size_t j = 0; j < files->all[i].outline.section_count; j++)
			describe_section(json_append_object(list), files,
					 &files->all[i].outline.sections[j]);
}

const struct param mistake_members[] = {
	{ "file", PARAM_STRING, .help = "The path of its file." },
	{ "line", PARAM_INT, .help = "From 1; 0 for the file as a whole." },
	{ "section", PARAM_STRING, .nullable = true, .help = "The heading, without its brackets." },
	{ "key", PARAM_STRING, .nullable = true, .help = "The key on that line." },
	{ "message", PARAM_STRING, .help = "What is wrong." },
	{ .help = "A mistake in the configuration, or a warning.", .format = "mistake" },
};

static void describe_mistake(cJSON *object, const struct config_files *files,
			     const struct mistake *mistake)
{
	const struct section *section = config_files_section_at(files, mistake->line);
	const struct section_kind *kind = section ? section_kind_named(section->kind) : NULL;
	struct buffer heading = { 0 };
	const char *key = NULL;

	if (section)
		buffer_printf(&heading, "%s%s%s%s%s", section->kind, *section->name ? " " : "",
			      section->name, *section->detail ? " " : "", section->detail);
	for (size_t i = 0; kind && i < section->entry_count; i++)
		if (section->entries[i].line == mistake->line)
			key = section->entries[i].key;
	/* In another file, what passes for an unknown key may be a password. */
	if (key && !config_files_is_managed(files, mistake->line) && !keys_find(kind->keys, key))
		key = NULL;
	put_path(object, files, mistake->line);
	json_put_string(object, "section", heading.data);
	json_put_string(object, "key", key);
	json_put_string(object, "message", mistake->text);
	buffer_finish(&heading);
}

void describe_mistakes(cJSON *list, const struct config_files *files,
		       const struct mistakes *mistakes, bool warnings)
{
	for (size_t i = 0; i < mistakes->listed; i++)
		if (mistakes->list[i].is_warning == warnings)
			describe_mistake(json_append_object(list), files, &mistakes->list[i]);
}
