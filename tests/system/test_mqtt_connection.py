"""A broker that is absent, stalled, old or contested, and a reload that changes it."""

import os
import re
import socket
from pathlib import Path
from signal import SIGCONT, SIGSTOP

import pytest

from harness import wait_equal, wait_until
from harness.proxy import Proxy

STATUS = "orbital/test/status"
HALL = "orbital/test/hall"


def warnings(daemon):
    return [line for line in daemon.log.splitlines() if line.startswith("warning: MQTT")]


def assert_serves(daemon, display, text):
    daemon.call("text", text=text)
    display.wait_rows(text)


def assert_obeys(broker, display, text):
    mqtt = broker.client(STATUS)
    mqtt.wait(STATUS, "online")
    mqtt.publish(f"{HALL}/set/text", text)
    display.wait_rows(text)


def test_it_starts_without_a_broker_and_finds_it(lab, display):
    broker = lab.broker(start=False)
    daemon = lab.daemon(broker.section(), display.section()).wait_online()
    daemon.wait_log("the connection is refused")
    assert_serves(daemon, display, "Alone")
    keys = daemon.client().subscribe("key")
    display.press("A")
    keys.event("key", action="release")
    daemon.call("gpo", number=1, state=True)

    daemon.signal(SIGSTOP)  # so that our client is there first
    mqtt = broker.start().client("orbital/test/#")
    daemon.signal(SIGCONT)
    mqtt.wait(f"{HALL}/gpo/1", "ON")
    assert_obeys(broker, display, "Found")
    display.press("B")
    assert mqtt.take(f"{HALL}/key").json["key"] == "B"
    assert len(warnings(daemon)) == 1


def test_a_name_that_does_not_resolve(lab, display, broker):
    daemon = lab.daemon(broker.section(host="no..name"), display.section())  # no server is asked
    daemon.wait_log("the name does not resolve")
    assert_serves(daemon, display, "Alone")
    daemon.reload(broker.section(), display.section())
    assert_obeys(broker, display, "Found")
    assert len(warnings(daemon)) == 1


def test_retries_slow_down_and_are_not_logged(lab, broker):
    with Proxy(broker, v5="close") as proxy:
        daemon = lab.daemon(proxy.section(protocol=5), "[display hall]\ndevice = sim")
        wait_until(lambda: len(proxy.versions) >= 4)
        assert len(warnings(daemon)) == 1 and set(proxy.versions) == {5}
        assert proxy.times[3] - proxy.times[2] >= 0.5  # half of the third back-off


@pytest.mark.parametrize("v5", ["refuse", "close"])
def test_it_falls_back_to_3_1_1_and_tries_5_again(lab, display, broker, v5):
    with Proxy(broker, v5) as proxy:
        daemon = lab.daemon(proxy.section(), display.section())
        assert_obeys(broker, display, "Old")
        assert proxy.versions == [5, 4] and warnings(daemon) == []
        daemon.wait_log("connected with MQTT 3.1.1")
        proxy.v5 = "pass"
        proxy.cut()
        daemon.wait_log("connected with MQTT 5")


def test_a_pinned_version_that_the_broker_lacks(lab, display, broker):
    with Proxy(broker, v5="refuse") as proxy:
        daemon = lab.daemon(proxy.section(protocol=5), display.section())
        daemon.wait_log("the broker does not speak MQTT 5; check `protocol`")
        proxy.v5 = "pass"
        assert_obeys(broker, display, "Upgraded")
        assert set(proxy.versions) == {5} and len(warnings(daemon)) == 1


def test_a_broker_without_qos_2(lab, display):
    broker = lab.broker("max_qos 1")
    mqtt = broker.client("orbital/test/#")
    lab.daemon(broker.section(), display.section())
    mqtt.wait(f"{HALL}/availability", "online")
    display.press("A")
    assert mqtt.take(f"{HALL}/key").json["key"] == "A"


def test_a_second_daemon_with_the_same_id(lab, display, broker, mqtt_daemon):
    rival = lab.daemon(broker.section(), "[display attic]\ndevice = sim")
    for daemon in (mqtt_daemon, rival):
        daemon.wait_log("another client has the same client id")
    assert_serves(mqtt_daemon, display, "Contested")
    told = mqtt_daemon.log
    rival.stop()
    assert_obeys(broker, display, "Alone again")
    assert warnings(mqtt_daemon)[-1] in told and told.count("same client id") == 1
    mqtt_daemon.wait_log("the connection holds again", timeout=60)  # once it has held for 15 s


def test_two_daemons_with_their_own_base_topics(lab, broker, mqtt_daemon, display):
    other = lab.daemon(broker.section(base_topic="orbital/other"), "[display hall]\ndevice = sim")
    broker.client("orbital/other/status").wait("orbital/other/status", "online")
    assert_obeys(broker, display, "Mine")
    assert not any(other.call("status")["main_rows"])
    assert warnings(mqtt_daemon) == warnings(other) == []


def test_only_the_newest_state_waits_for_a_stalled_broker(display, broker, mqtt_daemon, mqtt):
    client = mqtt_daemon.client()
    mqtt.wait(f"{HALL}/gpo/1", "OFF")
    broker.signal(SIGSTOP)
    for _ in range(200):
        client.call("gpo", number=1, state="toggle")
    client.call("gpo", number=2, state=True)
    assert_serves(mqtt_daemon, display, "Stalled")
    broker.signal(SIGCONT)
    mqtt.wait(f"{HALL}/gpo/2", "ON")
    mqtt.wait(f"{HALL}/screen", lambda message: "Stalled" in message.text)
    assert mqtt.latest(f"{HALL}/gpo/1") == "OFF" and len(mqtt.on(f"{HALL}/gpo/1")) < 20


