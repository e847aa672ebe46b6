/*
 * The routes that make a call: each turns its request into JSON-RPC, and the reply into a response.
 * docs/web.md says what they take.
 */
#pragma once

#include "daemon/clients/web/http.h"

void calls_rpc(struct http_request *request);
void calls_set(struct http_request *request, const char *display, const char *leaf);
void calls_method(struct http_request *request, const char *display, const char *method);
void calls_picture(struct http_request *request, const char *display);
void calls_hook(struct http_request *request, const char *token);
