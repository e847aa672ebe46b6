"""docs/mqtt.md and docs/home-assistant.md: their lists are whole, and their examples work."""

import json
import re
import shlex
import subprocess
import textwrap
from types import SimpleNamespace

import pytest
import yaml

from harness import ROOT, TIMEOUT, source_text, wait_until
from harness.automation import BLUEPRINTS, Automation
from harness.home_assistant import HomeAssistant

MQTT_PAGE = (ROOT / "docs/mqtt.md").read_text("utf-8")
HASS_PAGE = (ROOT / "docs/home-assistant.md").read_text("utf-8")
BASE = "orbital/pi"
HALL = f"{BASE}/hall"


def blocks(page, language):
    return [textwrap.dedent(block)
            for block in re.findall(rf"(?ms)^ *```{language}\n(.*?)^ *```", page)]


def first_columns(page):
    """All that is in backquotes in the first column of a table."""
    return {name for cell in re.findall(r"(?m)^\| (`.*?) \|", page)
            for name in re.findall("`(.*?)`", cell)}


def as_in_the_manual(topic):
    for pattern, name in [(f"^{BASE}/(hall/)?", ""), (r"/\d+$", "/N"), (r"\d\d-\w{12}", "ID"),
                          ("^reply/.*", "reply/METHOD"), ("^value/.*", "value/NAME"),
                          (r"orbitald_\w+", "ID")]:
        topic = re.sub(pattern, name, topic)
    return topic


def test_every_topic_is_listed(lab):
    broker = lab.broker("log_type subscribe")
    mqtt = broker.client("#")
    lab.daemon(broker.section(base_topic=BASE), "[display hall]\ndevice = sim",
               "[key hall B]\nrole = enter", "[value away]\nsetting = switch")
    mqtt.wait(f"{HALL}/probe/+")
    mqtt.publish(f"{HALL}/call/press", {"key": "A"})
    mqtt.publish(f"{BASE}/rpc", {"id": 1, "method": "list"})
    mqtt.publish(f"{HALL}/set/nothing")
    mqtt.wait(f"{HALL}/key")
    mqtt.publish(f"{HALL}/call/menu", {"items": [{"id": "x"}]})
    mqtt.publish(f"{HALL}/call/press", {"key": "B"})
    for topic in (f"{HALL}/menu", f"{BASE}/rpc/reply", f"{HALL}/image", "homeassistant/#"):
        mqtt.wait(topic)

    setters = mqtt.take(f"{HALL}/error").json["error"]["message"].split(" are ")[1].split(", ")
    published = {as_in_the_manual(message.topic) for message in mqtt.messages
                 if not re.search("/(set|call)/", message.topic)}
    assert {*published, *(f"set/{leaf}" for leaf in setters), "call/METHOD"} == \
        first_columns(MQTT_PAGE) | {"homeassistant/device/ID/config"}
    assert set(re.findall(r"orbitald-\w+ 0 (\S+)", broker.log)) == \
        {f"{BASE}/+/set/#", f"{BASE}/+/call/+", f"{BASE}/rpc", f"{BASE}/status",
         "homeassistant/status"}


def test_the_log_lines_that_are_listed_exist():
    sources = source_text("daemon/mqtt", "daemon/broker")
    table = MQTT_PAGE.split("| the log says |")[1].split("\n\n")[0]
    quoted = re.findall(r"(?m)^\| (.*?) \|", table)
    assert quoted and [words for words in quoted if words not in sources] == []


def test_the_commands(lab, display, broker):
    mqtt = broker.client(f"{BASE}/#")
    lab.daemon(broker.section(base_topic=BASE), display.section())
    mqtt.wait(f"{HALL}/availability", "online")
    commands = "".join(blocks(MQTT_PAGE, "sh")).splitlines()
    effects = [
        lambda _: display.wait_rows("Hello"),
        lambda _: display.wait_rows("Hello", "21.5°C"),
        lambda _: wait_until(lambda: display.pixels[12] == "#" * 75 + "." * 25),
        lambda _: display.wait(outputs=[True] + [False] * 5),
        lambda _: display.wait(brightness=80),
        lambda _: display.wait_rows("Door open"),
        lambda said: wait_until(lambda: json.loads(said)["result"] == {"probes": []}, said, 0),
    ]
    for command, effect in zip(commands, effects, strict=True):
        effect(subprocess.run([*shlex.split(command), "-h", "127.0.0.1", "-p", str(broker.port)],
                              check=True, capture_output=True, timeout=TIMEOUT).stdout)