def test_answers_do_not_pile_up_for_a_broker_that_does_not_read(lab, display, broker):
    mqtt = broker.client(STATUS)
    with Proxy(broker) as proxy:
        daemon = lab.daemon(proxy.section(), display.section())
        mqtt.wait(STATUS, "online")
        proxy.stalled = True
        screens = [{"id": 1, "method": "screen", "params": {"pixels": True}}] * 250
        for _ in range(20):
            mqtt.publish("orbital/test/rpc", screens)
        daemon.wait_log("the broker is not keeping up")
        assert_serves(daemon, display, "Stalled")
        proxy.cut()
        daemon.wait_log("connected with", count=2)
        assert_obeys(broker, display, "Again")


def test_a_key_is_not_delivered_late_by_a_stalled_broker(display, broker, mqtt_daemon, mqtt):
    mqtt.wait(f"{HALL}/state", lambda message: message.json["online"])
    mqtt.publish(f"{HALL}/call/sync")
    mqtt.take(f"{HALL}/reply/sync")
    broker.signal(SIGSTOP)
    display.press("A")
    mqtt_daemon.wait_log("the broker has stopped answering")
    display.press("B")
    assert_serves(mqtt_daemon, display, "Stalled")
    broker.signal(SIGCONT)
    mqtt_daemon.wait_log("connected with", count=2)
    display.press("C")
    assert mqtt.take(f"{HALL}/key").json["key"] == "C"
    assert mqtt.latest(STATUS) == "online"


def test_a_silent_broker_is_noticed(lab, display, broker):
    daemon = lab.daemon(broker.section(keepalive=5), display.section())
    daemon.wait_log("connected with")
    broker.signal(SIGSTOP)
    daemon.wait_log("the broker has stopped answering")
    broker.signal(SIGCONT)
    daemon.wait_log("connected with", count=2)
    assert_obeys(broker, display, "Awake")


def test_a_broker_that_never_greets_us(lab, display, broker):
    broker.signal(SIGSTOP)  # the kernel still accepts connections
    daemon = lab.daemon(broker.section(), display.section())
    assert_serves(daemon, display, "Ignored")
    daemon.wait_log("it does not answer; check `host` and `port`", timeout=60)
    broker.signal(SIGCONT)
    daemon.wait_log("connected with")
    assert_obeys(broker, display, "Greeted")
    assert len(warnings(daemon)) == 1


def test_reconnecting_leaks_no_descriptor(lab, broker):
    with Proxy(broker) as proxy:
        daemon = lab.daemon(proxy.section(), "[display hall]\ndevice = sim").wait_online()
        daemon.wait_log("connected with")
        before = len(os.listdir(f"/proc/{daemon.pid}/fd"))
        for count in (2, 3):
            proxy.cut()
            daemon.wait_log("connected with", count=count)
        wait_until(lambda: len(os.listdir(f"/proc/{daemon.pid}/fd")) <= before)


def assert_stops_in_good_order(daemon):
    """The daemon's own deadline for stopping is under two seconds, and it logs a miss."""
    daemon.stop()
    assert "not waiting" not in daemon.log


@pytest.mark.parametrize("stage", ["connected", "greeting"])
def test_sigterm_with_a_stalled_broker(lab, display, broker, stage):
    daemon = lab.daemon(broker.section(), display.section(), start=False)
    if stage == "connected":
        daemon.start().wait_log("connected with")
    broker.signal(SIGSTOP)
    if stage == "greeting":
        daemon.start()
    assert_serves(daemon, display, "Stalled")
    assert_stops_in_good_order(daemon)


def test_sigterm_while_the_connection_is_not_answered(lab, display, broker):
    with socket.create_server(("127.0.0.1", 0), backlog=0) as full, \
            socket.create_connection(full.getsockname()):  # the kernel ignores any more
        port = full.getsockname()[1]
        daemon = lab.daemon(broker.section(port=port), display.section())
        wait_until(lambda: re.search(f"0100007F:{port:04X} 02", Path("/proc/net/tcp").read_text()),
                   "a connection in SYN_SENT")
        assert_serves(daemon, display, "Dialling")
        assert_stops_in_good_order(daemon)


def test_a_reload_moves_to_another_base_topic(display, broker, mqtt_daemon, mqtt):
    mqtt_daemon.reload(broker.section(base_topic="moved"), display.section())
    moved = broker.client("moved/#")
    moved.wait("moved/hall/availability", "online")
    wait_equal(lambda: broker.retained("orbital/#"), {})
    moved.publish(f"{HALL}/set/row/1", "Old")
    moved.publish("moved/hall/set/row/2", "New")
    display.wait_rows("", "New")


def test_a_reload_moves_to_another_broker_or_to_none(lab, display, mqtt_daemon, mqtt):
    second = lab.broker()
    mqtt_daemon.reload(second.section(), display.section())
    mqtt.wait(STATUS, "offline")
    assert_obeys(second, display, "Second")
    mqtt_daemon.reload(display.section())
    second.client(STATUS).wait(STATUS, "offline")
    assert mqtt_daemon.client().refused("purge").kind == "unsupported"
    mqtt_daemon.reload(second.section(), display.section())
    assert_obeys(second, display, "Back")
    assert warnings(mqtt_daemon) == []
