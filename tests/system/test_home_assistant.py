"""Every entity, from the stand-in through a real broker to the display and back."""

from xml.etree import ElementTree

import pytest

from harness import section, wait_equal, wait_until
from harness.home_assistant import UNAVAILABLE, HomeAssistant, check_config

PROBE = "28-0000075a3f1c"


@pytest.fixture
def hass(mqtt_daemon, broker):
    return HomeAssistant(broker).wait({"binary_sensor.hall_link": "on"})


def test_rows_notifications_and_buttons(display, mqtt_daemon, hass):
    texts = ["  Grüße", '{{ 1 }} "None"', "None", "b'x'"]
    for row, text in enumerate(texts, 1):
        hass.act("text.set_value", f"text.hall_row_{row}", value=text)
    display.wait_rows(*texts)
    hass.wait({f"text.hall_row_{row}": text.strip() for row, text in enumerate(texts, 1)})

    hass.act("notify.send_message", "notify.hall_notification", message="Door open")
    display.wait_rows("Door open")
    hass.act("button.press", "button.hall_dismiss")
    hass.act("text.set_value", "text.hall_row_2", value="")
    display.wait_rows(texts[0], "", *texts[2:], timeout=4)  # before it would end by itself

    mqtt_daemon.call("text", row=1, text="ü" * 300)
    hass.wait({"text.hall_row_1": "ü" * 255, "text.hall_row_2": ""})
    hass.act("button.press", "button.hall_clear")
    display.wait_rows()
    hass.wait({"text.hall_row_1": ""})


def test_the_light_and_the_contrast(display, mqtt_daemon, hass):
    hass.act("light.turn_off", "light.hall_backlight")
    display.wait(backlight=False)
    hass.wait({"light.hall_backlight": "off"})
    hass.act("light.turn_on", "light.hall_backlight", brightness=128)
    hass.act("number.set_value", "number.hall_contrast", value=90.4)
    display.wait(backlight=True, brightness=128, contrast=90)
    hass.wait({"light.hall_backlight": "on", "number.hall_contrast": 90})
    assert hass.entities["light.hall_backlight"].attributes == {"brightness": 128}
    mqtt_daemon.call("set", backlight=False, contrast=10)
    hass.wait({"light.hall_backlight": "off", "number.hall_contrast": 10})


def test_outputs_under_their_names(lab, display, broker):
    daemon = lab.daemon(broker.section(), display.section(),
                        section("gpo hall 2", name='Door "bell"'))
    hass = HomeAssistant(broker)
    switches = [f"switch.hall_output_{number}" for number in range(1, 7)]
    switches[1] = "switch.hall_door_bell"
    hass.wait(dict.fromkeys(switches, "off"))
    for count, switch in enumerate(switches, 1):
        hass.act("switch.turn_on", switch)
        display.wait(outputs=[True] * count + [False] * (6 - count))
    hass.act("switch.turn_off", switches[0])
    daemon.call("gpo", number=2, state=False)
    hass.wait({**dict.fromkeys(switches, "on"), switches[0]: "off", switches[1]: "off"})


def test_pages_and_keys(lab, display, broker):
    odd = 'Tom\'s "page"'
    daemon = lab.daemon(broker.section(), display.section(),
                        section("key hall A", name="up", action="next_page"),
                        section(f"page hall {odd}", row1="One", duration=600),
                        section("page hall two", row1="Two", duration=600),
                        section("page hall None", row1="Never", priority=-1))
    hass = HomeAssistant(broker).wait({"select.hall_page": odd})
    hass.act("select.select_option", "select.hall_page", option="two")
    display.wait_rows("Two")
    hass.wait({"select.hall_page": "two"})
    hass.act("select.select_option", "select.hall_page", option=odd)
    display.wait_rows("One")

    display.press("A")
    display.press("Y", hold=0.9)
    expected = [("press", "A", "up"), ("release", "A", "up"),
                ("press", "Y", "Y"), ("hold", "Y", "Y"), ("release", "Y", "Y")]
    hass.wait_entity("event.hall_keypad", lambda keypad: keypad.attributes == {
        "event_type": "release", "key": "Y", "name": "Y"})
    assert [tuple(change.new.attributes[name] for name in ("event_type", "key", "name"))
            for change in hass.changes if "key" in change.new.attributes] == expected
    assert hass.fired == [("button_short_press", "up"), ("button_short_press", "Y"),
                          ("button_long_press", "Y")]
    hass.wait({"select.hall_page": "two"})

    daemon.call("text", page="new", text="New")
    daemon.call("show_page", page="new")
    daemon.call("set", rotate=False)
    hass.wait({"select.hall_page": "new"})


