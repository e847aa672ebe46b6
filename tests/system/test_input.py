"""Keys from the kernel's input devices. `./run vm` has a real one, and the permissions."""

import re
import subprocess

import pytest

from harness import ORBITALD, ROOT, section, wait_equal, wait_until
from harness.backpack import Backpack
from harness.keypad import PAD, wait_text

EXAMPLE = re.search(r"```ini\n(.*?)```", (ROOT / "docs/input.md").read_text("utf-8"), re.S)[1]
KNOB = "/dev/input/by-path/platform-rotary@11-event"


@pytest.fixture
def keypad(machine):
    return machine.input()


@pytest.fixture
def port(machine, display):
    return machine.usb(display)


def start(lab, machine, *sections, inputs=1):
    daemon = lab.daemon(*sections, env=machine.env).wait_online()
    wait_opened(daemon, inputs)
    return daemon


def wait_opened(daemon, count):
    wait_equal(lambda: daemon.log.count("reading keys from"), count)


def keys(client, count):
    events = [client.event("key") for _ in range(count)]
    return " ".join(f"{event['key']}:{event['action']}" for event in events)


def ask(client, act, **question):
    id = client.request("ask", text="Well?", **question)
    client.call("sync")
    act()
    return client.result(id)["answer"]


def test_the_manuals_keypad_and_knob_work_menus_questions_and_codes(lab, machine, keypad):
    board, knob = Backpack(), machine.input(KNOB)
    machine.i2c(board)
    daemon = start(lab, machine, EXAMPLE, inputs=2)
    client = daemon.client().subscribe("key")
    assert (keypad.grabs, knob.grabs) == (1, 1)

    assert ask(client, lambda: keypad.tap("1 KP2 9 BACKSPACE NUMERIC_0 KPENTER"),
               type="code") == "120"
    assert ask(client, lambda: keypad.tap("DOWN KP2 UP OK"), options=list("abc")) == "b"
    assert ask(client, lambda: keypad.tap("ESC")) is None

    def turn():
        knob.send(("REL_X", -2), ("REL_X", -1), ("REL_WHEEL", 1))
        knob.tap("ENTER")

    assert ask(client, turn, options=list("abcde")) == "c"
    assert client.events("key") == []
    keypad.tap("F1")
    wait_text(board, "About")


def test_a_key_is_held_repeats_do_not_count_and_others_are_named_in_the_log(lab, machine, keypad):
    daemon = start(lab, machine, section("display hall", device="sim:LCD2041", input=keypad.path))
    client = daemon.client().subscribe("key")
    keypad.send(("KEY_F2", 1), ("KEY_UP", 1), ("KEY_UP", 2), ("KEY_UP", 2))
    assert keys(client, 2) == "B:press B:hold"
    keypad.send(("KEY_UP", 0), ("KEY_LEFT", 1), ("SYN_DROPPED", 0))
    assert keys(client, 3) == "B:release D:press D:release"
    daemon.wait_log("no [key] has `code = 60`")


def test_a_device_comes_back_after_a_replug_and_leaves_no_key_down(lab, machine, keypad, port):
    daemon = start(lab, machine, port.section(input=keypad.path))
    client = daemon.client().subscribe("key")
    keypad.send(("KEY_ENTER", 1))
    client.event("key", key="E", action="press")
    keypad.unplug()
    client.event("key", key="E", action="release")
    wait_until(lambda: "is missing; plug it in" in (client.call("status")["input_problem"] or ""))
    keypad.busy = True
    keypad.plug()
    daemon.wait_log("is in use by another")
    keypad.busy = False
    daemon.wait_status(input_problem=None, online=True)
    keypad.tap("7")
    client.event("key", key="W", action="press")


def test_a_reload_adds_rebinds_and_removes_a_device(lab, machine, keypad):
    def config(**keys):
        return section("display hall", device="sim:LCD2041", **keys)

    daemon = start(lab, machine, config(), inputs=0)
    client = daemon.client().subscribe("key")
    daemon.reload(config(input=keypad.path))
    wait_opened(daemon, 1)
    assert client.call("status")["keys"] == "ABCDEHIPQRSTUVWXY"
    daemon.reload(config(input=keypad.path), section("key hall G", code="key_up"))
    keypad.tap("UP")
    assert keys(client, 2) == "G:press G:release" and keypad.grabs == 1
    daemon.reload(config())
    assert client.call("status")["keys"] == ""


def test_beside_a_keypad_of_its_own_digits_share_their_keys(lab, machine, keypad, port):
    daemon = start(lab, machine, port.section(keypad=PAD, input=keypad.path))
    client = daemon.client().subscribe("key")
    keypad.tap("1")
    assert keys(client, 2) == "A:press A:release"
    assert ask(client, lambda: keypad.tap("DOWN DOWN UP ENTER"), options=list("abc")) == "b"
    assert ask(client, lambda: keypad.tap("4 2 BACKSPACE 0 ENTER"), type="code") == "40"


def test_a_code_reaches_its_topic_alone(lab, machine, keypad, broker):
    heard = broker.client("#")
    daemon = start(lab, machine, broker.section(), section(
        "display hall", device="sim:LCD2041", input=keypad.path, code_topic="alarm/code"))
    heard.wait("orbital/test/hall/availability", "online")
    client = daemon.client().subscribe("key")
    keypad.tap("9 0 5 1 7 ENTER")
    heard.wait("alarm/code", "90517")
    assert client.events("key") == []


def test_keys_do_nothing_while_the_display_is_away(lab, machine, keypad, port):
    daemon = start(lab, machine, port.section(input=keypad.path))
    client = daemon.client().subscribe("key")
    port.unplug()
    daemon.wait_status(online=False)
    keypad.tap("UP F2")
    daemon.wait_log("code = 60")
    assert client.events("key") == []


@pytest.mark.parametrize("input, code, words", [
    ("event0", "KEY_F1", "must be paths in /dev/input"),
    ("/dev/input/event0,", "KEY_F1", "must be paths in /dev/input"),
    (", ".join(["/dev/input/event0"] * 5), "KEY_F1", "at most 4 devices"),
    ("/dev/input/event0", "KEY_VOLUMUP", "such as KEY_VOLUMEUP"),
    (None, "KEY_F1", "needs input"),
])
def test_mistakes(tmp_path, input, code, words):
    config = tmp_path / "orbitald.conf"
    config.write_text(section("display a", device="sim", input=input) +
                      section("key a F", code=code))
    done = subprocess.run([ORBITALD, "--check", "--config", config], capture_output=True, text=True)
    assert done.returncode == 1 and words in done.stderr
