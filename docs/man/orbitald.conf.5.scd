orbitald.conf(5)

# NAME

orbitald.conf - configuration of the Matrix Orbital display daemon

# SYNOPSIS

_/etc/orbitald/orbitald.conf_

# DESCRIPTION

The file has sections, in any order, of _key_ = _value_ lines. Only one display
with a *device* is required. *orbitald --check* lists every mistake with its
line, and *systemctl reload orbitald* applies what changed.

Keys and keywords take any letter case. Booleans are yes, true, on, 1 or no,
false, off, 0. Times are in seconds, with a decimal point if needed and no unit.
Rows, columns and outputs count from 1.

A semicolon or a hash begins a comment at the start of a line or after white
space. A value in double quotes is taken as it stands, with no escapes.

The file may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends. An
unknown key or section, one that is given twice, a decimal comma, and single or
typographic quotes around a value are mistakes.

# [display NAME]

One for each display. _NAME_ has A to Z, digits, underscores and hyphens, and
cannot be status or rpc.

*device*
	Required. *usb* for the USB display that is plugged in, or *usb:*_SERIAL_
	for one of several; a serial port such as /dev/serial0; an I²C bus such as
	/dev/i2c-1; *tcp://*_HOST_:_PORT_, with an IPv6 address in brackets; *sim*
	for a simulated LK204-25, or *sim:*_MODEL_.

*baud*
	From 977 to 153800, or auto to find the rate (not over TCP). Default 19200.

*i2c_address*
	In hexadecimal with 0x, as *i2cdetect*(8) counts. 0x50, 0x5C and even values
	from 0x78 up are taken as the manuals count, and halved. Default 0x28.

*model*
	A name such as LK202-25. The default, auto, asks the display.

*size*
	Columns and rows, such as 20x4. Default: the model's.

*charset*
	The character ROM: ascii, a00, a02, european or vfd. Default: the model's.

*flow_control*
	Whether the display tells when its buffer fills: yes, no, or the default,
	auto, to go by the model. Not on I²C.

*max_rate*
	Bytes a second, for a display that loses bytes. Default 0, no limit.

*replies*
	No if the display's transmit wire is not connected, which needs a named
	model and a fixed rate. Default yes.

*brightness*, *contrast*
	From 0 to 255, until a client sets them. Defaults 255 and 128.

*invert_brightness*
	For a VFD that gets dimmer as the number rises. Default no.

*backlight_timeout*
	Darkens an idle display after this long. Default 0, never.

*debounce*
	How long a key must be down to count, up to 1.67. Default 0.052.

*probe_interval*, *check_interval*, *repaint_interval*
	Between readings of the thermometers, checks that the display answers, and
	repaints. Defaults 30, 15 and 60; 0 turns each off.

# [gpo DISPLAY NUMBER]

*name*
	What Home Assistant calls the output.

*start*
	Its state when the daemon starts: off, on, or the default, restore.

*max_on*
	It switches itself off after this long. Default 0, no limit.

*invert*
	Swaps on and off at the pin. Default no.

# [key DISPLAY LETTER]

*name*
	The name in the key's events. Default: its letter, from A to Y.

*action*
	next_page, previous_page, dismiss, backlight, or the default, none.

# [probe DISPLAY ID]

An id looks like 28-0000075a3f1c; *orbitalctl probes* lists them.

*name*
	The thermometer's name, for pages and Home Assistant.

# [mqtt]

Without this section there is no MQTT.

*host*, *port*
	The broker. Defaults localhost and 1883, or 8883 with TLS.

*username*, *password*, *password_file*
	The password needs a user name, and is given either here or in a file.

*tls*, *ca_file*
	Whether to use TLS (default no, unless a certificate's file is given), and
	the authority to trust instead of the system's.

*cert_file*, *key_file*
	A client certificate and its key. Give both or neither.

*client_id*
	Default: one that the daemon makes.

*keepalive*
	Whole seconds, at least 5. Default 60.

*protocol*
	5, 3.1.1, or the default, auto, to try 5 first.

*base_topic*
	All topics lie below it. Default orbital/_HOSTNAME_.

*allow_admin*
	Allows the admin methods over MQTT. Default no.

*discovery*, *discovery_prefix*
	Whether and where to announce the displays to Home Assistant. Defaults yes
	and homeassistant.

*birth_topic*
	Where Home Assistant says that it has started. Default _PREFIX_/status.

# [value NAME]

A value from any MQTT topic, for pages to show. It needs [mqtt].

*topic*
	Required, and without wildcards.

*field*
	A member of a JSON payload, such as sensor.temperature. Default: the whole
	payload.

*decimals*
	Rounds a number to 0 to 9 decimals. Default: as it came.

*stale_after*
	It counts as missing after this long without a message. Default 0, never.

# [page DISPLAY NAME]

_NAME_ is any printable text without a slash, plus or hash. In the keys, N is a
row's number. Later fields are drawn over earlier ones.

*priority*, *duration*
	Pages of the highest priority (-1000 to 1000, default 0) take turns, each
	for its duration (default 5).

*rowN*, *rowN_col*, *rowN_width*
	Text, from column 1 to the row's end unless told.

*rowN_align*, *rowN_scroll*
	left (the default), center or right; and whether text that is too long
	scrolls (default yes).

*barN*, *barN_min*, *barN_max*
	A bar for a number or placeholder, from 0 to 100 unless told.

*barN_col*, *barN_width*, *barN_height*
	A bar fills its row unless told. An upward one stands on its row, is one
	column wide and reaches the top.

*barN_direction*, *barN_narrow*
	right (the default), left or up; and whether it is two pixels thick (default
	no).

*digitsN*, *digitsN_col*, *digitsN_width*
	Tall digits with their top on row N: 0 to 9, colon, full stop, minus, blank.

*digitsN_size*
	medium (the default) is two rows tall, large four.

Text, bars and digits take the placeholders {time:_FORMAT_} (see *strftime*(3)),
{host}, {ip}, {uptime}, {load}, {cpu_temp}, {broker}, {probe:_NAME_} and
{value:_NAME_}. Write {{ and }} for plain braces.

# [daemon]

*socket*
	The control socket. Default /run/orbitald/orbitald.sock.

*state_dir*
	Where content and settings outlive a restart. Default /var/lib/orbitald.

# EXAMPLE

```
[display hall]
device = usb

[mqtt]
host = broker.example

[page hall clock]
row1 = {time:%H:%M}
row2 = "  CPU {cpu_temp}°C"
```

# SEE ALSO

*orbitald*(8), *orbitalctl*(1)

The manual, with examples, begins at _/usr/share/doc/orbitald/README.md_.
