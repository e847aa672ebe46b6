#include "daemon/clients/web/calls.h"

#include <string.h>

#include "daemon/api/setters.h"
#include "daemon/base/rpc_error.h"
#include "daemon/clients/web/form.h"
#include "daemon/clients/web/relay.h"
#include "lib/base/utf8.h"
#include "lib/base/words.h"

/* A result is recognised by its start: parsing a reply of 1 MiB could take 40 MiB. */
#define RESULT_START "{\"jsonrpc\":\"2.0\",\"id\":1,\"result\":"
/* All that a form has is strings. */
#define BE_LENIENT "{\"method\":\"lenient\"}\n"

/* These would succeed, and be undone at once by the end of their connection. */
static bool check_outlasts_reply(const char *method, const cJSON *params, bool allow_admin,
				 struct fault *fault)
{
	bool transient = json_get_bool(params, "transient", false);

	word_to_bool(json_get_string(params, "transient", ""), &transient);
	if (strcmp(method, "subscribe") == 0)
		return fail(fault, FAULT_UNSUPPORTED, "over HTTP, events come from GET /events");
	if (strcmp(method, "claim_keys") == 0 || (allow_admin && strcmp(method, "trace") == 0) ||
	    transient)
		return fail(
			fault, FAULT_UNSUPPORTED,
			"that lasts as long as its connection, so it needs the daemon's socket");
	return true;
}

/* JSON-RPC */

static void respond_verbatim(struct http_request *request, const char *line, size_t size)
{
	http_respond(request, MHD_HTTP_OK, "application/json", line, size);
}

/* Of one request, or of any in a batch. */
static bool has_member(const cJSON *message, const char *name)
{
	if (cJSON_IsArray(message))
		json_for_each (item, message)
			if (json_get(item, name))
				return true;
	return json_get(message, name) != NULL;
}

static void respond_rpc_error(struct http_request *request, unsigned int status, const cJSON *id,
			      const struct fault *fault)
{
	struct buffer reply = { 0 };

	buffer_add_string(&reply, "{\"jsonrpc\":\"2.0\",\"id\":");
	if (id)
		json_add(&reply, id);
	else
		buffer_add_string(&reply, "null");
	buffer_add_string(&reply, ",\"error\":");
	rpc_add_error(&reply, fault);
	buffer_add_string(&reply, "}");
	http_respond(request, status, "application/json", reply.data, reply.size);
	buffer_finish(&reply);
}

void calls_rpc(struct http_request *request)
{
	struct fault fault;
	cJSON *json = json_parse(buffer_string(&request->body), request->body.size, &fault);
	struct buffer line = { 0 };

	if (cJSON_IsObject(cJSON_IsArray(json) ? json_first(json) : json) &&
	    !has_member(json, "method")) {
		/* A webhook's sender looks only at the status. */
		fault_set(&fault, FAULT_BAD_REQUEST,
			  "/rpc takes JSON-RPC, and this has no method; a webhook's own JSON goes "
			  "to /hook/TOKEN");
		access_log(&web_of(request)->access, request,
			   "/rpc got JSON with no method (a webhook needs /hook/TOKEN)");
		respond_rpc_error(request, MHD_HTTP_BAD_REQUEST, json_get(json, "id"), &fault);
	} else if (json && check_outlasts_reply(json_get_string(json, "method", ""),
						json_get(json, "params"),
						web_of(request)->allow_admin, &fault)) {
		/* It has parsed, so its line breaks are white space and not part of a string. */
		buffer_add(&line, request->body.data, request->body.size);
		for (char *at = line.data; (at = strchr(at, '\n'));)
			*at = ' ';
		relay_start(request, &line, has_member(json, "id"), respond_verbatim);
	} else {
		respond_rpc_error(request, MHD_HTTP_OK, json_get(json, "id"), &fault);
	}
	cJSON_Delete(json);
}

/* The routes whose status tells a refusal */

/* Deletes `params`. `preamble` is whole lines that go first. */
static void call(struct http_request *request, const char *preamble, const char *method,
		 cJSON *params, relay_respond *respond)
{
	cJSON *message = cJSON_CreateObject();
	struct buffer lines = { 0 };

	cJSON_AddNumberToObject(message, "id", 1);
	json_put_string(message, "method", method);
	cJSON_AddItemToObject(message, "params", params);
	buffer_add_string(&lines, preamble);
	json_add(&lines, message);
	cJSON_Delete(message);
	relay_start(request, &lines, true, respond);
}

