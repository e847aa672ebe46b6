/* What bad files are told. */
#include "daemon/config/config.h"
#include "lib/base/utf8.h"
#include "tests/unit/check.h"

/* Each takes up lines 1 and 2, so that what follows begins on line 3. */
#define DISPLAY "[display hall]\ndevice = sim\n"
#define I2C "[display hall]\ndevice = /dev/i2c-1\n"
/* These end on line 3. */
#define MQTT DISPLAY "[mqtt]\n"
#define PAGE DISPLAY "[page hall p]\n"

struct example {
	const char *file;
	const char *mistake; /* how the only one begins, after "f:" */
};

static char *refuse(const char *bytes, size_t size)
{
	struct buffer mistakes = { 0 };

	if (config_parse("f", bytes, size, &mistakes))
		FAIL("accepted:\n%.400s", bytes);
	return buffer_take(&mistakes);
}

static void check_bytes(const char *bytes, size_t size, const char *expected)
{
	char *told = refuse(bytes, size);

	if (strncmp(told, "f:", 2) != 0 || strncmp(told + 2, expected, strlen(expected)) != 0 ||
	    strchr(told, '\n')[1] != '\0')
		FAIL("%.400s\nwas told\n%snot just\nf:%s", bytes, told, expected);
	free(told);
}

static void check_examples(const struct example *examples, size_t count)
{
	for (size_t i = 0; i < count; i++)
		check_bytes(examples[i].file, strlen(examples[i].file), examples[i].mistake);
}

#define CHECK_LITERAL(bytes, expected) check_bytes(bytes, sizeof(bytes) - 1, expected)

