/* The [mqtt] section. */
#pragma once

#include "daemon/config/bounds.h"

enum mqtt_protocol { PROTOCOL_AUTO, PROTOCOL_5, PROTOCOL_311 };

/* Holds no pointer, and is zero past each string's end, so that two can be compared whole. */
struct mqtt_config {
	char host[SETTING_SIZE];
	char base_topic[SETTING_SIZE]; /* never "" */
	char discovery_prefix[SETTING_SIZE];
	char birth_topic[SETTING_SIZE]; /* <discovery_prefix>/status by default */
	/* The following strings are "" by default. */
	char client_id[SETTING_SIZE];
	char username[SETTING_SIZE];
	char password[SETTING_SIZE];
	char password_file[SETTING_SIZE];
	char ca_file[SETTING_SIZE];
	char cert_file[SETTING_SIZE];
	char key_file[SETTING_SIZE];
	uint16_t port;
	uint16_t keepalive; /* seconds, at least 5 */
	enum mqtt_protocol protocol;
	bool enabled; /* there is an [mqtt] section */
	bool tls;
	bool discovery;
	bool allow_admin;
};