static bool check_reply(const char *line, size_t size, struct fault *fault)
{
	if (strncmp(line, RESULT_START, strlen(RESULT_START)) == 0)
		return true;
	relay_read_error(line, size, fault);
	return false;
}

static void respond_empty(struct http_request *request, const char *line, size_t size)
{
	struct fault fault;

	if (check_reply(line, size, &fault))
		http_respond(request, MHD_HTTP_NO_CONTENT, NULL, NULL, 0);
	else
		http_fail(request, &fault);
}

void calls_set(struct http_request *request, const char *display, const char *leaf)
{
	const char *text = request->body.size == 0 ? http_argument(request, "text") : NULL;
	cJSON *params = cJSON_CreateObject();
	struct fault fault;
	const char *method =
		setter_translate(leaf, text ? text : buffer_string(&request->body),
				 text ? strlen(text) : request->body.size, params, &fault);

	json_put_string(params, "display", display);
	if (method) {
		call(request, "", method, params, respond_empty);
	} else {
		http_fail(request, &fault);
		cJSON_Delete(params);
	}
}

static void respond_result(struct http_request *request, const char *line, size_t size)
{
	struct fault fault;

	if (check_reply(line, size, &fault))
		http_respond(request, MHD_HTTP_OK, "application/json", line + strlen(RESULT_START),
			     size - strlen(RESULT_START) - strlen("}"));
	else
		http_fail(request, &fault);
}

void calls_method(struct http_request *request, const char *display, const char *method)
{
	struct fault fault;
	cJSON *params = form_is_body(request) ? cJSON_CreateObject()
					      : json_parse_request(request->body.data,
								   request->body.size, &fault);

	if (params && !cJSON_IsObject(params))
		fault_set(&fault, FAULT_INVALID, "the body must be a JSON object or a form");
	if (cJSON_IsObject(params) && form_read(request, params, &fault) &&
	    check_outlasts_reply(method, params, web_of(request)->allow_admin, &fault)) {
		json_replace(params, "display", cJSON_CreateString(display));
		call(request, BE_LENIENT, method, params, respond_result);
	} else {
		http_fail(request, &fault);
		cJSON_Delete(params);
	}
}

static void respond_picture(struct http_request *request, const char *line, size_t size)
{
	struct fault fault;
	cJSON *reply = check_reply(line, size, &fault) ? json_parse(line, size, &fault) : NULL;
	const char *svg = json_get_string(json_get(reply, "result"), "svg", "");

	if (reply)
		http_respond(request, MHD_HTTP_OK, "image/svg+xml", svg, strlen(svg));
	else
		http_fail(request, &fault);
	cJSON_Delete(reply);
}

void calls_picture(struct http_request *request, const char *display)
{
	cJSON *params = cJSON_CreateObject();

	json_put_string(params, "display", display);
	cJSON_AddTrueToObject(params, "svg");
	call(request, "", "screen", params, respond_picture);
}

static void respond_to_hook(struct http_request *request, const char *line, size_t size)
{
	struct fault fault;

	if (!check_reply(line, size, &fault) && fault.kind == FAULT_NOT_FOUND)
		access_count_guess(&web_of(request)->access, request, "an unknown token");
	respond_empty(request, line, size);
}

static bool read_hook_body(const struct http_request *request, struct buffer *text,
			   struct fault *fault)
{
	const char *body = buffer_string(&request->body);

	if (!form_is_body(request)) {
		utf8_add_repaired(text, body, strlen(body));
		/* Firmware in C often sends a string's terminator along. */
		return strlen(body) + 1 >= request->body.size ||
		       fail(fault, FAULT_INVALID, "the body must be text, and has a NUL byte");
	}

	cJSON *object = cJSON_CreateObject();
	const bool is_read = form_read(request, object, fault);

	json_add(text, object);
	cJSON_Delete(object);
	return is_read;
}

void calls_hook(struct http_request *request, const char *token)
{
	struct buffer body = { 0 };
	struct fault fault;

	if (read_hook_body(request, &body, &fault)) {
		cJSON *params = cJSON_CreateObject();

		json_put_string(params, "token", token);
		json_put_string(params, "value", buffer_string(&body));
		call(request, "", "hook", params, respond_to_hook);
	} else {
		http_fail(request, &fault);
	}
	buffer_finish(&body);
}
