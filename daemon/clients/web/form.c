#include "daemon/clients/web/form.h"

#include <string.h>
#include <strings.h>

#include "lib/base/utf8.h"

enum { KEY_BUFFER_SIZE = 4096 };

/* A value comes in pieces, and is added to the object when the next one begins. */
struct form {
	cJSON *object;
	struct buffer key, value;
};

static void add_member(cJSON *object, const char *key, const char *value)
{
	struct buffer name = { 0 }, text = { 0 };

	utf8_add_repaired(&name, key, strlen(key));
	utf8_add_repaired(&text, value, strlen(value));
	if (name.size > 0)
		json_put_string(object, name.data, buffer_string(&text));
	buffer_finish(&name);
	buffer_finish(&text);
}

static void end_member(struct form *form)
{
	add_member(form->object, buffer_string(&form->key), buffer_string(&form->value));
	buffer_finish(&form->key);
	buffer_finish(&form->value);
}

static enum MHD_Result on_piece(void *context, UNUSED enum MHD_ValueKind kind, const char *key,
				const char *file_name, UNUSED const char *content_type,
				UNUSED const char *encoding, const char *bytes, uint64_t offset,
				size_t size)
{
	struct form *form = context;

	if (!key || file_name)
		return MHD_YES; /* an attached file is no reading */
	if (offset == 0) {
		end_member(form);
		buffer_add_string(&form->key, key);
	}
	if (size > 0)
		buffer_add(&form->value, bytes, size);
	return MHD_YES;
}

static bool has_type(const struct http_request *request, const char *type)
{
	const char *header = http_header(request, "Content-Type");

	return header && strncasecmp(header, type, strlen(type)) == 0;
}

bool form_is_body(const struct http_request *request)
{
	const char *body = buffer_string(&request->body);
	const size_t key_size = strcspn(body, "={\" \r\n");

	return request->body.size == 0 ||
	       has_type(request, MHD_HTTP_POST_ENCODING_MULTIPART_FORMDATA) ||
	       (has_type(request, MHD_HTTP_POST_ENCODING_FORM_URLENCODED) && key_size > 0 &&
		body[key_size] == '=');
}

static bool read_body(const struct http_request *request, cJSON *object)
{
	struct form form = { .object = object };
	struct MHD_PostProcessor *parser =
		MHD_create_post_processor(request->connection, KEY_BUFFER_SIZE, on_piece, &form);

	if (!parser)
		return false;

	const bool parsed = MHD_post_process(parser, request->body.data, request->body.size);
	const bool ended = MHD_destroy_post_processor(parser);

	end_member(&form);
	return parsed && ended && object->child;
}

static enum MHD_Result on_argument(void *object, UNUSED enum MHD_ValueKind kind, const char *key,
				   const char *value)
{
	add_member(object, key, value ? value : "");
	return MHD_YES;
}

bool form_read(const struct http_request *request, cJSON *object, struct fault *fault)
{
	if (request->body.size > 0 && form_is_body(request) && !read_body(request, object))
		return fail(fault, FAULT_INVALID,
			    "the body is not the form that its Content-Type says");
	MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, on_argument, object);
	return true;
}
