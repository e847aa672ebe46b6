"""Two projects that need no script, as config/ has them: a front panel and a kitchen display."""

import json
import re
import struct
import time
from datetime import datetime, timezone

import pytest

from harness import ROOT, wait_equal, wait_until
from harness.web import Web


def shipped(name, display):
    return (ROOT / f"config/{name}.conf").read_text("utf-8").replace(
        "device = usb", f"device = {display.path}")


def wait_match(display, *patterns):
    wait_until(lambda: all(map(re.fullmatch, patterns, display.lines)), lambda: display.lines)


def iso(seconds):
    return datetime.fromtimestamp(seconds, timezone.utc).isoformat()


def test_the_front_panel(lab, display):
    daemon = lab.daemon(shipped("front-panel", display).replace("eth0", "lo"))
    status = [r"CPU  \d+%.*", r"RAM  \d+%.*", r"Disk \d+%.*", r".\d+\.\d .\d+\.\d Mb/s"]
    wait_match(display, *status)
    with Web(daemon) as web:
        def send(*states):
            alerts = [{"status": state, "labels": {"alertname": f"DiskFull{n}"},
                       "startsAt": iso(time.time() - 150)} for n, state in enumerate(states)]
            assert web.post("/hook/replace-this-token-with-your-own",
                            json.dumps({"version": "4", "alerts": alerts}),
                            headers={"Content-Type": "application/json"}).status == 204

        send("resolved", "firing", "firing")
        wait_match(display, "2 firing", "DiskFull1", "for 2m", ".+")
        send("resolved")
        wait_match(display, *status)


def zone_in_which_it_is(tmp_path, day, hour):
    """A zone's file can have an offset of days, which TZ itself cannot. Monday is day 0."""
    east = ((day - 3) * 86400 + hour * 3600 - int(time.time())) % (7 * 86400)
    path = tmp_path / f"zone{day}-{hour}"
    path.write_bytes(b"TZif" + bytes(16) + struct.pack(">6l", 0, 0, 0, 0, 1, 4)
                     + struct.pack(">lBB", east, 0, 0) + b"XXX\0")
    return {"TZ": f":{path}"}


def kitchen(lab, display, broker, zone):
    text = shipped("kitchen", display).replace("[mqtt]\nhost = localhost\n", broker.section())
    return lab.daemon(text, env=zone)


@pytest.mark.parametrize("day, hour, row", [(4, 7, "07:00 Good morning"), (5, 7, " +07:00"),
                                            (0, 9, " +09:00")])
def test_the_kitchen_on_a_morning(lab, display, broker, tmp_path, day, hour, row):
    kitchen(lab, display, broker, zone_in_which_it_is(tmp_path, day, hour))
    wait_match(display, row)


def test_the_kitchen_counts_down_and_plays_on(lab, display, broker, tmp_path):
    home = broker.client()

    def state(entity, state, **attributes):
        for name, attribute in attributes.items():
            home.publish(f"statestream/{entity}/kitchen/{name}", json.dumps(attribute), retain=True)
        home.publish(f"statestream/{entity}/kitchen/state", state, retain=True)

    def bar():
        return display.pixels[8].count("#")

    state("media_player", "paused", media_title="Infinity", media_duration=100, media_position=25,
          media_position_updated_at=iso(time.time()))
    daemon = kitchen(lab, display, broker, zone_in_which_it_is(tmp_path, 6, 12))
    display.wait_row(1, "Infinity")
    wait_equal(bar, 25)
    state("media_player", "playing", media_position_updated_at=iso(time.time()))
    wait_until(lambda: bar() > 25)

    client = daemon.client().subscribe("value")
    state("timer", "active", finishes_at=iso(time.time() + 600))
    wait_match(display, r"Ready in 9:\d\d")
    state("timer", "active", finishes_at=iso(time.time() + 2))
    client.event("value", name="left", text="0:00")
    display.wait_row(1, "Infinity")
