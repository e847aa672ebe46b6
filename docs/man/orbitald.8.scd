orbitald(8)

# NAME

orbitald - drive Matrix Orbital character displays from MQTT and a Unix socket

# SYNOPSIS

*orbitald* [*--config* _FILE_] [*--verbose*]

*orbitald* [*--config* _FILE_] *--check* [*--preview* [*--value* _NAME_=_PAYLOAD_]...]

*orbitald* *--version* | *--help*

# DESCRIPTION

*orbitald* owns one or more Matrix Orbital displays on serial, USB, I2C or TCP
links. Clients put text, bars and pages on them, switch their outputs, and
receive their key presses and temperatures, through an MQTT broker or as
JSON-RPC 2.0 on a Unix socket. *orbitalctl*(1) is a client for both.

The daemon keeps what each display should show, and sends only the difference,
as fast as the display can take it. It starts without its displays or its
broker, and finds each when it appears.

It stays in the foreground and logs to standard error, with priorities when
that is the journal.

# OPTIONS

*-c*, *--config* _FILE_
	Read _FILE_ instead of the default configuration. See *orbitald.conf*(5).

*--check*
	Read the configuration, report up to 500 mistakes as _FILE_:_LINE_: and a
	reason, and exit. No port or socket is opened, so it may be used while the
	service runs.

*--preview*
	With *--check*, also draw every configured page on standard output, and say
	whether its condition holds.

*--value* _NAME_=_PAYLOAD_
	With *--preview*, first give this payload to the value _NAME_, and print its
	text or why it is missing. It may be repeated.

*--schema*
	Print the sections and keys of the configuration, as JSON Schema.

*--openrpc*
	Print the methods and events, as an OpenRPC document.

*-v*, *--verbose*
	Log debugging messages too.

*-V*, *--version*
	Print the version and exit.

*-h*, *--help*
	Print a summary of the options and exit.

# SIGNALS

*SIGHUP*
	Reread the configuration and apply what has changed. A file with mistakes
	is refused, and the old configuration stays.

*SIGTERM*, *SIGINT*
	End pulses, save the state, tell the broker that the daemon is offline,
	and exit.

# THE SERVICE

_orbitald.service_ runs the daemon as the user *orbitald*, which is in the groups
*dialout* and *i2c*. It can write only to its two directories, and does not see
home directories: keep certificates and password files in _/etc/orbitald_,
readable by that user.

The service is ready once the socket listens. *systemctl status orbitald* names
each display and the broker. *systemctl reload orbitald* fails if the
configuration is refused. systemd restarts the daemon after a crash, or when its
loop has stood still for 30 seconds, but not after a bad configuration.

Members of the group *orbitald* may use the socket. To join it, run this and log
in again:

```
sudo adduser "$USER" orbitald
```

The reload goes through the default socket. If the configuration names another,
replace *ExecReload=* with *systemctl edit orbitald*.

# FILES

_/etc/orbitald/orbitald.conf_
	The configuration. Since it may hold a password, only root and the daemon
	can read it; _tmpfiles.d/orbitald.conf_ restores that at each boot. With a
	prefix other than _/usr_ or _/usr/local_, it is below the prefix.

_/run/orbitald/orbitald.sock_
	The socket, with mode 0660.

_/var/lib/orbitald_
	Pages, settings, output states and known probes, kept across restarts.

_/dev/matrix-orbital_, _/dev/matrix-orbital-SERIAL_
	Names that udev gives to a Matrix Orbital USB display.

# EXIT STATUS

*0*
	It was stopped by a signal, or *--check* found no mistake.

*1*
	The configuration is wrong, or the socket cannot be opened, as when another
	*orbitald* has it; or the state could not be saved at the stop.

*2*
	Wrong usage.

# SEE ALSO

*orbitalctl*(1), *orbitald.conf*(5), *systemctl*(1), *journalctl*(1)

The manual, with examples, begins at _/usr/share/doc/orbitald/README.md_.
