/* The files of a configuration, as they were written, and their sections joined into one outline.
 */
#pragma once

#include "daemon/config/lines.h"

struct config_file {
	char *path;
	char *text; /* cut up by `outline` */
	struct outline outline;
};

/* A zeroed struct has no files. */
struct config_files {
	struct config_file *all;
	size_t count;
	bool has_managed; /* the last file is managed.conf */
};

/* These report what is wrong with a file's encoding and syntax. */
void config_files_add(struct config_files *files, const char *path, const char *bytes, size_t size,
		      struct mistakes *mistakes);
/* Adds the file at `path`, and then PATH.d/NAME.conf in the order of their names. */
void config_files_read(struct config_files *files, const char *path, struct mistakes *mistakes);

/* Accepts NULL. */
void config_files_destroy(struct config_files *files);

/*
 * Makes one section of those that have the same heading in different files, and passes over any
 * that is `left_out`. The caller finishes `joined`, which borrows from the files.
 */
void config_files_join(const struct config_files *files, struct outline *joined,
		       struct mistakes *mistakes);

/* The section, as it was written, that this line lies in; or NULL. */
struct section *config_files_section_at(const struct config_files *files, uint32_t line);

static inline bool config_files_is_managed(const struct config_files *files, uint32_t line)
{
	return files->has_managed && LINE_FILE(line) == files->count - 1;
}

/* Whether both have the same heading, in the letter case that counts for their kind. */
bool sections_are_same(const struct section *a, const struct section *b);
