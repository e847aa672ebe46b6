"""Driven outputs, least times, interlocks and thermostats, judged at the pins."""

import json
import re
import time

import pytest

from harness import ROOT, section, wait_equal, wait_until
from harness.keypad import wait_text

PROBE = "28-0000075a3f1c"
TANK = section(f"probe hall {PROBE}", name="tank")
READING = section("value t", stale_after=0)


def states(display, number):
    display.drain()
    return [state for _, state in display.switchings(number)]


def on(*numbers):
    return [number in numbers for number in range(1, 7)]


def start(lab, display, *sections, **keys):
    return lab.daemon(display.section(**{"probe_interval": 0.1, **keys}), *sections).wait_online()


def give(daemon, **values):
    for name, value in values.items():
        daemon.call("value", name=name.replace("_", "."), value=value)
    daemon.call("sync")


def text_of(daemon, name):
    return next(value["text"] for value in daemon.call("values")["values"] if value["name"] == name)


def wait_reason(daemon, number, pattern):
    __tracebackhide__ = True

    def reason():
        return dict(enumerate(daemon.call("status")["gpo_reasons"], 1)).get(number)

    wait_until(lambda: re.search(pattern, reason() or ""), lambda: f"{pattern!r} in {reason()!r}")


def thermostat(**keys):
    return section("thermostat hall tank", **{"sensor": "{value:t}", "heat": 1, **keys})


def assert_never_together(display, one, other):
    pins = {}
    for event in display.events("output"):
        pins[event.index + 1] = event.value
        assert not (pins.get(one) and pins.get(other))


def test_an_output_follows_two_conditions_and_nothing_else(lab, display):
    daemon = start(lab, display, READING, section(
        "gpo hall 1", name="Fan", on_when="{value:t} > 35", off_when="{value:t} < 30"))
    wait_reason(daemon, 1, "no reading")
    for reading, expected in [(33, False), (36, True), (33, True), (29, False), (33, False)]:
        give(daemon, t=reading)
        daemon.wait_status(gpo=on(expected))
    assert states(display, 1) == [True, False]
    assert daemon.call("status")["gpo_reasons"][:2] == ["[gpo hall 1] asks for off", None]
    client = daemon.client()
    for refusal in [client.refused("gpo", name="Fan", state=False),
                    client.refused("command", name="gpo_on", args=[1])]:
        assert refusal.kind == "denied" and "[gpo hall 1]" in refusal.message


@pytest.mark.parametrize("loss", ["unplugged", "crc", "silence"])
def test_a_heater_goes_off_when_its_probe_is_lost(lab, display, loss):
    display.probe(PROBE, 10)
    daemon = start(lab, display, TANK, thermostat(sensor="{probe:tank}"),
                   section("gpo hall 1", min_on="1h"), check_interval=0.1)
    display.wait(outputs=on(1))
    if loss == "unplugged":
        display.remove_probe(PROBE)
    elif loss == "crc":
        display.scratchpad(PROBE, "A0 00 4B 46 7F FF 0C 10 00")
    else:
        display.set(mute=True)
    display.wait(outputs=on())
    wait_reason(daemon, 1, "no reading")
    wait_equal(lambda: text_of(daemon, "tank.action"), "idle")


def test_a_heater_goes_off_when_its_topic_goes_quiet(lab, display, broker):
    daemon = start(lab, display, broker.section(), thermostat(), section("gpo hall 1", min_on="1h"),
                   section("value t", topic="tank", stale_after=0.5))
    sensor = broker.client()
    wait_until(lambda: sensor.publish("tank", "10") or states(display, 1), "the heater")
    display.wait(outputs=on())
    wait_reason(daemon, 1, "no reading")


