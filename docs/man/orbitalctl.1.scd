orbitalctl(1)

# NAME

orbitalctl - control Matrix Orbital displays through orbitald

# SYNOPSIS

*orbitalctl* [_option_...] _verb_ [_argument_...]

# DESCRIPTION

*orbitalctl* sends requests to *orbitald*(8), over its socket or through an
MQTT broker. The socket is open to root and the group *orbitald*.

Options go before or after the verb. A word is an option only if it begins with
two dashes and a letter, or is *-d* or *-h*; after *--*, nothing is. Text that
is left out, or given as *-*, is read from standard input. Rows, columns and
outputs count from 1, and times are in seconds unless they have a unit: *ms*,
*s*, *m*, *h* or *d*.

# VERBS

A dash does for the underscore in a verb, and the word *set* may be left out.

; generated: verbs

*text* [TEXT...]
	Shows text on the whole page, or on one row.

	*--follow*
		Shows each line of standard input as it comes.

	*--row* N
		Fills this row and leaves the others.

	*--col* N
		The first column. (1)

	*--width* N
		How many columns; by default to the row's end.

	*--align* left|center|right
		Where short text goes. (left)

	*--no-scroll*
		Turns off: Scrolls text that is too long, which is otherwise cut.

	*--page* PAGE
		The page, which is made if need be. (main)

*bar* VALUE
	Draws a bar, to the nearest pixel.

	*--min* N
		The value of an empty bar. (0)

	*--max* N
		The value of a full bar. (100)

	*--row* N
		Its row, by default the first; or the one that an upward bar stands on, by default the last.

	*--col* N
		The first column. (1)

	*--width* N
		How many columns; by default to the row's end, or one for an upward bar.

	*--height* N
		How many rows, for an upward bar; by default it reaches the top.

	*--direction* right|left|up
		Which way it grows. (right)

	*--narrow*
		Makes it two pixels thick.

	*--page* PAGE
		The page, which is made if need be. (main)

*digits* [TEXT...]
	Shows tall digits. They replace the digits that began at the same place.

	*--size* medium|large
		Two rows tall, or four. (medium)

	*--row* N
		The top row; by default the first.

	*--col* N
		The first column. (1)

	*--width* N
		How many columns; by default as many as the text takes.

	*--page* PAGE
		The page, which is made if need be. (main)

*clear*
	Empties the page, or blanks one row.

	*--row* N
		Blanks only this row.

	*--page* PAGE
		The page, which is made if need be. (main)

*glyph* CHAR [ROW...]
	Gives a character a picture of your own.

*glyphs*
	Lists the characters that have a picture of their own.

*page* PAGE [ROW...]
	Makes or replaces a page in one step.

	*--fields* JSON
		In place of rows: fields, each with its type.

	*--priority* N
		Pages of the highest priority take turns.

	*--duration* SECONDS
		The length of its turn.

	*--lifetime* SECONDS
		Removes it after this long.

	*--when* WHEN
		The page takes turns only while this condition holds.

	*--hidden*
		The page keeps its place, but takes no turn.

	*--light* auto|on|off
		The light while the page shows. (auto)

	*--cursor* JSON
		A cursor while the page shows.

*get_page* [PAGE]
	Returns the parameters that page would take to make this page again. That holds for a page of the configuration too.

*pages*
	Lists the pages.

*show_page* PAGE
	Shows a page now, whatever its priority, for one turn.

	*--duration* SECONDS
		Keeps it for at least this long.

*next_page*
	Turns to the next page of the highest priority. It stays for at least 30 s.

*previous_page*
	Turns to the previous page, likewise.

*preview* [ROW...]
	Returns what a page would look like, and changes nothing.

	*--fields* JSON
		In place of rows, as for page.

	*--glyphs* JSON
		Pictures to use, besides the display's.

	*--when* WHEN
		A condition to test.

	*--svg*
		Adds a picture.

*remove_page* PAGE
	Removes a page. main and the pages of the configuration stay, and lose what clients gave them; one of the configuration that has nothing to lose is denied.

*notify* [TEXT...]
	Covers the pages with a message and lights the display, then gives both back.

	*--duration* SECONDS
		How long it shows. (5)

	*--hold*
		Keeps it until it is dismissed.

	*--priority* N
		The highest shows first. (0)

	*--flash*
		Flashes the light.

	*--tag* TAG
		Replaces the notification that has this tag.

*dismiss*
	Ends the notification that is showing.

	*--tag* TAG
		Ends the one that has this tag.

*value* NAME [PAYLOAD...]
	Gives a value its payload, as a message would, or changes a setting.

*values*
	Lists the values, and why any is missing. It also explains the configuration's expressions.

*hook* TOKEN
	Gives a payload to the values that have this hook.

	*--value* VALUE
		The payload.

*history* NAME
	Gives a value's numbers over the span of its history, which ends now.

	*--points* N
		Into how many equal parts the span is cut. (240)

*placeholders*
	Lists placeholders that a display's pages can use.

*ask* QUESTION [CHOICE...]
	Asks a question on the display, and replies with the answer.

	*--type* key|confirm|choice|number|text|code|ipv4|ipv6
		What to ask for; by default choice with options, and else confirm.

	*--min* N
		The lowest number, or the shortest text or code.

	*--max* N
		The highest number, or the longest text or code.

	*--step* N
		Between numbers. (1)

	*--characters* CHARACTERS
		Those that a text or code may have.

	*--value* VALUE
		The answer to begin with.

	*--timeout* SECONDS
		Gives up after this long without a key; 0 for never, on the socket only. (30)

	*--tag* TAG
		A name for close_menu.

