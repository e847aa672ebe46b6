"""A network between a client and a broker, both on loopback, that a test can spoil."""

import select
import socket
import threading
import time
from collections import namedtuple
from contextlib import suppress

from .process import free_port

UNACCEPTABLE_VERSION = bytes.fromhex("20 02 00 01")  # the CONNACK of MQTT 3.1.1
POLL_TIME = 0.02
CONNACK, PUBLISH, PUBACK, SUBSCRIBE, SUBACK = 2, 3, 4, 8, 9


class Packet(namedtuple("Packet", "header body")):
    """An MQTT packet: its first byte, and what follows its length."""

    @property
    def kind(self):
        return self.header >> 4

    def __bytes__(self):
        length, size = bytearray(), len(self.body)
        while size > 127:
            length.append(size & 127 | 128)
            size >>= 7
        return bytes([self.header, *length, size]) + self.body


def take_packets(data):
    """Removes the whole packets from a bytearray, and yields them."""
    while True:
        size = 0
        for start, byte in enumerate(data[1:5], 2):
            size |= (byte & 127) << 7 * (start - 2)
            if byte < 128:
                break
        else:
            return
        if len(data) < start + size:
            return
        yield Packet(data[0], bytes(data[start:start + size]))
        del data[:start + size]


class Proxy:
    """
    A context manager. To MQTT 5 it can act as an older broker does: with `v5` it will "pass" it
    on, "refuse" it, or just "close". While `stalled`, it reads nothing from the client.
    It closes the next `closes` connections unanswered, as if its broker were away.

    `upstream` and `downstream` are given each Packet on its way to the broker or the client. They
    return the packet to send on, or None, and may call to_client() and to_broker().
    """

    def __init__(self, broker, v5="pass", upstream=None, downstream=None):
        self._hooks = upstream, downstream
        self.v5 = v5
        self.stalled = False
        self.closes = 0
        self.versions = []  # the protocol level of each CONNECT: 5, or 4 for 3.1.1
        self.times = []  # and when it came
        self._broker = broker
        self._is_cut = False
        self._is_open = True
        self._fatal = None
        self.port = free_port()
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._is_open = False
        self._thread.join()
        self._listener.close()

    def section(self, **keys):
        return self._broker.section(port=self.port, **keys)

    def cut(self):
        """Ends the connection that it carries. The next one is sound."""
        self._is_cut = True

    def lose(self, data):
        """Ends the connection when the client next sends these bytes, which do not arrive."""
        self._fatal = data

    def to_client(self, packet):
        self._client.sendall(bytes(packet))

    def to_broker(self, packet):
        self._server.sendall(bytes(packet))

    def _serve(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                self.stalled = self._is_cut = False
                with client, suppress(OSError, ValueError):
                    self._greet(client)

    def _greet(self, client):
        connect = client.recv(65536)
        self.times.append(time.monotonic())
        self.versions.append(connect[connect.index(b"MQTT") + 4])
        if self.closes > 0:
            self.closes -= 1
        elif self.versions[-1] != 5 or self.v5 == "pass":
            with socket.create_connection(("127.0.0.1", self._broker.port)) as broker:
                broker.sendall(connect)
                self._carry(client, broker)
        elif self.v5 == "refuse":
            client.sendall(UNACCEPTABLE_VERSION)

    def _carry(self, client, broker):
        self._client, self._server = client, broker
        upward, downward = bytearray(), bytearray()
        while self._is_open and not self._is_cut:
            for source in select.select([broker] if self.stalled else [client, broker], [], [],
                                        POLL_TIME)[0]:
                data = source.recv(65536)
                if not data:
                    return
                if source is broker:
                    self._forward(data, downward, self._hooks[1], client)
                elif self._fatal and self._fatal in data:
                    self._fatal = None
                    return
                elif not self.stalled:
                    self._forward(data, upward, self._hooks[0], broker)

    @staticmethod
    def _forward(data, pending, hook, sink):
        if hook:
            pending += data
            data = b"".join(map(bytes, filter(None, map(hook, take_packets(pending)))))
        sink.sendall(data)
