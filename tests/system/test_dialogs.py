"""Menus and questions beside the other features: commands, restarts, renames and events."""

import threading

import pytest

from harness import section, wait_equal
from harness.keypad import MENU_KEY, PAD, QUICK, type_labels, wait_text
from harness.web import Web

FAN = section("item hall Rooms/Fan", type="toggle", gpo=1)
DRAWINGS = [("command", {"name": "place_large_digit", "args": [1, 8]}),
            ("put_codes", {"codes": [88] * 8})]


def start(lab, display, *sections):
    return lab.daemon(display.section(keypad=PAD, **QUICK), MENU_KEY, *sections).wait_online()


@pytest.mark.parametrize("method, params", DRAWINGS)
def test_no_key_acts_on_a_menu_that_a_command_has_drawn_over(lab, display, method, params):
    daemon = start(lab, display, section("item hall Fan", type="toggle", gpo=1))
    menu = ["Menu", ">Fan             off"]
    daemon.call(method, **params)
    type_labels(display, "A")
    display.wait_rows(*menu)

    daemon.call(method, **params)
    display.drain()
    assert display.lines[:2] != menu
    type_labels(display, "#")
    display.wait_rows(*menu)
    assert display.switchings(1) == []

    type_labels(display, "*")
    daemon.wait_status(covered=False)
    daemon.call(method, **params)
    daemon.client().request("ask", text="Seen?")
    display.wait_rows("Seen?", "", "", ">Yes   No")


def test_enter_does_not_send_a_code_that_a_notification_covers(lab, display):
    client = start(lab, display).client()
    id = client.request("ask", text="PIN", type="code")
    wait_text(display, "PIN")
    type_labels(display, "12")
    wait_text(display, "**_")
    client.call("notify", text="Doorbell", hold=True)
    type_labels(display, "#3#")
    assert client.result(id) == {"answer": "123"}


def test_enter_twice_does_not_confirm(lab, display):
    start(lab, display, section("item hall Gate", gpo=1, confirm=True))
    type_labels(display, "A#")
    wait_text(display, " Yes  >No")
    type_labels(display, "#")
    wait_text(display, ">Gate")
    assert display.switchings(1) == []


def test_one_rub_out_too_many_reveals_no_digit(lab, display):
    client = start(lab, display).client().subscribe("key")
    id = client.request("ask", text="PIN", type="code")
    wait_text(display, "PIN")
    type_labels(display, "12***")
    assert client.result(id)["reason"] == "cancelled"
    type_labels(display, "90517#B")
    assert client.event("key")["key"] == "I"


def test_a_configured_item_is_a_menu_event(lab, display, broker):
    mqtt = broker.client("orbital/test/hall/#")
    client = start(lab, display, broker.section(), FAN).client().subscribe("menu")
    mqtt.wait("orbital/test/hall/availability", "online")
    type_labels(display, "A##")
    choice = {"display": "hall", "id": "Rooms/Fan", "value": True}
    assert client.event("menu") == choice
    assert mqtt.take("orbital/test/hall/menu").json == choice


def test_a_question_that_no_key_can_answer_is_refused(lab):
    daemon = lab.daemon(section("display hall", device="sim")).wait_online()
    error = daemon.client().refused("ask", text="Well?", timeout=1)
    assert error.kind == "unsupported" and "`keypad`" in error.message

    daemon.reload(section("display hall", device="sim"), section("key hall A", role="enter"))
    assert daemon.call("ask", text="Well?", timeout=0.01)["reason"] == "timeout"
    assert "no key is a digit" in daemon.client().refused("ask", text="?", type="code").message


def test_a_question_that_any_key_answers(lab, display):
    client = start(lab, display, section("key hall I", gpo=1)).client().subscribe("key")
    for letter in "DI":
        id = client.request("ask", text=f"Press {letter}", type="key")
        display.wait_rows(f"Press {letter}")
        display.press(letter, hold=0.015)
        assert client.result(id) == {"answer": letter}
    assert client.events("key") == [] and display.switchings(1) == []


