/* What each path means. docs/web.md lists them. */
#pragma once

#include "daemon/clients/web/http.h"

/* Also sees to it that the request may come in. */
void routes_dispatch(struct http_request *request);