def test_a_flickering_reading_makes_no_chatter(lab, display):
    daemon = start(lab, display, READING,
                   section("gpo hall 1", on_when="{value:t} > 20", min_on=0.3, min_off=0.4))
    client = daemon.client()
    while len(display.switchings(1)) < 5:
        for reading in 19, 21, 21:
            client.call("value", name="t", value=reading)
            time.sleep(0.003)
    switchings = display.switchings(1)
    for (since, was_on), (until, _) in zip(switchings, switchings[1:]):
        assert until - since > (0.3 if was_on else 0.4) / 2  # the rig's stamps suffer from load


@pytest.mark.parametrize("event", ["restart", "kill", "replug", "reload"])
def test_a_running_compressor_rests_or_runs_on(lab, display, event):
    def sections(min_off):
        return [display.section(), section("value t", setting="number", default=30, max=50),
                thermostat(heat=None, cool=1), section("gpo hall 1", min_off=min_off)]

    daemon = lab.daemon(*sections(0.1))
    display.wait(outputs=on(1))
    daemon.reload(*sections("5m"))
    if event == "reload":
        daemon.call("sync")
        assert states(display, 1) == [True]
        return
    if event == "replug":
        display.unplug(power=True)
        daemon.wait_status(online=False)
        display.plug()
    else:
        daemon.stop() if event == "restart" else daemon.kill()
        daemon.start()
    wait_reason(daemon, 1, r"^waiting (2[89]\d|300) s for min_off$")
    assert states(display, 1) == [True, False]


def test_after_max_on_a_heater_waits_for_its_condition_to_end(lab, display):
    daemon = start(lab, display, READING,
                   section("gpo hall 1", on_when="{value:t} < 20", max_on=0.1))
    give(daemon, t=10)
    wait_equal(lambda: states(display, 1), [True, False])
    give(daemon, t=11)
    daemon.reload()
    wait_reason(daemon, 1, "max_on")
    assert states(display, 1) == [True, False]
    give(daemon, t=25)
    give(daemon, t=10)
    wait_equal(lambda: states(display, 1), [True, False] * 2)


def test_up_and_down_in_one_batch_are_never_on_together(lab, display):
    daemon = start(lab, display, section("gpo hall 1", name="Up", interlock="Down"),
                   section("gpo hall 2", name="Down"))
    client = daemon.client()
    client.send([dict(method="gpo", params=dict(number=1 + n % 2, state=True)) for n in range(20)])
    client.call("command", name="gpo_on", args=[1])
    assert client.call("status")["gpo"] == on(1)
    assert len(states(display, 1)) == 21
    assert_never_together(display, 1, 2)


def test_heat_and_cool_are_never_on_together(lab, display):
    daemon = start(lab, display, READING, thermostat(cool=2))
    client = daemon.client()
    for n in range(30):
        client.send([dict(method="value", params=dict(name="t", value=reading))
                     for reading in ([0, 40], [40, 0])[n % 2]])
        client.call("sync")
    display.wait(outputs=on(1))
    assert True in states(display, 2)
    assert_never_together(display, 1, 2)


def test_off_is_always_obeyed_and_on_within_min_off_is_busy(lab, display):
    client = start(lab, display, section("gpo hall 1", min_off="1m")).client()
    client.call("gpo", number=1, state=True)
    client.call("gpo", number=1, state=False)
    for request in dict(state=True), dict(state="toggle"), dict(pulse=1):
        refusal = client.refused("gpo", number=1, **request)
        assert refusal.kind == "busy" and "min_off" in refusal.message
    assert states(display, 1) == [True, False]


def test_an_output_that_loses_its_driver_goes_off(lab, display):
    daemon = start(lab, display, READING, thermostat())
    give(daemon, t=10)
    display.wait(outputs=on(1))
    daemon.reload(display.section())
    display.wait(outputs=on())
    assert daemon.call("gpo", number=1, state=True)["state"]


