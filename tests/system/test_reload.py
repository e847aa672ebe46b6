"""A reload applies what changed and touches nothing else."""

from signal import SIGHUP

import pytest

from harness import section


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
