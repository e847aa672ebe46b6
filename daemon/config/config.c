#include "daemon/config/config.h"

#include <stdlib.h>

#include "daemon/config/files.h"
#include "daemon/config/sections.h"

void config_destroy(struct config *config)
{
	if (!config)
		return;
	for (size_t i = 0; i < config->display_count; i++)
		display_config_finish(&config->displays[i]);
	for (size_t i = 0; i < config->value_count; i++)
		value_config_finish(&config->values[i]);
	for (size_t i = 0; i < config->expression_count; i++)
		free(config->expressions[i].heading);
	free(config->expressions);
	free(config->displays);
	free(config->values);
	config_files_destroy(config->files);
	free(config);
}
