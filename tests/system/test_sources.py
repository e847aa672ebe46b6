"""Where values come from: formulas, settings, files, hooks, the machine, probes and outputs."""

import json
import os
import re
import socket
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, ORBITALD, PLAIN_ORBITALD, ROOT, section, wait_equal, wait_until
from harness.keypad import MENU_KEY, PAD, QUICK, type_labels

MANUAL = (ROOT / "docs/values.md").read_text("utf-8")
EXAMPLES = re.findall(r"(?s)```ini\n(.*?)```", MANUAL)
SIM = section("display hall", device="sim")
TOKEN = "9f2c4e7a1b8d3f60a5c7"


def value(daemon, name):
    return next(entry for entry in daemon.call("values")["values"] if entry["name"] == name)


def wait_text(daemon, name, text):
    wait_equal(lambda: value(daemon, name)["text"], text)


def wait_problem(daemon, name, words):
    wait_until(lambda: words in (value(daemon, name)["problem"] or ""), lambda: value(daemon, name))


def result(daemon, formula):
    """It adds a value for the formula, by a reload."""
    kept = daemon.config_path.read_text("utf-8").split("[value result]")[0]
    daemon.config_path.write_text(kept + section("value result", formula=formula), "utf-8")
    daemon.reload()
    return value(daemon, "result")["text"]


