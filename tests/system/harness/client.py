"""A client of the daemon's socket."""

import json
import socket
import time

from .description import description
from .support import TIMEOUT


class RpcError(Exception):
    def __init__(self, error):
        super().__init__(error)
        self.code = error["code"]
        self.message = error["message"]
        self.kind = error["data"]["kind"]
        self.data = error["data"]


def _refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


def strict_json(data):
    return json.loads(data, parse_constant=_refuse_constant)


class Client:
    """It reads only when asked to, and keeps what it was not looking for in `inbox`."""

    def __init__(self, path, checked=False):
        """With `checked`, each reply and event must fit the daemon's description."""
        self.socket = socket.socket(socket.AF_UNIX)
        self.inbox = []
        self._unread = b""
        self._last_id = 0
        self._checked = checked
        self._methods = {}  # by the ids of their requests
        try:
            self.socket.connect(str(path))
        except OSError:
            self.socket.close()
            raise

    def close(self):
        self.socket.close()

    def call(self, method, /, **params):
        """Returns the result, or raises RpcError."""
        return self.result(self.request(method, **params))

    def refused(self, method, /, **params):
        """Returns the RpcError, and fails if there is none."""
        __tracebackhide__ = True
        try:
            result = self.call(method, **params)
        except RpcError as error:
            return error
        raise AssertionError(f"{method} {params} was not refused: {result}")

    def request(self, method, /, **params):
        """Sends without waiting. Returns the id, for result()."""
        self._last_id += 1
        self.send({"jsonrpc": "2.0", "id": self._last_id, "method": method, "params": params})
        return self._last_id

    def result(self, id, timeout=TIMEOUT):
        reply = self._take(lambda message: message.get("id") == id, f"reply {id}", timeout)
        if "error" in reply:
            raise RpcError(reply["error"])
        return reply["result"]

    def subscribe(self, *events, **params):
        self.call("subscribe", events=list(events) or None, **params)
        return self

    def event(self, name, /, timeout=TIMEOUT, **wanted):
        """Takes the oldest event of that name with these parameters, and returns them all."""
        def matches(message):
            return message.get("method") == name and wanted.items() <= message["params"].items()

        return self._take(matches, f"the event {name} {wanted}", timeout)["params"]

    def events(self, name):
        """Takes all the events of that name that the daemon has sent so far."""
        self.call("list")
        taken = [message["params"] for message in self.inbox if message.get("method") == name]
        self.inbox = [message for message in self.inbox if message.get("method") != name]
        return taken

    def send(self, message):
        """Bytes go as they are; anything else as a line of JSON."""
        if isinstance(message, bytes):
            self._methods.clear()  # they may use any id again
        else:
            for each in message if isinstance(message, list) else [message]:
                if isinstance(each, dict) and "id" in each:
                    self._methods.setdefault(json.dumps(each["id"]), set()).add(
                        str(each.get("method")))
            message = json.dumps(message, ensure_ascii=False).encode() + b"\n"
        self.socket.settimeout(TIMEOUT)
        self.socket.sendall(message)

    def receive(self, timeout=TIMEOUT):
        """The next message from the socket, past `inbox`. Raises EOFError or TimeoutError."""
        while b"\n" not in self._unread:
            self.socket.settimeout(max(timeout, 0.001))
            data = self.socket.recv(65536)
            if not data:
                raise EOFError("the daemon closed the connection")
            self._unread += data
        line, self._unread = self._unread.split(b"\n", 1)
        message = strict_json(line.decode())
        for each in (message if isinstance(message, list) else [message]) * self._checked:
            self._check(each)
        return message

    def _check(self, message):
        __tracebackhide__ = True
        methods = self._methods.get(json.dumps(message.get("id")), ())
        if "method" in message:
            description().check_event(message["method"], message["params"])
        elif "result" in message and len(methods) == 1:  # a test may use one id for several
            description().check_result(*methods, message["result"])

    def _take(self, matches, what, timeout):
        __tracebackhide__ = True
        for index, message in enumerate(self.inbox):
            if matches(message):
                return self.inbox.pop(index)
        deadline = time.monotonic() + timeout
        while time.monotonic() < deadline:
            try:
                message = self.receive(deadline - time.monotonic())
            except TimeoutError:
                break
            if matches(message):
                return message
            self.inbox.append(message)
        raise AssertionError(f"waited {timeout} s for {what}; the latest were {self.inbox[-10:]}")
