"""What is measured of orbitald alone: floods, many displays and many clients."""

import json
import multiprocessing
import random
import threading
import time
from contextlib import contextmanager

from contenders import discard_input
from harness import Client, Lab
from meters import BYTE_TIME, cpu_seconds, resident_megabytes, sleep_until


def line(method, **params):
    return json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params},
                      separators=(",", ":")).encode() + b"\n"


def full_screen(n, **params):
    """No cell is as it is for any nearby n."""
    return line("text", text="\n".join([chr(ord("a") + n % 23) * 20] * 4), **params)


def pipeline(client, requests):
    """Sends them all at once. Returns when the last answer came."""
    sender = threading.Thread(target=client.socket.sendall, args=[b"".join(requests)])
    sender.start()
    unanswered = len(requests)
    while unanswered:
        answers = client.socket.recv(1 << 20)
        assert answers and b"error" not in answers, answers[:200]
        unanswered -= answers.count(b"\n")
    answered = time.monotonic()
    sender.join()
    return answered


@contextmanager
def one_display():
    with Lab(show_logs=False) as lab:
        display = lab.display()
        yield lab.daemon(display.section()).wait_online(), display


def requests_per_second(count):
    requests = [line("text", row=n % 4 + 1, text=f"Reading number {n}") for n in range(count)]
    with one_display() as (daemon, _):
        start = time.monotonic()
        return count / (pipeline(daemon.client(), requests) - start)


def last_update_ms(samples):
    """From the answer to a flood's last request until it shows; each is a whole new screen."""
    times = []
    with one_display() as (daemon, display):
        client = daemon.client()
        for n in range(samples):
            last = "XY"[n % 2] * 20
            flood = [full_screen(i) for i in range(20000 + 500 * n)]
            answered = pipeline(client, flood + [line("page", rows=[last] * 4)])
            time.sleep(0.15)
            display.wait_rows(*[last] * 4)
            times.append((display.screen_changed_at - answered) * 1000)
    return times


def flood_for_ever(path):
    client = Client(path)
    requests = [full_screen(n) for n in range(23000)]
    while True:
        pipeline(client, requests)


def output_in_flood_ms(samples):
    times = []
    chance = random.Random(1)
    with one_display() as (daemon, display):
        flooder = multiprocessing.Process(target=flood_for_ever, args=[daemon.socket_path])
        flooder.start()
        client = daemon.client()
        for n in range(samples):
            time.sleep(0.05 + chance.random() * 0.05)
            sent = time.monotonic()
            client.call("gpo", number=1, state=n % 2 == 0)
            time.sleep(0.01)
            display.wait(outputs=[n % 2 == 0] + [False] * 5)
            times.append((display.output_changed_at - sent) * 1000)
        assert flooder.is_alive()
        flooder.terminate()
        flooder.join()
    return times


def paced(daemon, rate, seconds, step):
    """Calls step(n) so many times a second. Returns the daemon's share of a core meanwhile."""
    start, cpu = time.monotonic(), cpu_seconds(daemon.pid)
    for n in range(int(rate * seconds)):
        step(n)
        sleep_until(start + (n + 1) / rate)
    return (cpu_seconds(daemon.pid) - cpu) / (time.monotonic() - start)


def many_displays(count, seconds):
    """Returns the share of a core, the least busy wire's share of its speed, and megabytes."""
    with Lab(show_logs=False) as lab:
        displays = [lab.display() for _ in range(count)]
        daemon = lab.daemon(*[d.section(f"d{i}") for i, d in enumerate(displays)]).wait_online()
        client = daemon.client()
        rounds = [b"".join(full_screen(n, display=f"d{i}") for i in range(count))
                  for n in range(23)]

        def step(n):
            client.send(rounds[n % len(rounds)])
            discard_input(client.socket)

        def read():
            return [(time.monotonic(), display.byte_count) for display in displays]

        before = read()
        share = paced(daemon, 30, seconds, step)  # the wire carries 24 screens a second
        wire = min((bytes - old) * BYTE_TIME / (now - then)
                   for (then, old), (now, bytes) in zip(before, read()))
        return share, wire, resident_megabytes(daemon.pid)


def microseconds_per_request(count, seconds):
    """So many clients, all subscribed to keys, share 1,000 requests a second."""
    with one_display() as (daemon, _):
        clients = [daemon.client().subscribe("key") for _ in range(count)]

        def step(n):
            clients[n % count].call("text", row=n % 4 + 1, text=f"Reading number {n}")

        return paced(daemon, 1000, seconds, step) * 1000
