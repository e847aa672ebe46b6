"""An output that was switched off, or whose pulse had begun, is not on after the next start."""

import json
import os
import resource

import pytest

from harness import section, wait_until

AS_ANYONE = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
IDENTIFICATION = {"read_module_type", "read_version", "set_remember", "poll_key",
                  "auto_transmit_off", "auto_transmit_on"}


def on(*numbers):
    return [number in numbers for number in range(1, 7)]


def saved_outputs(daemon):
    path = daemon.state_dir / "state.json"
    entry = json.loads(path.read_text())["displays"].get("hall") if path.exists() else None
    return entry and entry["outputs"]


def switch_on_and_save(daemon, *numbers):
    for number in numbers:
        daemon.call("gpo", number=number, state=True)
    wait_until(lambda: saved_outputs(daemon) and all(saved_outputs(daemon)[number - 1]
                                                     for number in numbers), "a save")


def fill_disk(daemon):
    """Only the log, which is small, can still grow."""
    daemon.call("text", text="x" * 4096)
    hard = resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE)[1]
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (4096, hard))


def reboot(daemon):
    """What lies beside the socket is in memory."""
    for path in daemon.directory.glob(f"{daemon.socket_path.name}*"):
        path.unlink()


def ever_on(display, number, since):
    display.drain()
    return any(state for _, state in display.switchings(number, since))


@pytest.mark.parametrize("end", ["stop", "kill", "reboot"])
def test_off_holds_though_the_disk_is_full(daemon, display, end):
    switch_on_and_save(daemon, 1, 2)
    fill_disk(daemon)
    daemon.call("gpo", number=1, state=False)
    daemon.wait_log("cannot write")
    daemon.stop(expected=1) if end == "stop" else daemon.kill()
    if end == "reboot":
        reboot(daemon)
    mark = display.mark()
    daemon.start().wait_online()
    assert not ever_on(display, 1, mark)
    assert display.outputs == daemon.call("status")["gpo"] == (on() if end == "reboot" else on(2))


@pytest.mark.parametrize("end", ["repaired", "reboot"])
def test_off_holds_though_the_disk_is_read_only(lab, display, end):
    daemon = lab.daemon(display.section(), wrapper=AS_ANYONE).wait_online()
    switch_on_and_save(daemon, 1)
    daemon.state_dir.chmod(0o555)
    daemon.call("gpo", number=1, state=False)
    daemon.kill()
    (daemon.state_dir / "state.json").chmod(0o640)  # such a disk keeps modes as they are
    reboot(daemon) if end == "reboot" else daemon.state_dir.chmod(0o755)
    mark = display.mark()
    daemon.start().wait_online()
    assert not ever_on(display, 1, mark)
    daemon.state_dir.chmod(0o755)
    daemon.call("gpo", number=2, state=True)  # so that the last write succeeds


@pytest.mark.parametrize("request_", [dict(state=False), dict(pulse=600)])
def test_a_kill_before_the_save(daemon, display, request_):
    switch_on_and_save(daemon, 1, 2)
    daemon.call("gpo", number=1, **request_)
    daemon.kill()
    daemon.start().wait_online()
    display.wait(outputs=on(2))


def test_a_first_pulse_on_an_inferred_model_ends_after_a_kill(lab):
    display = lab.display()
    daemon = lab.daemon(display.section(model="LK204-25", replies=False)).wait_online()
    switch_on_and_save(daemon, 2)
    daemon.call("gpo", number=1, pulse=600)
    daemon.kill()
    display.wait(outputs=on(1, 2))
    daemon.start().wait_online()
    display.wait(outputs=on(2))


@pytest.mark.parametrize("state", [False, "toggle"])
def test_off_is_accepted_while_the_display_is_away_and_is_sent_first(daemon, display, state):
    switch_on_and_save(daemon, 1, 2)
    display.unplug(power=True)
    daemon.wait_status(online=False)
    assert daemon.call("gpo", number=2, state=state) == {"number": 2, "state": False}
    assert daemon.client().refused("gpo", number=2, state=state or True).kind == "offline"
    mark = display.mark()
    display.plug()
    daemon.wait_online().wait_status(gpo=on(1))
    display.wait(outputs=on(1))
    commands = display.commands(mark)
    assert set(commands[:commands.index("gpo_off")]) <= IDENTIFICATION


def test_off_is_accepted_before_the_display_has_been_seen(daemon, display):
    switch_on_and_save(daemon, 1)
    daemon.stop()
    display.unplug(power=True)
    (daemon.state_dir / "state.json").unlink()
    daemon.start().call("gpo", number=1, state=False)
    daemon.restart()
    display.plug()
    display.wait(outputs=on())


def test_off_overtakes_a_full_queue(lab, display):
    daemon = lab.daemon(display.section(probe_interval=0, check_interval=0)).wait_online()
    client = daemon.client()
    client.call("gpo", number=1, state=True)
    display.set(mute=True)
    requests = [dict(method="command", params=dict(name="read_version")),
                *[dict(method="gpo", params=dict(number=1, state=True))] * 300,
                dict(id="off", method="gpo", params=dict(number=1, state=False))]
    client.send("".join(json.dumps(request) + "\n" for request in requests).encode())
    assert client.result("off")["state"] is False
    display.set(mute=False)
    daemon.wait_online()
    display.wait(outputs=on())


def test_an_output_that_starts_off_anyway_spares_the_disk(lab, display):
    daemon = lab.daemon(display.section(), section("gpo hall 1", start="off")).wait_online()
    daemon.call("gpo", number=1, state=False)
    switch_on_and_save(daemon, 2)
    path = daemon.state_dir / "state.json"
    before = path.read_bytes()
    for _ in range(3):
        daemon.call("gpo", number=1, state="toggle")
    daemon.call("gpo", number=1, pulse=0.5)  # longer than a save would wait
    daemon.wait_status(gpo=on(2))
    assert path.read_bytes() == before


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_the_simulator_leaves_nothing_to_a_real_display(lab, display, how):
    daemon = lab.daemon(section("display hall", device="sim")).wait_online()
    assert daemon.call("probes", fresh=True)["probes"]
    daemon.call("gpo", number=1, state=True)
    getattr(daemon, how)(display.section())
    daemon.wait_online().wait_status(gpo=on())
    assert display.switchings(1) == []
    assert daemon.call("probes")["probes"] == []


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_renamed_display_leaves_no_output_on_under_either_name(lab, display, how):
    inferred = dict(model="LK204-25", replies=False)
    daemon = lab.daemon(display.section(**inferred)).wait_online()
    switch_on_and_save(daemon, 1)
    getattr(daemon, how)(display.section("kitchen", **inferred))
    display.wait(outputs=on())
    daemon.restart(display.section(**inferred)).wait_online()
    display.drain()
    assert display.outputs == daemon.call("status")["gpo"] == on()


def test_what_is_kept_for_absent_displays_is_bounded(lab):
    def named(number):
        return section(f"display d{number}", device="sim", size="40x4")

    daemon = lab.daemon(named(0))
    client = daemon.client()
    for number in range(1, 8):
        for page in range(32):
            client.call("page", page=f"p{page}", rows=["x" * 4096] * 4)
        daemon.reload(named(number))
    daemon.stop()
    kept = json.loads((daemon.state_dir / "state.json").read_text())["displays"]
    assert list(kept) == ["d4", "d5", "d6", "d7"] and "forgetting d0" in daemon.log
    assert len(daemon.start().reload(named(4)) or daemon.call("pages")["pages"]) == 33
