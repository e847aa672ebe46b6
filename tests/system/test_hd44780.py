"""A plain HD44780 behind an I2C expander: the shipped daemon on the model of its pins."""

import json
import re
import subprocess
import sys

import pytest

from harness import ORBITALD, ROOT, orbitalctl, section, wait_equal, wait_until
from harness.backpack import Backpack, BackpackLcdd
from harness.home_assistant import HomeAssistant
from harness.keypad import wait_text
from harness.lcdproc import Gateway

sys.path.append(str(ROOT / "tests/faults"))

import sparks  # noqa: E402

PAGE = (ROOT / "docs/hd44780.md").read_text("utf-8")
EXAMPLES = re.findall(r"```ini\n(.*?)```", PAGE, re.S)
STILL = {"check_interval": 0, "repaint_interval": 0}


def connect(lab, machine, board, *sections, **keys):
    machine.i2c(board)
    return lab.daemon(board.section(**keys), *sections, env=machine.env).wait_online()


def wait_right(daemon, board):
    __tracebackhide__ = True
    wait_equal(lambda: board.differences(daemon.call("screen", pixels=True)), [])


@pytest.mark.parametrize("kind, size", [("pcf8574", "20x4"), ("mjkdz", "16x4"), ("plate", "16x2")])
def test_lcdd_draws_rightly_on_the_model(lab, machine, kind, size):
    board = Backpack(kind, size)
    machine.i2c(board)
    lcdd = BackpackLcdd(lab, machine, board)
    rows = [f"{n} quick brown fox ju"[:board.cols - 1] + "!" for n in range(board.row_count)]
    lcdd.show(*rows)
    board.wait_rows(*rows)
    lcdd.call("widget_del s 1", "widget_add s bar hbar", "widget_set s bar 1 1 3")
    wait_until(lambda: board.codes[0][0] < 8, "a custom character")
    wait_until(lambda: board.view.glyphs[board.codes[0][0] * 8 + 3] in (0b11000, 0b11100),
               "three pixels, which LCDd may round down")
    assert board.view.lit
    if kind == "plate":
        lcdd.call("client_add_key -exclusively Enter Up Down Left Right")
        for button, name in zip("select up down left right".split(),
                                "Enter Up Down Left Right".split()):
            board.hold(button)
            lcdd.events_until(f"key {name}")
    lcdd.close()


@pytest.mark.parametrize("kind, size", [
    ("pcf8574", "20x4"), ("pcf8574-inverted", "8x2"), ("mjkdz", "40x2"), ("mcp23008", "16x1"),
    ("plate", "16x2")])
def test_text_bars_digits_and_the_light(lab, machine, kind, size):
    board = Backpack(kind, size)
    daemon = connect(lab, machine, board)
    daemon.call("text", text="21°C ä")
    board.wait_rows("21°C ä")
    assert board.view.lit
    for method, params in [("text", {"text": "ЖЮ é €"}), ("bar", {"row": 1, "value": 33}),
                           *[("digits", {"text": "42"})] * (board.row_count > 1)]:
        daemon.call(method, **params)
        wait_right(daemon, board)
        assert min(board.codes[0]) < 8
    daemon.call("set", backlight=False, cursor="block")
    wait_until(lambda: board.view.block and not board.view.lit)
    assert board.view.violation is None


def test_what_it_lacks_is_unsupported_and_not_offered(lab, machine, broker):
    hass = HomeAssistant(broker)
    daemon = connect(lab, machine, Backpack(), broker.section())
    client = daemon.client()
    status = client.call("status")
    assert [status[name] for name in ("model", "link", "i2c_address", "baud", "keys", "gpo",
                                      "brightness", "contrast")] == \
        ["HD44780", "hd44780", 0x27, None, "", [], None, None]
    for method, params in [("set", {"contrast": 9}), ("set", {"brightness": 9}),
                           ("gpo", {"number": 1, "state": True}), ("onewire", {"send": "33"}),
                           ("command", {"name": "read_version"}), ("ask", {"text": "Well?"}),
                           ("command", {"name": "auto_scroll_on"})]:
        assert client.refused(method, **params).kind == "unsupported", (method, params)
    hass.wait({"binary_sensor.shed_link": "on"})
    config = json.dumps(hass.configs[-1].json["components"])
    assert "row_4" in config and not re.search("contrast|brightness|gpo|probe", config)


