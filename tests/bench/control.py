"""How soon an output follows its value, and what a thermostat costs while it waits."""

import statistics
import time

from harness import Lab, section, wait_until
from meters import BYTE_TIME, wake_ups
from report import print_head, print_row

PROBE = "28-0000075a3f1c"
QUIET = dict(check_interval=0, repaint_interval=0)


def reaction(lab, driver, samples):
    """The median of the milliseconds from a message's publisher to the pin, less the wire's."""
    display, broker = lab.display(), lab.broker()
    daemon = lab.daemon(broker.section(discovery=False), display.section(probe_interval=0, **QUIET),
                        section("value t", topic="t", stale_after=0), *driver).wait_online()
    sensor = broker.client("orbital/test/hall/availability")
    sensor.wait("orbital/test/hall/availability", "online")
    times = []
    for sample in range(samples):
        time.sleep(0.05)
        sent_at = time.monotonic()
        sensor.publish("t", ("10", "30")[sample % 2], qos=0)
        time.sleep(0.05)  # asking the display meanwhile would disturb it
        wait_until(lambda: display.output_changed_at > sent_at, "the output")
        times.append((display.output_changed_at - sent_at - 3 * BYTE_TIME) * 1000)
    daemon.stop()
    return statistics.median(times)


def probe_reaction(lab, samples):
    """The same from a thermometer's reading, taken to be when a subscriber hears of it."""
    display = lab.display()
    display.probe(PROBE, 30)
    daemon = lab.daemon(display.section(probe_interval=1, **QUIET),
                        section("thermostat hall tank", sensor=f"{{probe:{PROBE}}}", heat=1))
    client = daemon.wait_online().client().subscribe("probe")
    times = []
    for sample in range(samples):
        celsius = (10, 30)[sample % 2]
        display.probe(PROBE, celsius)
        client.event("probe", celsius=celsius)
        read_at = time.monotonic()
        time.sleep(0.05)
        wait_until(lambda: display.outputs[0] == (celsius == 10), "the output")
        times.append((display.output_changed_at - read_at - 3 * BYTE_TIME) * 1000)
    daemon.stop()
    return statistics.median(times)


def costs(lab, seconds):
    """Wake-ups a minute without and with a thermostat, and the files that the second wrote."""
    thermostat = section("thermostat hall tank", sensor="{probe:tank}", heat=1)
    displays = [lab.display(), lab.display()]
    for display in displays:
        display.probe(PROBE, 25)
    daemons = [lab.daemon(display.section(probe_interval=1, **QUIET),
                          section(f"probe hall {PROBE}", name="tank"), more).wait_online()
               for display, more in zip(displays, ["", thermostat])]

    def files():
        return {(path, path.stat().st_mtime_ns) for path in daemons[1].state_dir.iterdir()}

    daemons[1].restart().wait_online()  # so that the display's identity has been saved
    time.sleep(2)
    before, files_before = [wake_ups(daemon.pid) for daemon in daemons], files()
    time.sleep(seconds)
    rates = [(wake_ups(daemon.pid) - count) * 60 / seconds
             for daemon, count in zip(daemons, before)]
    for celsius in 10, 25:
        displays[1].probe(PROBE, celsius)
        wait_until(lambda: displays[1].outputs[0] == (celsius == 10), "the heater")
    return *rates, str(len(files() - files_before))


def control(scale):
    drivers = {
        "on_when": [section("gpo hall 1", on_when="{value:t} < 20")],
        "a thermostat": [section("thermostat hall tank", sensor="{value:t}", heat=1)],
        "a rule": [section("rule hall r", on="t", gpo=1)],
    }
    with Lab(show_logs=False) as lab:
        print_head("a message to the pin, by", "median ms beyond the wire")
        for name, driver in drivers.items():
            print_row(name, reaction(lab, driver, max(round(40 * scale), 3)))
        print_row("a probe, by a thermostat", probe_reaction(lab, max(round(20 * scale), 1)))
        print_head("wake-ups a minute, a probe alone", "with a thermostat", "files written")
        print_row(*costs(lab, max(30 * scale, 2)))
