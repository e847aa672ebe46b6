#include "daemon/clients/lcdproc/bridge.h"

static void report(struct bridge *bridge, const char *what, const struct fault *error)
{
	if (error && error->kind != FAULT_OFFLINE)
		bridge_log(bridge, LOG_WARNING, "the daemon refused %s: %s", what, error->message);
}

bool bridge_call(struct bridge *bridge, struct rpc_call *call, const char *method, cJSON *params)
{
	struct fault fault;

	json_put_string(params, "display", bridge->display);
	if (rpc_client_call(&bridge->rpc, call, method, params, &fault))
		return true;
	report(bridge, method, &fault);
	return false;
}

void bridge_answered(struct bridge *bridge, const char *what, const struct fault *error)
{
	report(bridge, what, error);
	bridge_changed(bridge);
}
