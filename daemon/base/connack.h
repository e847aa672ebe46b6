/* Why a broker refused a connection. MQTT 3.1.1 and 5 each have their own codes. */
#pragma once

#include <mqtt_protocol.h>
#include <stdbool.h>

static inline bool connack_blames_credentials(int reason)
{
	return reason == MQTT_RC_BAD_USERNAME_OR_PASSWORD || reason == MQTT_RC_NOT_AUTHORIZED ||
	       reason == CONNACK_REFUSED_BAD_USERNAME_PASSWORD ||
	       reason == CONNACK_REFUSED_NOT_AUTHORIZED;
}

static inline bool connack_blames_version(int reason)
{
	return reason == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION ||
	       reason == CONNACK_REFUSED_PROTOCOL_VERSION;
}