def test_the_acl_gives_text_but_no_outputs(lab, display):
    acl, passwords = lab.directory / "acl", lab.directory / "passwords"
    acl.write_text(*blocks(MQTT_PAGE, "acl"))
    passwords.write_text("orbitald:one\nsign:two\n")
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
    broker = lab.broker("allow_anonymous false", f"password_file {passwords}", f"acl_file {acl}")
    daemon = lab.daemon(broker.section(base_topic=BASE, username="orbitald", password="one"),
                        display.section())
    sign = broker.client(f"{BASE}/#", username="sign", password="two")
    sign.wait(f"{HALL}/availability", "online")

    def switch_by_every_way(client):
        client.publish(f"{HALL}/set/gpo/1", "ON")
        client.publish(f"{HALL}/call/gpo", {"number": 2, "state": True})
        client.publish(f"{BASE}/rpc", {"method": "gpo", "params": {"number": 3, "state": True}})

    switch_by_every_way(sign)
    sign.publish(f"{HALL}/call/text", {"method": "gpo", "number": 4, "state": True})
    sign.publish(f"{HALL}/set/row/1", "Only")
    sign.publish(f"{HALL}/call/text", {"row": 2, "text": "text"})
    display.wait_rows("Only", "text")
    daemon.call("sync")
    display.drain()
    assert not any(display.outputs) and "check its ACL" not in daemon.log

    switch_by_every_way(broker.client(username="orbitald", password="one"))
    display.wait(outputs=[True] * 3 + [False] * 3)


@pytest.fixture
def home(lab, display, broker):
    """The configuration of the Home Assistant page, with our broker and display."""
    config, = blocks(HASS_PAGE, "ini")
    daemon = lab.daemon(broker.section(base_topic=BASE), display.section(),
                        config.split("device = usb")[1])
    hass = HomeAssistant(broker).wait({"binary_sensor.hall_link": "on"})
    return SimpleNamespace(daemon=daemon, hass=hass)


def recipe(alias):
    found, = (automation for automation in map(yaml.safe_load, blocks(HASS_PAGE, "yaml"))
              if automation["alias"].startswith(alias))
    return found


def test_the_entities_are_listed(home):
    def kinds(ids):
        return {re.sub(r"\d+$", "N", id) for id in ids}

    assert first_columns(HASS_PAGE) <= set(home.hass.entities)
    assert kinds(first_columns(HASS_PAGE)) == kinds(home.hass.entities)


def test_the_doorbell_recipe(display, home):
    Automation(home.hass, recipe("Doorbell"))
    home.hass.set_state("binary_sensor.doorbell", "on")
    display.wait_rows("Someone is at the", "door")
    wait_until(lambda: [on for _, on in display.switchings(1)] == [True, False])


def test_the_key_recipe(display, home):
    def wait_event(**attributes):
        home.hass.wait_entity("event.hall_keypad",
                              lambda keypad: attributes.items() <= keypad.state.attributes.items())

    automation = Automation(home.hass, recipe("Lamp"))
    display.press("B")
    display.key("A", down=True)
    wait_event(name="lamp")
    home.daemon.kill()  # with the press as the entity's last event
    display.key("A", down=False)
    home.hass.wait({"event.hall_keypad": "unavailable"})
    home.daemon.start()
    wait_event(name="lamp")
    assert automation.calls == [("light.toggle", "light.porch")]


def test_the_sensor_recipe(display, home):
    Automation(home.hass, recipe("Outside"))
    for state, row in [("-3.26", "Outside -3.3°C"), ("unavailable", "Outside --°C")]:
        home.hass.set_state("sensor.outside_temperature", state)
        display.wait_rows("", row)
    home.daemon.kill()
    home.hass.wait({"text.hall_row_2": "unavailable"})
    home.hass.set_state("sensor.outside_temperature", "4")
    home.daemon.start()
    home.hass.wait({"text.hall_row_2": "Outside 4.0°C"})


def test_the_player_recipe_shows_no_artist_of_an_earlier_track(lab, display, broker):
    config = (ROOT / "config/now-playing.conf").read_text("utf-8")
    lab.daemon(broker.section(), display.section("kitchen"), config[config.index("[value"):])
    hass = HomeAssistant(broker)
    Automation(hass, recipe("Now playing"))
    hass.set_state("media_player.kitchen", "playing", media_title="One", media_artist="Ana Lu",
                   media_duration=65)
    wait_until(lambda: display.lines[1].endswith("1:05 Ana Lu"), lambda: display.lines)
    hass.set_state("media_player.kitchen", "playing", media_title="1.50", media_duration=70)
    wait_until(lambda: display.lines[0] == "1.50" and display.lines[1].endswith("1:10"),
               lambda: display.lines)


def test_the_blueprints_are_listed():
    assert set(re.findall(r"\(\.\./config/home-assistant/(\w+\.yaml)\)", HASS_PAGE)) == \
        {path.name for path in BLUEPRINTS.iterdir()}
