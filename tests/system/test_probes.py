"""Thermometers on the display's 1-Wire bus."""

import pytest

from harness import wait_equal, wait_until

DS18B20, DS18S20, DS1822 = "28-0000075a3f1c", "10-000802b4c6d1", "22-0000001b2c3d"


def readings(client, fresh=True):
    """Degrees or else the error, by id."""
    return {probe["id"]: probe["error"] or probe["celsius"]
            for probe in client.call("probes", fresh=fresh)["probes"]}


@pytest.fixture
def client(lab, display):
    """Of a daemon that reads probes only when asked to."""
    return lab.daemon(display.section(probe_interval=0)).wait_online().client()


def test_32_devices_of_each_family_above_and_below_zero(display, client):
    wanted = {f"{family}-0000000000{index:02x}": celsius
              for family in ("10", "22", "28")
              for index, celsius in enumerate([-55, -10.125, -0.5, -0.0625, 0, 0.0625, 21.5, 84,
                                               99.75, 125], 1)}
    wanted[DS18B20] = 85
    for id, celsius in wanted.items():
        display.probe(id, celsius)
    display.probe("01-000000000001", 0)  # a serial number, and no thermometer
    assert readings(client) == wanted


def test_scratchpads_that_are_no_temperature(display, client):
    cases = {
        "50 05 4B 46 7F FF 0C 10 1C": "it gave its power-on value; check its supply",
        "50 05 4B 46 7F FF 10 10 BD": 85.0,
        "FF FF FF FF FF FF FF FF FF": "it is not on the bus",
        "50 05 4B 46 7F FF 10 10 BC": "its reading failed the CRC check",
        "00 00 00 00 00 00 00 00 00": "it read all zeros; the bus may be shorted",
    }
    ids = [f"28-00000000000{index}" for index in range(1, len(cases) + 1)]
    for id in ids:
        display.probe(id, 20)
    assert readings(client) == dict.fromkeys(ids, 20)
    for id, scratchpad in zip(ids, cases):
        display.scratchpad(id, scratchpad)
    assert readings(client) == dict(zip(ids, cases.values()))
    assert all(probe["celsius"] is None for probe in client.call("probes")["probes"]
               if probe["error"])


def test_probes_that_come_change_and_go_are_noticed(lab, display):
    daemon = lab.daemon(display.section(probe_interval=0.05), f"[probe hall {DS1822}]\nname = tank")
    client = daemon.wait_online().client().subscribe("probe")
    display.probe(DS1822, 40)
    assert client.event("probe", celsius=40)["name"] == "tank"
    display.probe(DS18S20, -3.5)
    display.remove_probe(DS1822)
    assert client.event("probe", celsius=-3.5)["name"] == DS18S20
    wait_until(lambda: readings(client, fresh=False)[DS1822] == "it is not on the bus")
    display.unplug()
    client.event("probe", id=DS18S20, celsius=None, error="the display is offline")
    assert client.refused("probes", fresh=True).kind == "offline"


@pytest.mark.parametrize("interval", [0.01, 600], ids=["during a round", "between rounds"])
def test_no_reading_outlives_the_readings(lab, display, interval):
    display.probe(DS18B20, 20)
    daemon = lab.daemon(display.section(probe_interval=interval))
    wait_equal(lambda: readings(daemon, fresh=False), {DS18B20: 20})
    daemon.reload(display.section(probe_interval=0))
    wait_equal(lambda: readings(daemon, fresh=False), {DS18B20: "it is not being read"})
    assert readings(daemon.restart().wait_online(), fresh=False) == \
        {DS18B20: "it is not being read"}


def test_names_keep_their_case(lab, display):
    display.probe(DS18B20, 1)
    display.probe(DS1822, 2)
    lab.daemon(display.section(), f"[probe hall {DS18B20}]\nname = p",
               f"[probe hall {DS1822}]\nname = P", "[page hall p]\nrow1 = {probe:p} {probe:P}")
    display.wait_rows("1.0 2.0")