def test_a_thermostat_and_its_values(lab, display):
    daemon = start(lab, display, READING, thermostat(cool=2, target=18, changeover="10m"),
                   section("gpo hall 1", min_on="1h"))
    assert daemon.call("status")["thermostats"] == [dict(
        name="tank", heat=1, cool=2, modes=["off", "heat", "cool", "heat_cool"], min=5, max=35,
        step=0.5, hysteresis=0.5, unit="°C")]
    give(daemon, t=17.6)
    assert (states(display, 1), text_of(daemon, "tank.action")) == ([], "idle")
    give(daemon, t=17.5)
    wait_equal(lambda: text_of(daemon, "tank.action"), "heating")
    give(daemon, t=25)
    wait_reason(daemon, 1, "min_on")
    wait_reason(daemon, 2, "interlocked with output 1")
    give(daemon, tank_mode="cool")  # which does not wait for min_on
    wait_reason(daemon, 2, r"waiting \d+ s for changeover")
    give(daemon, tank_mode="off")
    wait_equal(lambda: text_of(daemon, "tank.action"), "off")
    assert (states(display, 1), states(display, 2)) == ([True, False], [])
    for name, value in [("tank.target", 36), ("tank.mode", "dry"), ("tank.action", "heating")]:
        assert daemon.client().refused("value", name=name, value=value)


def test_a_thermostat_at_work_writes_nothing_to_the_disk(lab, display):
    daemon = start(lab, display, READING, thermostat())
    daemon.call("gpo", number=6, state=True)
    path = daemon.state_dir / "state.json"
    wait_until(lambda: path.exists() and "true,null,null]" in path.read_text(), "a save")
    files = [path, *daemon.directory.glob("*.outputs")]
    before = [file.stat().st_mtime_ns for file in files]
    end = time.monotonic() + 0.5  # longer than a save would wait
    while time.monotonic() < end:
        for reading in 30, 10:
            give(daemon, t=reading)
            display.wait(outputs=on(6, reading == 10))
    assert [file.stat().st_mtime_ns for file in files] == before


def shipped(name, display, **changes):
    text = (ROOT / f"config/{name}.conf").read_text("utf-8")
    text = text.replace("device = usb", f"device = {display.path}")
    for key, value in changes.items():
        text, count = re.subn(rf"(?m)^{key} = .*", f"{key} = {value}", text)
        assert count == 1
    return text


def test_the_fermenter_keeps_a_set_point_from_the_keypad_with_no_broker(lab, display):
    away = lab.broker(start=False)
    display.probe(PROBE, 18)
    daemon = lab.daemon(shipped("fermenter", display, probe_interval=0.1,
                                host=f"127.0.0.1\nport = {away.port}")).wait_online()
    display.wait_rows("Beer    18.0°C", "Target  18.0°C", "idle")
    display.press("BB")
    display.wait(outputs=on(1))
    path = daemon.state_dir / "state.json"
    wait_until(lambda: json.loads(path.read_text()).get("values") == {"fridge.target": "19.0"})
    daemon.kill()
    display.power_cycle()
    daemon.start()
    display.wait_rows("Beer    18.0°C", "Target  19.0°C", "heating")
    display.wait(outputs=on(1))


def test_the_fermenter_raises_its_alarm(lab, display, broker):
    display.probe(PROBE, 25)
    warnings = broker.client("brewery/#")
    daemon = lab.daemon(shipped("fermenter", display, probe_interval=0.1, min_off=0.1, delay=0.1,
                                host=f"127.0.0.1\nport = {broker.port}")).wait_online()
    wait_text(display, "Check the fermenter")
    display.wait(outputs=on(2))
    assert warnings.wait("brewery/warning").json in [dict(beer=25, target=18),
                                                     dict(beer=None, target=18)]
    assert "warning: " not in daemon.log


def test_the_case_fan(lab, display):
    lab.daemon(shipped("case-fan", display, probe_interval=0.1, min_on=0))
    display.wait(outputs=on(1))  # while it has no reading
    for celsius, state in [(25, "OFF"), (33, "OFF"), (36, "ON"), (33, "ON"), (29, "OFF")]:
        display.probe(PROBE, celsius)
        display.wait_rows(f"Case  {celsius}.0°C", f"Fan   {state}")
    assert states(display, 1) == [True, False] * 2
