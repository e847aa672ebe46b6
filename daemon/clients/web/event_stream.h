/* The daemon's events as Server-Sent Events. A stream outlasts a restart of the daemon. */
#pragma once

#include "daemon/clients/web/http.h"

/* The query may hold `display`, and `events` with commas between them. */
void event_stream_start(struct http_request *request);
