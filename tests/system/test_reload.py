"""A reload applies what changed and touches nothing else."""

import json
from pathlib import Path
from signal import SIGCONT, SIGHUP, SIGSTOP

import pytest

from harness import RpcError, section
from harness.extremes import large_configuration, line, wide_displays


def page(text):
    return section("page hall p", row1=text, priority=1)


@pytest.mark.parametrize("how", ["method", "signal", "orbitalctl"])
def test_a_changed_page_is_all_that_is_sent(lab, display, how):
    hall = display.section(probe_interval=0)
    daemon = lab.daemon(hall, page("Old")).wait_online()
    daemon.call("gpo", number=1, pulse=600)
    daemon.call("set", brightness=50)
    daemon.call("text", text="Main")
    daemon.call("sync")
    display.drain()
    mark = display.mark()
    daemon.configure(hall, page("New"))
    {"method": daemon.reload, "signal": lambda: daemon.signal(SIGHUP),
     "orbitalctl": lambda: daemon.ctl("reload")}[how]()
    display.wait_rows("New")
    daemon.reload(hall)
    display.wait_rows("Main")
    assert set(display.commands(mark)) <= {"go_home", "set_cursor_position"}
    display.wait(opens=1, closes=0, brightness=50, outputs=[True] + [False] * 5)


def test_a_restart_does_not_flicker(daemon, display):
    daemon.call("gpo", number=1, state=True)
    daemon.call("set", backlight=False)
    daemon.call("text", text="Still")
    display.wait_rows("Still")
    mark = display.mark()
    daemon.restart().wait_online()
    display.drain()
    assert display.switchings(1, mark) == display.cell_changes(mark) == []
    assert "backlight_on" not in display.commands(mark)


def test_displays_come_and_go(lab, daemon, display):
    shed = lab.display("LK202-25")
    daemon.call("text", text="Hall")
    daemon.reload(shed.section("shed"), display.section())
    daemon.call("text", display="shed", text="Shed")
    shed.wait_rows("Shed")
    assert [status["name"] for status in daemon.call("list")["displays"]] == ["shed", "hall"]
    daemon.reload(display.section())
    shed.wait(closes=1)
    assert daemon.client().refused("status", display="shed").kind == "not_found"
    assert (display.opens, display.lines[0]) == (1, "Hall")


def test_a_renamed_display_gets_its_port(daemon, display):
    daemon.reload(display.section("porch"))
    daemon.call("text", display="porch", text="Porch")
    display.wait_rows("Porch")


def test_options_take_effect_on_the_open_port(daemon, display, client):
    client.call("gpo", number=1, state=True)
    daemon.reload(display.section(brightness=10, backlight_timeout=0.2),
                  section("gpo hall 1", max_on=0.1), section("gpo hall 2", invert=True),
                  section("key hall A", name="up"))
    display.wait(backlight=False, outputs=[False, True, False, False, False, False])
    client.subscribe("key")
    display.press("A")
    assert client.event("key")["name"] == "up"
    display.wait(brightness=10, opens=1)


def test_a_bad_file_is_refused_with_its_line(lab, display):
    daemon = lab.daemon(display.section(), page("Old")).wait_online()
    daemon.configure(display.section(buad=9600), page("New"))
    place = f"{daemon.config_path}:7: "
    assert place + 'unknown key "buad"' in daemon.client().refused("reload").message
    daemon.signal(SIGHUP)
    daemon.wait_log(place, count=2)
    daemon.config_path.unlink()
    assert "No such file" in daemon.ctl("reload", status=1).stderr
    assert daemon.call("screen")["rows"][0].rstrip() == "Old"


def test_each_refused_signal_is_logged_whole(daemon, display):
    daemon.configure(display.section(**{f"wrong{n}": 1 for n in range(15)}))
    for count in 1, 2:
        daemon.signal(SIGHUP)
        daemon.wait_log("the old configuration stays", count=count)


def test_many_mistakes_are_cut_at_the_end_of_a_line(daemon, display):
    daemon.configure(display.section(**{f"wrong{n}": 1 for n in range(12)}))
    _, *mistakes, last = daemon.client().refused("reload").message.splitlines()
    logged = daemon.wait_log("unknown key", count=12)
    assert mistakes and [f"error: {line}" for line in mistakes] == logged[:len(mistakes)]
    assert "orbitald --check" in last


def test_a_new_socket_takes_a_restart(daemon, display):
    daemon.settings["socket"] = daemon.directory / "other.sock"
    daemon.reload(display.section())
    daemon.wait_log("takes a restart")
    assert daemon.call("status")["online"]