*menu* TITLE ID LABEL...
	Shows a menu, and replies when it closes.

	*--timeout* SECONDS
		Gives up after this long without a key; 0 for never, on the socket only. (30)

	*--tag* TAG
		A name for close_menu.

	*--at* AT
		The id of the item to begin at.

*update_menu* TAG
	Changes a menu that is open, and keeps the user's place.

	*--title* TITLE
		Its new title.

	*--items* JSON
		Its new tree of items.

	*--at* AT
		The id of the item to go to.

*close_menu* TAG
	Ends a menu or a question.

*list*
	Lists the displays.

*status*
	Describes the display.

*screen*
	Returns what the display shows.

	*--pixels*
		Adds the pixels.

	*--svg*
		Adds a picture.

*sync*
	Replies once all that was accepted has left for the display. It does not wait for what a data lock holds back, or for a brightness or contrast that is settling.

*set* [SETTING VALUE...]
	Changes the light, contrast, cursor or rotation of pages.

	*--backlight* on|off
		The light.

	*--brightness* N
		A VFD has four levels.

	*--contrast* N
		A VFD has none.

	*--cursor* off|underline|block|both
		The cursor's look.

	*--rotate* on|off
		Whether pages take turns.

*gpo* OUTPUT STATE
	Switches or pulses an output. It replies once the command has left. Off is accepted even while the display is away. A driven output is denied, and on within min_off is busy.

*probes*
	Lists the thermometers and their readings.

	*--fresh*
		Searches and measures first.

*remove_probe* ID
	Forgets a thermometer that has gone for good. Its topics and its Home Assistant sensor go too. One that is still on the bus is found again, and one with a [probe] section is denied.

*press* KEY
	Presses a key of a simulated display.

	*--duration* SECONDS
		How long it is held. (0.1)

	*--release*
		Lets go of a key that an earlier call is holding, in place of pressing it.

*simulate* PROBE [CELSIUS]
	Sets a thermometer of a simulated display. It replies as probes does, once the daemon has read them all.

*subscribe* [EVENT...]
	Sends this client events, of one display or of all. They replace any that it asked for before. Socket only.

*commands*
	Lists the display's own commands. It is always allowed.

*command* NAME [ARG...]
	Runs one of the display's own commands.

	*--confirm*
		Runs it although it is dangerous.

*onewire* [HEX]
	Makes one raw 1-Wire transaction.

	*--send-bits* N
		How many of their bits; by default all.

	*--receive-bits* N
		How many bits to read. (0)

	*--no-reset*
		Turns off: Resets the bus first.

	*--add-crc*
		Adds a CRC to what is sent.

	*--check-crc*
		Checks the CRC of what is read.

*put_codes* CODE...
	Shows codes of the character ROM as they are. Like a command that draws, it has the screen until the next write of content.

	*--row* N
		Their row. (1)

	*--col* N
		The first column. (1)

*trace*
	Sends this client the bytes to and from a display, or all, for a bug report. The trace events replace its subscription; see Tracing. Socket only.

*reload*
	Rereads the configuration. A bad file is refused with its mistakes, and the old one stays.

*schema*
	Returns the configuration's sections and keys, as JSON Schema. It is always allowed.

*get_config*
	Returns managed.conf, and the sections of all files.

*set_config* [TEXT...]
	Checks, writes and applies managed.conf in one step. With any mistake nothing changes, and the error has them in data.mistakes.

	*--revision* REVISION
		From get_config.

	*--check*
		Only checks the text.

*peek* TOPIC
	Waits for one message on a topic, to show what a [value] would get. A retained message comes at once. A topic that can carry a code from the keypad is passed over.

	*--timeout* N
		How many seconds to wait. (10)

*purge*
	Clears all that the daemon has retained on the broker. Home Assistant then forgets it, and it leaves the broker until the next reload or start. The reply comes once the broker has cleared the topics.

*call* METHOD [JSON]
	Calls any method, and prints its result as JSON.

*watch*
	Follows the display live, and works a simulated one's keypad.

	*--text*
		Draws text even where there is room for pixels.

*scan*
	Looks for displays on this machine's ports. It needs no daemon, and writes to no port.

*selftest*
	Checks the display with you, and prints the configuration that it needs. It saves nothing in the display.

	*--outputs*
		Also offers to switch each output on for a second.

*keys*
	Has you press each key, and prints the keypad's configuration.

; end

# OPTIONS

; generated: options

*--display* NAME
	Which display, if there are several (also -d).

*--json*
	Prints the result, the error or each event as a line of JSON.

*--socket* PATH
	By default $ORBITALD_SOCKET, or /run/orbitald/orbitald.sock.

*--mqtt* URL
	Goes through a broker: mqtt[s]://[USER@]HOST[:PORT]/BASE_TOPIC.

*--password-file* FILE
	Holds the broker's password; by default $ORBITALD_PASSWORD.

*--ca-file* FILE
	The authority to trust; by default the system's.

*--cert-file* FILE
	A certificate to show the broker.

*--key-file* FILE
	That certificate's key.

*--timeout* SECONDS
	How long to wait for an answer; by default 15.

*--help*
	Explains the program, or a verb (also -h).

*--version*
	Prints the version.

; end

# ENVIRONMENT

*ORBITALD_SOCKET*
	Stands for *--socket*.

*ORBITALD_PASSWORD*
	The password for the broker, unless *--password-file* is given.

*NO_COLOR*
	Makes *watch* draw without colours.

# EXIT STATUS

0 when done, 1 when refused or when a question gets no answer or "no",
2 for wrong usage, and 3 when the daemon cannot be
reached or does not answer.

# SEE ALSO

*orbitald*(8), *orbitald.conf*(5)

The manual, with examples, begins at _/usr/share/doc/orbitald/README.md_.
