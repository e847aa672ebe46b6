#include "daemon/config/load.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/base/files.h"
#include "daemon/config/managed.h"
#include "daemon/config/sections.h"
#include "lib/base/alloc.h"
#include "lib/base/words.h"

/* Leaving out one section of managed.conf can leave others with a mistake, and so on. */
enum { MAX_ROUNDS = 6 };

/*
 * NULL if there is any mistake, including those that were found in reading the files. With
 * managed.conf among them, `owners` is what the others make on their own.
 */
static struct config *interpret(const struct config_files *files, const struct config *owners,
				struct mistakes *mistakes)
{
	struct outline joined;
	struct parser parser = { .config = xnew(struct config),
				 .mistakes = mistakes,
				 .outline = &joined };

	config_files_join(files, &joined, mistakes);
	if (owners)
		managed_check(files, &joined, owners, mistakes);
	sections_read(&parser);
	outline_finish(&joined);
	if (mistakes->count == 0)
		return parser.config;
	config_destroy(parser.config);
	return NULL;
}

/* Gives the files to the configuration, or frees them if there is none. */
static struct config *conclude(struct config *config, struct config_files *files,
			       struct mistakes *found, struct buffer *mistakes)
{
	mistakes_finish(found, mistakes);
	if (config)
		config->files = files;
	else
		config_files_destroy(files);
	return config;
}

struct config *config_parse(const char *name, const char *bytes, size_t size,
			    struct buffer *mistakes)
{
	struct config_files *files = xnew(struct config_files);
	struct mistakes found = { 0 };

	config_files_add(files, name, bytes, size, &found);
	return conclude(interpret(files, NULL, &found), files, &found, mistakes);
}

char *config_managed_path(const struct config *config)
{
	return xasprintf("%s/" MANAGED_NAME, config->state_dir);
}

static void keep_paths(struct config *config, const struct config *running,
		       struct mistakes *mistakes)
{
	if (!config || !running ||
	    (strcmp(config->socket, running->socket) == 0 &&
	     strcmp(config->state_dir, running->state_dir) == 0))
		return;
	warning_at(mistakes, 0, "a new socket or state_dir takes a restart");
	WORD_COPY(config->socket, running->socket);
	WORD_COPY(config->state_dir, running->state_dir);
}

static struct config *load_owners(struct config_files *files, const char *path,
				  const struct config *running, struct mistakes *mistakes)
{
	config_files_read(files, path, mistakes);

	struct config *config = interpret(files, NULL, mistakes);

	keep_paths(config, running, mistakes);
	return config;
}

static void add_managed(struct config_files *files, const struct config *config, const char *bytes,
			size_t size, struct mistakes *mistakes)
{
	char *path = config_managed_path(config);

	config_files_add(files, path, bytes, size, mistakes);
	files->has_managed = true;
	free(path);
}

/* A line that is neither a heading nor a key may be meant as a heading, of any kind. */
static bool is_understood(const struct section *section, uint32_t line)
{
	for (size_t i = 0; i < section->entry_count; i++)
		if (section->entries[i].line == line)
			return true;
	return section->line == line && section_kind_named(section->kind);
}

/* The section of managed.conf to blame for a mistake: the one that it lies in, or that goes on. */
static struct section *find_culprit(const struct config_files *files, uint32_t line)
{
	const struct outline *managed = &files->all[files->count - 1].outline;
	struct section *section = config_files_section_at(files, line);

	if (!section || config_files_is_managed(files, line))
		return section && is_understood(section, line) ? section : NULL;
	for (size_t i = 0; i < managed->section_count; i++)
		if (!managed->sections[i].left_out &&
		    sections_are_same(&managed->sections[i], section))
			return &managed->sections[i];
	return NULL;
}

/*
 * Turns each mistake into a warning, and leaves out its section of managed.conf. Without a culprit
 * all of them go. So they do for a [gpo], since other sections would use its output without limits.
 */
static void leave_out_culprits(struct config_files *files, struct mistakes *found, bool all)
{
	const struct outline *managed = &files->all[files->count - 1].outline;

	for (size_t i = 0; i < found->listed; i++) {
		struct mistake *mistake = &found->list[i];
		struct section *culprit = find_culprit(files, mistake->line);
		char *cause = mistake->text;

		if (mistake->is_warning)
			continue;
		all |= !culprit || strcasecmp(culprit->kind, "gpo") == 0;
		if (culprit)
			culprit->left_out = true;
		mistake->text = xasprintf("%s; so %s of " MANAGED_NAME " is left out", cause,
					  all ? "all" : "this section");
		mistake->is_warning = true;
		free(cause);
	}
	for (size_t i = 0; all && i < managed->section_count; i++)
		managed->sections[i].left_out = true;
	found->count = 0;
}

/* Takes `owners` over, and returns it if nothing of managed.conf can be used. */
static struct config *load_managed(struct config_files *files, struct config *owners,
				   struct mistakes *found)
{
	char *path = config_managed_path(owners);
	struct buffer text = { 0 };
	struct config *config = NULL;

	if (file_read(path, MAX_CONFIG_SIZE, &text))
		add_managed(files, owners, buffer_string(&text), text.size, found);
	else if (errno != ENOENT && errno != ENOTDIR)
		warning_at(found, 0, "%s is left out: %s", path, strerror(errno));
	for (size_t round = 1; files->has_managed && !config && round <= MAX_ROUNDS; round++) {
		config = interpret(files, owners, found);
		leave_out_culprits(files, found,
				   found->count > MAX_LISTED || (!config && round == MAX_ROUNDS));
	}
	buffer_finish(&text);
	free(path);
	if (!config)
		return owners;
	WORD_COPY(config->socket, owners->socket);
	WORD_COPY(config->state_dir, owners->state_dir);
	config_destroy(owners);
	return config;
}

static struct config *load(const char *path, const struct config *running, struct buffer *mistakes)
{
	struct config_files *files = xnew(struct config_files);
	struct mistakes found = { 0 };
	struct config *config = load_owners(files, path, running, &found);

	if (config)
		config = load_managed(files, config, &found);
	return conclude(config, files, &found, mistakes);
}

struct config *config_load(const char *path, struct buffer *mistakes)
{
	return load(path, NULL, mistakes);
}

struct config *config_reload(const struct config *running, struct buffer *mistakes)
{
	return load(running->files->all[0].path, running, mistakes);
}

struct config *config_try(const struct config *running, const char *text,
			  struct config_files **files, struct mistakes *mistakes)
{
	*files = xnew(struct config_files);

	struct config *owners = load_owners(*files, running->files->all[0].path, running, mistakes);

	if (!owners)
		return NULL;
	add_managed(*files, running, text, strlen(text), mistakes);

	struct config *config = interpret(*files, owners, mistakes);

	config_destroy(owners);
	keep_paths(config, running, mistakes);
	if (config)
		config->files = *files;
	return config;
}