def test_a_probe_is_removed_unless_it_is_configured(lab, display):
    daemon = lab.daemon(display.section(probe_interval=0), f"[probe hall {DS1822}]\nname = tank")
    client = daemon.wait_online().client().subscribe("probe")
    display.probe(DS18B20, 20)
    assert readings(client)[DS18B20] == 20
    assert client.refused("remove_probe", id="tank").kind == "denied"
    assert client.refused("remove_probe", id=DS18S20).kind == "not_found"
    client.call("remove_probe", id=DS18B20)
    client.event("probe", id=DS18B20, error="it has been removed")
    assert list(readings(client, fresh=False)) == [DS1822]
    assert readings(client)[DS18B20] == 20


def test_the_reading_of_a_probe_that_is_removed_meanwhile_goes_to_no_other(display, client):
    wanted = {f"28-00000000000{index}": index for index in range(1, 5)}
    for id, celsius in wanted.items():
        display.probe(id, celsius)
    ids = list(readings(client))
    display.set(latency=0.1)
    mark = display.mark()
    request = client.request("probes", fresh=True)
    wait_until(lambda: display.wire(mark).count(b"\x50\x48\x55") >= 2, "the second reading")
    for id in ids[:2]:
        client.call("remove_probe", id=id)
    client.result(request)
    assert readings(client, fresh=False) == {id: wanted[id] for id in ids[2:]}


def test_the_screen_moves_during_a_conversion(display, client):
    display.probe(DS18B20, 20)
    request = client.request("probes", fresh=True)
    wait_until(lambda: b"\xcc\x44" in display.wire(), "the conversion")
    client.call("text", text="Meanwhile")
    assert client.result(request)["probes"][0]["celsius"] == 20
    wire = display.wire()
    assert wire.index(b"\xfe\xc8\x01\x01\x10\x00\xcc\x44") < wire.index(b"Meanwhile") < \
        wire.index(b"\xfe\xc8\x01\x03\x50\x48\x55\x28\x1c\x3f\x5a\x07\x00\x00")


def test_no_bus_is_no_error(lab):
    displays = {"empty": lab.display(), "unfitted": lab.display(no_bridge=True),
                "lacking": lab.display("LK202-24-USB")}
    daemon = lab.daemon(*(display.section(name) for name, display in displays.items()))
    daemon.wait_online()
    for name in displays:
        assert daemon.call("probes", display=name, fresh=True) == {"probes": []}
        assert daemon.call("status", display=name)["problem"] is None
    assert daemon.client().refused("onewire", display="lacking", send="33").kind == "unsupported"


def test_a_bridge_that_falls_silent_leaves_no_stale_reading(display, client):
    display.probe(DS18B20, 20)
    assert readings(client) == {DS18B20: 20}
    display.set(no_bridge=True)
    assert client.refused("probes", fresh=True).kind == "timeout"
    assert readings(client, fresh=False) == {DS18B20: "the display did not answer"}


def test_raw_transactions(display, client):
    assert client.refused("onewire", send="33", receive_bits=64).kind == "not_found"
    display.probe(DS18B20, 20)
    mark = display.mark()
    reply = client.call("onewire", send="33", receive_bits=64, check_crc=True)
    assert reply["data"].startswith("281c3f5a070000") and reply["crc_ok"]
    assert display.wire(mark) == bytes.fromhex("FE C8 01 03 08 40 33")
    assert not client.call("onewire", send="33", receive_bits=56, check_crc=True)["crc_ok"]
    assert client.refused("onewire", send="3").kind == "invalid"


def test_the_built_in_display_has_probes_keys_and_outputs(lab):
    client = lab.daemon("[display hall]\ndevice = sim").wait_online().client().subscribe("key")
    assert readings(client) == {DS18B20: 21.5, DS18S20: -3.5}
    client.call("press", key="b")
    assert client.event("key", action="press")["key"] == "B"
    assert client.call("gpo", number=6, state=True) == {"number": 6, "state": True}