def test_a_pad_has_triggers_for_its_own_keys_and_labels_in_its_events(lab, display, broker):
    lab.daemon(broker.section(), display.section(keypad="123A/456B/789C/*0#D"),
               section("key hall Y", name="door"))
    hass = HomeAssistant(broker).wait({"event.hall_keypad": "unknown"})
    assert {name for _, name in hass.triggers} == {*"ABCDFGHIKLMNPQRS", "door"}
    display.press("G")
    hass.wait_entity("event.hall_keypad", lambda keypad: keypad.attributes.get("label") == "5")


def test_a_refusal_is_an_event(hass):
    hass.act("notify.send_message", "notify.hall_notification", message=" ")
    refusal = hass.wait_entity("event.hall_refusal", lambda event: event.attributes).attributes
    assert refusal == {"event_type": "refused", "kind": "invalid",
                       "topic": "orbital/test/hall/set/notify",
                       "message": 'the payload must be some text, not ""'}


def test_a_probe_is_added_when_found_and_kept_when_lost(display, broker, mqtt_daemon, hass):
    sensor = "sensor.hall_28_0000075a3f1c"
    display.probe(PROBE, -10.125)
    mqtt_daemon.call("probes", fresh=True)
    hass.wait({sensor: -10.125})
    display.remove_probe(PROBE)
    mqtt_daemon.call("probes", fresh=True)
    hass.wait({sensor: UNAVAILABLE, "switch.hall_output_1": "off"})

    heard = len(hass.configs)
    mqtt_daemon.restart()
    display.probe(PROBE, 21.5)
    mqtt_daemon.wait_online().call("probes", fresh=True)
    hass.wait({sensor: 21.5})
    wait_until(lambda: hass.entities and len(hass.configs) > heard)
    assert hass.configs[-1].payload == hass.configs[heard - 1].payload


@pytest.mark.parametrize("broker_is_away", [False, True])
def test_a_removed_probe_leaves_no_ghost(lab, display, broker_is_away):
    broker = lab.broker("persistence true", f"persistence_location {lab.directory}/")
    display.probe(PROBE, 20)
    daemon = lab.daemon(broker.section(), display.section())
    HomeAssistant(broker).wait({"sensor.hall_28_0000075a3f1c": 20})
    display.remove_probe(PROBE)
    daemon.call("probes", fresh=True)
    if broker_is_away:
        broker.stop()
        daemon.wait_log("the broker closed the connection")
    daemon.ctl("remove_probe", PROBE)
    if broker_is_away:
        broker.start()
    wait_equal(lambda: [topic for topic, text in broker.retained().items()
                        if PROBE in topic + text], [])
    assert "orbital/test/hall/state" in broker.retained()
    assert daemon.restart().call("probes") == {"probes": []}


def test_the_picture_follows_what_does_not_scroll(lab, display, broker):
    lab.daemon(broker.section(), display.section(), section("value out", topic="garden"),
               section("page hall news", row1="Far too long to fit on one row", row2="{value:out}"))
    hass = HomeAssistant(broker).wait({"binary_sensor.hall_link": "on"})
    first = hass.wait_entity("image.hall_screen", lambda image: "<svg" in image.value).value
    assert ElementTree.fromstring(first).tag == "{http://www.w3.org/2000/svg}svg"
    for number in range(50):
        hass.client.publish("garden", number)
    hass.wait_entity("image.hall_screen", lambda image: image.value != first)
    pictures = hass.client.on("orbital/test/hall/image")
    assert len(pictures) == 2 and pictures[1].at - pictures[0].at > 2


