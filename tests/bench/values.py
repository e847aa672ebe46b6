"""What the limit of 256 [value] sections costs: under a steady load, and at the worst message."""

import json
import statistics
import time

from harness import Lab, section, wait_equal, wait_until
from meters import BYTE_TIME, cpu_seconds, resident_megabytes, sleep_until, wake_ups
from report import print_head, print_row

COUNT, RATE, LARGEST = 256, 1000, 64 * 1024
STEPS = {"scale": 0.1, "decimals": 1, "width": 6, "align": "right", "stale_after": 600}


def reading(n):
    return json.dumps({"idx": n % COUNT, "battery": 80, "humidity": 48.26, "linkquality": 120,
                       "temperature": n / 7})


# Each is the keys of the nth value, and the topic of a message for it.
SOURCES = {
    "a topic each": (lambda n: {"topic": f"zigbee2mqtt/sensor{n}"}, "zigbee2mqtt/sensor{}"),
    "a wildcard each": (lambda n: {"topic": f"tele/+/sensor{n}"}, "tele/house/sensor{}"),
    "one topic, and `where`": (lambda n: {"topic": "out", "where": f"idx={n}"}, "out"),
}

# Each is the keys of the nth value, and a payload that all of them read.
WORST = {
    "a list of 32,000 numbers": (lambda n: {"field": 31999 - n}, "[" + "0," * 31999 + "1]"),
    "an object of 7,000 members": (lambda n: {"field": f"{6999 - n}", "where": "6999=1"},
                                   json.dumps(dict.fromkeys(range(7000), 1),
                                              separators=(",", ":"))),
    "a filter on 3,500 entries": (lambda n: {"field": f"[id={3499 - n}].v"},
                                  json.dumps([{"id": n, "v": 1} for n in range(3500)],
                                             separators=(",", ":"))),
    "64 KiB to split": (lambda n: {"split": '";"', "part": min(n + 1, 255)},
                        "1.5;" * (LARGEST // 4)),
    "64 KiB that is not UTF-8": (lambda n: {"width": 40}, b"\xe9" * LARGEST),
}


def start(lab, keys):
    """The page shows 16 of the values, and 16 more pages each have a condition."""
    broker, display = lab.broker(), lab.display()
    rows = {f"row{row + 1}": "".join(f"{{value:v{4 * row + n}}}" for n in range(4))
            for row in range(4)}
    daemon = lab.daemon(
        broker.section(discovery=False), display.section(), section("page hall p", **rows),
        *[section(f"page hall alarm{n}", when=f"{{value:v{16 + n}}} < 0", row1="Alarm")
          for n in range(16)],
        *[section(f"value v{n}", **keys(n)) for n in range(COUNT)]).wait_online()
    return daemon, broker.client()


def last_value(daemon):
    return daemon.call("values")["values"][-1]


def steady(keys, topic, seconds):
    with Lab(show_logs=False) as lab:
        daemon, device = start(lab, lambda n: {**keys(n), "field": "temperature", **STEPS})
        wait_until(lambda: device.publish(topic.format(COUNT - 1), reading(COUNT - 1))
                   or last_value(daemon)["text"])
        total = max(round(seconds * RATE / COUNT), 1) * COUNT
        used, began = cpu_seconds(daemon.pid), time.monotonic()
        for n in range(total):
            sleep_until(began + n / RATE)
            device.publish(topic.format(n % COUNT), reading(n), qos=0)
        share = (cpu_seconds(daemon.pid) - used) / (time.monotonic() - began)
        wait_equal(lambda: last_value(daemon)["text"], f"{(total - 1) / 70:.1f}")
        return share * 100


def worst(keys, payload, samples):
    """The daemon's processor time for one message, which bounds how long it holds the loop."""
    with Lab(show_logs=False) as lab:
        daemon, device = start(lab, lambda n: {"topic": "t", **keys(n)})
        wait_until(lambda: device.publish("t", payload) or last_value(daemon)["text"])
        times = []
        for _ in range(samples):
            device.publish("t", "")  # so that every value changes
            time.sleep(0.2)
            used = cpu_seconds(daemon.pid)
            device.publish("t", payload)
            time.sleep(0.2)
            times.append((cpu_seconds(daemon.pid) - used) * 1000)
        assert last_value(daemon)["text"]
        return max(times)


def formulas(lab, **keys):
    """192 values on topics; 64 formulas over those; and 64 conditions, one for each formula."""
    broker, display = lab.broker(), lab.display()
    daemon = lab.daemon(
        broker.section(discovery=False), display.section(),
        section("display shed", device="sim"), section("page hall p", row1="{value:f0}"),
        *[section(f"value v{n}", topic=f"sensor/{n}", field="temperature", **keys)
          for n in range(192)],
        *[section(f"value f{n}", formula=f"({{value:v{n}}} + {{value:v{n + 64}}}) / 2")
          for n in range(64)],
        *[section(f"page {'shed' if n % 2 else 'hall'} alarm{n}", row1="Alarm",
                  when=f"{{value:f{n}}} < 0 or {{value:v{n + 128}}} in -9--1")
          for n in range(64)]).wait_online()
    device = broker.client()
    wait_until(lambda: device.publish("sensor/0", reading(0))
               or daemon.call("values")["values"][0]["text"])
    for n in range(192):
        device.publish(f"sensor/{n}", reading(0))
    return daemon, device, display


def throughput(count):
    """Messages for a second of the daemon's processor time. They are sent in bursts of 192."""
    with Lab(show_logs=False) as lab:
        daemon, device, _ = formulas(lab, stale_after=600)
        bursts = max(count // 192, 1)
        used = cpu_seconds(daemon.pid)
        for burst in range(bursts):
            for n in range(192):
                device.publish(f"sensor/{n}", reading(burst + 1), qos=int(n == 191))
        wait_until(lambda: daemon.call("values")["values"][191]["number"] * 7 > bursts - 0.5)
        return bursts * 192 / (cpu_seconds(daemon.pid) - used)


def delay(samples):
    """The median from a message, through a formula, to the glass, less the time on the wire."""
    with Lab(show_logs=False) as lab:
        daemon, device, display = formulas(lab)
        times = []
        for n in range(samples):
            time.sleep(0.1)
            mark = display.mark()
            sent = time.monotonic()
            device.publish("sensor/0", json.dumps({"temperature": 2 * (n % 9 + 1)}), qos=0)
            time.sleep(0.05)
            display.wait_row(1, str(n % 9 + 1))
            times.append(display.cell_changes(mark)[-1][0] - sent
                         - len(display.wire(mark)) * BYTE_TIME)
        return statistics.median(times) * 1000


def quiet(seconds):
    """Wake-ups a minute and MiB, with no broker or display to look after."""
    with Lab(show_logs=False) as lab:
        daemon = lab.daemon(
            section("display hall", device="sim", probe_interval=0, check_interval=0,
                    repaint_interval=0),
            section("value target", setting="number"), section("value door"),
            section("value half", formula="{value:target} / 2", history="24h"),
            section("page hall p", row1="{value:half}"),
            section("page hall night", row1="Door", priority=1,
                    when="{time:%H:%M} in 03:00-03:01 and {time:%a} = Sun or {age:door} > 1d"))
        daemon.wait_online().call("value", name="door", value="Open")
        time.sleep(2)
        before = wake_ups(daemon.pid)
        time.sleep(seconds)
        return (wake_ups(daemon.pid) - before) * 60 / seconds, resident_megabytes(daemon.pid)


def values(scale):
    print_head(f"{COUNT} values, with 128 formulas and conditions", "figure")
    print_row("messages a second on one core", throughput(round(40000 * scale)))
    print_row("ms from a message to the glass, beyond the wire", delay(max(round(50 * scale), 3)))
    print_head("quiet values, and conditions on the clock", "wake-ups a minute", "MiB")
    print_row("a setting, a formula and a history", *quiet(max(130 * scale, 1)))
    print_head(f"{COUNT} values, {RATE:,} messages a second", "% of a core")
    for name, (keys, topic) in SOURCES.items():
        print_row(name, steady(keys, topic, 20 * scale))
    print_head(f"one message that all {COUNT} values read", "worst ms of processor time")
    for name, (keys, payload) in WORST.items():
        print_row(name, worst(keys, payload, max(round(10 * scale), 2)))
