/* The methods that concern the configuration. */

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/api/call.h"
#include "daemon/api/describe_config.h"
#include "daemon/base/files.h"
#include "daemon/config/decode.h"
#include "daemon/config/load.h"
#include "daemon/config/schema.h"
#include "lib/base/hash.h"
#include "lib/base/utf8.h"

enum { REVISION_SIZE = 17 };

static bool run_reload(struct call *call)
{
	return call->api->reload(call->api, NULL, &call->fault);
}

static bool run_schema(struct call *call)
{
	cJSON_Delete(call->result);
	call->result = schema_of_config();
	return true;
}

static const char *revision_of(const char *text, char revision[REVISION_SIZE])
{
	snprintf(revision, REVISION_SIZE, "%016" PRIx64, hash_string(text));
	return revision;
}

/* It is read afresh, so that an edit by hand is not lost. A missing file is an empty one. */
static bool read_managed(struct call *call, struct buffer *text)
{
	char *path = config_managed_path(call->api->displays->config);
	struct buffer bytes = { 0 };
	struct mistakes ignored = { 0 };
	char *decoded = NULL;
	const bool ok =
		file_read(path, MAX_CONFIG_SIZE, &bytes) || errno == ENOENT ||
		fail(&call->fault, FAULT_DENIED, "cannot read %s: %s", path, strerror(errno));

	/* A NUL means UTF-16 or UTF-32, or else damage, which the user must be able to edit. */
	if (strlen(buffer_string(&bytes)) < bytes.size)
		decoded = decode_text(bytes.data, bytes.size, 0, &ignored);
	for (size_t i = 0; i < bytes.size; i++)
		if (bytes.data[i] == '\0')
			bytes.data[i] = ' ';
	if (decoded)
		buffer_add_string(text, decoded);
	else
		utf8_add_repaired(text, buffer_string(&bytes), bytes.size);
	mistakes_finish(&ignored, NULL);
	free(decoded);
	buffer_finish(&bytes);
	free(path);
	return ok;
}

static bool run_get_config(struct call *call)
{
	struct buffer text = { 0 };
	char revision[REVISION_SIZE];
	const bool ok = read_managed(call, &text);

	json_put_string(call->result, "text", buffer_string(&text));
	json_put_string(call->result, "revision", revision_of(buffer_string(&text), revision));
	describe_sections(json_ensure_list(call->result, "sections"),
			  call->api->displays->config->files);
	buffer_finish(&text);
	return ok;
}

static bool check_revision(struct call *call)
{
	const char *given = json_get_string(call->params, "revision", NULL);
	struct buffer text = { 0 };
	char revision[REVISION_SIZE];

	if (!given)
		return json_get_bool(call->params, "check", false) ||
		       fail(&call->fault, FAULT_INVALID,
			    "revision is required; get_config gives it");

	const bool ok =
		read_managed(call, &text) &&
		(strcmp(given, revision_of(buffer_string(&text), revision)) == 0 ||
		 fail(&call->fault, FAULT_BUSY,
		      "managed.conf has changed since that revision; call get_config again"));

	buffer_finish(&text);
	return ok;
}

/* Takes `config` over. */
static bool write_and_apply(struct call *call, struct config *config, const char *text)
{
	char *path = config_managed_path(config);
	struct buffer now = { 0 };
	const int error =
		file_make_parents(path) && file_replace(path, text, strlen(text)) ? 0 : errno;
	/* Syncing the folder can fail when the file has been replaced already. */
	const bool written =
		error == 0 ||
		(file_read(path, MAX_CONFIG_SIZE, &now) &&
		 strcmp(buffer_string(&now), text) == 0) ||
		fail(&call->fault, FAULT_DENIED, "cannot write %s: %s", path, strerror(error));

	buffer_finish(&now);
	free(path);
	if (written)
		return call->api->reload(call->api, config, &call->fault);
	config_destroy(config);
	return false;
}

static bool refuse_mistakes(struct call *call, const struct config_files *files,
			    const struct mistakes *mistakes)
{
	cJSON *list;

	call->details = cJSON_CreateObject();
	list = json_ensure_list(call->details, "mistakes");
	describe_mistakes(list, files, mistakes, false);
	return fail(&call->fault, FAULT_INVALID, "nothing has changed: %s:%.0f: %s%s",
		    json_get_string(list->child, "file", ""),
		    json_get_number(list->child, "line", 0),
		    json_get_string(list->child, "message", ""),
		    mistakes->count > 1 ? "; and more, in data.mistakes" : "");
}

static bool run_set_config(struct call *call)
{
	const char *text = json_get_string(call->params, "text", "");
	struct mistakes mistakes = { 0 };
	struct config_files *files;
	char revision[REVISION_SIZE];

	if (call->api->displays->stopped)
		return fail(&call->fault, FAULT_BUSY, "the daemon is stopping");
	if (!check_revision(call))
		return false;

	struct config *config = config_try(call->api->displays->config, text, &files, &mistakes);

	mistakes_sort(&mistakes);
	json_put_string(call->result, "revision", revision_of(text, revision));
	describe_mistakes(json_ensure_list(call->result, "warnings"), files, &mistakes, true);
	if (!config) {
		refuse_mistakes(call, files, &mistakes);
		config_files_destroy(files);
	}
	mistakes_finish(&mistakes, NULL);
	if (config && !json_get_bool(call->params, "check", false))
		return write_and_apply(call, config, text);
	config_destroy(config);
	return config != NULL;
}

static const struct param reload_params[] = {
	{ .help = "Rereads the configuration. A bad file is refused with its mistakes, and the "
		  "old one stays." },
};

static const struct param schema_params[] = {
	{ .help = "Returns the configuration's sections and keys, as JSON Schema. It is always "
		  "allowed." },
};

static const struct param get_config_result[] = {
	{ "text", PARAM_STRING, .help = "That of `managed.conf`." },
	{ "revision", PARAM_STRING, .help = "For `set_config`." },
	{ "sections", PARAM_LIST, .members = section_members,
	  .help = "Those of all files, without a password or a token from any but "
		  "`managed.conf`." },
	{ 0 },
};

static const struct param get_config_params[] = {
	{ .help = "Returns [`managed.conf`](configuration.md#files), and the sections of all "
		  "files.",
	  .members = get_config_result },
};

static const struct param set_config_result[] = {
	{ "revision", PARAM_STRING, .help = "That of the new text." },
	{ "warnings", PARAM_LIST, .members = mistake_members,
	  .help = "What is accepted, but is left out or likely to be wrong." },
	{ 0 },
};

static const struct param set_config_params[] = {
	{ "text", PARAM_STRING, .required = true, .help = "The whole of the new file." },
	{ "revision", PARAM_STRING,
	  .help = "From `get_config`. If the file has changed since, the call is `busy`. Only "
		  "`check` can do without it." },
	{ "check", PARAM_BOOL, .preset = "no", .help = "Only checks the text." },
	{ .help = "Checks, writes and applies `managed.conf` in one step. With any mistake "
		  "nothing changes, and the error has them in `data.mistakes`.",
	  .members = set_config_result },
};

const struct method config_methods[] = {
	{ "reload", run_reload, reload_params, ADMIN | FOR_ALL },
	{ "schema", run_schema, schema_params, FOR_ALL },
	{ "get_config", run_get_config, get_config_params, ADMIN | CONFIGURES | FOR_ALL },
	{ "set_config", run_set_config, set_config_params, ADMIN | CONFIGURES | FOR_ALL },
	{ 0 },
};
