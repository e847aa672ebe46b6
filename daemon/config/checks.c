#include "daemon/config/checks.h"

#include <string.h>
#include <strings.h>

#include "lib/base/words.h"
#include "lib/hd44780/lcd.h"

bool known_model(const struct device_config *device, struct model *model)
{
	const bool simulated = device->model[0] == '\0' && device->link.kind == LINK_SIM;
	struct fault fault;

	return model_named(model, simulated ? device->link.target : device->model, 0, &fault);
}

bool probe_is_named(const struct device_config *device, const char *name)
{
	for (size_t i = 0; i < device->probe_count; i++)
		if (strcmp(device->probes[i].name, name) == 0)
			return true;
	return false;
}

/* Whether the key has a value, valid or not. */
static bool is_given(const struct section *section, const char *key)
{
	const struct entry *entry = section_find(section, key);

	return entry && (!entry->value || *entry->value != '\0');
}

static bool says_no(const struct section *section, const char *key)
{
	const struct entry *entry = section_find(section, key);
	bool flag;

	return entry && entry->value && word_to_bool(entry->value, &flag) && !flag;
}

void mistake_in_key(struct parser *parser, const struct section *section, const char *key,
		    const char *why)
{
	mistake_at(parser->mistakes, section_line(section, key), "%s: %s", key, why);
}

void check_needs(struct parser *parser, const struct section *section, const char *key,
		 const char *needed)
{
	if (is_given(section, key) && !is_given(section, needed))
		mistake_at(parser->mistakes, section_line(section, key), "%s: needs %s too", key,
			   needed);
}

void check_needs_broker(struct parser *parser, const struct section *section, const char *key)
{
	if (is_given(section, key) && !parser->config->mqtt.enabled)
		mistake_in_key(parser, section, key,
			       "needs a broker, and there is no [mqtt] section");
}

bool check_output(const struct device_config *device, int32_t number, struct fault *fault)
{
	struct model model;

	return !known_model(device, &model) || number <= model.outputs ||
	       fail(fault, FAULT_INVALID, "the %s has no output %d; it has %d", model.name, number,
		    model.outputs);
}

void check_mqtt(struct parser *parser, const struct section *section)
{
	check_needs(parser, section, "cert_file", "key_file");
	check_needs(parser, section, "key_file", "cert_file");
	check_needs(parser, section, "password", "username");
	check_needs(parser, section, "password_file", "username");
	if (is_given(section, "password") && is_given(section, "password_file"))
		mistake_in_key(parser, section, "password_file",
			       "give either this or password, not both");
	if (says_no(section, "tls") &&
	    (is_given(section, "ca_file") || is_given(section, "cert_file")))
		mistake_in_key(parser, section, "tls",
			       "is off, but ca_file and cert_file are only for TLS");
}

static void check_without_replies(struct parser *parser, const struct section *section,
				  const struct device_config *device)
{
	const struct entry *model = section_find(section, "model");

	if (!model || (model->value && strcasecmp(model->value, "auto") == 0))
		mistake_in_key(parser, section, "replies",
			       "a display that cannot answer needs its model named");
	if (device->link.baud == BAUD_AUTO)
		mistake_in_key(parser, section, "baud", "auto needs replies; give the rate");
	if (device->flow_control == CHOICE_YES)
		mistake_in_key(parser, section, "flow_control", "needs replies");
}

static void refuse_keys(struct parser *parser, const struct section *section,
			const char *const *keys, const char *why)
{
	for (; *keys; keys++)
		if (section_find(section, *keys))
			mistake_in_key(parser, section, *keys, why);
}

