"""The loop's longest turn, a pulse's lateness and the peak memory, under the worst loads."""

import json
import multiprocessing
import sys
import time
from contextlib import contextmanager

from harness import BUILD, Client, Lab
from harness.extremes import (LONG, MAX_CLIENTS, attempt, fill_bars, fill_content, fill_menus,
                              fill_sockets, large_configuration, line, peak_memory, wide_displays)
from report import print_head, print_row

PULSE = 0.02


class Subject:
    """
    A daemon and a client. One more display, `pin`, is behind a port, so that its output can be
    timed. With `large`, the daemon has a broker and a large configuration.
    """

    def __init__(self, lab, displays, large):
        self.displays = displays
        self.broker = lab.broker() if large else None
        self.pin = lab.display()
        self.common = [self.pin.section("pin", probe_interval=0, check_interval=0)]
        self.common += [self.broker.section(base_topic="b")] if large else []
        self.sections = (large_configuration if large else wide_displays)(displays)
        self.meter = lab.directory / "longest-turn"
        self.meter.write_bytes(bytes(8))
        env = {"LD_PRELOAD": str(BUILD / "tests/turn-meter.so"), "TURN_METER": str(self.meter)}
        self.daemon = lab.daemon(*self.common, *self.sections, env=env).wait_online()
        self.client = self.daemon.client()
        if large:
            self.mqtt = self.broker.client("b/+/reply/list")
            self.broker.client(f"b/d{displays - 1}/image").wait(f"b/d{displays - 1}/image")

    def take_longest_turn(self):
        """In seconds of processor time, since the last call; see turn_meter.c."""
        with open(self.meter, "r+b") as meter:
            longest = int.from_bytes(meter.read(8), sys.byteorder)
            meter.seek(0)
            meter.write(bytes(8))
        assert longest > 0, "the meter has seen no poll"
        return longest / 1e9


def dropped_characters(subject, client, size):
    for n in range(320 * size):
        attempt(client, "text", display="d0", page=f"p{n // 160}", row=n // 40 % 4 + 1,
                col=n % 40 + 1, width=1, text="x" + "\x7f" * 65000)


def marks(subject, client, size):
    for text in ["a" + "\u302e" * 10000 + "\u1b44" * 10000, "é" * 32000, "한" * 21000] * size:
        attempt(client, "text", display="d0", text=text)
        client.send(b'{"method":"text","params":{"display":"d0","text":"%s"}}\n'
                    % (b"\xe9" * 65000))


def batches(subject, client, size):
    for n in range(60):
        client.call("digits", display="d0", row=n // 40 * 2 + 1, col=n % 40 + 1, width=1,
                    text="1" * 4096)
    for _ in range(size):
        client.send(line([{"id": 0, "method": "status", "params": {"display": "d0"}}] * 1024))
        client.receive()


