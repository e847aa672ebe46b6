#include "daemon/clients/web/routes.h"

#include <stdlib.h>
#include <string.h>

#include "daemon/clients/web/calls.h"
#include "daemon/clients/web/event_stream.h"
#include "daemon/clients/web/page_files.h"
#include "daemon/clients/web/web.h"
#include "lib/base/alloc.h"

static const char *after(const char *string, const char *prefix)
{
	return strncmp(string, prefix, strlen(prefix)) == 0 ? string + strlen(prefix) : NULL;
}

/* Refuses the request unless it has that method. HEAD counts as GET. */
static bool require_method(struct http_request *request, const char *method)
{
	const bool is_head = strcmp(request->method, "HEAD") == 0;
	struct fault fault;

	if (strcmp(is_head ? "GET" : request->method, method) == 0)
		return true;
	fault_set(&fault, FAULT_INVALID, "this path takes %s", method);
	request->extra_header.name = "Allow";
	request->extra_header.value = method;
	http_refuse(request, MHD_HTTP_METHOD_NOT_ALLOWED, &fault);
	return false;
}

static void refuse_path(struct http_request *request)
{
	struct fault fault;

	fault_set(
		&fault, FAULT_NOT_FOUND,
		"there is no such path; there are /, /rpc, /events, /hook/TOKEN, "
		"/displays/NAME/screen.svg, /displays/NAME/set/... and /displays/NAME/call/METHOD");
	http_refuse(request, MHD_HTTP_NOT_FOUND, &fault);
}

static const char *content_type_of(const char *name)
{
	static const char *const types[][2] = {
		{ ".css", "text/css; charset=utf-8" },
		{ ".js", "text/javascript; charset=utf-8" },
		{ ".svg", "image/svg+xml" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (strstr(name, types[i][0]))
			return types[i][1];
	return "text/html; charset=utf-8";
}

static void serve_file(struct http_request *request, const char *name)
{
	const struct page_file *file = page_files;

	while (file->name && strcmp(file->name, name) != 0)
		file++;
	if (!file->name)
		refuse_path(request);
	else if (require_method(request, "GET"))
		http_respond(request, MHD_HTTP_OK, content_type_of(name), (const char *)file->bytes,
			     file->size);
}

/* `path` is what follows /displays/. */
static void dispatch_display(struct http_request *request, const char *path)
{
	const char *rest = path + strcspn(path, "/");
	const char *leaf = after(rest, "/set/");
	const char *method = after(rest, "/call/");
	char *display = xstrndup(path, (size_t)(rest - path));

	if (leaf) {
		if (require_method(request, "POST"))
			calls_set(request, display, leaf);
	} else if (method) {
		if (require_method(request, "POST"))
			calls_method(request, display, method);
	} else if (strcmp(rest, "/screen.svg") == 0) {
		if (require_method(request, "GET"))
			calls_picture(request, display);
	} else {
		refuse_path(request);
	}
	free(display);
}

static void dispatch_admitted(struct http_request *request)
{
	const char *path = buffer_string(&request->path);
	const char *below_displays = after(path, "/displays/");

	if (below_displays) {
		dispatch_display(request, below_displays);
	} else if (strcmp(path, "/rpc") == 0) {
		if (require_method(request, "POST"))
			calls_rpc(request);
	} else if (strcmp(path, "/events") == 0) {
		if (require_method(request, "GET"))
			event_stream_start(request);
	} else if (path[0] == '/') {
		serve_file(request, path[1] == '\0' ? "index.html" : path + 1);
	} else {
		refuse_path(request);
	}
}

void routes_dispatch(struct http_request *request)
{
	const char *token = after(buffer_string(&request->path), "/hook/");

	if (!token) {
		if (access_admit(&web_of(request)->access, request))
			dispatch_admitted(request);
	} else if (access_admit_token(&web_of(request)->access, request) &&
		   (strcmp(request->method, "GET") == 0 || require_method(request, "POST"))) {
		calls_hook(request, token); /* not for HEAD, with which links are checked */
	}
}
