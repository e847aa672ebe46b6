#include "daemon/config/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/base/files.h"
#include "daemon/config/decode.h"
#include "daemon/config/sections.h"
#include "lib/base/alloc.h"

void config_files_add(struct config_files *files, const char *path, const char *bytes, size_t size,
		      struct mistakes *mistakes)
{
	const uint32_t start = LINE_AT(files->count, 0);

	mistakes->paths[files->count] = xstrdup(path);
	files->all = xreallocarray(files->all, files->count + 1, sizeof(*files->all));

	struct config_file *file = &files->all[files->count++];

	*file = (struct config_file){ .path = xstrdup(path),
				      .text = decode_text(bytes, size, start, mistakes) };
	if (file->text)
		outline_init(&file->outline, file->text, start, mistakes);
}

/* `*room` is how many bytes are left to all files together. */
static void read_file(struct config_files *files, const char *path, size_t *room,
		      struct mistakes *mistakes)
{
	const uint32_t start = LINE_AT(files->count, 0);
	struct buffer contents = { 0 };
	const int error = file_read(path, *room, &contents) ? 0 : errno;

	if (error == EISDIR)
		mistake_at(mistakes, start, "is a directory; name the configuration file in it");
	else if (error == EFBIG)
		mistake_at(mistakes, start, "%s the %d KiB that a configuration may have",
			   start > 0 ? "goes beyond" : "is larger than", MAX_CONFIG_SIZE / 1024);
	else if (error != 0)
		mistake_at(mistakes, start, "cannot be read: %s", strerror(error));
	if (error != 0)
		buffer_truncate(&contents, 0);
	config_files_add(files, path, buffer_string(&contents), contents.size, mistakes);
	*room -= contents.size;
	buffer_finish(&contents);
}

static int is_drop_in(const struct dirent *entry)
{
	const char *suffix = strrchr(entry->d_name, '.');

	return entry->d_name[0] != '.' && suffix && strcmp(suffix, ".conf") == 0;
}

void config_files_read(struct config_files *files, const char *path, struct mistakes *mistakes)
{
	char *folder = xasprintf("%s.d", path);
	struct dirent **names = NULL;
	size_t room = MAX_CONFIG_SIZE;

	read_file(files, path, &room, mistakes);

	const int count = scandir(folder, &names, is_drop_in, alphasort);

	if (count < 0 && errno != ENOENT && errno != ENOTDIR && errno != ENAMETOOLONG &&
	    mistakes->count == 0)
		mistake_at(mistakes, 0, "the folder %s cannot be read: %s", folder,
			   strerror(errno));
	if (count > MAX_CONFIG_FILES - 2)
		mistake_at(mistakes, 0, "the folder %s can have at most %d files", folder,
			   MAX_CONFIG_FILES - 2);
	for (int i = 0; i < count; i++) {
		char *drop_in = xasprintf("%s/%s", folder, names[i]->d_name);

		if (i < MAX_CONFIG_FILES - 2)
			read_file(files, drop_in, &room, mistakes);
		free(drop_in);
		free(names[i]);
	}
	free((void *)names);
	free(folder);
}

void config_files_destroy(struct config_files *files)
{
	for (size_t i = 0; files && i < files->count; i++) {
		outline_finish(&files->all[i].outline);
		free(files->all[i].text);
		free(files->all[i].path);
	}
	free(files ? files->all : NULL);
	free(files);
}

struct section *config_files_section_at(const struct config_files *files, uint32_t line)
{
	const struct outline *outline = &files->all[LINE_FILE(line)].outline;

	for (size_t i = outline->section_count; i-- > 0;)
		if (outline->sections[i].line <= line)
			return &outline->sections[i];
	return NULL;
}

bool sections_are_same(const struct section *a, const struct section *b)
{
	if (a->hash != b->hash || strcasecmp(a->kind, b->kind) != 0 ||
	    strcasecmp(a->name, b->name) != 0 || strcasecmp(a->detail, b->detail) != 0)
		return false;

	const struct section_kind *kind = section_kind_named(a->kind);

	return kind &&
	       (!kind->case_matters || (*a->detail != '\0' ? strcmp(a->detail, b->detail)
							   : strcmp(a->name, b->name)) == 0);
}

/* `whole` is the last section of `joined`, so its entries can grow. */
static void add_entries(const struct config_files *files, struct outline *joined,
			struct section *whole, const struct section *part,
			struct mistakes *mistakes)
{
	const struct section earlier = *whole;

	for (size_t i = 0; i < part->entry_count; i++) {
		const struct entry *entry = &part->entries[i];
		const struct entry *first = section_find(&earlier, entry->key);

		if (first && config_files_is_managed(files, entry->line)) {
			warning_at(mistakes, entry->line, "%.40s is left out, since it is on %s",
				   entry->key,
				   mistakes_name_line(mistakes, first->line, entry->line).text);
			continue;
		}
		whole->entries[whole->entry_count++] = *entry;
		joined->entry_count++;
	}
}

/* Adds parts[0] and each later part with its heading, and sets those to NULL. */
static void join_section(const struct config_files *files, struct outline *joined,
			 const struct section **parts, size_t count, struct mistakes *mistakes)
{
	struct section *whole = &joined->sections[joined->section_count++];
	const struct section *previous = NULL;

	*whole = *parts[0];
	whole->entries = &joined->entries[joined->entry_count];
	whole->entry_count = 0;
	for (size_t i = 0; i < count; i++) {
		const struct section *part = parts[i];

		if (i > 0 &&
		    (!part || part->hash != whole->hash || !sections_are_same(part, whole)))
			continue;
		parts[i] = NULL;
		if (previous && LINE_FILE(previous->line) == LINE_FILE(part->line)) {
			mistake_at(mistakes, part->line,
				   "this section is given twice; the first is on %s",
				   mistakes_name_line(mistakes, previous->line, part->line).text);
			continue;
		}
		add_entries(files, joined, whole, part, mistakes);
		previous = part;
	}
}

void config_files_join(const struct config_files *files, struct outline *joined,
		       struct mistakes *mistakes)
{
	const struct section **parts = xcalloc(MAX_SECTIONS + 1, sizeof(*parts));
	size_t count = 0, entry_count = 0;

	for (size_t i = 0; i < files->count; i++) {
		const struct outline *outline = &files->all[i].outline;

		entry_count += outline->entry_count;
		for (size_t j = 0; j < outline->section_count && count <= MAX_SECTIONS; j++)
			if (!outline->sections[j].left_out)
				parts[count++] = &outline->sections[j];
	}
	if (count > MAX_SECTIONS) {
		mistake_at(mistakes, parts[MAX_SECTIONS]->line, "there can be at most %d sections",
			   MAX_SECTIONS);
		count = 0;
	}
	*joined = (struct outline){ .sections = xcalloc(count, sizeof(struct section)),
				    .entries = xcalloc(entry_count, sizeof(struct entry)) };

	/* The search for a section's other parts ends at the last that has its hash. */
	uint16_t *last = xcalloc(UINT16_MAX + 1, sizeof(*last));

	for (size_t i = 0; i < count; i++)
		last[parts[i]->hash] = (uint16_t)i;
	for (size_t i = 0; i < count; i++)
		if (parts[i])
			join_section(files, joined, &parts[i], last[parts[i]->hash] - i + 1,
				     mistakes);
	free(last);
	free((void *)parts);
}