def test_an_lcdproc_client_draws_on_it(lab, machine):
    board = Backpack(size="16x2")
    gateway = Gateway(lab, connect(lab, machine, board))
    client = gateway.client("screen_add s", "screen_set s -heartbeat off", "widget_add s w string",
                            "widget_set s w 2 2 Hello")
    assert "wid 16 hgt 2" in client.banner
    board.wait_rows("", " Hello")
    gateway.close()


@pytest.mark.parametrize("told_by", ["kernel", "i2c_rate"])
def test_the_chips_times_hold_at_400_khz(lab, machine, told_by):
    board = Backpack(rate=400000)
    bus = machine.i2c(board)
    if told_by == "kernel":
        bus.publish_rate(400000)
    daemon = lab.daemon(board.section(i2c_rate=None if told_by == "kernel" else 400000),
                        env=machine.env)
    daemon.call("page", rows=[letter * 20 for letter in "abcd"])
    board.wait_rows(*[letter * 20 for letter in "abcd"])
    assert board.view.violation is None


def test_the_bus_carries_little_more_than_the_least(lab, machine):
    board = Backpack()
    daemon = connect(lab, machine, board, **STILL)
    view = board.view
    view.bus_time = view.transfers = 0
    daemon.call("page", rows=["x" * 20] * 4)
    daemon.call("sync")
    assert board.rows == ["x" * 20] * 4
    assert view.bus_time <= 1.15 * 29.5e6 and view.transfers <= 5
    view.transfers = 0
    daemon.call("page", rows=["x" * 20, "x" * 9 + "y" + "x" * 10, "x" * 20, "x" * 20])
    daemon.call("sync")
    assert "y" in board.rows[1] and view.transfers == 1 and view.longest_transfer <= 10e6


@pytest.mark.parametrize("kind", ["pcf8574", "plate"])
def test_the_check_heals(lab, machine, kind):
    board = Backpack(kind)
    daemon = connect(lab, machine, board, check_interval=0.1, repaint_interval=0)
    for fault in "cut_lcd", "cut_both", "lost_pulse":
        board.inject(fault)
        daemon.call("text", text=f"Ж {fault}")
        wait_right(daemon, board)
        wait_until(lambda: board.view.lit)
    daemon.wait_log("had lost step or power")
    counters = daemon.call("status")["counters"]
    assert (counters["connections"], counters["keys"]) == (1, 0)


def test_the_repaint_heals_a_chip_that_cannot_be_read_and_does_not_blink(lab, machine):
    board = Backpack("mcp23008")
    daemon = connect(lab, machine, board, check_interval=0, repaint_interval=0.2)
    daemon.call("text", text="ЖЮ")
    wait_right(daemon, board)
    board.inject("cut_lcd")
    wait_right(daemon, board)

    def wait_for_repaints():
        transfers = board.view.transfers
        wait_until(lambda: board.view.transfers > transfers + 30)
        return board.view.changes

    assert wait_for_repaints() == wait_for_repaints()


def test_every_board_heals_after_every_fault_of_the_fault_run():
    faults, _ = sparks.run(seed=3, rounds=len(sparks.KINDS))
    assert set(faults) == set(sparks.KINDS)


