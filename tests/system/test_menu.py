"""The configured menu, and keys that do things, from the keypad to the outputs and the broker."""

import pytest

from harness import section, wait_equal, wait_until
from harness.keypad import MENU_KEY, PAD, QUICK, type_labels, wait_text


def start(lab, display, *sections, **keys):
    sections = (display.section(keypad=PAD, **QUICK, **keys), MENU_KEY, *sections)
    daemon = lab.daemon(*sections).wait_online()
    daemon.call("text", text="The page")
    display.wait_rows("The page")
    return daemon


def start_with_broker(lab, display, broker, *sections):
    daemon = start(lab, display, broker.section(), *sections)
    broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
    return daemon


def test_the_default_menu(lab, display):
    daemon = start(lab, display, section("page hall other", row1="Other", priority=-1),
                   section("gpo hall 1", name="Relay"))
    client = daemon.client().subscribe("key")
    client.call("set", backlight=False, brightness=100)
    type_labels(display, "A")
    display.wait_rows("Menu", ">Pages            →", " Brightness     100", " Contrast       128↓")
    display.wait(lit=True)
    type_labels(display, "8#22")
    display.wait(brightness=130)
    type_labels(display, "*88#")
    wait_text(display, " Broker         off")
    type_labels(display, "*8#8#")
    display.wait_rows("Other")
    display.wait(lit=False)
    assert client.call("status")["brightness"] == 130
    assert client.events("key") == []
    type_labels(display, "AA5")
    assert client.event("key")["key"] == "G"


def test_seven_keys_need_only_a_menu_key(lab):
    display = lab.display("LK204-7T-1U")
    daemon = lab.daemon(display.section(**QUICK), section("key hall G", action="menu"))
    daemon.wait_online().call("set", contrast=100)
    display.press("GHHECCD", hold=0.015)
    display.wait(contrast=105)
    display.press("AA", hold=0.015)
    daemon.wait_status(covered=False)


@pytest.mark.parametrize("model, expected", [
    ("LK162-12", [" The lamp in … →", ">Fan         off"]),
    ("LK202-25", [" The lamp in the … →", ">Fan             off"]),
    ("LK404-25", ["Menu", " The lamp in the living room" + " " * 11 + "→",
                  ">Fan" + " " * 33 + "off"]),
])
def test_every_size(lab, model, expected):
    display = lab.display(model)
    lab.daemon(display.section(**QUICK), section("key hall A", action="menu"),
               section("key hall B", role="down"),
               section("item hall The lamp in the living room/About", type="about"),
               section("item hall Fan", type="toggle", gpo=1)).wait_online()
    display.press("AB", hold=0.015)
    display.wait_rows(*expected)


def test_items_switch_outputs_and_follow_them(lab, display):
    daemon = start(lab, display, section("item hall Fan", type="toggle", gpo=1),
                   section("item hall Gate", gpo=2, pulse=0.05, confirm=True))
    type_labels(display, "A#")
    wait_text(display, ">Fan              on")
    daemon.call("gpo", number=1, state=False)
    wait_text(display, ">Fan             off")
    type_labels(display, "8###4")
    wait_text(display, ">Yes")
    assert display.switchings(2) == []
    display.press("R", hold=0.9)
    wait_equal(lambda: [on for _, on in display.switchings(2)], [True, False])


def test_items_and_keys_publish(lab, display, broker):
    home = broker.client("home/set/#")
    home.publish("home/target", "20.3", retain=True)
    daemon = start_with_broker(
        lab, display, broker, section("value target", topic="home/target"),
        section("key hall I", publish="home/set/key", gpo=3),
        section("item hall Heat", type="number", min=5, max=30, step=0.5, value="target",
                publish="home/set/heat"),
        section("item hall Mode", type="choice", options="Home, Away", publish="home/set/mode"),
        section("item hall Lamp", type="toggle", publish="home/set/lamp"))
    type_labels(display, "BA")
    wait_text(display, ">Heat           20.3")
    home.publish("home/target", "19")
    wait_text(display, ">Heat             19")
    type_labels(display, "###215#8#8#8#**A2#")
    wait_text(display, "Mode           Away")
    wait_equal(lambda: [(m.topic.split("/")[2], m.text) for m in home.messages],
               [("key", "I"), ("heat", "19.0"), ("heat", "21.5"), ("mode", "Away"), ("lamp", "ON"),
                ("lamp", "OFF")])
    assert broker.retained("home/set/#") == {} and daemon.call("status")["gpo"][2]


def test_a_message_that_cannot_be_sent_is_reported(lab, display):
    broker = lab.broker(start=False)
    daemon = start(lab, display, broker.section(), section("item hall Bell", publish="bell"))
    type_labels(display, "A#")
    display.wait_rows("Not sent:", "no broker")
    assert "a message for bell was dropped" in daemon.log


def test_a_held_key_repeats_until_it_is_released(lab, display):
    daemon = start(lab, display, section("item hall Contrast", type="contrast"))
    daemon.call("set", contrast=0)
    type_labels(display, "A#")
    display.key("B", True)
    wait_until(lambda: daemon.call("status")["contrast"] >= 20)
    display.key("B", False)
    type_labels(display, "*")
    wait_text(display, ">Contrast")


def test_a_notification_covers_the_menu_and_gives_it_back(lab, display):
    daemon = start(lab, display, section("item hall Fan", type="toggle", gpo=1),
                   section("key hall I", action="dismiss"))
    menu = ["Menu", ">Fan             off"]
    type_labels(display, "A")
    daemon.call("notify", text="Doorbell", hold=True)
    display.wait_rows("Doorbell")
    type_labels(display, "B")
    display.wait_rows(*menu)

    daemon.call("notify", text="Smoke", hold=True)
    display.wait_rows("Smoke")
    type_labels(display, "#")
    display.wait_rows(*menu)
    type_labels(display, "*")
    display.wait_rows("Smoke")
    assert display.switchings(1) == []


def test_a_reload_and_an_unplug_keep_the_place_and_drop_the_confirmation(lab, display):
    def items(gpo):
        return [section("item hall A/One", gpo=1),
                section("item hall A/Two", gpo=gpo, confirm=True)]

    place = ["A", " One             off", ">Two             off"]
    daemon = start(lab, display, *items(2))
    type_labels(display, "A#8#")
    wait_text(display, "Two?")
    daemon.reload(display.section(keypad=PAD, **QUICK), MENU_KEY, *items(3))
    display.wait_rows(*place)

    type_labels(display, "#")
    wait_text(display, "Two?")
    display.unplug()
    daemon.wait_status(online=False)
    display.plug()
    daemon.wait_online()
    display.wait_rows(*place)
    type_labels(display, "#4#")
    daemon.wait_status(gpo=[False, False, True, False, False, False])