def many_fields(subject, client, size):
    fields = [dict(row=n // 40 % 4 + 1, col=n % 40 + 1, width=1, text="é") for n in range(1400)]
    for n in range(64 * size):
        client.send(line({"id": 0, "method": "page", "params": dict(
            display=f"d{n // 63 % 2}", page=f"p{n % 63}", fields=fields)}))
        client.receive()
    client.call("gpo", display="d0", number=1, state="toggle")


def slow_pages(subject, client, size):
    fill_bars(client, subject.displays)
    for n in range(128):
        client.call("text", display="d0", row=n % 4 + 1, col=n // 4 + 1, width=1,
                    text="א" + "(" * 62 + "." * 3900 + ")" * 62)
    for _ in range(size):
        client.call("list")
        time.sleep(0.4)


def subscribers(subject, client, size):
    readers = [subject.daemon.client().subscribe("state", "value") for _ in range(25 * size)]
    for row in range(1, 5):
        client.call("text", display="d0", row=row, text=LONG)
    for n in range(3):
        client.call("set", display="d0", brightness=n)
        subject.mqtt.publish("house/hall/sensors", json.dumps({"temperature": n}))
        time.sleep(0.3)
        for reader in readers:
            reader.socket.recv(2**20)


def full_displays(subject, client, size):
    fill_content(client)
    for _ in range(size):
        client.call("gpo", display="d0", number=1, state="toggle")
        time.sleep(0.25)


def listing(subject, client, size):
    fill_content(client)
    for _ in range(size):
        client.call("list")
        subject.mqtt.publish("b/d0/call/list")
        subject.mqtt.take("b/d0/reply/list")


def reloading(subject, client, size):
    fill_content(client)
    client.subscribe("state")
    for _ in range(size):
        client.call("reload")
        client.event("state", display="d0")
        client.inbox.clear()


def replacing(subject, client, size):
    fill_content(client)
    others = wide_displays(1) + wide_displays(subject.displays - 1, prefix="other")
    for _ in range(size):
        for sections in others, subject.sections:
            subject.daemon.reload(*subject.common, *sections)
            time.sleep(0.5)


def republishing(subject, client, size):
    fill_content(client)
    subject.mqtt.publish("homeassistant/status", "online")
    time.sleep(6)
    client.call("purge")
    client.call("reload")
    time.sleep(4)


def everything(subject, client, size):
    fill_content(client)
    fill_menus(client, subject.displays)
    fill_sockets(subject.daemon, MAX_CLIENTS - 2)
    for _ in range(size):
        client.call("gpo", display="d0", number=1, state="toggle")
        client.call("reload")
        time.sleep(0.25)


# Each with its number of displays, at the usual size and at the limits, and Subject's `large`.
LOADS = [
    (dropped_characters, 1, 1, False),
    (marks, 1, 1, False),
    (batches, 1, 1, False),
    (many_fields, 2, 2, False),
    (slow_pages, 6, 63, False),
    (subscribers, 1, 1, True),
    (full_displays, 6, 63, True),
    (listing, 6, 63, True),
    (reloading, 6, 63, True),
    (replacing, 6, 63, True),
    (republishing, 6, 63, True),
    (everything, 6, 63, True),
]


def pulse(path, started, over):
    client = Client(path)
    started.set()
    while not over.is_set():
        client.call("gpo", display="pin", number=1, pulse=PULSE)
        while client.call("status", display="pin")["gpo"][0]:
            time.sleep(PULSE / 4)


@contextmanager
def pulses(daemon):
    """Another process pulses the output meanwhile, without a pause."""
    started, over = multiprocessing.Event(), multiprocessing.Event()
    pulser = multiprocessing.Process(target=pulse, args=(daemon.socket_path, started, over))
    pulser.start()
    started.wait()
    try:
        yield
        time.sleep(0.3)  # for the save and the events that follow
    finally:
        over.set()
        pulser.join()


def measure(load, displays, large, size):
    """The longest turn and the latest end of a pulse in ms, and the peak memory in MiB."""
    with Lab(show_logs=False) as lab:
        subject = Subject(lab, displays, large)
        subject.take_longest_turn()
        with pulses(subject.daemon):
            load(subject, subject.client, size)
        changes = subject.pin.switchings(1)
        lengths = [end - start for (start, on), (end, _) in zip(changes, changes[1:]) if on]
        return (subject.take_longest_turn() * 1000, (max(lengths) - PULSE) * 1000,
                peak_memory(subject.daemon) / 2**20)


def bounds(scale):
    print_head("worst of the loads", "longest turn, ms", "a pulse's lateness, ms", "peak MiB")
    for name, column, size in ("usual size", 0, 1), ("at the limits", 1, max(round(10 * scale), 1)):
        results = {load.__name__: measure(load, displays[column], large, size)
                   for load, *displays, large in LOADS}
        print_row(name, *["%.1f (%s)" % max(zip(figures, results))
                          for figures in zip(*results.values())])
