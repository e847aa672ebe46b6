orbitald.conf(5)

# NAME

orbitald.conf - configuration of the Matrix Orbital display daemon

# SYNOPSIS

_/etc/orbitald/orbitald.conf_++
_/etc/orbitald/orbitald.conf.d/\*.conf_++
_/var/lib/orbitald/managed.conf_

# DESCRIPTION

The file has sections, in any order, of _key_ = _value_ lines. Only one display
with a *device* is required. *orbitald --check* lists each mistake with its
line, and *systemctl reload orbitald* applies what changed.

Keys and keywords take any letter case. Booleans are yes, true, on, 1 or no,
false, off, 0. A time is in seconds, or has a unit: 90s, 5m, 2h, 1d.
Rows, columns and outputs count from 1.

A semicolon or a hash begins a comment at the start of a line or after white
space. A value in double quotes is taken as it stands, with no escapes. After
_key_\* = the value is a JSON string, which can hold any text.

The files are read in the order above. A section may go on in a later file.
managed.conf is written from the browser; whatever in it does not fit the other
files is left out, with a warning.

The file may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends. An
unknown key or section, one that is given twice, a decimal comma, and single or
typographic quotes around a value are mistakes.

; generated: sections

# [daemon]

The daemon's own files, language and unit.

*socket*
	The control socket; at most 107 bytes. Default: /run/orbitald/orbitald.sock.

*state_dir*
	Where the state file is kept. Default: /var/lib/orbitald.

*locale*
	An installed locale such as de_DE.UTF-8, for day and month names and the decimal sign on the screen. By default English.

*temperature_unit*
	For {probe:…}, {cpu_temp} and thermostats. The method probes and the probe/ topics stay in °C. Takes C or F. Default: C.

# [mqtt]

The broker. Without this section there is no MQTT; the heading alone is enough for a broker on the same machine.

*host*
	The broker's name or address. Default: localhost.

*port*
	By default 1883, or 8883 with TLS. Takes 1 to 65535.

*username*
	The name to log in with.

*password*
	Needs username. Put it in double quotes if it has blanks, ; or #.

*password_file*
	A file that holds the password, instead of password.

*tls*
	Encrypts the connection. ca_file or cert_file turns it on. Default: no.

*ca_file*
	The authority that signed the broker's certificate; by default the system's.

*cert_file*
	A client certificate. It needs key_file.

*key_file*
	That certificate's key.

*client_id*
	No two clients of a broker may share one. By default the daemon makes one.

*keepalive*
	Whole seconds between signs of life. Takes 5 to 65535. Default: 60.

*protocol*
	The version of MQTT; auto tries 5 first. Takes auto, 5 or 3.1.1. Default: auto.

*base_topic*
	All topics lie below it; by default orbital/<host name>. No + or #, no $ in front, no empty level, and not the discovery_prefix.

*allow_admin*
	Allows the admin methods over MQTT. Default: no.

*discovery*
	Announces the displays to Home Assistant. Default: yes.

*discovery_prefix*
	As set in Home Assistant. Default: homeassistant.

*birth_topic*
	Where Home Assistant says that it has started; by default <discovery_prefix>/status.

# [value NAME]

A value for pages, menus and conditions. NAME is one word. It has at most one source: topic, file, hook, formula or setting. With none, only the method value sets it.

*topic*
	With or without wildcards; it needs [mqtt].

*file*
	A regular file of up to 64 KiB, whose contents are the payload.

*interval*
	How often the file is read. Default: 5.

*hook*
	A secret of 16 to 127 letters, digits, - or \_. What is sent to /hook/TOKEN of orbitald-web is the payload.

*formula*
	An expression whose result is the value.

*setting*
	Makes it a setting, which people change and the daemon saves. Takes number, switch, choice or text.

*default*
	What a setting is until somebody changes it; by default its lowest number, OFF, or its first option.

*step*
	A number setting is rounded to this. Default: 1.

*options*
	A choice setting's names, up to 64, with commas between them.

*where*
	Takes only the messages in which a member matches, as in idx=7.

*field*
	A member of a JSON payload, as in sensor.temperature, ENERGY.Power[1] or alerts[status=firing].name; by default the whole payload.

*split*
	A separator at which to cut the text.

*part*
	Which part to take; by default the first. Takes 1 to 255.

*literal*
	Takes words such as None, Unknown and Infinity as text, and not as missing. Default: no.

*zone*
	UTC or an offset such as +02:00, for timestamps that name none; by default this machine's.

*decimal_sign*
	The payload's. It matters only for numbers such as 1,234. Takes auto, point or comma. Default: auto.

*scale*
	Multiplies the number.

*offset*
	Is then added to it.

*min*
	A lower reading is passed over. For a number setting, its lowest value; by default 0.

*max*
	A higher reading is passed over. For a number setting, its highest value; by default 100.

