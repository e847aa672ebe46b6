"""Settings in the state file, which format 2 brought."""

import json
from pathlib import Path

from harness import section, wait_until
from test_state import FORMAT_1, check_furniture, path_of

# As version 0.3.0 wrote it. Never edit it: a new format gets a file of its own beside it.
FORMAT_2 = Path(__file__).with_name("state-format-2.json")
TARGET = section("value target", setting="number", max=30, step=0.5, default=20)
NOTE = section("value note", setting="text")


def texts(daemon):
    return {value["name"]: value["text"] for value in daemon.call("values")["values"]}


def start_on(lab, file, *sections):
    daemon = lab.daemon(*sections, start=False)
    path_of(daemon).write_bytes(file.read_bytes())
    return daemon.start().wait_online()


def test_format_2_opens_whole(lab, display):
    daemon = start_on(lab, FORMAT_2, display.section(), TARGET, NOTE)
    assert texts(daemon) == {"target": "21.5", "note": 'Grüße "A"'}
    daemon.wait_status(page="Küche", backlight=False, gpo=[False, True, *[False] * 4])
    daemon.call("show_page", page="live")
    display.wait_rows("Target 21.5")
    assert "warning" not in daemon.log


def test_format_1_becomes_format_2_and_loses_nothing(lab, display):
    daemon = start_on(lab, FORMAT_1, display.section(), TARGET)
    daemon.call("value", name="target", value=5)
    wait_until(lambda: json.loads(path_of(daemon).read_text())["format"] == 2, "a save")
    daemon.kill()
    check_furniture(daemon.start(), display)
    assert texts(daemon) == {"target": "5.0"}


def test_only_a_change_is_kept_and_only_while_it_fits(lab, display):
    daemon = lab.daemon(display.section(), TARGET, NOTE)
    daemon.restart(display.section(), TARGET.replace("default = 20", "default = 21"))
    assert texts(daemon) == {"target": "21.0"}
    daemon.call("value", name="target", value=30)
    daemon.restart(display.section()).reload(display.section(), TARGET)
    assert texts(daemon) == {"target": "30.0"}
    daemon.restart(display.section(), TARGET.replace("max = 30", "max = 25"))
    assert texts(daemon) == {"target": "20.0"}
