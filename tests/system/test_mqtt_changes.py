"""What is true on MQTT after an outage, a flood, a restart or a rename."""

import json

import pytest

from harness import section, wait_equal, wait_until
from harness.home_assistant import HomeAssistant
from harness.proxy import Proxy

HALL = "orbital/test/hall"
STATUS = "orbital/test/status"
KEYPAD = "123/456/789/*0#"


def text_of(daemon, name):
    return next(value["text"] for value in daemon.call("values")["values"] if value["name"] == name)


def round_trip(mqtt, display="hall"):
    mqtt.publish(f"orbital/test/{display}/call/sync")
    mqtt.take(f"orbital/test/{display}/reply/sync")


def test_topics_are_compared_with_their_letter_case(lab, display, broker):
    mqtt = broker.client("orbital/test/#")
    daemon = lab.daemon(broker.section(), display.section(), section("value all", topic="+/#"))
    mqtt.wait(f"{HALL}/availability", "online")
    for start in ("ORBITAL/test/hall/set", f"{HALL}/SET", "orbital/test/Hall/set"):
        mqtt.publish(f"{start}/gpo/1", "ON")
    mqtt.publish(f"{HALL}/Call/gpo", {"number": 1, "state": True})
    round_trip(mqtt)
    assert not any(daemon.call("status")["gpo"])


def test_a_display_renamed_in_letter_case_leaves_no_topic(lab, broker):
    daemon = lab.daemon(broker.section(), section("display Hall", device="sim"))
    HomeAssistant(broker).wait({"binary_sensor.hall_link": "on"})
    daemon.reload(broker.section(), section("display hall", device="sim"))
    wait_until(lambda: broker.retained(f"{HALL}/state"))
    wait_equal(lambda: [topic for topic in broker.retained() if "Hall" in topic], [])
    daemon.stop()
    saved = json.loads((daemon.state_dir / "state.json").read_text())["mqtt"]
    assert list(saved["components"]) == list(saved["pages"]) == ["hall"]


@pytest.mark.parametrize("closes", [1, 4])
def test_a_proxy_that_closes_for_a_while_is_not_taken_for_a_lesser_broker(lab, broker, closes):
    mqtt = broker.client(STATUS)
    with Proxy(broker) as proxy:
        daemon = lab.daemon(proxy.section(), section("display hall", device="sim"))
        mqtt.take(STATUS, "online")
        proxy.closes = closes
        proxy.cut()
        mqtt.take(STATUS, "online")
        assert broker.retained(STATUS) == {STATUS: "online"}
        assert daemon.log.count("connected with MQTT 5") == 2 and "3.1.1" not in daemon.log


def test_a_replay_sets_a_value_only_if_it_is_news(lab, display, broker):
    mqtt = broker.client("orbital/test/#")

    def reconnect(meanwhile=None):
        proxy.closes = 1000
        proxy.cut()
        mqtt.take(STATUS, "offline")
        if meanwhile:
            mqtt.publish(f"{HALL}/set/value/x", meanwhile, retain=True)
        proxy.closes = 0
        mqtt.wait(STATUS, "online")
        round_trip(mqtt)
        return text_of(daemon, "x")

    mqtt.publish(f"{HALL}/set/value/x", "1", retain=True)
    with Proxy(broker) as proxy:
        daemon = lab.daemon(proxy.section(protocol=5), display.section(), section("value x"))
        wait_equal(lambda: text_of(daemon, "x"), "1")
        mqtt.wait(STATUS, "online")
        daemon.call("value", name="x", value=2)
        assert reconnect() == "2"
        assert reconnect(meanwhile="3") == "3"


def test_a_flood_for_one_value_crowds_out_no_other(lab, display):
    broker = lab.broker("max_queued_messages 0")
    mqtt = broker.client(STATUS)
    daemon = lab.daemon(broker.section(), display.section(),
                        section("value a", topic="a", field="n"), section("value b", topic="b"))
    mqtt.wait(STATUS, "online")
    for _ in range(10):  # what follows arrives while these batches run
        mqtt.publish("orbital/test/rpc", [{"method": "status"}] * 1000, qos=0)
    for number in range(101):
        mqtt.publish("a", json.dumps({"n": number, "more": "x" * 40_000}), qos=0)
    mqtt.publish("b", "once")
    wait_equal(lambda: (text_of(daemon, "a"), text_of(daemon, "b")), ("100", "once"))


@pytest.mark.parametrize("change", ["restart", "rename", "new login"])
def test_a_question_is_answered_when_it_cannot_go_on(lab, display, broker, change):
    mqtt = broker.client("orbital/test/#")
    daemon = lab.daemon(broker.section(), display.section(keypad=KEYPAD))
    mqtt.wait(f"{HALL}/availability", "online")
    mqtt.publish(f"{HALL}/call/ask", {"text": "First"})
    mqtt.publish("orbital/test/rpc", {"id": 1, "method": "ask", "params": {"text": "Second"}})
    round_trip(mqtt)
    if change == "restart":
        daemon.restart()
    elif change == "rename":
        daemon.reload(broker.section(), display.section("attic", keypad=KEYPAD))
    else:
        daemon.reload(broker.section(client_id="new"), display.section(keypad=KEYPAD))
    for topic in (f"{HALL}/reply/ask", "orbital/test/rpc/reply"):
        assert mqtt.take(topic).json["result"] == {"answer": None, "reason": "closed"}


@pytest.mark.parametrize("change", ["reload", "restart"])
def test_simulated_probes_go_with_the_simulator(lab, display, broker, change):
    def probes():
        return [id for id, entity in hass.entities.items() if "probe" in entity.config["unique_id"]]

    hass = HomeAssistant(broker)
    daemon = lab.daemon(broker.section(), section("display hall", device="sim"))
    wait_equal(lambda: len(probes()), 2)
    getattr(daemon, change)(broker.section(), display.section())
    wait_equal(probes, [])
    wait_equal(lambda: broker.retained(f"{HALL}/probe/#"), {})