*map*
	Words for states or ranges: true: Closed, false: Open, or <20: low, \*: ok.

*format*
	duration, ago, or time: and a format of strftime(3).

*decimals*
	Rounds a number; by default it stays as it came. Takes 0 to 9.

*width*
	Pads the text to this many cells. Takes 1 to 40.

*align*
	Where the text goes in its width. Takes left, center or right. Default: left.

*missing*
	The text while the value is missing; by default --.

*stale_after*
	The value counts as missing after this long without a reading; 0 for never. Default: 0.

*available_when*
	The value counts as missing unless this condition holds.

*history*
	Keeps its numbers for this long, in memory, for a graph, {min:NAME} and {max:NAME}.

*unit*
	What the web page and Home Assistant show beside it, such as °C.

*announce*
	Retains its text on DISPLAY/value/NAME, and makes it a sensor in Home Assistant. Default: no.

*display*
	Whose topics and Home Assistant device it belongs to, and whose probes and outputs it may name; by default the first.

# [display NAME]

One for each display. NAME has A to Z, digits, \_ and -, and is part of its MQTT topics, so it cannot be status or rpc.

*device*
	Where the display is: usb, usb:SERIAL, a serial port such as /dev/serial0, an I²C bus such as /dev/i2c-1, tcp://HOST:PORT, sim or sim:MODEL. A plain LCD on that bus is hd44780:/dev/i2c-1. Required.

*baud*
	The rate that the display is set to, from 977 to 153800, or auto to find it (not over TCP). Default: 19200.

*i2c_address*
	In hexadecimal with 0x, as i2cdetect counts. The manuals count double: 0x50, 0x5C and even values from 0x78 up are taken their way and halved. For an HD44780 the default is 0x27 on a pcf8574, and 0x20 on the other backpacks. Default: 0x28.

*backpack*
	The board between an HD44780 and the bus. Takes pcf8574, pcf8574-inverted, mjkdz, mcp23008 or plate. Default: pcf8574.

*i2c_rate*
	The rate of an HD44780's bus in Hz, where the kernel does not say it. It changes only the daemon's timing. Takes 10000 to 3400000. Default: 100000.

*model*
	A name such as LK202-25 or VK202-25-classic; auto asks the display. generic is for clones, and needs size. Default: auto.

*size*
	Columns and rows, such as 20x4, and at most 40x6; by default the model's. An HD44780 needs it.

*charset*
	The character ROM; by default the model's. Try ascii if ° or ä comes out wrong. Takes ascii, a00, a02, european or vfd.

*custom_characters*
	Whether the display can define characters. With no, for a clone that cannot, letters take their plain form and bars are whole cells. Default: yes.

*flow_control*
	Whether the display signals that its buffer is filling; auto goes by the model. Not on I²C. Takes auto, yes or no. Default: auto.

*max_rate*
	Bytes a second, for a display that loses bytes at the speed of the wire; 0 for no limit. Takes 0 to 1000000. Default: 0.

*replies*
	no if the display's transmit wire is not connected. That needs a named model and a fixed baud, and there are no keys or probes. Default: yes.

*brightness*
	The brightness until a client sets it. Takes 0 to 255. Default: 255.

*invert_brightness*
	For a VFD that gets dimmer as the number rises. Default: no.

*contrast*
	The contrast until a client sets it. Takes 0 to 255. Default: 128.

*backlight_timeout*
	Darkens an idle display after this long; 0 for never. A key or a notification lights it. Default: 0.

*idle_brightness*
	The brightness to which backlight_timeout dims; 0 is dark. Takes 0 to 255. Default: 0.

*night*
	A period of local time, such as 22:00-07:00; see the light.

*night_brightness*
	The highest brightness during night; 0 is dark. Keys and notifications still light a dark display. Takes 0 to 255. Default: 0.

*wake_only*
	A key that lights the display does nothing else, and raises no event. Default: no.

*scroll_speed*
	Cells a second; by default 3.33. Takes 0.5 to 20.

*keypad*
	The labels of the keys, with / between the rows that begin at A, F, K, P and U: 123A/456B/789C/\*0#D. Write \_ for a key without one.

*input*
	Up to four input devices whose keys work this display, with commas between them.

*menu_timeout*
	The menu closes after this long without a key; 0 for never. Default: 30.

*code_topic*
	Typing a digit begins a masked entry, which enter publishes here once, unretained. It needs keypad or input, and no [value] may match the topic.

*debounce*
	How long a key must be down to count: up to 1.67, in steps of 6.554 ms. Default: 0.052.

*probe_interval*
	Between readings of the 1-Wire thermometers. With 0 they are read only by probes with fresh. Default: 30.

*check_interval*
	Between checks that the display still answers, or that an HD44780 is still in step. 0 turns them off. Default: 15.

