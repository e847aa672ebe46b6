"""The built-in simulated display, and what is forgotten when `device` changes."""

import pytest

from harness import section

SIM = "[display hall]\ndevice = sim"
WARM, COLD, NEW = "28-0000075a3f1c", "10-000802b4c6d1", "28-000000000001"


def readings(result):
    return {probe["name"]: probe["celsius"] for probe in result["probes"]}


def test_a_thermometer_is_set_unplugged_and_added(lab):
    client = lab.daemon(SIM, section(f"probe hall {NEW}", name="beer")).wait_online().client()
    client.subscribe("probe")
    warm = client.request("simulate", probe=WARM, celsius=None)
    assert readings(client.call("simulate", probe="beer", celsius=18.5)) == \
        {"beer": 18.5, WARM: None, COLD: -3.5}
    client.result(warm)
    client.event("probe", name="beer", celsius=18.5)
    assert readings(client.call("simulate", probe=WARM, celsius=-55))[WARM] == -55


def test_simulate_refuses_what_it_cannot_do(lab, display):
    client = lab.daemon(SIM, display.section("real"),
                        "[display bare]\ndevice = sim:LK162-12").wait_online().client()
    for name, params, kind in [("hall", dict(probe="tank", celsius=1), "not_found"),
                               ("hall", dict(probe="01-000000000001", celsius=1), "not_found"),
                               ("hall", dict(probe=WARM, celsius=126), "invalid"),
                               ("real", dict(probe=WARM, celsius=1), "unsupported"),
                               ("bare", dict(probe=WARM, celsius=1), "unsupported")]:
        assert client.refused("simulate", display=name, **params).kind == kind, params


def test_a_key_is_held_until_it_is_let_go(lab):
    client = lab.daemon(SIM).wait_online().client().subscribe("key")
    client.call("sync")
    client.call("press", key="A", duration=600)
    client.event("key", key="A", action="hold")
    client.call("press", key="A", release=True)
    client.event("key", key="A", action="release")


@pytest.mark.parametrize("change", ["reload", "restart"])
def test_nothing_of_the_simulator_is_left_on_a_real_port(lab, change):
    display = lab.display(plugged=False)
    daemon = lab.daemon(SIM).wait_online()
    assert len(daemon.call("probes", fresh=True)["probes"]) == 2
    getattr(daemon, change)(display.section())
    daemon.wait_status(online=False, model=None, firmware=None)
    assert daemon.call("probes")["probes"] == []
    assert daemon.restart().call("probes")["probes"] == []


@pytest.mark.parametrize("change", ["reload", "restart"])
def test_a_data_lock_is_not_assumed_of_another_device(lab, display, change):
    other = lab.display()
    daemon = lab.daemon(display.section()).wait_online()
    daemon.call("command", name="set_data_lock", args=[128 + 16], confirm=True)
    getattr(daemon, change)(other.section())
    daemon.call("text", text="Another")
    other.wait_rows("Another")
    daemon.call("gpo", number=1, state=True)
