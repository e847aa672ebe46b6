#include "daemon/base/rpc_error.h"

#include <string.h>

static int32_t code_of(enum fault_kind kind)
{
	switch (kind) {
	case FAULT_PARSE:
		return -32700;
	case FAULT_BAD_REQUEST:
		return -32600;
	case FAULT_NO_METHOD:
		return -32601;
	case FAULT_INVALID:
	case FAULT_NOT_FOUND:
		return -32602;
	default:
		return -32000;
	}
}

void rpc_add_detailed_error(struct buffer *out, const struct fault *fault, const cJSON *details)
{
	cJSON *error = cJSON_CreateObject();

	cJSON_AddNumberToObject(error, "code", code_of(fault->kind));
	json_put_string(error, "message", fault->message);
	json_put_string(cJSON_AddObjectToObject(error, "data"), "kind",
			fault_kind_name(fault->kind));
	json_for_each (item, details)
		json_replace(json_ensure_object(error, "data"), item->string,
			     cJSON_Duplicate(item, true));
	json_add(out, error);
	cJSON_Delete(error);
}

void rpc_add_error(struct buffer *out, const struct fault *fault)
{
	rpc_add_detailed_error(out, fault, NULL);
}

void rpc_read_error(const cJSON *error, struct fault *fault)
{
	const char *name = json_get_string(json_get(error, "data"), "kind", "");
	enum fault_kind kind = FAULT_LIMIT;

	while (kind > FAULT_INVALID && strcmp(fault_kind_name(kind), name) != 0)
		kind--;
	fault_set(fault, kind, "%s", json_get_string(error, "message", "no reason was given"));
}
