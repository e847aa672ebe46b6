"""I2C at its worst: replies that come late and wait in a 16-byte buffer, and a stuck bus."""

import pytest

VERSION, TYPE = {"bytes": [0x57]}, {"bytes": [0x09]}  # 0x57 is also the key W


def connect(lab, machine, chip, *sections):
    daemon = lab.daemon(machine.i2c(chip).section(probe_interval=0), *sections, env=machine.env)
    return daemon.wait_online().client().subscribe("key")


def assert_in_step(client, chip):
    """Replies belong to their queries, and the only keys ever seen are those pressed here."""
    for _ in range(2):
        assert client.call("command", name="read_module_type") == TYPE
        assert client.call("command", name="read_version") == VERSION
    for key in "AW":
        chip.press(key)
        assert client.event("key", action="press")["key"] == key
    assert client.call("command", name="read_module_type") == TYPE
    status = client.call("status")
    assert (status["model"], status["counters"]["keys"]) == ("LK204-25", 2)
    assert status["counters"]["connections"] == 1


@pytest.mark.parametrize("latency", [0.008, 0.03])
def test_every_reply_is_late(lab, machine, latency):
    chip = lab.display(quirk="late-i2c", i2c=True, latency=latency)
    assert_in_step(connect(lab, machine, chip), chip)


def test_one_late_reply_does_not_shift_the_rest(lab, machine):
    chip = lab.display(quirk="late-i2c", i2c=True, latency=0)
    client = connect(lab, machine, chip)
    chip.set(latency=0.08)
    assert client.call("command", name="read_version") == VERSION
    chip.set(latency=0)
    assert_in_step(client, chip)


def test_replies_that_another_program_left_behind_are_no_keys(lab, machine):
    chip = lab.display(quirk="late-i2c", i2c=True)
    chip.feed("FE A0 00" + " FE 36" * 20)
    assert_in_step(connect(lab, machine, chip), chip)


@pytest.mark.parametrize("count", [1, 2, 3, 6, 8])
def test_a_slow_search(lab, machine, count):
    """The buffer may hold only the first device, so the others are named. Ids look like keys."""
    readings = {f"28-4142434445{0x46 + n:02x}": 20.5 + n for n in range(count)}
    chip = lab.display(quirk="late-i2c", i2c=True)
    for id, celsius in readings.items():
        chip.probe(id, celsius)
    client = connect(lab, machine, chip, *(f"[probe hall {id}]\nname = p{id[-2:]}"
                                           for id in list(readings)[1:]))
    probes = client.call("probes", fresh=True)["probes"]
    assert {probe["id"]: probe["celsius"] for probe in probes} == readings
    assert_in_step(client, chip)


def test_a_bus_that_times_out_is_offline_within_seconds(lab, machine):
    chip = lab.display(i2c=True)
    bus = machine.i2c(chip)
    daemon = lab.daemon(bus.section(probe_interval=0), env=machine.env).wait_online()
    chip.tolerate()  # the bus may stick within a command
    bus.stuck = True
    daemon.call("text", text="Stuck")
    daemon.wait_status(online=False, timeout=10)
    assert "/dev/i2c-1 times out; something holds SDA or SCL" in daemon.call("status")["problem"]
    bus.stuck = False
    chip.wait_rows("Stuck")
