/* The routes that make a call: each turns its request into JSON-RPC, and the reply into a response.
 */
#pragma once

#include "daemon/clients/web/relay.h"

/* The body is a JSON-RPC request or batch. */
void calls_rpc(struct http_request *request, const struct relay_options *options);

/* The body is the payload of the MQTT topic set/`leaf`. */
void calls_set(struct http_request *request, const struct relay_options *options,
	       const char *display, const char *leaf);

/* The parameters are in the body, as JSON or a form, and in the query. */
void calls_method(struct http_request *request, const struct relay_options *options,
		  const char *display, const char *method);

void calls_picture(struct http_request *request, const struct relay_options *options,
		   const char *display);

/* Gives the body, or else the query, to the values that have this token. */
void calls_hook(struct http_request *request, const struct relay_options *options,
		const char *token);