*repaint_interval*
	Between repaints, which correct the screen after noise or a power cut. 0 turns them off. Default: 60.

# [gpo DISPLAY NUMBER]

An output's name, options and conditions. Outputs work without this section.

*name*
	What methods and Home Assistant call it.

*start*
	Its state when the daemon starts; restore is the one that it last had. Takes restore, off or on. Default: restore.

*max_on*
	It switches itself off after this long; 0 for no limit. A query that the display leaves unanswered can delay that by 0.4 s, or 0.8 s over TCP. Default: 0.

*invert*
	Swaps on and off at the pin. Default: no.

*on_when*
	A condition that switches it on. The output is then driven: nothing else can switch it.

*off_when*
	A condition that switches it off; by default, that on_when does not hold. Where both hold, off wins.

*min_on*
	A driven output stays on for this long, unless its reading goes missing. Default: 0.

*min_off*
	It stays off for this long. For a driven output, that also counts from the daemon's start. Default: 0.

*interlock*
	An output that is never on together with this one, by its name or number. Several have commas between them.

# [probe DISPLAY ID]

A thermometer's name and correction. An ID looks like 28-0000075a3f1c, and orbitalctl probes lists them.

*name*
	For {probe:NAME} and Home Assistant. No two probes of a display share one.

*offset*
	°C to add to each reading. It applies to pages, methods and topics alike. Takes -50 to 50. Default: 0.

# [thermostat DISPLAY NAME]

Holds a temperature with one or two outputs; see Control.

*sensor*
	The temperature, such as {probe:beer}. While it is missing, both outputs are off. Required.

*heat*
	The output that heats, by its name or number.

*cool*
	The output that cools. A thermostat needs either, or both.

*target*
	The set point, until somebody changes it; by default 20 °C or 68 °F. All temperatures are in the daemon's temperature_unit.

*mode*
	What it may do, until somebody changes it; by default all that its outputs allow. Takes off, heat, cool or heat_cool.

*min*
	The lowest set point; by default 5 °C or 41 °F, or a lower target.

*max*
	The highest; by default 35 °C or 95 °F, or a higher target.

*step*
	What lies between set points. Default: 0.5.

*hysteresis*
	It heats from this far below the set point up to it, and cools from this far above down to it. Default: 0.5.

*changeover*
	The time from the end of heating to the start of cooling, and the other way round. Default: 0.

# [key DISPLAY LETTER]

A key's name, and what it does. Keys are A to Y, and work without this section.

*name*
	The name in its events; by default its letter. No two keys of a display share one.

*action*
	What it does to the display; menu opens the configured menu. Takes none, next_page, previous_page, dismiss, backlight or menu. Default: none.

*role*
	What it does in a menu or a question; by default its label or the model decides. Takes none, up, down, left, right, enter or back.

*code*
	The key of an input device that presses this one, by the kernel's name, such as KEY_F1, or its number.

*gpo*
	An output to switch, by its number or name.

*state*
	What the gpo is switched to; by default it toggles. Takes on, off or toggle.

*pulse*
	Pulses the gpo for this long instead.

*page*
	The name of a page to show.

*notify*
	A text to show as a notification, with placeholders.

*set*
	The name of a setting to change.

*to*
	What it is set to, such as {value:target} + 0.5.

*publish*
	A topic to publish on.

*payload*
	The message; by default a key's or a rule's name, an item's label, or what was chosen.

*payload_template*
	The message, with placeholders, and {chosen} in an item. In JSON, what they insert is escaped.

*retain*
	The broker keeps the message. Default: no.

# [page DISPLAY NAME]

A page that needs no client. NAME is any printable text without /, + or #. In its keys, N is a row's number.

*priority*
	Pages of the highest priority take turns. Takes -1000 to 1000. Default: 0.

*duration*
	The length of its turn; by default 5, or as long as its text needs.

*when*
	The page takes turns only while this condition holds, as in {value:door} = Open.

*hidden*
	The page takes no turn, and shows only when a key, a rule or a client asks for it. Default: no.

*light*
	The light while the page shows. With on, backlight_timeout does not apply. Takes auto, on or off. Default: auto.

*cursor*
	A cursor while the page shows. Takes off, underline, block or both. Default: off.

*cursor_row*
	Its row. Takes 1 to 6. Default: 1.

*cursor_col*
	Its column. Takes 1 to 40. Default: 1.

*rowN*
	Text, which takes placeholders such as {time:%H:%M}.

*rowN_col*
	The first column. Takes 1 to 40. Default: 1.

*rowN_width*
	How many columns; by default to the row's end. Takes 1 to 40.

*rowN_align*
	Where short text goes. Takes left, center or right. Default: left.

*rowN_scroll*
	Scrolls text that is too long, which is otherwise cut. Default: yes.

*barN*
	A bar for this number or placeholder. Its min and max take placeholders too. An upward bar stands on row N.