def names(result):
    return [status["name"] for status in result["displays"]]


@pytest.mark.parametrize("batch", [False, True])
def test_a_request_behind_a_reload_sees_the_new_configuration(lab, batch):
    daemon = lab.daemon(*wide_displays(9, prefix="old"))
    client = daemon.client()
    daemon.configure(*wide_displays(12))
    requests = [{"method": "reload"}, {"id": 1, "method": "list"}]
    client.send(line(requests) if batch else b"".join(map(line, requests)))
    reply = client.receive()
    assert names((reply[0] if batch else reply)["result"]) == [f"d{n}" for n in range(12)]


@pytest.mark.parametrize("topic, payload", [
    ("d0/call/reload", ""),
    ("rpc", '{"method": "reload"}'),
    ("rpc", '[{"method": "reload"}, {"method": "text", "params": {"display": "d9", "text": "x"}}]'),
], ids=["call", "rpc", "batch"])
def test_so_does_a_message_behind_a_reload_over_mqtt(lab, broker, topic, payload):
    mqtt = broker.section(allow_admin=True, discovery=False)
    daemon = lab.daemon(mqtt, *wide_displays(1))
    client = broker.client("orbital/test/status", "orbital/test/+/reply/status")
    client.wait("orbital/test/status", "online")
    daemon.configure(mqtt, *large_configuration(10))
    client.publish(f"orbital/test/{topic}", payload, qos=0)
    client.publish("orbital/test/d9/call/status", qos=0)
    status = client.take("orbital/test/d9/reply/status").json["result"]
    assert status["main_rows"][0] == ("x" if payload.startswith("[") else "")


def test_requests_behind_a_reload_are_done_although_their_client_has_closed(lab, broker):
    daemon = lab.daemon(*wide_displays(1))
    listener, client = daemon.client().subscribe("state"), daemon.client()
    daemon.configure(broker.section(), *large_configuration(10))
    client.send(line({"method": "reload"}) +
                line({"method": "text", "params": {"display": "d9", "text": "Done"}}))
    client.close()
    listener.event("state", display="d9", main_rows=["Done", "", "", ""])


def test_a_request_after_a_sighup_sees_the_new_configuration(lab):
    daemon = lab.daemon(*wide_displays(1))
    client = daemon.client()
    for count in range(2, 12):
        client.call("icons")
        daemon.configure(*wide_displays(count))
        daemon.signal(SIGSTOP)  # so that the signal and the request come in one turn
        daemon.wait_for(lambda: ") T " in Path(f"/proc/{daemon.pid}/stat").read_text(), "a stop")
        daemon.signal(SIGHUP)
        listing = client.request("list")
        daemon.signal(SIGCONT)
        assert len(client.result(listing)["displays"]) == count


def test_a_reload_that_is_asked_for_during_another_reads_the_file_again(lab):
    daemon = lab.daemon(*wide_displays(1))
    first, second = daemon.client(), daemon.client().subscribe("screen")
    daemon.configure(*wide_displays(64))
    reload = first.request("reload")
    second.event("screen", display="d1")
    daemon.configure(*wide_displays(2))
    second.call("reload")
    assert first.result(reload) == {} and names(second.call("list")) == ["d0", "d1"]


@pytest.mark.parametrize("stage", ["reading", "applying"])
def test_a_stop_during_a_reload_answers_it_and_loses_nothing(lab, broker, stage):
    daemon = lab.daemon(*wide_displays(1))
    client, other = daemon.client(), daemon.client().subscribe("screen")
    client.call("text", text="Kept")
    daemon.configure(broker.section(), *large_configuration(64))
    reload = client.request("reload")
    other.call("icons")
    if stage == "applying":
        other.event("screen", display="d1")
    daemon.stop()
    try:
        assert client.result(reload) == {}
    except RpcError as error:
        assert (stage, error.message) == ("reading", "the daemon is stopping")
    saved = json.loads((daemon.state_dir / "state.json").read_text())
    assert saved["displays"]["d0"]["pages"][0]["fields"][0]["text"] == "Kept"


def test_a_file_of_nothing_but_mistakes_does_not_flood_the_log(daemon):
    daemon.config_path.write_text("x\n" * 500_000)
    daemon.signal(SIGHUP)
    daemon.wait_log("the old configuration stays")
    assert daemon.log.count("\n") < 600 and "has 500000 mistakes" in daemon.log