def test_availability_follows_the_daemon_and_the_display(display, mqtt_daemon, hass):
    status = mqtt_daemon.call("status")
    diagnostics = {"sensor.hall_model": "LK204-25", "sensor.hall_firmware": status["firmware"],
                   "sensor.hall_port": str(display.path)}
    hass.wait(diagnostics)

    def available():
        return {id for id, entity in hass.entities.items() if entity.state.state != UNAVAILABLE}

    everything = set(hass.entities)
    assert available() == everything
    display.unplug()
    hass.wait({"binary_sensor.hall_link": "off", **diagnostics})
    wait_equal(lambda: everything - available(), {
        "event.hall_keypad", "event.hall_menu", "image.hall_screen",
        *(f"switch.hall_output_{number}" for number in range(1, 7))})
    display.plug()
    wait_equal(available, everything)
    mqtt_daemon.kill()
    wait_equal(available, set())


def test_only_what_the_model_has(lab, broker):
    models = {"lk": "LK202-25", "vk": "VK202-25", "big": "LK404-25", "old": "LCD2041",
              "seven": "LK162B-7T"}
    lab.daemon(broker.section(discovery_prefix="ha/upstairs"),
               *(section(f"display {name}", device=f"sim:{model}", probe_interval=0)
                 for name, model in models.items()),
               lab.display().section("mute", model="LK204-25", replies=False),
               section("probe mute " + PROBE, name="tank"))
    hass = HomeAssistant(broker, "ha/upstairs")
    hass.wait({f"binary_sensor.{name}_link": "on" for name in [*models, "mute"]})

    def offered(name):
        return [sum(id.startswith(start.format(name)) for id in hass.entities) for start in
                ("text.{}_", "switch.{}_output", "number.{}_", "event.{}_keypad", "sensor.{}_")]

    assert {name: offered(name) for name in [*models, "mute"]} == {
        "lk": [2, 6, 1, 1, 3], "vk": [2, 6, 0, 1, 3], "big": [4, 6, 1, 1, 3],
        "old": [4, 1, 1, 0, 3], "seven": [2, 0, 1, 1, 3], "mute": [4, 6, 1, 0, 2],
    }
    triggers = {message.json["device"]["name"]: message.text.count("device_automation")
                for message in hass.configs}
    assert triggers == {"lk": 50, "vk": 50, "big": 50, "old": 0, "seven": 14, "mute": 0}


def test_an_hd44780_is_offered_without_what_it_lacks(lab, broker):
    lab.daemon(broker.section(), section("display shed", device="hd44780:/dev/i2c-99", size="16x2"))
    hass = HomeAssistant(broker).wait({"binary_sensor.shed_link": "off"})
    assert {id for id in hass.entities if not id.startswith("button")} == {
        "text.shed_row_1", "text.shed_row_2", "light.shed_backlight", "select.shed_page",
        "switch.shed_rotation", "notify.shed_notification", "image.shed_screen",
        "event.shed_refusal", "binary_sensor.shed_link", "sensor.shed_port", "sensor.shed_model"}
    assert "brightness" not in hass.configs[-1].text and "Orbital" not in hass.configs[-1].text


@pytest.mark.parametrize("spoil", [
    lambda config: config.update({"~": "orbital"}),
    lambda config: config["device"].update(sw_version=None),
    lambda config: config["components"]["row_1"].update(comand_template="x"),
    lambda config: config["components"]["row_1"].pop("unique_id"),
    lambda config: config["components"]["row_1"].update(entity_category="primary"),
    lambda config: config.update(availability_mode="latest"),
])
def test_the_stand_in_is_strict(spoil):
    config = {
        "device": {"identifiers": ["x"], "name": "x"}, "origin": {"name": "x"},
        "availability": [{"topic": "a"}, {"topic": "b"}], "availability_mode": "all",
        "components": {"row_1": {"platform": "text", "unique_id": "x", "command_topic": "c"}},
    }
    check_config(config)
    spoil(config)
    with pytest.raises(AssertionError):
        check_config(config)


def test_the_stand_in_fails_where_home_assistant_logs_an_error(broker):
    select = {"platform": "select", "unique_id": "x", "command_topic": "c", "state_topic": "s",
              "value_template": "{{ value_json.page }}", "options": ["a"]}
    hass = HomeAssistant(broker)
    hass.client.publish("homeassistant/device/x/config", {
        "device": {"identifiers": ["x"], "name": "x"}, "origin": {"name": "x"},
        "components": {"page": select}})
    for payload, error in [({"page": "b"}, "Invalid option"), ("", "'value_json' is undefined")]:
        hass.catch_up()
        hass.client.publish("s", payload)
        with pytest.raises(AssertionError, match=error):
            hass.catch_up()