def check(tmp_path, text, *arguments):
    path = tmp_path / "check.conf"
    path.write_text(text, "utf-8")
    done = subprocess.run([ORBITALD, "--config", path, "--check", *arguments],
                          capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def test_formulas_follow_at_once_whatever_their_order(lab):
    daemon = lab.daemon(SIM, section("value high", formula="{value:net} > 1 and {value:in} > 0"),
                        section("value net", formula="({value:in} - {value:out}) / 1000",
                                decimals=1),
                        section("value in"), section("value out"))
    client = daemon.client().subscribe("value")
    daemon.call("value", name="in", value=2000)
    assert value(daemon, "net")["problem"] == (
        "it has no result; the formula is missing, because {value:out} is missing; "
        "{value:in} is 2000, {value:out} is missing")
    client.events("value")
    daemon.call("value", name="out", value=460)
    assert {event["name"]: (event["text"], event["number"]) for event in client.events("value")} \
        == {"out": ("460", 460), "net": ("1.5", 1.54), "high": ("true", 1)}
    assert client.refused("value", name="net", value=1).kind == "denied"


def test_a_formula_goes_missing_with_its_operand(lab):
    daemon = lab.daemon(SIM, section("value t", stale_after=0.2),
                        section("value f", formula="{value:t} * 1.8 + 32"))
    client = daemon.client().subscribe("value")
    daemon.call("value", name="t", value=20)
    client.event("value", name="f", text="68")
    client.event("value", name="f", text=None)


def test_an_age_begins_anew_at_an_equal_reading(lab):
    daemon = lab.daemon(SIM, section("value door"), section("page hall ok", row1="ok"),
                        section("page hall quiet", when="{age:door} >= 1", priority=1, row1="?"))
    client = daemon.client().subscribe("page")
    for _ in range(2):
        daemon.call("value", name="door", value="Open")
        client.event("page", page="quiet")


def test_an_inverter_that_sleeps_has_no_reading(lab, broker):
    inverter = broker.client()
    inverter.publish("solar/power", "412", retain=True)
    inverter.publish("solar/status", "offline", retain=True)
    daemon = lab.daemon(SIM, broker.section(), section("value status", topic="solar/status"),
                        section("value power", topic="solar/power",
                                available_when="{value:status} = online"))
    wait_problem(daemon, "power", "available_when does not hold; last payload: 412")
    inverter.publish("solar/status", "online")
    wait_text(daemon, "power", "412")


def test_a_formula_reads_probes_and_outputs_until_the_display_goes(lab, display):
    display.probe("28-0000075a3f1c", 21.5)
    daemon = lab.daemon(display.section(), section("probe hall 28-0000075a3f1c", name="beer"),
                        section("gpo hall 2", name="Fan"),
                        section("value beer", formula="{probe:beer}", max=60, history="1h"),
                        section("value fan", formula="{gpo:Fan} = ON and {gpo:1} = OFF"))
    wait_text(daemon, "beer", "21.5")
    wait_text(daemon, "fan", "false")
    daemon.call("gpo", number=2, state=True)
    wait_text(daemon, "fan", "true")
    for celsius, text in [(99, "21.5"), (18, "18")]:
        display.probe("28-0000075a3f1c", celsius)
        daemon.call("probes", fresh=True)
        assert value(daemon, "beer")["text"] == text
    assert result(daemon, "{min:beer} to {max:beer}") == "18 to 21.5"
    history = daemon.call("history", name="beer", points=2)
    assert (history["span"], history["min"], history["max"]) == (3600, [None, 18], [None, 21.5])
    display.unplug()
    wait_text(daemon, "beer", None)


SETTINGS = [section("value target", setting="number", min=5, max=30, step=0.5, default=20),
            section("value away", setting="switch"),
            section("value mode", setting="choice", options="None, Eco"),
            section("value note", setting="text", default="Hello")]


def test_a_setting_takes_only_what_it_can_be(lab):
    daemon = lab.daemon(SIM, *SETTINGS)
    client = daemon.client()
    assert [entry["text"] for entry in daemon.call("values")["values"]] == [
        "20.0", "OFF", "None", "Hello"]
    for name, given, text in [("target", 21.3, "21.5"), ("target", "20.749", "20.5"),
                              ("away", True, "ON"), ("mode", "eco", "Eco"),
                              ("note", '"{ip}" null', '"{ip}" null')]:
        assert client.call("value", name=name, value=given)["text"] == text
    before = [entry["text"] for entry in daemon.call("values")["values"]]
    for name, given in [("target", 30.1), ("target", "warm"), ("target", None), ("target", [20]),
                        ("away", 2), ("mode", "Boost"), ("note", "a\nb"), ("note", "x" * 256)]:
        refusal = client.refused("value", name=name, value=given)
        assert refusal.kind == "invalid" and refusal.message.startswith(f"{name} must be")
    assert [entry["text"] for entry in daemon.call("values")["values"]] == before


def test_a_reload_keeps_a_chosen_setting_while_it_fits(lab):
    daemon = lab.daemon(SIM, SETTINGS[0])
    daemon.reload(SIM, section("value target", setting="number", default=18))
    assert value(daemon, "target")["text"] == "18"
    daemon.call("value", name="target", value=25)
    daemon.reload(SIM, SETTINGS[0])
    assert value(daemon, "target")["text"] == "25.0"
    daemon.reload(SIM, section("value target", setting="number", max=22, default=19))
    assert value(daemon, "target")["text"] == "19"
    daemon.wait_log("[value target] is back at its default: it must be a number from 0 to 22")


def test_an_item_publishes_a_set_point_in_tenths(lab, display, broker):
    boiler = broker.client("boiler/set")
    daemon = lab.daemon(broker.section(), display.section(keypad=PAD, **QUICK), MENU_KEY,
                        next(block for block in EXAMPLES if "tenths" in block)).wait_online()
    wait_until(lambda: result(daemon, "{broker}") == "ok")
    type_labels(display, "A#215#")
    assert boiler.wait("boiler/set").json == {"target": 215}


def test_a_file_is_read_again_and_says_why_it_cannot_be(lab, tmp_path):
    path = tmp_path / "reading"
    daemon = lab.daemon(SIM, section("value v", file=path, interval=0.1, field="t"),
                        section("value device", file="/dev/zero"),
                        section("value load", file="/proc/loadavg", split='" "'))
    wait_problem(daemon, "v", f"the file {path} cannot be read: No such file or directory")
    wait_problem(daemon, "device", "is not a regular file")
    wait_until(lambda: "number" in value(daemon, "load"))
    for spoil, words in [(lambda: os.truncate(path, 1 << 33), "is larger than 64 KiB"),
                         (path.unlink, "No such file"),
                         (lambda: (path.unlink(), os.mkfifo(path)), "is not a regular file")]:
        path.write_text('{"t": 21}')
        wait_text(daemon, "v", "21")
        spoil()
        wait_problem(daemon, "v", words)


def test_files_that_block_stop_nothing(lab, tmp_path):
    mock = BUILD / "tests/mock-stuck-file.so"
    stuck, other = tmp_path / "stuck", tmp_path / "other"
    stuck.write_text("1")
    daemon = lab.daemon(SIM, section("value stuck", file=stuck, interval=0.1),
                        section("value other", file=other, interval=0.1),
                        program=PLAIN_ORBITALD, env={"LD_PRELOAD": str(mock)})
    wait_text(daemon, "stuck", "1")
    os.mkfifo(f"{stuck}.gate")
    wait_problem(daemon, "stuck", "does not answer")
    daemon.reload()
    other.write_text("2")
    wait_text(daemon, "other", "2")
    with open(f"{stuck}.gate", "w"):
        wait_text(daemon, "stuck", "1")


def test_a_hook_takes_only_its_token_and_never_tells_it(lab):
    daemon = lab.daemon(SIM, section("value a", hook=TOKEN, field="a"),
                        section("value b", hook=TOKEN, field="b"),
                        section("value c", hook=TOKEN + "0"), arguments=["--verbose"])
    client = daemon.client()
    for wrong in ["", TOKEN[:-1], TOKEN.upper(), TOKEN + "00"]:
        assert client.refused("hook", token=wrong, value="1").kind == "not_found"
    assert client.call("hook", token=TOKEN, value='{"a": 1}') == {"values": 2}
    served = [daemon.call(method) for method in ("values", "list", "placeholders", "get_config")]
    assert [entry["text"] for entry in served[0]["values"]] == ["1", None, None]
    assert TOKEN not in json.dumps(served) + daemon.log


def test_the_machine_agrees_with_its_own_tools(lab):
    daemon = lab.daemon(SIM, section("value disk", formula="{disk:/}"),
                        section("value sent", formula="{tx:lo}"))
    used, free = map(int, subprocess.check_output(["df", "--output=used,avail", "/"]).split()[2:])
    percent = wait_until(lambda: value(daemon, "disk").get("number"))
    assert abs(percent - 100 * used / (used + free)) < 2
    memory = {name: int(size) for name, size in
              re.findall(r"(\w+): +(\d+)", Path("/proc/meminfo").read_text())}
    assert abs(float(result(daemon, "{memory}"))
               - 100 * (1 - memory["MemAvailable"] / memory["MemTotal"])) < 10
    assert result(daemon, "{cpu} in 0-100 and {ip:lo} = 127.0.0.1") == "true"
    assert result(daemon, "{rx:absent} is missing and {ip:absent} is missing") == "true"

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", 0))
        wait_until(lambda: own.sendto(bytes(60000), own.getsockname())
                   and value(daemon, "sent")["number"] > 500)


@pytest.mark.parametrize("text, said", [
    ("[value a]\nformula = {value:b} + 1\n[value b]\navailable_when = {value:a} > 0",
     "4: formula: depends on itself: a reads b, which reads a"),
    ("[value a]\nfile = /x\nformula = 1", "5: formula: a value has one source"),
    ("[value a]\nhook = short-secret", "4: hook: must be from 16"),
    ("[value a]\nsetting = number\nmax = 9\ndefault = 10", "6: default: must be a number from 0"),
    ("[value a]\nsetting = choice", "4: setting: a choice needs options"),
    ("[value a]\nsetting = text\nmin = 1", "5: min: needs setting = number"),
    ("[value a+b]\nsetting = text", "3: this name is part of a topic"),
    ("[value a]\nzone = Europe/Berlin", "4: zone: must be UTC or an offset"),
    ("[value a]\ndisplay = shed", "4: display: there is no [display shed]"),
    ("[value a]\nformula = {gpo:1}\n[display shed]\ndevice = sim", "say which with display"),
])
def test_mistakes(tmp_path, text, said):
    status, output = check(tmp_path, SIM + text)
    assert status == 1 and said in output and "short-secret" not in output


def test_a_condition_that_never_holds_is_a_warning(lab, tmp_path):
    text = SIM + section("page hall p", when="{time:%a} = Thu or Fri", row1="x")
    status, output = check(tmp_path, text)
    assert status == 0 and "write {time:%a} in Thu, Fri" in output
    lab.daemon(text).wait_log("write {time:%a} in Thu, Fri")


def test_expressions_are_explained(lab, tmp_path):
    text = SIM + section("value a") + section("value b") + section(
        "page hall p", when="{value:a} > 1 and {value:b} = on", row1="x")
    why = "unknown, because {value:b} is missing; {value:a} is 2, {value:b} is missing"
    assert why in check(tmp_path, text, "--preview", "--value", "a=2")[1]
    daemon = lab.daemon(text)
    daemon.call("value", name="a", value=2)
    assert daemon.call("values")["conditions"] == [
        {"section": "[page hall p]", "key": "when", "explanation": why,
         "expression": "{value:a} > 1 and {value:b} = on"}]
    assert why in daemon.ctl("values").stdout


def test_every_offered_placeholder_can_be_used(lab):
    daemon = lab.daemon(SIM, section("value v", history="1h"), section("gpo hall 1", name="Fan"))
    daemon.wait_online().call("value", name="v", value=7)
    offered = {entry["placeholder"]: entry["text"]
               for entry in daemon.call("placeholders")["placeholders"]}
    assert {"{value:v}": "7", "{max:v}": "7", "{gpo:Fan}": "OFF"}.items() <= offered.items()
    for placeholder in offered:
        daemon.call("preview", fields=[{"row": 1, "text": placeholder, "template": True}])


def test_the_examples_of_the_manual(tmp_path):
    for block in EXAMPLES:
        status, output = check(tmp_path, SIM + "[mqtt]\n" + block)
        assert status == 0 and not re.search(r"conf:\d", output), output

    expressions = re.findall(r"(?m)^\| `(.*?)` \|", MANUAL.split("\n## Expressions")[1])
    names = set(re.findall(r"{value:(\w+)}", " ".join(expressions)))
    assert len(expressions) > 10
    status, output = check(tmp_path, "".join([
        SIM, section("probe hall 28-0000075a3f1c", name="tank"),
        *[section(f"value {name}") for name in names],
        *[section(f"value f{n}", formula=text) for n, text in enumerate(expressions)]]))
    assert status == 0 and not re.search(r"conf:\d", output), output
