"""The blueprints in config/home-assistant, from the stand-in to the display and back."""

import pytest

from harness import section, wait_equal, wait_until
from harness.automation import Automation, from_blueprint
from harness.home_assistant import UNAVAILABLE, HomeAssistant
from harness.proxy import Proxy

LINK = "binary_sensor.hall_link"
AWKWARD = '"a" \\ \'b\' <ü> {{ 1'
RINGS = [{"trigger": "state", "entity_id": "binary_sensor.bell", "to": "on"}]


def connect(broker):
    hass = HomeAssistant(broker, new_install=True)
    hass.wait_entity(LINK, lambda link: link.state.state == "on" and link.attributes)
    return hass


@pytest.fixture
def hass(lab, display, broker):
    lab.daemon(broker.section(), display.section(), section("key hall A", name="1", role="down"),
               section("key hall B", role="enter"))
    return connect(broker)


def wait_rows(hass, display, *rows):
    """The stand-in acts only while it is asked something."""
    wait_equal(lambda: hass.catch_up() or display.lines, [*rows, "", "", "", ""][:4])


def toggle(entity_id):
    return [{"action": "light.toggle", "target": {"entity_id": entity_id}}]


def ring(hass):
    hass.set_state("binary_sensor.bell", "off")
    hass.set_state("binary_sensor.bell", "on")


def test_a_page_of_entities_is_right_after_any_restart(lab, display, broker):
    def set_outside(state):
        hass.set_state("sensor.outside", state, friendly_name="Outside temperature",
                       unit_of_measurement="°C")

    with Proxy(broker) as proxy:
        daemon = lab.daemon(proxy.section(), display.section())
        hass = connect(broker)
        set_outside("-3.5")
        hass.set_state("binary_sensor.door", "on", friendly_name='"Door"', device_class="door")
        automation = Automation(hass, from_blueprint(
            "page", display=LINK, page="2", entities=["sensor.outside", "binary_sensor.door"]))
        automation.handle("automation_reloaded")
        door = '"Door"          Open'
        wait_rows(hass, display, "Outside temp -3.5 °C", door)
        set_outside(UNAVAILABLE)
        wait_rows(hass, display, "Outside temperatu --", door)

        display.unplug()
        hass.wait({LINK: "off"})
        set_outside("1.0")
        display.plug()
        wait_rows(hass, display, "Outside tempe 1.0 °C", door)

        daemon.kill()
        hass.wait({LINK: UNAVAILABLE})
        set_outside("2.0")
        daemon.start()
        wait_rows(hass, display, "Outside tempe 2.0 °C", door)

        hass.client.paho.unsubscribe("orbital/test/status")  # as if it had been away itself
        hass.client.flush()
        daemon.call("remove_page", page="2")
        proxy.cut()
        wait_until(lambda: hass.entities and len(daemon.call("pages")["pages"]) == 2)


def test_a_page_from_a_template(display, hass):
    hass.set_state("sensor.song", AWKWARD)
    automation = Automation(hass, from_blueprint(
        "page", display=LINK, entities=["sensor.song"], every_minute=True,
        template="Now playing\n{{ states('sensor.song') }}\n{{ states('sensor.time') }}"))
    automation.handle("start")
    wait_until(lambda: display.lines[2] == "unknown")
    assert hass.client.subscribe("orbital/test/hall/screen").wait(
        "orbital/test/hall/screen", lambda screen: screen.json["rows"][1].strip() == AWKWARD)
    hass.set_state("sensor.time", "12:01")
    automation.handle("*")
    wait_until(lambda: display.lines[2] == "12:01")
    hass.set_state("sensor.song", "a\nb\nc")
    assert "more rows than the display" in "".join(automation.errors)


