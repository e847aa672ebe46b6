orbitald-web(8)

# NAME

orbitald-web - orbitald's displays in a browser, and over plain HTTP

# SYNOPSIS

*orbitald-web* [_OPTION_]...

# DESCRIPTION

*orbitald-web* is a client of *orbitald*(8) that serves a page with each
display's live picture, its controls and a page designer, and an HTTP interface
for scripts. It is turned on with

	sudo systemctl enable --now orbitald-web.socket

after which systemd starts it at the first connection to 127.0.0.1:8686. It
exits when idle.

Every request but a webhook's needs the password, as HTTP Basic with any user
name or as a Bearer token. It does not speak TLS.

# OPTIONS

*--socket* _PATH_
	The daemon's socket. The default is _/run/orbitald/orbitald.sock_.

*--listen* _ADDRESS_:_PORT_
	Listen here, and not on the socket from systemd or on 127.0.0.1:8686. An
	IPv6 address goes in brackets.

*--password-file* _FILE_
	The first line of _FILE_ is the password. A file that does not exist is
	made, with a random password.

*--allow-admin*
	Allow the admin methods, such as *command* and *reload*.

*--allow-configure*
	Allow only the admin methods with which the Set-up tab changes the
	configuration: *get_config*, *set_config* and *peek*.

*--ingress* _ADDRESS_
	Requests from this IP address need no password. It is for Home Assistant's
	ingress, or another proxy that checks who its users are.

*--idle-exit* _SECONDS_
	On a socket from systemd, exit after this long without a connection. The
	default is 60, and 0 means never.

*-v*, *--verbose*
	Log debugging messages too.

*-V*, *--version*
	Print the version and exit.

*-h*, *--help*
	Print a summary of the options and exit.

# ROUTES

*GET /*
	The page.

*POST /displays/*_NAME_*/set/*...
	Plain text, as the MQTT topics below _set/_ take it.

*POST /displays/*_NAME_*/call/*_METHOD_
	A method, with its parameters as JSON, a form or a query.

*GET* or *POST /hook/*_TOKEN_
	A webhook, for the values whose *hook* is _TOKEN_.

*GET /displays/*_NAME_*/screen.svg*
	A picture of the display.

*POST /rpc*
	JSON-RPC 2.0, as on the daemon's socket.

*GET /events*
	The daemon's events, as Server-Sent Events.

# EXIT STATUS

0 after SIGTERM, SIGINT or being idle; 1 if it cannot listen or has no usable
password file; 2 for wrong usage.

# FILES

_/var/lib/orbitald-web/password_
	The default password file. It is read at each start.

# SEE ALSO

*orbitald*(8), *orbitalctl*(1), and _web.md_ in the manual