*barN_min*
	The value of an empty bar. Default: 0.

*barN_max*
	The value of a full bar. Default: 100.

*barN_col*
	The first column. Takes 1 to 40. Default: 1.

*barN_width*
	How many columns; by default to the row's end, or one for an upward bar. Takes 1 to 40.

*barN_height*
	How many rows, for an upward bar; by default it reaches the top. Takes 1 to 6.

*barN_direction*
	Which way it grows. Takes right, left or up. Default: right.

*barN_narrow*
	Makes it two pixels thick. Default: no.

*digitsN*
	Tall digits with their top on row N: 0 to 9, :, ., - and blank.

*digitsN_size*
	Two rows tall, or four. Takes medium or large. Default: medium.

*digitsN_col*
	The first column. Takes 1 to 40. Default: 1.

*digitsN_width*
	How many columns; by default as many as the text takes. Takes 1 to 40.

# [field DISPLAY PAGE NAME]

One field of a page. Later fields are drawn over earlier ones.

*type*
	By default bar with a value, digits with a size, cell with pixels, and else text. Takes text, bar, digits, cell or graph.

*text*
	The text, or the digits.

*value*
	A bar's number. For a graph, the name of a [value] with history.

*min*
	The value of an empty bar: by default 0, or in a graph the lowest.

*max*
	The value of a full bar: by default 100, or in a graph the highest.

*row*
	Its row, or the one that an upward bar or a graph stands on. Text without it fills the page. Takes 1 to 6.

*col*
	Its first column. Takes 1 to 40.

*width*
	How many columns. Takes 1 to 40.

*height*
	How many rows, for a bar or a graph. Takes 1 to 6.

*align*
	Where short text goes. Takes left, center or right. Default: left.

*scroll*
	With no, text that is too long is cut.

*direction*
	Which way a bar grows. Takes right, left or up. Default: right.

*narrow*
	Makes a bar two pixels thick. Default: no.

*size*
	Digits are two rows tall, or four. Takes medium or large. Default: medium.

*pixels*
	A cell's 8 rows, as a glyph has them.

*char*
	What stands for a cell in screen.

# [glyph DISPLAY CHAR]

Gives a character a picture of your own. CHAR is the character, or its code as in U+E000.

*pixels*
	8 rows with blanks between them: numbers from 0 to 31, or pictures such as .X.X.. Required.

# [item DISPLAY PATH]

An item of the display's menu. A path such as Lights/Porch makes the tree, and the file gives the order.

*type*
	What the item is; by default action, or what suits a setting. brightness, contrast, pages and about take no other key. Takes action, toggle, choice, number, brightness, contrast, pages or about.

*gpo*
	An output to switch, by its number or name.

*state*
	What the gpo is switched to; by default it toggles. Takes on, off or toggle.

*pulse*
	Pulses the gpo for this long instead.

*page*
	The name of a page to show.

*notify*
	A text to show as a notification, with placeholders.

*set*
	The name of a setting to change.

*to*
	What it is set to, such as {value:target} + 0.5.

*publish*
	A topic to publish on.

*payload*
	The message; by default a key's or a rule's name, an item's label, or what was chosen.

*payload_template*
	The message, with placeholders, and {chosen} in an item. In JSON, what they insert is escaped.

*retain*
	The broker keeps the message. Default: no.

*value*
	The name of a [value], which shows at the right and is where an editor begins. If it is a setting, the item changes it, and takes its type and range.

*confirm*
	Asks before it acts. Default: no.

*options*
	A choice's names, up to 64, with commas between them.

*min*
	A number's lowest value: up to 10⁹ either way, with at most 6 decimals. Default: 0.

*max*
	Its highest. Default: 100.

*step*
	What lies between its values. Default: 1.

# [rule DISPLAY NAME]

Acts when something happens; see Control.

*when*
	A condition. The rule acts when it becomes true; with on, only while it is.

*on*
	The name of a value. The rule acts at each of its readings, even an equal one.

*delay*
	It acts only once when has held for this long, or this long after the last reading of on. Default: 0.

*every*
	It acts again at this interval while when holds; without when, always. Default: 0.

*gpo*
	An output to switch, by its number or name.

*state*
	What the gpo is switched to; by default it toggles. Takes on, off or toggle.

*pulse*
	Pulses the gpo for this long instead.

*page*
	The name of a page to show.

*notify*
	A text to show as a notification, with placeholders.

*set*
	The name of a setting to change.

*to*
	What it is set to, such as {value:target} + 0.5.

*publish*
	A topic to publish on.

*payload*
	The message; by default a key's or a rule's name, an item's label, or what was chosen.

*payload_template*
	The message, with placeholders, and {chosen} in an item. In JSON, what they insert is escaped.

*retain*
	The broker keeps the message. Default: no.

; end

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
