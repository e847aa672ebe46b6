"""The method `peek`."""

import pytest

from harness import RpcError, section

HALL = "orbital/test/hall"


def test_a_retained_message_comes_at_once_and_replays_no_command(display, mqtt_daemon, mqtt):
    mqtt.publish("garden/t", b'{"t": "21\xb0"}', retain=True)
    assert mqtt_daemon.call("peek", topic="garden/+") == \
        {"topic": "garden/t", "payload": '{"t": "21°"}', "retained": True}
    mqtt.publish(f"{HALL}/set/text", "Old", retain=True)
    display.wait_rows("Old")
    mqtt_daemon.call("text", text="New")
    assert mqtt_daemon.call("peek", topic="+/+/+/set/#")["payload"] == "Old"
    mqtt.publish(f"{HALL}/set/row/2", "Later")
    display.wait_rows("New", "Later")
    assert [message.text for message in mqtt.on("orbital/test/status")] == ["online"]


def test_it_waits_for_a_message_that_holds_no_code(lab, display):
    broker = lab.broker("log_type subscribe")
    mqtt = broker.client("orbital/test/status")
    daemon = lab.daemon(broker.section(), display.section(keypad="123/456/789/*0#",
                                                          code_topic="a/b/c/d/ask"))
    mqtt.wait("orbital/test/status", "online")
    client = daemon.client()
    request = client.request("peek", topic="+/+/+/+/ask")
    broker.wait_log("+/+/+/+/ask")
    for topic in ("a/b/c/d/ask", f"{HALL}/reply/ask", "orbital/test/rpc/reply/ask", "v/w/x/y/ask"):
        mqtt.publish(topic, "1234")
    assert client.result(request) == {"topic": "v/w/x/y/ask", "payload": "1234", "retained": False}


def test_refusals(lab, broker, mqtt_daemon, mqtt):
    client = mqtt_daemon.client()
    mqtt.publish("large", "x" * 70_000, retain=True)
    assert [client.refused("peek", topic=topic, timeout=timeout).kind
            for topic, timeout in [("quiet", 0.1), ("a/#/b", 10), ("", 10), ("large", 10)]] == \
        ["timeout", "invalid", "invalid", "limit"]
    mqtt.publish(f"{HALL}/call/peek", {"topic": "large"})
    assert mqtt.take(f"{HALL}/reply/peek").json["error"]["data"]["kind"] == "denied"
    assert lab.daemon(section("display hall", device="sim")).client().refused(
        "peek", topic="a").kind == "unsupported"

    waiting = [client.request("peek", topic="quiet", timeout=60) for _ in range(8)]
    assert client.refused("peek", topic="quiet").kind == "busy"
    mqtt_daemon.stop()
    with pytest.raises(RpcError, match="stopping"):
        client.result(waiting[0])
    broker.stop()
    assert mqtt_daemon.start().client().refused("peek", topic="a").kind == "offline"
