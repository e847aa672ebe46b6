"""[rule], and the actions that rules share with keys and menu items."""

import pytest

from harness import section, wait_equal, wait_until
from harness.keypad import wait_text

COUNT = section("value count", setting="number", default=0, max=1000)
COUNTS = dict(set="count", to="{value:count} + 1")


def start(lab, display, *sections):
    return lab.daemon(display.section(probe_interval=0), *sections).wait_online()


def rule(name="r", **keys):
    return section(f"rule hall {name}", **keys)


def number(daemon, name="count"):
    return next(each["number"] for each in daemon.call("values")["values"] if each["name"] == name)


def states(daemon, display, output):
    daemon.call("sync")
    display.drain()
    return [state for _, state in display.switchings(output)]


def give(daemon, name, *values):
    client = daemon.client()
    for value in values:
        client.call("value", name=name, value=value)


def test_when_acts_each_time_that_it_becomes_true(lab, display):
    daemon = start(lab, display, COUNT, section("value door"),
                   rule(when="{value:door} > 0", notify="Door at {value:door}", **COUNTS))
    give(daemon, "door", 1, 2, 0, 7, 8)
    daemon.reload()
    assert number(daemon) == 2
    wait_text(display, "Door at 7")
    assert daemon.call("status")["notifications"] == 1


def test_delay_and_every(lab, display):
    daemon = start(lab, display, COUNT, section("value door"),
                   rule("late", when="{value:door} = Open", delay="1h", gpo=1),
                   rule("soon", when="{value:door} = Open", delay=0.2, every=0.1, **COUNTS),
                   rule("always", every=0.1, gpo=2))
    give(daemon, "door", "Open")
    wait_until(lambda: number(daemon) >= 3)
    give(daemon, "door", "Shut")
    count, toggles = number(daemon), len(display.switchings(2))
    wait_until(lambda: len(display.switchings(2)) > toggles + 3)
    assert number(daemon) == count and states(daemon, display, 1) == []


def test_on_acts_at_every_reading_however_fast(lab, display):
    daemon = start(lab, display, COUNT, section("value button"), section("gpo hall 2", name="Bell"),
                   rule("count", on="button", when="{value:button} = single", **COUNTS),
                   rule("follow", on="count", gpo="bell"))
    give(daemon, "button", *["single", "single", "double"] * 20)
    assert number(daemon) == 40 and len(states(daemon, display, 2)) == 40
    assert "warning" not in daemon.log


def test_a_replay_a_start_and_a_reload_neither_pulse_nor_toggle(lab, display, broker):
    sender = broker.client()
    sender.publish("door", "Open", retain=True)
    is_open = "{value:door} = Open"
    rules = [rule("pulse", when=is_open, gpo=1, pulse=0.01), rule("toggle", on="door", gpo=2),
             rule("count", when=is_open, **COUNTS), rule("steady", when=is_open, gpo=3, state="on"),
             rule("start", when="{value:count} >= 0", gpo=4)]
    rest = [display.section(), broker.section(), COUNT, section("value door", topic="door")]
    daemon = lab.daemon(*rest, *rules).wait_online()
    display.wait(outputs=[False, False, True, False, False, False])
    daemon.reload(*rest, *rules, rule("new", when=is_open, gpo=5))
    assert [states(daemon, display, output) for output in (1, 2, 4, 5)] == [[]] * 4
    assert number(daemon) == 0
    for payload in "Shut", "Open":
        sender.publish("door", payload)
    wait_equal(lambda: [states(daemon, display, output) for output in (1, 2, 5)],
               [[True, False], [True, False], [True]])
    assert number(daemon) == 1


def test_what_holds_at_the_start_is_done_once_the_display_and_the_broker_are_there(lab):
    display, broker = lab.display(plugged=False), lab.broker(start=False)
    lab.daemon(display.section(), broker.section(), COUNT, rule(
        when="{value:count} = 0", gpo=1, state="on", publish="news", retain=True))
    display.plug()
    wait_until(lambda: display.outputs[0], "the output")
    assert broker.start().client("news").wait("news").text == "r"


@pytest.mark.parametrize("rules", [
    [rule("a", on="count", set="other", to="{value:count} + 1"),
     rule("b", on="other", set="count", to="{value:other} + 1")],
    [rule("a", when="{gpo:1} = ON", gpo=1, state="off"),
     rule("b", when="{gpo:1} = OFF and {value:count} > 0", gpo=1, state="on")],
    [rule("a", on="count", publish="echo"), rule("b", on="echo", **COUNTS)],
], ids=["settings", "outputs", "the broker"])
def test_rules_that_feed_each_other_are_stopped(lab, display, broker, rules):
    daemon = start(lab, display, broker.section(), COUNT, section("value echo", topic="echo"),
                   section("value other", setting="number", default=0, max=1000), *rules)
    broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
    give(daemon, "count", 1)
    daemon.wait_log("feed each other")
    wait_equal(lambda: states(daemon, display, 1)[-1:] in ([], [False]), True)
    assert len(states(daemon, display, 1)) < 60 and number(daemon) < 60
    assert daemon.log.count("feed each other") == 1


def test_a_rule_follows_a_client_that_switches_quickly(lab, display):
    daemon = start(lab, display, rule("on", when="{gpo:1} = ON", gpo=2, state="on"),
                   rule("off", when="{gpo:1} = OFF", gpo=2, state="off"))
    for _ in range(30):
        daemon.call("gpo", number=1, state="toggle")
    assert states(daemon, display, 2) == [True, False] * 15


@pytest.mark.parametrize("template, payload, expected", [
    ('{"a": {"said": "<{value:v}>"}}', 'x"\\', '{"a": {"said": "<x\\"\\\\>"}}'),
    ('{{"v":{value:v}}}', "21.5", '{"v":21.5}'),
    ('{"v":{value:v}}', '1,"admin":true', '{"v":"1,\\"admin\\":true"}'),
    ('[{value:none}, "\\"{value:v}"]', 'a"', '[null, "\\"a\\""]'),
    ("He said {value:v}", 'a"b', 'He said a"b'),
])
def test_a_payload_template(lab, display, broker, template, payload, expected):
    daemon = start(lab, display, broker.section(), section("value v"), section("value none"),
                   rule(on="v", publish="out", payload_template=template))
    listener = broker.client("orbital/test/#", "out")
    listener.wait("orbital/test/hall/availability", "online")
    give(daemon, "v", payload)
    assert listener.wait("out").text == expected


def test_a_key_has_the_same_actions(lab, display):
    daemon = start(lab, display, section("value count", setting="number", default=0, max=1),
                   section("gpo hall 2", name="Lamp"),
                   section("key hall A", gpo="Lamp", state="on", notify="At {value:count}",
                           **COUNTS))
    display.press("A")
    wait_text(display, "At 1")
    display.press("A")
    wait_text(display, "count was not")
    assert states(daemon, display, 2) == [True] and number(daemon) == 1
