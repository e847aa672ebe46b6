"""The shortest way through each part of the daemon, and so through each part of the harness."""

import pytest

PROBE = "28-0000075a3f1c"


def test_text_from_the_socket(display, client):
    client.call("text", row=2, text="Grüße, 21°C")
    display.wait_rows("", "Grüße, 21°C")
    assert client.call("screen", pixels=True)["pixels"] == display.pixels
    assert client.refused("text", row=5, text="x").kind == "invalid"


def test_outputs_keys_and_probes(display, client):
    client.subscribe("key")
    client.call("gpo", number=2, state=True)
    display.wait(outputs=[False, True, False, False, False, False])
    display.press("A")
    assert [client.event("key", key="A")["action"] for _ in range(2)] == ["press", "release"]
    display.probe(PROBE, -10.125)
    probes = client.call("probes", fresh=True)["probes"]
    assert [(probe["id"], probe["celsius"]) for probe in probes] == [(PROBE, -10.125)]


def test_text_from_mqtt(display, mqtt):
    mqtt.publish("orbital/test/hall/set/row/1", "Hello")
    display.wait_rows("Hello")
    mqtt.wait("orbital/test/hall/screen", lambda message: "Hello" in message.json["rows"][0])


def test_the_broker_restarts(mqtt_daemon, broker):
    broker.restart()
    broker.client("orbital/test/status").wait("orbital/test/status", "online")
    assert broker.retained("orbital/+/status") == {"orbital/test/status": "online"}


def test_text_from_orbitalctl(display, daemon):
    daemon.ctl("text", "Hello")
    display.wait_rows("Hello")


def test_reload_restart_and_kill(display, daemon):
    daemon.reload(display.section(), "[page hall one]\nrow1 = One")
    display.wait_rows("One")
    daemon.restart(display.section(), "[page hall two]\nrow1 = Two")
    display.wait_rows("Two")
    daemon.kill()
    display.power_cycle()
    daemon.start()
    display.wait_rows("Two")


@pytest.mark.parametrize("device", ["usb", "usb:MO000001"])
def test_a_usb_display_comes_back_under_another_number(lab, machine, display, device):
    port = machine.usb(display)
    daemon = lab.daemon(port.section(device=device), env=machine.env).wait_online()
    assert port.low_latency
    port.unplug()
    daemon.wait_status(online=False)
    daemon.call("text", text="Back")
    port.plug(number=3)
    display.wait_rows("Back")


def test_two_displays_on_one_i2c_bus(lab, machine):
    first = lab.display("LK202-25", i2c=True)
    second = lab.display("VK202-25", i2c=True, i2c_address=0x2E)
    bus = machine.i2c(first, second)
    daemon = lab.daemon(bus.section("first"), bus.section("second", i2c_address="0x2E"),
                        env=machine.env).wait_online()
    client = daemon.client().subscribe("key")
    client.call("text", display="first", text="One")
    client.call("text", display="second", text="Two")
    first.wait_rows("One")
    second.wait_rows("Two")
    second.press("C")
    assert client.event("key", action="press", key="C")["display"] == "second"