def test_a_silent_expander_is_offline_and_its_neighbours_are_left_alone(lab, machine):
    board, neighbour = Backpack(address=0x3F), Backpack(address=0x27)
    board.plugged = False
    bus = machine.i2c(board, neighbour)
    daemon = lab.daemon(board.section(i2c_address="0x3F", check_interval=0.1), env=machine.env)
    daemon.wait_log("nothing answers at address 0x3F on /dev/i2c-1; check power, ground, SDA")
    assert bus.written == set()
    for text in "First", "Second":
        daemon.call("text", text=text)
        board.inject("cut_both")
        board.plugged = True
        board.wait_rows(text)
        board.plugged = False
        daemon.wait_status(online=False)
    assert bus.addressed == {0x3F}


def test_an_address_of_a_kernel_driver_is_not_touched(lab, machine):
    board = Backpack()
    bus = machine.i2c(board)
    bus.claimed.add(0x27)
    lab.daemon(board.section(), env=machine.env).wait_log("a driver of the kernel has the address")
    orbitalctl("scan", env=machine.env)
    assert 0x27 not in bus.addressed


def test_a_reload_applies_a_new_size(lab, machine):
    board = Backpack()
    daemon = connect(lab, machine, board, size="16x2")
    daemon.reload(board.section())
    daemon.call("text", row=3, text="Third")
    board.wait_rows("", "", "Third")


def test_the_plates_buttons_work_the_menu_of_the_manual(lab, machine):
    board = Backpack("plate", "16x2")
    machine.i2c(board)
    client = lab.daemon(EXAMPLES[1], env=machine.env).wait_online().client().subscribe("key")
    assert {key["key"]: key["role"] for key in client.call("status")["keypad"]} == \
        {"B": "up", "H": "down", "D": "left", "C": "right", "E": "enter"}
    for button, key in zip(["up", "down", "left", "right"], "BHDC"):
        board.hold(button)
        assert client.event("key", action="press")["key"] == key
    client.event("key", action="hold", key="C")
    board.hold("select")
    client.event("key", action="release", key="C")
    wait_text(board, "About")


def test_lcdd_finds_the_plate_usable_after_the_daemon(lab, machine):
    board = Backpack("plate", "16x2")
    connect(lab, machine, board).stop()
    lcdd = BackpackLcdd(lab, machine, board)
    lcdd.show("After")
    board.wait_rows("After")
    lcdd.close()


def test_scan_only_reads_and_prints_a_section_that_works(lab, machine):
    board = Backpack(size="16x2", address=0x3F)
    bus = machine.i2c(board)
    keypad = machine.input()
    listing, sections = orbitalctl("scan", env=machine.env).stdout.split("For orbitald.conf:")
    assert "a chip at 0x3F" in listing and keypad.path in listing
    assert bus.written == set() and bus.addressed == {*range(0x20, 0x28), *range(0x38, 0x40)}
    lab.daemon(sections, env=machine.env).call("text", text="Found")
    board.wait_rows("Found")


LCD = {"device": "hd44780:/dev/i2c-1", "size": "16x2"}


@pytest.mark.parametrize("keys, more, words", [
    ({"size": None}, "", "cannot be asked its size"),
    ({"size": "40x4"}, "", "at most 20x4 or 40x2"),
    ({"device": "hd44780:/dev/ttyS0"}, "", "as in hd44780:/dev/i2c-1"),
    ({"i2c_address": "0x4E"}, "", "a backpack is at 0x20 to 0x27"),
    ({"i2c_address": "0x3F", "backpack": "plate"}, "", "a backpack is at 0x20 to 0x27"),
    ({"contrast": 9}, "", "contrast: an HD44780 has no such setting"),
    ({"device": "usb", "backpack": "mjkdz"}, "", "backpack: is only for a device such as hd44780"),
    ({}, section("gpo a 1"), "the HD44780 has no output 1"),
    ({}, section("display b", device="/dev/i2c-1", i2c_address="0x27"), "same bus and i2c_address"),
])
def test_mistakes(tmp_path, keys, more, words):
    config = tmp_path / "orbitald.conf"
    config.write_text(section("display a", **{**LCD, **keys}) + more)
    done = subprocess.run([ORBITALD, "--check", "--config", config], capture_output=True, text=True)
    assert done.returncode == 1 and words in done.stderr
