/* A request's form or query, as the members of a JSON object. Each is a string. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/clients/web/http.h"

/* `curl -d` and many devices call any body a form, so JSON and plain text are told apart here. */
bool form_is_body(const struct http_request *request);

bool form_read_body(const struct http_request *request, cJSON *object, struct fault *fault);
void form_read_query(const struct http_request *request, cJSON *object);
