/* The [mqtt] section. */
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/defaults.h"
#include "daemon/config/address.h"
#include "daemon/config/checks.h"
#include "daemon/config/readers.h"
#include "lib/base/words.h"

#define WILDCARDS "+#"
#define BIRTH_LEVEL "/status"

/* A topic that we publish below. */
static bool read_prefix(const struct param *key, const char *text, void *to, struct fault *fault)
{
	if (*text == '$')
		return fail(fault, FAULT_INVALID, "must not begin with $, as the broker's own do");
	if (*text == '/' || strstr(text, "//") || (*text != '\0' && text[strlen(text) - 1] == '/'))
		return fail(fault, FAULT_INVALID,
			    "must not begin or end with /, or have two in a row");
	return read_topic(key, text, to, fault);
}

static bool read_identity(const struct param *key, const char *text, void *to, struct fault *fault)
{
	return check_name_characters(text, "", fault) && read_text(key, text, to, fault);
}

static bool read_keepalive(const struct param *key, const char *text, void *to, struct fault *fault)
{
	char whole[32];
	double seconds;

	if (!word_to_seconds(text, &seconds))
		return read_whole(key, text, to, fault);
	snprintf(whole, sizeof(whole), "%.10g", seconds);
	return read_whole(key, whole, to, fault);
}

static const char *const protocol_names[] = { "auto", "5", "3.1.1", NULL };

#define MQTT(member) MEMBER(struct mqtt_config, member)

static const struct param mqtt_keys[] = {
	{ "host", PARAM_STRING, MQTT(host), .read = read_host, .preset = "localhost",
	  .help = "The broker's name or address." },
	{ "port", PARAM_INT, MQTT(port), .min = 1, .max = UINT16_MAX,
	  .help = "By default 1883, or 8883 with TLS." },
	{ "username", PARAM_STRING, MQTT(username), .read = read_identity,
	  .help = "The name to log in with." },
	{ "password", PARAM_STRING, MQTT(password), .read = read_text, .secret = true,
	  .help = "Needs `username`. Put it in double quotes if it has blanks, `;` or `#`." },
	{ "password_file", PARAM_STRING, MQTT(password_file), .read = read_path,
	  .help = "A file that holds the password, instead of `password`." },
	{ "tls", PARAM_BOOL, MQTT(tls), .preset = "no",
	  .help = "Encrypts the connection. `ca_file` or `cert_file` turns it on." },
	{ "ca_file", PARAM_STRING, MQTT(ca_file), .read = read_path,
	  .help = "The authority that signed the broker's certificate; by default the system's." },
	{ "cert_file", PARAM_STRING, MQTT(cert_file), .read = read_path,
	  .help = "A client certificate. It needs `key_file`." },
	{ "key_file", PARAM_STRING, MQTT(key_file), .read = read_path,
	  .help = "That certificate's key." },
	{ "client_id", PARAM_STRING, MQTT(client_id), .read = read_identity,
	  .help = "No two clients of a broker may share one. By default the daemon makes one." },
	{ "keepalive", PARAM_INT, MQTT(keepalive), .read = read_keepalive, .min = 5,
	  .max = UINT16_MAX, .preset = "60", .help = "Whole seconds between signs of life." },
	{ "protocol", PARAM_CHOICE, MQTT(protocol), .choices = protocol_names, .preset = "auto",
	  .help = "The version of MQTT; `auto` tries 5 first." },
	{ "base_topic", PARAM_STRING, MQTT(base_topic), .read = read_prefix,
	  .help = "All topics lie below it; by default `orbital/<host name>`. No `+` or `#`, no "
		  "`$` in front, no empty level, and not the `discovery_prefix`." },
	{ "allow_admin", PARAM_BOOL, MQTT(allow_admin), .preset = "no",
	  .help = "Allows the admin [methods](methods.md) over MQTT." },
	{ "discovery", PARAM_BOOL, MQTT(discovery), .preset = "yes",
	  .help = "Announces the displays to Home Assistant." },
	{ "discovery_prefix", PARAM_STRING, MQTT(discovery_prefix), .read = read_prefix,
	  .preset = "homeassistant", .help = "As set in Home Assistant." },
	{ "birth_topic", PARAM_STRING, MQTT(birth_topic), .read = read_topic,
	  .help = "Where Home Assistant says that it has started; by default "
		  "`<discovery_prefix>/status`." },
	{ .help = "The broker. Without this section there is no MQTT; the heading alone is "
		  "enough for a broker on the same machine." },
};

void mqtt_config_init(struct mqtt_config *mqtt)
{
	char host[HOST_NAME_MAX + 1] = "";
	struct fault fault;

	if (gethostname(host, sizeof(host)) < 0 || *host == '\0' ||
	    !check_name_characters(host, "/" WILDCARDS, &fault))
		WORD_COPY(host, "localhost");
	snprintf(mqtt->base_topic, sizeof(mqtt->base_topic), "orbital/%s", host);
	keys_preset(mqtt_keys, mqtt);
}

static void section_read_mqtt(struct parser *parser, const struct section *section)
{
	struct mqtt_config *mqtt = &parser->config->mqtt;

	mqtt->enabled = true;
	keys_read(mqtt_keys, section, mqtt, parser->mistakes);
	check_mqtt(parser, section);
	if (mqtt->ca_file[0] != '\0' || mqtt->cert_file[0] != '\0')
		mqtt->tls = true;
	if (mqtt->port == 0)
		mqtt->port = mqtt->tls ? MQTT_TLS_PORT : MQTT_PLAIN_PORT;
	if (mqtt->birth_topic[0] == '\0' &&
	    snprintf(mqtt->birth_topic, SETTING_SIZE, "%s" BIRTH_LEVEL, mqtt->discovery_prefix) >=
		    SETTING_SIZE)
		mistake_at(parser->mistakes, section_line(section, "discovery_prefix"),
			   "discovery_prefix: must be at most %zu bytes long",
			   SETTING_SIZE - sizeof(BIRTH_LEVEL));
	if (strcmp(mqtt->base_topic, mqtt->discovery_prefix) == 0)
		mistake_at(parser->mistakes, section_line(section, "base_topic"),
			   "base_topic: must differ from discovery_prefix, or the daemon's status "
			   "would pass for Home Assistant's");
}

const struct section_kind mqtt_section = {
	.name = "mqtt",
	.words = "",
	.keys = mqtt_keys,
	.owner_only = true,
	.read = section_read_mqtt,
};
