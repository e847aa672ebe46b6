/* MQTT's messages, in terms that need no library header. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "lib/base/usec.h"

enum qos { AT_MOST_ONCE, AT_LEAST_ONCE, EXACTLY_ONCE };

/* MQTT 5's properties for a request and its response. MQTT 3.1.1 carries neither. */
struct response_info {
	char *topic;          /* or NULL */
	uint8_t *correlation; /* or NULL */
	uint16_t correlation_size;
};

/* A message from the broker. It is borrowed for the length of the call. */
struct delivery {
	const char *topic;
	const char *payload; /* never NULL, and followed by a NUL */
	size_t size;
	bool replayed; /* it was retained, and comes because we have just subscribed */
	struct response_info response;
};

/* A message to the broker. */
struct publication {
	const char *topic;
	const char *payload;
	size_t size;
	bool retain;
	enum qos qos;    /* lowered to what the broker has */
	usec_t lifetime; /* within which it must arrive, or is worthless; 0 for no limit */
	struct response_info response;
};

/* The broker's answer to a publication or a subscription. At QoS 0, writing counts as accepted. */
struct ack {
	int mid;
	enum {
		ACK_ACCEPTED,
		ACK_NO_SUBSCRIBERS,
		ACK_TRY_LATER, /* refused for a passing reason, such as a quota */
		ACK_REFUSED,
	} result;
	const char *reason;
};

/* Moves `*topic` past `prefix`, if it begins with that. Unlike in word_skip(), case counts. */
static inline bool topic_skip(const char **topic, const char *prefix)
{
	const bool found = strncmp(*topic, prefix, strlen(prefix)) == 0;

	if (found)
		*topic += strlen(prefix);
	return found;
}

static inline bool ack_is_refusal(const struct ack *ack)
{
	return ack->result == ACK_TRY_LATER || ack->result == ACK_REFUSED;
}
