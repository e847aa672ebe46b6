/* What each path means. docs/web.md lists them. */
#pragma once

#include "daemon/clients/web/relay.h"

/* Also sees to it that the request may come in. */
void routes_dispatch(struct http_request *request, const struct relay_options *options);
