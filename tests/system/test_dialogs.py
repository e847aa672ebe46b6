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
