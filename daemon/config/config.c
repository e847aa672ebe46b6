#include "daemon/config/config.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/files.h"
#include "daemon/config/decode.h"
#include "daemon/config/sections.h"
#include "lib/base/alloc.h"

struct config *config_parse(const char *name, const char *bytes, size_t size,
			    struct buffer *mistakes)
{
	struct mistakes found = { 0 };
	struct parser parser = { .config = xnew(struct config), .mistakes = &found };
	char *text = decode_text(bytes, size, &found);

	if (text) {
		struct outline outline;

		outline_init(&outline, text, &found);
		parser.outline = &outline;
		sections_read(&parser);
		outline_finish(&outline);
		free(text);
	}

	const bool valid = found.count == 0;

	mistakes_finish(&found, name, mistakes);
	if (valid)
		return parser.config;
	config_destroy(parser.config);
	return NULL;
}

static void refuse_file(const char *path, int error, struct buffer *mistakes)
{
	struct mistakes found = { 0 };

	if (error == EISDIR)
		mistake_at(&found, 0, "is a directory; name the configuration file in it");
	else if (error == EFBIG)
		mistake_at(&found, 0, "is larger than the %d KiB that a configuration may have",
			   MAX_CONFIG_SIZE / 1024);
	else
		mistake_at(&found, 0, "cannot be read: %s", strerror(error));
	mistakes_finish(&found, path, mistakes);
}

struct config *config_load(const char *path, struct buffer *mistakes)
{
	struct buffer contents = { 0 };
	struct config *config = NULL;

	if (file_read(path, MAX_CONFIG_SIZE, &contents))
		config = config_parse(path, buffer_string(&contents), contents.size, mistakes);
	else
		refuse_file(path, errno, mistakes);
	buffer_finish(&contents);
	return config;
}

void config_destroy(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->display_count; i++)
		display_config_finish(&config->displays[i]);
	for (size_t i = 0; i < config->value_count; i++)
		value_config_finish(&config->values[i]);
	free(config->displays);
	free(config->values);
	free(config);
}
