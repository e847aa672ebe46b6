/* What good files mean, however they were saved. */
#include <unistd.h>

#include "daemon/base/defaults.h"
#include "daemon/config/config.h"
#include "lib/base/utf8.h"
#include "tests/unit/check.h"

#define DISPLAY "[display hall]\ndevice = usb\n"

static struct config *parse_bytes(const char *bytes, size_t size)
{
	struct buffer mistakes = { 0 };
	struct config *config = config_parse("f", bytes, size, &mistakes);

	CHECK_STRING(buffer_string(&mistakes), "");
	CHECK(config);
	return config;
}

static struct config *parse(const char *text)
{
	return parse_bytes(text, strlen(text));
}

static struct device_config parse_device(const char *lines)
{
	char text[512];

	snprintf(text, sizeof(text), "[display hall]\n%s", lines);

	struct config *config = parse(text);
	const struct device_config device = config->displays[0].device;

	config_destroy(config);
	return device;
}

static struct mqtt_config parse_mqtt(const char *lines)
{
	char text[512];

	snprintf(text, sizeof(text), DISPLAY "[mqtt]\n%s", lines);

	struct config *config = parse(text);
	const struct mqtt_config mqtt = config->mqtt;

	config_destroy(config);
	return mqtt;
}

static void only_the_device_is_needed(void)
{
	struct config *config = parse(DISPLAY);
	const struct device_config *device = &config->displays[0].device;

	CHECK_STRING(config->socket, DEFAULT_SOCKET);
	CHECK_STRING(config->state_dir, DEFAULT_STATE_DIR);
	CHECK(!config->mqtt.enabled && config->display_count == 1 && config->value_count == 0);
	CHECK(config->displays[0].backlight_timeout == 0 && config->displays[0].page_count == 0);
	CHECK_STRING(device->name, "hall");
	CHECK_STRING(device->model, "");
	CHECK(device->link.baud == 19200 && device->link.i2c_address == 0x28);
	CHECK(device->cols == 0 && device->rows == 0 && device->charset == NOT_SET);
	CHECK(device->flow_control == CHOICE_AUTO && device->max_rate == 0 && device->replies);
	CHECK(device->brightness == 255 && device->contrast == 128 && !device->invert_brightness);
	CHECK_INT(device->debounce, 8);
	CHECK_INT(device->probe_interval, SECONDS(30));
	CHECK_INT(device->check_interval, SECONDS(15));
	CHECK_INT(device->repaint_interval, SECONDS(60));
	CHECK(!device->outputs[0].present && device->probe_count == 0);
	CHECK_STRING(device->keys[24].name, "Y");
	config_destroy(config);
}

static void display_and_daemon_keys(void)
{
	struct config *config =
		parse(DISPLAY "baud = 9600\nmodel = vk202-25-CLASSIC\nsize = 16x2\ncharset = A02\n"
			      "flow_control = off\nmax_rate = 300\nreplies = no\nbrightness = 7\n"
			      "invert_brightness = true\ncontrast = 200\nbacklight_timeout = 1.5\n"
			      "debounce = 0.1\nprobe_interval = 0\ncheck_interval = 2\n"
			      "repaint_interval = 3\n[daemon]\nsocket = /s\nstate_dir = /d\n");
	const struct device_config *device = &config->displays[0].device;

	CHECK_STRING(config->socket, "/s");
	CHECK_STRING(config->state_dir, "/d");
	CHECK_STRING(device->model, "VK202-25-classic");
	CHECK(device->link.baud == 9600 && device->cols == 16 && device->rows == 2);
	CHECK(device->charset == ROM_A02 && device->flow_control == CHOICE_NO);
	CHECK(device->max_rate == 300 && !device->replies && device->invert_brightness);
	CHECK(device->brightness == 7 && device->contrast == 200 && device->debounce == 15);
	CHECK_INT(config->displays[0].backlight_timeout, MSEC(1500));
	CHECK_INT(device->probe_interval, 0);
	CHECK_INT(device->check_interval, SECONDS(2));
	CHECK_INT(device->repaint_interval, SECONDS(3));
	config_destroy(config);

	CHECK_INT(parse_device("baud = Auto\ndevice = usb").link.baud, BAUD_AUTO);
	CHECK_INT(parse_device("baud = 9600\ndevice = usb").link.baud, 9600);
	CHECK_INT(parse_device("device = usb\nflow_control = yes").flow_control, CHOICE_YES);
	CHECK_INT(parse_device("device = usb\nsize = 40 × 4").rows, 4);
	CHECK_INT(parse_device("device = usb\nbrightness = 010").brightness, 10);
}

