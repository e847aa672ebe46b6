orbitalctl(1)

# NAME

orbitalctl - control Matrix Orbital displays through orbitald

# SYNOPSIS

*orbitalctl* [_option_...] _verb_ [_argument_...]

# DESCRIPTION

*orbitalctl* sends one request to *orbitald*(8), over its socket or through an
MQTT broker. The socket is open to root and the group *orbitald*.
*orbitalctl* _verb_ *--help* lists a verb's own options.

Options go before or after the verb. A word is an option only if it begins with
two dashes and a letter, or is *-d* or *-h*; after *--*, nothing is. Text that
is left out, or given as *-*, is read from standard input. Rows, columns and
outputs count from 1, and times are in seconds.

# VERBS

*text* [_text_...]
	Show text on the whole page, or with *--row* on one row.

*bar* _value_
	Draw a bar, from 0 to 100 unless told.

*digits* [_text_...]
	Show tall digits.

*clear*
	Empty the page, or with *--row* blank one row.

*glyph* _char_ [_row_...]
	Give a character a picture of 8 rows, or its usual look again.

*page* _page_ [_row_...]
	Make or replace a page.

*pages*, *show_page* _page_, *remove_page* _page_
	List the pages, show one now, or remove one. A dash does for the underscore.

*notify* [_text_...], *dismiss*
	Cover the pages with a message for a while, or end that early.

*list*, *status*
	List the displays, or describe one.

*screen*
	Print what the display shows; with *--svg*, as a picture.

*watch*
	Draw the live display until Ctrl-C, or into a pipe print each change. On a
	simulated display, A to Y press its keys.

*sync*
	Wait until all that was accepted has left for the display.

*set* _setting_ _value_...
	Change *backlight*, *brightness*, *contrast*, *cursor* or *rotate*.

*gpo* _number_ *on*|*off*|*toggle*|*pulse* _seconds_
	Switch an output.

*probes*
	List the thermometers and their readings.

*remove_probe* _id_
	Forget a thermometer that has gone for good.

*press* _key_
	Press a key of a simulated display.

*subscribe* [_event_...]
	Print events as they come. Not over MQTT.

*commands*, *command* _name_ [_arg_...]
	List the display's own commands, or run one. Arguments are numbers (80 or
	0x50) and texts. The dangerous commands need *--confirm*.

*onewire* [_hex_]
	Make one raw 1-Wire transaction.

*reload*
	Reread the configuration. A file with mistakes is refused.

*purge*
	Clear all that the daemon has retained on the broker.

*call* _method_ [_json_]
	Call any method, and print its result as JSON.

*scan*
	List this machine's serial ports and I2C buses, with configuration lines for
	those that look like a display. It needs no daemon and writes to no port.

# OPTIONS

*-d*, *--display* _name_
	Which display, if there are several.

*--json*
	Print the result, the error or each event as one line of JSON.

*--socket* _path_
	The daemon's socket, in place of _/run/orbitald/orbitald.sock_.

*--mqtt* mqtt[s]://[_user_@]_host_[:_port_]/_topic_
	Go through a broker, to the daemon with that base topic.

*--password-file* _file_
	Its first line is the password for the broker.

*--ca-file* _file_
	The authority to trust, in place of the system's.

*--cert-file* _file_, *--key-file* _file_
	A client certificate and its key.

*--timeout* _seconds_
	How long to wait for an answer; 15 unless told.

*-h*, *--help*, *--version*
	Print the help, or the version.

# ENVIRONMENT

*ORBITALD_SOCKET*
	Stands for *--socket*.

*ORBITALD_PASSWORD*
	The password for the broker, unless *--password-file* is given.

*NO_COLOR*
	Makes *watch* draw without colours.

# EXIT STATUS

0 when done, 1 when refused, 2 for wrong usage, and 3 when the daemon cannot be
reached or does not answer.

# SEE ALSO

*orbitald*(8), *orbitald.conf*(5)

The manual, with examples, begins at _/usr/share/doc/orbitald/README.md_.