@pytest.mark.parametrize("ending", ["restart", "rename"])
def test_askers_over_mqtt_and_http_hear_of_the_end(lab, display, broker, ending):
    mqtt = broker.client("orbital/test/#")
    daemon = start(lab, display, broker.section())
    mqtt.wait("orbital/test/hall/availability", "online")
    closed = {"answer": None, "reason": "closed"}
    replies = []
    with Web(daemon) as web:
        asker = threading.Thread(target=lambda: replies.append(web.rpc("ask", text="HTTP").json))
        asker.start()
        wait_text(display, "HTTP")
        mqtt.publish("orbital/test/hall/call/ask", {"text": "MQTT"})
        mqtt.publish("orbital/test/rpc", {"id": 1, "method": "ask", "params": {"text": "RPC"}})
        mqtt.publish("orbital/test/hall/call/status", {})
        mqtt.take("orbital/test/hall/reply/status")
        if ending == "restart":
            daemon.restart()
        else:
            daemon.reload(broker.section(), display.section("porch"))
        assert mqtt.take("orbital/test/hall/reply/ask").json["result"] == closed
        assert mqtt.take("orbital/test/rpc/reply").json["result"] == closed
        asker.join()
    assert replies[0]["result"] == closed


def test_a_reload_leaves_the_pages_in_the_order_of_a_restart(lab, display):
    def sections(*names):
        return [display.section(), *(section(f"page hall {name}", row1=name) for name in names)]

    def order():
        return [page["page"] for page in daemon.call("pages")["pages"]]

    daemon = lab.daemon(*sections("b", "c"))
    daemon.call("page", page="mine", rows=["Mine"])
    daemon.reload(*sections("a", "c", "main", "b"))
    assert order() == ["main", "a", "c", "b", "mine"]
    daemon.restart()
    wait_equal(order, ["main", "a", "c", "b", "mine"])


def text_of(daemon, name):
    return next(value["text"] for value in daemon.call("values")["values"] if value["name"] == name)


def test_items_on_settings(lab, display):
    settings = {"Heat": dict(setting="number", min=5, max=30, step=0.5, default=20),
                "Away": dict(setting="switch"), "Mode": dict(setting="choice", options="Eco, Hot"),
                "Name": dict(setting="text", default="Ab")}
    daemon = start(lab, display,
                   *(section(f"value {name}", **keys) for name, keys in settings.items()),
                   *(section(f"item hall {name}", value=name) for name in settings),
                   section("item hall Up", value="Heat", set="Heat", to="{value:Heat} + 1"))
    type_labels(display, "A#215#8#8#8#8#*2#8#")
    wait_equal(lambda: [text_of(daemon, name) for name in settings], ["22.5", "ON", "Hot", "AA"])
    daemon.call("value", name="Heat", value=7)
    wait_text(display, ">Up             7.0")

    for keys, words in [({"type": "toggle"}, "does not suit"), ({"max": 9}, "on a setting")]:
        daemon.configure(display.section(), section("value Heat", **settings["Heat"]),
                         section("item hall Heat", value="Heat", **keys))
        assert words in daemon.client().refused("reload").message


def test_a_number_whose_value_is_missing_begins_empty(lab, display, broker):
    mqtt = broker.client("#")
    daemon = start(lab, display, broker.section(), section("value t", topic="t"),
                   section("item hall Heat", type="number", min=5, max=30, step=0.5, value="t",
                           publish="t/set", payload_template='{"target": {chosen}}'))
    mqtt.wait("orbital/test/hall/availability", "online")
    type_labels(display, "A#")
    wait_text(display, ">--")
    type_labels(display, "##6")
    wait_text(display, ">6")
    type_labels(display, "##")
    assert mqtt.take("t/set").json == {"target": 6}
    wait_text(display, ">--")
    daemon.call("value", name="t", value=19)
    wait_text(display, ">19.0")


def test_the_default_menu_has_the_thermostats(lab, display):
    def thermostat(name, output):
        return section(f"thermostat hall {name}", sensor="{value:t}", heat=output, target=18, min=2,
                       max=30)

    daemon = start(lab, display, section("value t"), thermostat("beer", 1))
    type_labels(display, "A")
    wait_text(display, ">Set point     18.0")
    type_labels(display, "#195#8#2#")
    wait_equal(lambda: [text_of(daemon, f"beer.{name}") for name in ("target", "mode")],
               ["19.5", "off"])

    daemon.reload(display.section(keypad=PAD, **QUICK), MENU_KEY, section("value t"),
                  thermostat("beer", 1), thermostat("wine", 2))
    type_labels(display, "#8##12#")
    wait_equal(lambda: text_of(daemon, "wine.target"), "12.0")


def test_menu_timeout(lab, display):
    daemon = lab.daemon(display.section(menu_timeout=0.2, **QUICK), MENU_KEY).wait_online()
    client = daemon.client().subscribe("state")
    type_labels(display, "A")
    client.event("state", covered=True)
    client.event("state", covered=False)