static void devices(void)
{
	static const struct {
		const char *device, *target;
		enum link_kind kind;
		uint16_t port;
	} cases[] = {
		{ "/dev/serial/by-path/a:1.0", "/dev/serial/by-path/a:1.0", LINK_SERIAL, 0 },
		{ "USB", "", LINK_USB, 0 },
		{ "usb:Ab12", "Ab12", LINK_USB, 0 },
		{ "/dev/i2c-11", "/dev/i2c-11", LINK_I2C, 0 },
		{ "tcp://shed.example:2000", "shed.example", LINK_TCP, 2000 },
		{ "TCP://[::1]:65535", "::1", LINK_TCP, 65535 },
		{ "sim", "LK204-25", LINK_SIM, 0 },
		{ "Sim:lk404-25", "LK404-25", LINK_SIM, 0 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char line[64];

		snprintf(line, sizeof(line), "device = %s", cases[i].device);

		const struct link_config link = parse_device(line).link;

		CHECK_STRING(link.device, cases[i].device);
		CHECK_STRING(link.target, cases[i].target);
		CHECK_INT(link.kind, cases[i].kind);
		CHECK_INT(link.port, cases[i].port);
	}
	config_destroy(parse("[display a]\ndevice = sim\n[display b]\ndevice = sim\n"
			     "[display c]\ndevice = /dev/i2c-1\n"
			     "[display d]\ndevice = /dev/i2c-1\ni2c_address = 0x29\n"
			     "[display e]\ndevice = tcp://h:1\n[display f]\ndevice = tcp://h:2\n"
			     "[display g]\ndevice = usb:1\n[display h]\ndevice = usb:2\n"));
}

static void i2c_addresses_of_the_manuals_are_halved(void)
{
	static const uint8_t cases[][2] = { { 0x28, 0x28 }, { 0x50, 0x28 }, { 0x5C, 0x2E },
					    { 0x52, 0x52 }, { 0x77, 0x77 }, { 0x78, 0x3C } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char lines[64];

		snprintf(lines, sizeof(lines), "i2c_address = %#x\ndevice = /dev/i2c-1",
			 cases[i][0]);
		CHECK_INT(parse_device(lines).link.i2c_address, cases[i][1]);
	}
}

static void outputs_keys_and_probes(void)
{
	const struct device_config device = parse_device(
		"device = usb\n[gpo HALL 2]\nname = Door bell\nstart = on\nmax_on = 5\ninvert = 1\n"
		"[gpo hall 3]\n[gpo hall 4]\nstart = OFF\n"
		"[key hall a]\nname = B\naction = previous_page\n[key hall B]\nname = A\n"
		"[key hall Y]\naction = backlight\n[probe hall 28-0000075A3F1C]\nname = Küche 1\n");
	char id[ONEWIRE_ID_SIZE];

	CHECK_STRING(device.outputs[1].name, "Door bell");
	CHECK(device.outputs[1].start == START_ON && device.outputs[1].invert);
	CHECK_INT(device.outputs[1].max_on, SECONDS(5));
	CHECK(device.outputs[2].present && device.outputs[2].start == START_RESTORE);
	CHECK(!device.outputs[0].present && device.outputs[3].start == START_OFF);
	CHECK_STRING(device.keys[0].name, "B");
	CHECK_STRING(device.keys[1].name, "A");
	CHECK_STRING(device.keys[24].name, "Y");
	CHECK_INT(device.keys[0].action, BOUND_PREVIOUS_PAGE);
	CHECK_INT(device.keys[1].action, BOUND_NOTHING);
	CHECK_INT(device.keys[24].action, BOUND_BACKLIGHT);
	CHECK_INT(device.probe_count, 1);
	CHECK_STRING(device.probes[0].name, "Küche 1");
	onewire_format_id(&device.probes[0].address, id);
	CHECK_STRING(id, "28-0000075a3f1c");
}

static void mqtt_defaults(void)
{
	const struct mqtt_config mqtt = parse_mqtt("username =\npassword = \"\"");
	char topic[SETTING_SIZE] = "orbital/";

	CHECK(gethostname(topic + strlen(topic), sizeof(topic) - strlen(topic)) == 0);
	CHECK_STRING(mqtt.base_topic, topic);
	CHECK_STRING(mqtt.host, "localhost");
	CHECK_STRING(mqtt.discovery_prefix, "homeassistant");
	CHECK_STRING(mqtt.birth_topic, "homeassistant/status");
	CHECK(mqtt.enabled && mqtt.discovery && !mqtt.tls && !mqtt.allow_admin);
	CHECK(mqtt.port == 1883 && mqtt.keepalive == 60 && mqtt.protocol == PROTOCOL_AUTO);

	CHECK_INT(parse_mqtt("tls = yes").port, 8883);
	CHECK_INT(parse_mqtt("ca_file = /ca").port, 8883);
	CHECK(parse_mqtt("cert_file = /c\nkey_file = /k").tls);
	CHECK_INT(parse_mqtt("discovery_prefix = ha").discovery_prefix[3], '\0');
}

static void mqtt_keys(void)
{
	struct mqtt_config mqtt = parse_mqtt(
		"host = [::1]\nport = 1\nusername = u\npassword = p#1;2\nca_file = /ca\n"
		"cert_file = /c\nkey_file = /k\nclient_id = id\nkeepalive = 5\nprotocol = 3.1.1\n"
		"base_topic = a/b\nallow_admin = on\ndiscovery = false\ndiscovery_prefix = ha\n");

	CHECK_STRING(mqtt.host, "::1");
	CHECK_STRING(mqtt.username, "u");
	CHECK_STRING(mqtt.password, "p#1;2");
	CHECK_STRING(mqtt.ca_file, "/ca");
	CHECK_STRING(mqtt.cert_file, "/c");
	CHECK_STRING(mqtt.key_file, "/k");
	CHECK_STRING(mqtt.client_id, "id");
	CHECK_STRING(mqtt.base_topic, "a/b");
	CHECK_STRING(mqtt.birth_topic, "ha/status");
	CHECK(mqtt.port == 1 && mqtt.keepalive == 5 && mqtt.protocol == PROTOCOL_311);
	CHECK(mqtt.allow_admin && !mqtt.discovery);

	mqtt = parse_mqtt("username = u\npassword_file = /p\nbirth_topic = b\nprotocol = 5");
	CHECK_STRING(mqtt.password_file, "/p");
	CHECK_STRING(mqtt.birth_topic, "b");
	CHECK_INT(mqtt.protocol, PROTOCOL_5);
}

/* Every section stands ahead of the ones that it refers to. */
static void pages_and_values(void)
{
	struct config *config = parse(
		"[page hall Große Uhr]\nrow4_align = right\npriority = -3\nduration = 2.5\n"
		"digits1 = {time:%H:%M}\ndigits1_size = large\ndigits1_col = 2\ndigits1_width = 13\n"
		"bar4 = {value:out}\nbar4_min = 40\nbar4_max = -10.5\nbar4_col = 20\nbar4_width = 1\n"
		"bar4_height = 3\nbar4_direction = up\nbar4_narrow = yes\n"
		"row4 = {probe:tank}\nrow4_col = 15\nrow4_width = 5\nrow4_scroll = no\n"
		"[page hall main]\nrow1 = {probe:10-000000000001}\nbar2 = 50\n"
		"[probe hall 28-0000075a3f1c]\nname = tank\n"
		"[value out]\ntopic = z/garden\nfield = a.b\ndecimals = 0\nstale_after = 900\n"
		"[value raw]\ntopic = $SYS/x\n[mqtt]\n[display hall]\ndevice = sim\n");
	const struct page_config *page = &config->displays[0].pages[0];
	const struct field *digits = &page->layer.fields[0], *bar = &page->layer.fields[1];
	const struct field *row = &page->layer.fields[2];

	CHECK_STRING(page->name, "Große Uhr");
	CHECK(page->options.priority == -3 && page->options.duration == MSEC(2500) &&
	      page->layer.count == 3);
	CHECK_STRING(page->layer.fields[0].template.content, "{time:%H:%M}");
	CHECK(digits->kind == FIELD_DIGITS && digits->digits_size == DIGITS_LARGE);
	CHECK(digits->row == 1 && digits->col == 2 && digits->width == 13);
	CHECK(bar->kind == FIELD_BAR && bar->bar.direction == DIRECTION_UP && bar->bar.narrow);
	CHECK(bar->row == 4 && bar->col == 20 && bar->width == 1 && bar->height == 3);
	CHECK_STRING(bar->template.min, "40");
	CHECK_STRING(bar->template.max, "-10.5");
	CHECK(row->kind == FIELD_TEXT && row->align == ALIGN_RIGHT && !row->scroll);
	CHECK(row->row == 4 && row->col == 15 && row->width == 5);

	page++;
	CHECK(page->options.priority == 0 && page->options.duration == 0 &&
	      page->layer.fields[0].scroll);
	CHECK(page->layer.fields[1].min == 0 && page->layer.fields[1].max == 100);

	CHECK_INT(config->value_count, 2);
	CHECK_STRING(config->values[0].name, "out");
	CHECK_STRING(config->values[0].topic, "z/garden");
	CHECK_STRING(config->values[0].field, "a.b");
	CHECK(config->values[0].steps.decimals == 0 &&
	      config->values[0].stale_after == SECONDS(900));
	CHECK(config->values[1].steps.decimals == AS_RECEIVED &&
	      config->values[1].stale_after == 0);
	config_destroy(config);
}

static void check_row(const char *bytes, size_t size, const char *expected)
{
	struct config *config = parse_bytes(bytes, size);
	const struct display_config *display = &config->displays[0];

	CHECK_STRING(display->device.name, "hall");
	CHECK_INT(display->device.link.kind, LINK_USB);
	CHECK_INT(display->device.brightness, 255);
	CHECK_STRING(display->pages[0].name, "p");
	CHECK_STRING(display->pages[0].layer.fields[0].template.content, expected);
	config_destroy(config);
}

static void values_and_comments(void)
{
	static const char *const cases[][2] = {
		{ "= a b ; c", "a b" },
		{ "= a\t# c", "a" },
		{ "=#1;2", "#1;2" },
		{ ": a = b: c", "a = b: c" },
		{ "=", "" },
		{ "= \"  a ; #2 \"", "  a ; #2 " },
		{ "= \"a\" ; \"b\"", "a" },
		{ "= \"say \"hi\"\"", "say \"hi\"" },
		{ "= \"a\";b\"", "a\";b" },
		{ "= \"c:\\n\\\"", "c:\\n\\" },
		{ "= 5\" disk", "5\" disk" },
		{ "= 'tis", "'tis" },
		{ "= \"“a”\"", "“a”" },
		{ "= « Back", "« Back" },
		{ "= 21\xB0 \x80", "21° €" },
		{ "= \xC4\xD6\xDC\xE4\xF6\xFC\xDF", "ÄÖÜäöüß" },
		{ "= a \x84Ma\xDF\x93", "a „Maß“" },
		{ "= cr\xE9\xE9\x85\xBB ; \xCF\xF0\xE8\xE2\xE5\xF2", "créé…»" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char text[128];

		snprintf(text, sizeof(text), DISPLAY "[page hall p]\nrow1 %s\n", cases[i][0]);
		check_row(text, strlen(text), cases[i][1]);
	}
}

#define CLEAN DISPLAY "[page hall p]\nrow1 = 21°C 🔔\n"

static void layouts(void)
{
	static const char *const files[] = {
		CLEAN,
		"\uFEFF" CLEAN,
		CLEAN "\x1A",
		DISPLAY "\uFEFF[page hall p]\nrow1 = 21°C 🔔",
		"[display hall]\r\ndevice = usb\r\n\r\n[page hall p]\r\nrow1 = 21°C 🔔\r\n",
		"# c\r[display hall]\rdevice = usb\r[page hall p]\rrow1 = 21°C 🔔\r",
		"\t[display\thall]\t\n\t\tdevice\t=\tusb\t\n  [ page  hall  p ]\n\v  row1=21°C 🔔  \n",
		"[DISPLAY hall] ; [x]\nDevice = USB\n[Page Hall p]# c\nROW1 = 21°C 🔔\n",
		"[display \"hall\"]\ndevice = \"usb\"\n[page hall \"p\"]\nrow1 = \"21°C 🔔\"\n",
		"[display\u00A0hall]\n\u00A0device\u00A0=\u00A0usb\u200B\n[page hall p]\nrow1 = 21°C 🔔",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++)
		check_row(files[i], strlen(files[i]), "21°C 🔔");
}

static void add_unit(struct buffer *out, uint32_t unit, size_t size, bool big_endian)
{
	for (size_t i = 0; i < size; i++)
		buffer_add(out, &(char){ (char)(unit >> 8 * (big_endian ? size - 1 - i : i)) }, 1);
}

static void check_wide(const char *text, size_t unit, bool big_endian)
{
	struct buffer file = { 0 };

	for (const char *end = text + strlen(text); text < end;) {
		uint32_t ch = utf8_next(&text, end);

		if (unit == 2 && ch > 0xFFFF) {
			add_unit(&file, 0xD7C0 + (ch >> 10), unit, big_endian);
			ch = 0xDC00 + (ch & 0x3FF);
		}
		add_unit(&file, ch, unit, big_endian);
	}
	check_row(file.data, file.size, "21°C 🔔");
	buffer_finish(&file);
}

static void wide_encodings(void)
{
	for (size_t form = 0; form < 8; form++)
		check_wide(form & 1 ? "\uFEFF" CLEAN : CLEAN, form & 2 ? 4 : 2, form & 4);
}

/* A reader with a buffer of 200 bytes would make the end of a comment into a setting. */
static void long_lines(void)
{
	for (int size = 170; size < 420; size++) {
		struct buffer file = { 0 }, row = { 0 };

		buffer_printf(&row, "a%*s°z", size, "");
		buffer_printf(&file,
			      DISPLAY "#%*sbrightness = 1\n[page %*s hall p]\nrow1 = %s ; c\n",
			      size, "", size, "", row.data);
		check_row(file.data, file.size, row.data);
		buffer_finish(&file);
		buffer_finish(&row);
	}
}

int main(void)
{
	RUN(only_the_device_is_needed);
	RUN(display_and_daemon_keys);
	RUN(devices);
	RUN(i2c_addresses_of_the_manuals_are_halved);
	RUN(outputs_keys_and_probes);
	RUN(mqtt_defaults);
	RUN(mqtt_keys);
	RUN(pages_and_values);
	RUN(values_and_comments);
	RUN(layouts);
	RUN(wide_encodings);
	RUN(long_lines);
	return 0;
}