def test_a_notification(display, hass):
    Automation(hass, from_blueprint("notification", display=LINK, when=RINGS, message="42",
                                    duration=0.3))
    ring(hass)
    wait_rows(hass, display, "42")
    wait_until(lambda: display.lines[0] != "42", timeout=4)

    door = {"trigger": "state", "entity_id": "sensor.door"}
    Automation(hass, from_blueprint(
        "notification", display=LINK, when=[{**door, "not_to": "shut"}], hold=True, flash=True,
        message="Door: {{ trigger.to_state.state }}", until=[{**door, "to": "shut"}], tag="7"))
    mqtt = hass.client.subscribe("orbital/test/hall/#")
    for state in ("ajar", '"{{ wide }}"'):  # the second replaces the first
        hass.set_state("sensor.door", state)
        wait_rows(hass, display, f"Door: {state}")
    assert mqtt.on("orbital/test/hall/call/notify")[-1].json["flash"] is True
    hass.set_state("sensor.door", "shut")
    assert mqtt.take("orbital/test/hall/reply/dismiss").json == {"result": {"dismissed": True}}
    assert not mqtt.on("orbital/test/hall/error")


def test_a_key(lab, display, broker):
    daemon = lab.daemon(broker.section(), display.section(), section("key hall A", name="1"))
    hass = connect(broker).wait({"event.hall_keypad": "unknown"})
    by_name, by_letter = (
        Automation(hass, from_blueprint("key", keypad="event.hall_keypad", key=key, gesture=gesture,
                                        actions=toggle("light.porch")))
        for key, gesture in [("1", "press"), ("B", "release")])

    def wait_event(**attributes):
        hass.wait_entity("event.hall_keypad",
                         lambda keypad: attributes.items() <= keypad.state.attributes.items())

    display.press("AB")
    wait_event(key="B", event_type="release")
    daemon.kill()
    hass.wait({"event.hall_keypad": UNAVAILABLE})
    daemon.start()
    wait_event(key="B", event_type="release")
    assert by_name.calls == by_letter.calls == [("light.toggle", "light.porch")]


def test_a_question(display, broker, hass):
    def ask(**inputs):
        hass.listeners.clear()
        automation = Automation(hass, from_blueprint(
            "question", display=LINK, when=RINGS, question='Open "{{ 1 + 1 }}"?', **inputs,
            **{f"{name}_actions": toggle(f"light.{name}")
               for name in ("first", "second", "third", "no_answer")}))
        ring(hass)
        return automation

    for keys, inputs, light in [("B", {}, "first"), ("AB", {}, "second"),
                                ("AAB", {"third_answer": "3"}, "third"),
                                ("", {"timeout": 0.3}, "no_answer")]:
        automation = ask(**inputs)
        if keys:
            wait_until(lambda: hass.catch_up() or 'Open "2"?' in display.lines[0],
                       lambda: display.lines)
            hass.client.publish("orbital/test/rpc", [{"id": 1, "method": "sync"}])  # another's
            display.press(keys)
        wait_until(lambda: not automation.is_running)
        assert automation.calls == [("light.toggle", f"light.{light}")]
        wait_until(lambda: "Open" not in display.lines[0])

    automation = ask()
    hass.client.publish("orbital/test/status", "offline")
    wait_until(lambda: not automation.is_running)
    ring(hass)
    assert automation.calls == [("light.toggle", "light.no_answer")] * 2


def test_a_question_that_is_refused_ends_at_once_and_says_why(hass):
    automation = Automation(hass, from_blueprint(
        "question", display=LINK, when=RINGS, question="x" * 5000,
        no_answer_actions=toggle("light.none")))
    ring(hass)
    wait_until(lambda: not automation.is_running)
    assert "could not ask: text" in "".join(automation.errors) and automation.calls


@pytest.mark.parametrize("until, row", [(RINGS, "Main"), ([], "1.50")])
def test_a_restart_ends_a_held_notification_that_has_an_end(display, hass, until, row):
    hass.act("text.set_value", "text.hall_row_1", value="Main")
    automation = Automation(hass, from_blueprint(
        "notification", display=LINK, message="1.50", hold=True, until=until,
        when=[{"trigger": "state", "entity_id": "sensor.door"}]))
    hass.set_state("sensor.door", "open")
    automation.handle("automation_reloaded")
    wait_rows(hass, display, "1.50")
    automation.handle("start")
    wait_until(lambda: not automation.is_running)
    hass.client.subscribe("orbital/test/hall/reply/sync").publish("orbital/test/hall/call/sync")
    hass.client.take("orbital/test/hall/reply/sync")
    wait_rows(hass, display, row)