static void syntax(void)
{
	static const struct example examples[] = {
		{ "", "1: there is no display" },
		{ "baud = 1\n" DISPLAY, "1: a key needs a heading" },
		{ DISPLAY "baud 9600", "3: expected \"key = value\"" },
		{ DISPLAY "\r\n\r  = 1", "5: expected \"key = value\"" },
		{ DISPLAY "[mqtt\nhost = h", "3: a heading must end with ]" },
		{ DISPLAY "[mqtt] host = h", "3: a heading must end with ]" },
		{ DISPLAY "DEVICE = sim", "3: DEVICE is given twice; the first is on line 2" },
		{ MQTT "[MQTT]", "4: this section is given twice; the first is on line 3" },
		{ PAGE "[page HALL p]", "4: this section is given twice" },
		{ PAGE "row1 = a\nrow01 = b", "5: row01 is given twice" },
		{ PAGE "row1 = “a”", "4: typographic quotes" },
		{ PAGE "row1 = \x84z\x93", "4: typographic quotes" },
		{ PAGE "row1 = «a»", "4: typographic quotes" },
		{ PAGE "row1 = 'a'", "4: single quotes" },
		{ PAGE "row1 = \"a", "4: a value that begins with a quote must end" },
		{ PAGE "row1 = \"a\" b", "4: a value that begins with a quote must end" },
		{ PAGE "row1 = #1 fan", "4: there is only a comment" },
		{ PAGE "row1 = \x1B[1m", "4: there is an invisible control character (U+001B)" },
		{ PAGE "row1 = \xCF\xF0\xE8\xE2\xE5\xF2", "4: some of this line is neither UTF-8" },
		{ PAGE "row1 = é \xE9", "4: some of this line is neither UTF-8" },
		{ DISPLAY "[page hall \xC4\xEE\xEC]", "3: some of this line is neither UTF-8" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
	CHECK_LITERAL(DISPLAY "a\0b", "3: this is not text: it has a NUL byte");
	CHECK_LITERAL("\xFF\xFE#\0\n\0#", "2: this is not text: its UTF-16");
	CHECK_LITERAL("\xFF\xFE#\0\0\xD8#\0", "1: this is not text: its UTF-16");
}

static void names(void)
{
	static const struct example examples[] = {
		{ "[dispaly a]\ndevice = sim",
		  "1: unknown section [dispaly]; did you mean [display NAME]?" },
		{ DISPLAY "[wifi]",
		  "3: unknown section [wifi]; a heading begins with daemon, mqtt" },
		{ DISPLAY "buad = 1", "3: unknown key \"buad\" in [display]; did you mean baud?" },
		{ DISPLAY "[daemon]\nx = 1",
		  "4: unknown key \"x\" in [daemon]; it takes socket, state_dir, locale or" },
		{ MQTT "hots = h", "4: unknown key \"hots\" in [mqtt]; did you mean host?" },
		{ PAGE "row2_aling = left",
		  "4: unknown key \"row2_aling\" in [page]; did you mean row2_align?" },
		{ "[display]", "1: this heading must have the form [display NAME]" },
		{ "[display front door]", "1: this heading must have the form [display NAME]" },
		{ DISPLAY "[gpo 1]", "3: this heading must have the form [gpo DISPLAY NUMBER]" },
		{ "[display a/b]\ndevice = sim", "1: a display's name may have only" },
		{ "[display status]\ndevice = sim", "1: a display's name cannot be status or rpc" },
		{ DISPLAY "[gpo hal 1]", "3: there is no [display hal]; did you mean hall?" },
		{ DISPLAY "[page x p]\nrow1 = {probe:a}", "3: there is no [display x]\n" },
		{ DISPLAY "[page hall a/b]", "3: a page's name must not have a / in it" },
		{ MQTT "[value {a}]\ntopic = t", "4: a value's name must not have a {" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

static void displays(void)
{
	static const struct example examples[] = {
		{ "[display a]", "1: this display needs a device" },
		{ "[display a]\ndevice =", "2: device: must not be empty" },
		{ "[display a]\ndevice = COM3", "2: device: must be a path such as" },
		{ "[display a]\ndevice = usb:", "2: device: the serial number must" },
		{ "[display a]\ndevice = /dev/i2c-1:0x28", "2: device: an I²C bus is" },
		{ "[display a]\ndevice = tcp://h", "2: device: must be tcp://HOST:PORT" },
		{ "[display a]\ndevice = tcp://h:65536", "2: device: must be tcp://HOST:PORT" },
		{ "[display a]\ndevice = tcp://::1:2",
		  "2: device: an IPv6 address needs brackets" },
		{ "[display a]\ndevice = sim:LK204", "2: device: there is no model \"LK204\"" },
		{ DISPLAY "model = LK204", "3: model: there is no model" },
		{ DISPLAY "baud = 19.200",
		  "3: baud: must be a whole number from 977 to 153800, or" },
		{ DISPLAY "brightness = 256",
		  "3: brightness: must be a whole number from 0 to 255" },
		{ DISPLAY "contrast = 50%", "3: contrast: must be a whole number" },
		{ DISPLAY "max_rate = 1,000", "3: max_rate: must be a whole number" },
		{ DISPLAY "max_rate = 18446744073709551617",
		  "3: max_rate: must be a whole number" },
		{ DISPLAY "size = 4x20", "3: size: must be COLSxROWS" },
		{ DISPLAY "size = 20 4", "3: size: must be COLSxROWS" },
		{ DISPLAY "charset = utf8",
		  "3: charset: must be ascii, a00, a02, european or vfd" },
		{ DISPLAY "flow_control = rts", "3: flow_control: must be auto, yes or no" },
		{ DISPLAY "replies = ja", "3: replies: must be yes or no" },
		{ DISPLAY "debounce = 50", "3: debounce: must be from 0 to 1.67 seconds" },
		{ DISPLAY "probe_interval = 1,5", "3: probe_interval: a comma in a number" },
		{ DISPLAY "check_interval = 5 moons",
		  "3: check_interval: must be a number of seconds" },
		{ DISPLAY "repaint_interval = -1", "3: repaint_interval: must be 0, or from" },
		{ DISPLAY "backlight_timeout = 1e30", "3: backlight_timeout: must be 0, or from" },
		{ I2C "i2c_address = 28", "3: i2c_address: must be hexadecimal" },
		{ I2C "i2c_address = 0x79", "3: i2c_address: must be from 0x01 to 0x77" },
		{ I2C "i2c_address = 0x150", "3: i2c_address: must be from 0x01 to 0x77" },
		{ I2C "flow_control = yes", "3: flow_control: there is none on I²C" },
		{ DISPLAY "i2c_address = 0x28", "3: i2c_address: is only for" },
		{ DISPLAY "replies = no",
		  "3: replies: a display that cannot answer needs its model" },
		{ DISPLAY "replies = no\nmodel = LK202-25\nbaud = auto",
		  "5: baud: auto needs replies" },
		{ DISPLAY "replies = no\nmodel = LK202-25\nflow_control = on",
		  "5: flow_control: needs" },
		{ "[display a]\ndevice = tcp://h:1\nbaud = auto",
		  "3: baud: auto cannot work over TCP" },
		{ "[display a]\ndevice = /p\n[display b]\ndevice = /p",
		  "4: device: [display a] on line 1 is on the same port" },
		{ "[display a]\ndevice = usb\n[display b]\ndevice = usb:1",
		  "4: device: [display a] on line 1 could be on the same USB port" },
		{ I2C "[display b]\ndevice = /dev/i2c-1\ni2c_address = 0x50",
		  "4: device: [display hall] on line 1 has the same bus and i2c_address" },
		{ DISPLAY "[daemon]\nstate_dir = ~/s", "4: state_dir: ~ is not expanded" },
		{ DISPLAY "[daemon]\nsocket =", "4: socket: must not be empty" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

static void outputs_keys_and_probes(void)
{
	static const struct example examples[] = {
		{ DISPLAY "[gpo hall 0]", "3: an output's number must be from 1 to 8" },
		{ DISPLAY "[gpo hall 7]", "3: the LK204-25 has no output 7; it has 6" },
		{ DISPLAY "[gpo hall 1]\n[gpo hall 01]", "4: output 1 is given twice" },
		{ DISPLAY "[gpo hall 1]\nstart = last", "4: start: must be restore, off or on" },
		{ DISPLAY "[key hall Z]\nname = z", "3: a key is one letter from A to Y" },
		{ DISPLAY "[key hall A]\naction = next", "4: action: must be none, next_page" },
		{ DISPLAY "[key hall A]\nname = B", "4: name: key B is called \"B\" too" },
		{ DISPLAY "[probe hall 28-75a3f1c]", "3: a probe's id looks like" },
		{ DISPLAY "[probe hall 28-000000000001]\nname = {a}",
		  "4: name: must not have a {" },
		{ DISPLAY "[probe hall 28-000000000001]\nname = 28-000000000002",
		  "4: name: must not look like a probe's id" },
		{ DISPLAY "[probe hall 28-000000000001]\nname = a\n"
			  "[probe hall 28-000000000002]\nname = a",
		  "6: another probe of this display has the name \"a\"" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

static void mqtt_and_values(void)
{
	static const struct example examples[] = {
		{ MQTT "host = h:1883", "4: host: must be just a name or an address" },
		{ MQTT "port = 0", "4: port: must be a whole number from 1 to 65535" },
		{ MQTT "keepalive = 4", "4: keepalive: must be a whole number from 5" },
		{ MQTT "protocol = 3", "4: protocol: must be auto, 5 or 3.1.1" },
		{ MQTT "base_topic = a/#", "4: base_topic: must be one topic" },
		{ MQTT "base_topic = a/", "4: base_topic: must not begin or end with /" },
		{ MQTT "base_topic =", "4: base_topic: must not be empty" },
		{ MQTT "base_topic = homeassistant", "4: base_topic: must differ from" },
		{ MQTT "discovery_prefix = $a", "4: discovery_prefix: must not begin with $" },
		{ MQTT "client_id = a\tb", "4: client_id: must be printable" },
		{ MQTT "cert_file = /c", "4: cert_file: needs key_file too" },
		{ MQTT "key_file = /k", "4: key_file: needs cert_file too" },
		{ MQTT "password = p", "4: password: needs username too" },
		{ MQTT "ca_file = /c\ntls = no", "5: tls: is off, but" },
		{ MQTT "username = u\npassword = p\npassword_file = /p",
		  "6: password_file: give either" },
		{ DISPLAY "[value v]\ntopic = t", "3: a value comes from a broker" },
		{ MQTT "[value v]\ntopic = a/b+", "5: topic: a wildcard must be a whole level" },
		{ MQTT "[value v]\ntopic = t\nfield = a..b",
		  "6: field: must be names joined by dots" },
		{ MQTT "[value v]\ntopic = t\ndecimals = 10",
		  "6: decimals: must be a whole number" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

static void pages(void)
{
	static const struct example examples[] = {
		{ PAGE "row0 = a", "4: row0: rows count from 1 to 6" },
		{ PAGE "row5 = a", "4: row5: row must be from 1 to 4" },
		{ I2C "size = 16x2\n[page hall p]\nrow3 = a", "5: row3: row must be from 1 to 2" },
		{ I2C "model = LK202-25\n[page hall p]\ndigits1 = 1\ndigits1_size = large",
		  "5: digits1: size large needs 4 rows" },
		{ PAGE "row1 = a\nrow1_col = 15\nrow1_width = 7",
		  "4: row1: width must be from 1 to 6" },
		{ PAGE "row2_col = 2", "4: this page has no row2" },
		{ PAGE "row1 = {tiem:%H}",
		  "4: row1: there is no placeholder {tiem}; did you mean" },
		{ PAGE "row1 = {host", "4: row1: a { is never closed" },
		{ PAGE "row1 = {value:v}", "4: row1: no [value] has the name \"v\"" },
		{ PAGE "row1 = {probe:Tank}\n[probe hall 28-000000000001]\nname = tank",
		  "4: row1: no [probe] has the name \"Tank\"; did you mean tank?" },
		{ PAGE "digits1 = {cpu_temp}°C", "4: digits1: tall digits have only" },
		{ PAGE "digits1 = 1234567", "4: digits1: text needs" },
		{ PAGE "bar1 = {load}%", "4: bar1: must have no unit" },
		{ PAGE "bar1 = half", "4: bar1: must be a number or a placeholder" },
		{ PAGE "bar1 = 1\nbar1_min = 100", "4: bar1: its min and max must differ" },
		{ PAGE "bar1 = 1\nbar1_max = nan", "5: bar1_max: must be a number" },
		{ PAGE "priority = 1001",
		  "4: priority: must be a whole number from -1000 to 1000" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

/* Repeats `before`, a count and `after` until the file is one past its limit. */
static void check_limit(const char *start, const char *before, const char *after, int limit,
			const char *expected)
{
	struct buffer file = { 0 };

	buffer_add_string(&file, start);
	for (int i = 1; i <= limit + 1; i++)
		buffer_printf(&file, "%s%012d%s", before, i, after);
	check_bytes(file.data, file.size, expected);
	buffer_finish(&file);
}

static void light_and_keypad(void)
{
	static const struct example examples[] = {
		{ DISPLAY "scroll_speed = 0", "3: scroll_speed: must be from 0.5 to 20" },
		{ DISPLAY "night_brightness = 9", "3: night_brightness: needs night" },
		{ DISPLAY "night = 10pm-7am", "3: night: must be two times" },
		{ DISPLAY "night = 22:00-25:00", "3: night: must be two times" },
		{ DISPLAY "night = 22:00-07:000", "3: night: must be two times" },
		{ DISPLAY "night = 0:00-24:00", "3: night: must begin and end at different" },
		{ DISPLAY "keypad = 123456", "3: keypad: must be at most 5 rows of 5" },
		{ DISPLAY "keypad = 1/2/3/4/5/6", "3: keypad: must be at most 5 rows of 5" },
		{ DISPLAY "keypad = 12/31", "3: keypad: two keys have the label 1" },
		{ DISPLAY "keypad = 1#\ncode_topic = c", "4: code_topic: needs a broker" },
		{ DISPLAY "code_topic = c\n[mqtt]", "3: code_topic: needs a keypad with digits" },
		{ DISPLAY "code_topic = c\nkeypad = 1\n[mqtt]",
		  "3: code_topic: needs a key to end" },
		{ DISPLAY "code_topic = a/c\nkeypad = 1#\n[mqtt]\n[value v]\ntopic = a/#",
		  "3: code_topic: the topic of [value v] matches it" },
		{ DISPLAY "[key hall A]\nrole = top", "4: role: must be none, up, down" },
		{ DISPLAY "[key hall A]\npulse = 1", "4: pulse: needs gpo" },
		{ DISPLAY "[key hall A]\ngpo = 7", "4: gpo: the LK204-25 has no output 7" },
		{ DISPLAY "[key hall A]\npage = a/b", "4: page: a page's name must not" },
		{ DISPLAY "[key hall A]\npublish = t", "4: publish: needs a broker" },
		{ MQTT "[key hall A]\npublish = t/#", "5: publish: must be one topic" },
		{ MQTT "[key hall A]\npayload = ON", "5: payload: needs publish" },
		{ DISPLAY "[probe hall 28-000000000001]\noffset = 99",
		  "4: offset: must be from -50" },
		{ DISPLAY "[daemon]\ntemperature_unit = K", "4: temperature_unit: must be C or F" },
		{ DISPLAY "[daemon]\nlocale = xx_XX",
		  "4: locale: xx_XX.UTF-8 is not installed; run" },
		{ DISPLAY "[daemon]\nlocale = ../x", "4: locale: must be a locale's name" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

/* It ends on line 5. */
#define ITEM MQTT "[item hall A]\npublish = t\n"

static void items(void)
{
	static const struct example examples[] = {
		{ MQTT "[item hall A]", "4: this item has no settings" },
		{ MQTT "[item hall A]\nconfirm = yes",
		  "4: an item of type action needs gpo, page" },
		{ MQTT "[item hall A]\ntype = number", "4: an item of type number needs publish" },
		{ MQTT "[item hall A//B]\ngpo = 1", "4: an item's path is labels" },
		{ MQTT "[item hall 1/2/3/4/5/6/7/8/9]\ngpo = 1", "4: a menu can be at most 8" },
		{ ITEM "[item hall A/B]\ngpo = 1", "6: \"A\" is an item with settings of its own" },
		{ MQTT "[item hall A/B]\ngpo = 1\n[item hall A]\ngpo = 1",
		  "6: \"A\" is a submenu" },
		{ MQTT "[item hall A/B]\ngpo = 1\n[item hall A / B]\ngpo = 1",
		  "6: \"B\" is an item" },
		{ ITEM "type = slider\nmin = 1", "6: type: must be action, toggle" },
		{ ITEM "min = 1", "6: min: is not for an item of type action" },
		{ ITEM "type = about", "5: publish: is not for an item of type about" },
		{ ITEM "[item hall B]\ntype = pages\n[item hall C/D]\ntype = pages",
		  "9: type: a menu can have only one" },
		{ ITEM "type = choice", "6: type: a choice needs options" },
		{ ITEM "type = choice\noptions = a,,b", "7: options: must be names" },
		{ ITEM "type = choice\noptions = a, A", "7: options: A is given twice" },
		{ ITEM "type = number\nmin = 100", "7: min: min must be less than max" },
		{ ITEM "type = number\nstep = 0", "7: step: must be above 0" },
		{ ITEM "type = number\nstep = 0.0000001", "7: step: must be from" },
		{ ITEM "value = v", "6: value: no [value] has the name \"v\"" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

/* These end on line 3 and on line 4. */
#define VALUE DISPLAY "[value v]\n"
#define WHEN VALUE "[page hall p]\nwhen = "

static void steps_and_conditions(void)
{
	static const struct example examples[] = {
		{ VALUE "field = a[*]", "4: field: brackets must hold" },
		{ VALUE "where = idx", "4: where: must compare a member" },
		{ VALUE "where = idx=", "4: where: there is nothing to compare with" },
		{ VALUE "where = a=1 and b=2", "4: where: needs a comma between" },
		{ VALUE "where = a=1,b=1,c=1,d=1,e=1", "4: where: can have at most 4" },
		{ VALUE "split =", "4: split: needs a separator" },
		{ VALUE "split = ;", "4: there is only a comment after the =" },
		{ VALUE "part = 2", "4: part: needs split" },
		{ VALUE "split = ,\npart = 0", "5: part: must be a whole number from 1" },
		{ VALUE "scale = 0", "4: scale: must not be 0" },
		{ VALUE "scale = 0,001", "4: scale: a comma in a number" },
		{ VALUE "map = on=An", "4: map: \"on=An\" has no colon" },
		{ VALUE "map = <20,5: low", "4: map: \"<20\" has no colon" },
		{ VALUE "map = <20%: low", "4: map: < and > need a number" },
		{ VALUE "map = =<20: low", "4: map: the comparisons are" },
		{ VALUE "map = on: a; off: b", "4: map: needs a comma between two entries" },
		{ VALUE "map = 0-20: low", "4: map: has no ranges" },
		{ WHEN "{value:v} = 20,5", "5: when: a comma in a number" },
		{ VALUE "map = *: a, 1: b", "4: map: * fits everything" },
		{ VALUE "map = on: a, ON: b", "4: map: the entry for ON is never used" },
		{ VALUE "map = <80: a, <20: b", "4: map: the entry for 20 is never used" },
		{ VALUE "map = <0: a, >=0: b, 5: c", "4: map: the entry for 5 is never used" },
		{ VALUE "format = %H:%M", "4: format: must be duration, ago, or time:" },
		{ VALUE "format = time:HH:mm", "4: format: a time needs the % codes" },
		{ VALUE "format = time:%H:%i", "4: format: strftime(3) has no code %i" },
		{ VALUE "format = time:%H%", "4: format: strftime(3) has no code %" },
		{ VALUE "format = ago\nmap = *: a", "4: format: is never used" },
		{ VALUE "align = right", "4: align: needs width" },
		{ WHEN "{value:v}", "5: when: must compare two things" },
		{ WHEN "{value:v} =", "5: when: needs something on each side" },
		{ WHEN "1 < {value:v} < 5", "5: when: can have only one" },
		{ WHEN "{value:w} = 1", "5: when: no [value] has the name \"w\"" },
		{ WHEN "{ip}{ip}{ip}{ip}{ip} = {ip}{ip}{ip}{ip}", "5: when: can have at most 8" },
		{ WHEN "value:v = 1", "5: when: needs a placeholder" },
		{ WHEN "{value:v} > Open", "5: when: < and > need a number" },
		{ WHEN "{value:v} > 20,5", "5: when: < and > need a number" },
		{ WHEN "{value:v}°C > 20", "5: when: < and > need a number" },
		{ WHEN "{time:%a} > 3", "5: when: < and > need a number" },
		{ WHEN "{value:v} < 5:00", "5: when: compares a time of day with a number" },
		{ WHEN "{time:%H:%M} < 7", "5: when: compares a time of day with a number" },
		{ WHEN "{broker} = online", "5: when: {broker} is ok, away or off" },
		{ WHEN "high = {load}", "5: when: must be a comparison with a number" },
	};

	check_examples(examples, ARRAY_SIZE(examples));
}

static void limits(void)
{
	check_limit("", "[display d", "]\ndevice = sim\n", 64, "129: there can be at most 64 disp");
	check_limit(DISPLAY "[page hall main]\n", "[page hall ", "]\n", 63,
		    "67: a display can have at most 63 pages besides main");
	check_limit(DISPLAY, "[probe hall 28-", "]\n", 32, "35: a display can have at most 32");
	check_limit(MQTT, "[value ", "]\ntopic = t\n", 256, "516: there can be at most 256 values");
	check_limit(DISPLAY, "[item hall ", "]\ngpo = 1\n", 256,
		    "515: a menu can have at most 256");
	check_limit("", "[", "]\n", 4096, "4097: there can be at most 4096 sections");
	check_limit(PAGE "row1 = ", "", "", 4096 / 12, "4: row1: must be at most 4096 characters");
	check_limit(DISPLAY "[daemon]\nsocket = ", "", "", 8,
		    "4: socket: must be at most 107 bytes");
	check_limit(DISPLAY "[mqtt]\ndiscovery_prefix = ", "", "", 20,
		    "4: discovery_prefix: must be at most 248 bytes");
}

static void all_are_told_in_the_order_of_their_lines(void)
{
	static const char file[] =
		"[page hall p]\nrow9 = a\n" DISPLAY "what\ncontrast = x\n[daemon";
	char *told = refuse(file, strlen(file));

	CHECK_STRING(told, "f:2: row9: rows count from 1 to 6\n"
			   "f:5: expected \"key = value\", a [heading], or a comment after ; or #\n"
			   "f:6: contrast: must be a whole number from 0 to 255\n"
			   "f:7: a heading must end with ], and have its line to itself\n");
	free(told);
}

static void no_secret_is_shown(void)
{
	static const char *const files[] = {
		MQTT "password hunter2",
		MQTT "password hunter2=",
		MQTT "password =\nhunter2==",
		MQTT "pasword = hunter2",
		MQTT "password = \"hunter2",
		MQTT "password = “hunter2”",
		MQTT "password = hunter2\npassword = hunter2",
		MQTT "port = 1883 password = hunter2",
		MQTT "host = mqtt://u:hunter2@h",
		DISPLAY "password hunter2:",
		"password = hunter2",
		"[display a]\ndevice = tcp://u:hunter2@h:1",
	};

	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		char *told = refuse(files[i], strlen(files[i]));

		CHECK(!strstr(told, "hunter"));
		free(told);
	}
}

static void files_that_cannot_be_read(void)
{
	struct buffer told = { 0 };

	CHECK(!config_load("/", &told));
	CHECK(!config_load("/dev/null/\x1B", &told));
	CHECK(!config_load("/dev/zero", &told));
	CHECK_STRING(told.data,
		     "/: is a directory; name the configuration file in it\n"
		     "/dev/null/\\x1b: cannot be read: Not a directory\n"
		     "/dev/zero: is larger than the 1024 KiB that a configuration may have\n");
	buffer_finish(&told);
}

static void page_names_from_clients(void)
{
	static const char *const bad[] = { "", "a+", "#", "a\n", "\xFF", "\uFFFF" };
	char longest[NAME_SIZE + 1] = "";
	struct fault fault;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		CHECK(!config_check_page_name(bad[i], &fault));
	memset(longest, 'a', NAME_SIZE);
	CHECK(!config_check_page_name(longest, &fault));
	CHECK(config_check_page_name(longest + 1, &fault));
	CHECK(config_check_page_name("Küche [1]", &fault));
}

static void damaged_files_are_accepted_or_told_in_printable_lines(void)
{
	static const char good[] =
		PAGE "row1 = \"{time:%H} °\" ; c\nbar2 = {value:v}\n[mqtt]\n"
		     "host = [::1]\n[value v]\ntopic = t\n[key hall A]\nname = x\n";
	static const char likely[] = "[]\"=:;# \t\v\r\n{}\xC2\xE2";
	uint64_t seed = 1;

	for (int round = 0; round < 3000; round++) {
		struct buffer told = { 0 };
		char file[sizeof(good)];

		memcpy(file, good, sizeof(good));
		for (uint32_t left = 1 + random_below(&seed, 4); left > 0; left--)
			file[random_below(&seed, sizeof(good))] =
				(char)(left % 2 ? likely[random_below(&seed, sizeof(likely))]
						: (char)random_below(&seed, 256));

		struct config *config = config_parse("f", file, sizeof(good) - 1, &told);
		const char *text = buffer_string(&told);

		CHECK((config == NULL) == (told.size > 0));
		CHECK(utf8_is_valid(text, told.size));
		for (const char *at = text; *at != '\0'; at++)
			CHECK(*at == '\n' ? at[1] == 'f' || at[1] == '\0' : (uint8_t)*at >= ' ');
		config_destroy(config);
		buffer_finish(&told);
	}
}

int main(void)
{
	RUN(syntax);
	RUN(names);
	RUN(displays);
	RUN(outputs_keys_and_probes);
	RUN(mqtt_and_values);
	RUN(pages);
	RUN(light_and_keypad);
	RUN(items);
	RUN(steps_and_conditions);
	RUN(limits);
	RUN(all_are_told_in_the_order_of_their_lines);
	RUN(no_secret_is_shown);
	RUN(files_that_cannot_be_read);
	RUN(page_names_from_clients);
	RUN(damaged_files_are_accepted_or_told_in_printable_lines);
	return 0;
}