static void check_hd44780(struct parser *parser, const struct section *section,
			  const struct device_config *device)
{
	static const char *const lacking[] = {
		"baud",       "model",    "flow_control",      "replies",
		"brightness", "contrast", "invert_brightness", NULL
	};
	const bool is_pcf8574 = backpacks[device->link.hd44780.backpack].chip == CHIP_PCF8574;
	const uint8_t first_address = device->link.i2c_address & 0xF8;

	refuse_keys(parser, section, lacking, "an HD44780 has no such setting");
	if (!section_find(section, "size"))
		mistake_in_key(parser, section, "device",
			       "an HD44780 cannot be asked its size; add it, as in size = 16x2");
	if (!lcd_size_is_possible(device->cols, device->rows))
		mistake_in_key(parser, section, "size", "one HD44780 shows at most 20x4 or 40x2");
	if (first_address != 0x20 && !(is_pcf8574 && first_address == 0x38))
		mistake_in_key(parser, section, "i2c_address",
			       "a backpack is at 0x20 to 0x27, or with a PCF8574A at 0x38 to 0x3F; "
			       "orbitalctl scan finds it");
}

static void check_link(struct parser *parser, const struct section *section,
		       const struct device_config *device)
{
	static const char *const of_hd44780[] = { "backpack", "i2c_rate", NULL };
	const enum link_kind kind = device->link.kind;

	if (kind == LINK_HD44780)
		check_hd44780(parser, section, device);
	else
		refuse_keys(parser, section, of_hd44780,
			    "is only for a device such as hd44780:/dev/i2c-1");
	if (!link_kind_is_i2c(kind) && section_find(section, "i2c_address"))
		mistake_in_key(parser, section, "i2c_address",
			       "is only for a device such as /dev/i2c-1");
	if (kind == LINK_I2C && device->flow_control == CHOICE_YES)
		mistake_in_key(parser, section, "flow_control", "there is none on I²C");
	if (kind == LINK_TCP && device->link.baud == BAUD_AUTO)
		mistake_in_key(parser, section, "baud",
			       "auto cannot work over TCP; give the server's rate");
}

/* Why the two links cannot both be used, or NULL if they can. */
static const char *port_conflict(const struct link_config *a, const struct link_config *b)
{
	const bool on_buses = link_kind_is_i2c(a->kind) && link_kind_is_i2c(b->kind);

	if ((a->kind != b->kind && !on_buses) || a->kind == LINK_SIM || b->device[0] == '\0')
		return NULL;
	if (a->kind == LINK_USB && (a->target[0] == '\0' || b->target[0] == '\0'))
		return "could be on the same USB port; give each its usb:SERIAL";
	if ((a->kind == LINK_TCP ? strcasecmp : strcmp)(a->target, b->target) != 0 ||
	    a->port != b->port)
		return NULL;
	if (!on_buses)
		return "is on the same port";
	return a->i2c_address == b->i2c_address ? "has the same bus and i2c_address" : NULL;
}

void check_display(struct parser *parser, size_t index)
{
	const struct section *section = parser->display_sections[index];
	const struct device_config *device = &parser->config->displays[index].device;

	if (!section_find(section, "device"))
		mistake_at(parser->mistakes, section->line,
			   "this display needs a device, such as device = usb");
	if (strcasecmp(device->model, "generic") == 0 && !section_find(section, "size"))
		mistake_in_key(parser, section, "model",
			       "generic needs the size too, such as size = 20x4");
	check_needs(parser, section, "night_brightness", "night");
	check_needs_broker(parser, section, "code_topic");
	if (!device->replies)
		check_without_replies(parser, section, device);
	if (device->link.device[0] == '\0')
		return;
	check_link(parser, section, device);
	for (size_t i = 0; i < index; i++) {
		const struct section *other = parser->display_sections[i];
		const char *why =
			port_conflict(&device->link, &parser->config->displays[i].device.link);

		if (why) {
			mistake_at(parser->mistakes, section_line(section, "device"),
				   "device: [display %.40s] on %s %s", other->name,
				   mistakes_name_line(parser->mistakes, other->line, section->line)
					   .text,
				   why);
			return;
		}
	}
}
