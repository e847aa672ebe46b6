/* A request's form and query. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/clients/web/http.h"

/* Whether the body is a form, or there is none. `curl -d` and many devices call any body a form. */
bool form_is_body(const struct http_request *request);

/* Adds the fields of the body, if it is a form, and then of the query, each as a string. */
bool form_read(const struct http_request *request, cJSON *object, struct fault *fault);
