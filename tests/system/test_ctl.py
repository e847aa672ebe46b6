"""orbitalctl's verbs, over the socket and through a broker, and what it says when they fail."""

import json
import os
import re
import socket
import subprocess
import threading
from functools import partial
from xml.etree import ElementTree

import pytest

from harness import ORBITALCTL, ROOT, TIMEOUT, orbitalctl, section, wait_until

PROBE = "28-0000075a3f1c"


def verbs():
    return re.findall(r"^  ([a-z_]+) ", orbitalctl("--help").stdout, re.M)


def url_of(broker, base="orbital/test"):
    return f"mqtt://127.0.0.1:{broker.port}/{base}"


@pytest.fixture(params=["socket", "mqtt"])
def ctl(request, lab, display):
    hall = display.section(keypad="123A/456B/789C/*0#D")  # or no key could answer a question
    if request.param == "socket":
        return lab.daemon(hall).wait_online().ctl
    broker = lab.broker()
    lab.daemon(broker.section(allow_admin=True), hall).wait_online()
    broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
    return partial(orbitalctl, "--mqtt", url_of(broker))


def test_every_method_has_a_verb_with_help_and_a_place_in_the_man_page():
    contract = (ROOT / "docs/methods.md").read_text()
    tables = "".join(re.findall(r"^\| method \|.*?\n\n", contract, re.M | re.S))
    methods = re.findall(r"\w+", " ".join(re.findall(r"^\| (`.*?) \|", tables, re.M)))
    for_programs = {"claim_keys", "drop_admin", "icons"}  # these are left to `call`
    assert sorted(verbs()) == sorted({*methods, "call", "keys", "scan", "selftest", "watch"} -
                                     for_programs)
    manual = (ROOT / "docs/man/orbitalctl.1.scd").read_text()
    for verb in verbs():
        assert orbitalctl(verb, "-h").stdout.startswith(f"Usage: orbitalctl {verb} ")
        assert f"*{verb}*" in manual
    assert re.fullmatch(r"orbitalctl \d+\.\d+\.\d+\n", orbitalctl("--version").stdout)


def test_content_verbs(ctl, display):
    ctl("text", input="one\r\ntwo\n")
    ctl("--row", 3, "text", "-5°C", "-outside-")
    ctl("text", "--row=4", "--no-scroll", "--width", 6, "--", "--help me")
    display.wait_rows("one", "two", "-5°C -outside-", "--help")
    ctl("clear")
    ctl("bar", "--min", -10, "--max", 10, -5)
    ctl("sync")
    assert ctl("screen").stdout.splitlines()[:2] == [f"┌{'─' * 20}┐", f"│{'█' * 5:20}│"]
    ctl("glyph", "x", 31, "0x11", "#.#.#", 0, 0, 0, 0, 0)
    ctl("text", "x")
    assert [row[1:6] for row in ctl("screen", "--pixels").stdout.splitlines()[1:4]] == [
        "#####", "#...#", "#.#.#"]
    ctl("digits", "--size", "large", "8")
    assert all(row.strip() for row in json.loads(ctl("screen", "--json").stdout)["rows"])
    assert ElementTree.fromstring(ctl("screen", "--svg").stdout).tag.endswith("svg")


def test_pages_and_notifications(ctl, display):
    ctl("page", "news", "--priority", -1, input="first\n\nthird\n")
    ctl("page", "more", "--priority", -2, "--fields", '[{"row": 2, "text": "field"}]')
    ctl("set", "rotate", "off")
    assert ctl("preview", "", "trial").stdout.splitlines()[2] == f"│{'trial':20}│"
    ctl("show-page", "news")
    display.wait_rows("first", "", "third")
    assert re.search(r"^news +priority -1, .*showing", ctl("pages").stdout, re.M)
    ctl("remove_page", "news")
    display.wait_rows("", "field")
    ctl("notify", "--hold", "Door", "open")
    wait_until(lambda: "Door open" in "".join(display.rows))
    assert ctl("dismiss").stdout == ""
    assert "No notification" in ctl("dismiss").stdout


def test_device_verbs(ctl, display):
    assert ctl("gpo", 1, "ON").stdout == "gpo 1 on\n"
    assert ctl("gpo", 1, "toggle").stdout == "gpo 1 off\n"
    ctl("gpo", 2, "pulse", 0.05)
    wait_until(lambda: [state for _, state in display.switchings(2)][-2:] == [True, False])
    ctl("set", "brightness", "0x40", "--backlight", "off")
    assert re.search(r"^backlight +no\n.*\nbrightness +64$", ctl("status").stdout, re.M)
    assert ctl("list", "-d", "hall").stdout.split()[:3] == ["hall", "online", "LK204-25"]
    display.probe(PROBE, -3.5)
    assert ctl("probes", "--fresh").stdout == f"{PROBE}  -3.5 °C\n"
    assert re.search(r"^crc_ok +yes$",
                     ctl("onewire", 33, "--receive-bits", 64, "--check-crc").stdout, re.M)
    assert "set_cursor column(1..20) row(1..4)\n" in ctl("commands").stdout
    assert ctl("command", "read_module_type").stdout == "0x09\n"
    ctl("command", "write_customer_data", "AB")
    assert ctl("command", "read_customer_data").stdout.startswith("0x41 0x42 0x00")
    assert "confirm" in ctl("command", "set_i2c_address", "0x52", status=1).stderr
    ctl("command", "set_i2c_address", "0x52", "--confirm")
    wait_until(lambda: b"\xfe\x33\x52" in display.wire())
    assert json.loads(ctl("call", "status", "-", input='{"display": "hall"}').stdout)["online"]
    assert "simulated" in ctl("press", "A", status=1).stderr
    ctl("reload")


def test_pipes_and_questions(ctl, display):
    ctl("text", "--follow", input="".join(f"{number}\n" for number in range(1000)))
    display.wait_rows("996", "997", "998", "999")
    assert "timeout" in ctl("ask", "--type", "code", "--timeout", "50ms", "PIN", status=1).stderr


def test_a_refusal_is_status_1(ctl):
    assert ctl("text", "--row", 5, "x", status=1).stderr == "orbitalctl: row must be from 1 to 4\n"
    error = json.loads(ctl("--json", "-d", "attic", "status", status=1).stdout)
    assert error["data"]["kind"] == "not_found"
    assert "attic" in ctl("-d", "attic", "watch", status=1).stderr
    assert "orbitalctl: " in ctl("text", '"' * 40000, status=1).stderr


def test_a_refused_reload_shows_the_mistake(daemon, display):
    daemon.configure(display.section(brightnes=3))
    assert re.search(r"^\S*orbitald.conf:\d+: .*brightnes", daemon.ctl("reload", status=1).stderr,
                     re.M)


@pytest.mark.parametrize("words, complaint", [
    ("", "a verb is missing"),
    ("stauts", "did you mean status?"),
    ("--sockt x status", "did you mean --socket?"),
    ("text --rwo 2 x", "did you mean --row?"),
    ("text x --row", "row needs a value"),
    ("status --row 1", "unknown option --row"),
    ("status hall", "more than status takes"),
    ("notify x --hold=no", "takes no value"),
    ("bar", "VALUE is missing"),
    ("bar 7,5", "not a number"),
    ("notify x --duration 10q", "such as 500ms, 10s"),
    ("brightness 120%", "from 0% to 100%"),
    ("backlihgt off", "did you mean backlight?"),
    ("text --no-scrol x", "did you mean --no-scroll?"),
    ("text --follow x", "give no text"),
    ("menu Title a Apple b", '"b" has no label'),
    ("selftest --mqtt mqtt://127.0.0.1:1/a", "without --mqtt"),
    ("gpo 1 maybe", "on, off, toggle or pulse"),
    ("gpo 1 pulse", "pulse needs a value"),
    ("set", "nothing to set"),
    ("set brightnes 1", "did you mean brightness?"),
    ("call text [1]", "must be an object"),
    ("call text {", "JSON"),
    ("status --timeout 0", "--timeout"),
    ("status --mqtt mqtt://127.0.0.1:1", "base_topic is missing"),
    ("status --mqtt mqtt://127.0.0.1:99999/a", "port"),
    ("status --mqtt mqtt://me:secret@127.0.0.1:1/a", "--password-file"),
    ("status --mqtt mqtt://127.0.0.1:1/a --ca-file x", "mqtts://"),
])
def test_wrong_usage_is_status_2(words, complaint, lab):
    done = orbitalctl(*words.split(), env={"ORBITALD_SOCKET": str(lab.directory / "none")},
                      status=2)
    assert complaint in done.stderr and "secret" not in done.stderr and done.stdout == ""


@pytest.mark.parametrize("text, complaint", [("a\0b", "NUL"), ("x" * 70000, "over 65536")],
                         ids=["binary", "long"])
def test_input_that_is_not_text(daemon, text, complaint):
    assert complaint in daemon.ctl("text", input=text, status=2).stderr


@pytest.fixture
def listener(lab):
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(lab.directory / "socket"))
        listener.listen()
        listener.settimeout(TIMEOUT)
        yield listener


def test_no_daemon_is_status_3(lab, listener):
    absent = {"ORBITALD_SOCKET": str(lab.directory / "none")}
    for verb in "status", "watch":
        assert f"listening on {lab.directory}/none" in orbitalctl(verb, env=absent, status=3).stderr
    silent = orbitalctl("--socket", listener.getsockname(), "--timeout", 0.1, "sync", status=3)
    assert "no answer" in silent.stderr


def test_without_permission_it_names_the_group(listener):
    os.chmod(listener.getsockname(), 0)
    unprivileged = ["setpriv", "--bounding-set=-dac_override"] if os.getuid() == 0 else []
    done = subprocess.run([*unprivileged, ORBITALCTL, "--socket", listener.getsockname(), "list"],
                          capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == 3 and "group orbitald" in done.stderr


def test_what_the_daemon_says_stays_text(listener):
    text = "a\x1b[2J\x9b\u202e\x07z"
    result = {"rows": [text], text: text, "displays": [{"name": text}], "pages": [{"page": text}],
              "probes": [{"id": text, "error": text}], "commands": [{"name": text}]}

    def answer(outcome):
        with listener.accept()[0] as connection, connection.makefile() as lines:
            reply = {"id": json.loads(lines.readline())["id"], **outcome}
            connection.sendall(json.dumps(reply).encode() + b"\n")

    def run(outcome, *words):
        server = threading.Thread(target=answer, args=[outcome])
        server.start()
        done = orbitalctl("--socket", listener.getsockname(), *words, status=None)
        server.join()
        assert (done.stdout + done.stderr).replace("\n", "").isprintable()
        return done

    for verb in "screen", "status", "list", "pages", "probes", "commands":
        assert r"a\x1b[2J" in run({"result": result}, verb).stdout
    assert json.loads(run({"result": result}, "status", "--json").stdout) == result
    assert r"a\x1b[2J" in run({"error": {"message": text}}, "status").stderr


def test_scan(lab, machine):
    assert "no serial ports" in orbitalctl("scan", env=machine.env).stdout
    displays = [lab.display() for _ in range(3)]
    machine.usb(displays[0], serial="MO123")
    machine.usb(displays[1], 0x0403, 0x6001, "FT1")
    machine.usb(displays[2], 0x2341, 0x0043, "UNO")
    machine.i2c()
    link = machine.node("/dev/serial/by-id/usb-FTDI_FT1")
    link.parent.mkdir(parents=True)
    link.symlink_to("../../ttyUSB1")
    ports = json.loads(orbitalctl("scan", "--json", env=machine.env).stdout)["ports"]
    assert {port["path"]: port["display"] for port in ports} == {
        "/dev/ttyUSB0": "yes", "/dev/ttyUSB1": "maybe", "/dev/ttyUSB2": "unknown",
        "/dev/i2c-1": "unknown"}
    listing, sections = orbitalctl("scan", env=machine.env).stdout.split("For orbitald.conf:")
    assert re.search(r"ttyUSB1 +0403:6001 .*may be", listing)
    assert "device = usb:MO123\n" in sections
    assert "device = /dev/serial/by-id/usb-FTDI_FT1\n" in sections
    assert [display.wire() for display in displays] == [b""] * 3
    lab.daemon(sections.partition("; Only if")[0], env=machine.env).wait_online("lcd1")


def test_scan_tells_a_pi_5_which_port_its_header_is(machine):
    def scan():
        return orbitalctl("scan", env=machine.env).stdout

    machine.node("/dev/ttyAMA10").touch()
    machine.node("/dev/serial0").symlink_to("ttyAMA10")
    board = machine.node("/sys/firmware/devicetree/base/compatible")
    board.parent.mkdir(parents=True)
    board.write_bytes(b"raspberrypi,4-model-b\0brcm,bcm2711\0")
    assert "ttyAMA0" not in scan() and "device = /dev/serial0\n" in scan()
    board.write_bytes(b"raspberrypi,5-model-b\0brcm,bcm2712\0")
    assert re.search(r"ttyAMA0 .*header.*dtparam=uart0=on\n/dev/serial0 .*debug connector", scan())
    machine.node("/dev/ttyAMA0").touch()
    assert "dtparam" not in scan() and "device = /dev/ttyAMA0\n" in scan()


def test_scan_prints_sections_that_work_together(lab, machine):
    for serial in "TWIN", "TWIN", "not plain", "OWN":
        machine.usb(lab.display(), serial=serial)
    machine.usb(lab.display("Adafruit"), 0x239A, 0x0001)
    sections = orbitalctl("scan", env=machine.env).stdout.split("For orbitald.conf:")[1]
    assert re.findall("usb.*", sections) == ["usb:OWN"] and "model = Adafruit" in sections
    assert len(lab.daemon(sections, env=machine.env).wait_online().call("list")["displays"]) == 5


@pytest.mark.parametrize("line, offered", [
    ("sh", ["show_page"]),
    ("--json -d hall pr", ["previous_page", "preview", "probes", "press"]),
    ("text --a", ["--align"]),
    ("text --align ", ["left", "center", "right"]),
    ("--display ", ["hall"]),
    ("show-page ", ["main"]),
    ("command read_v", ["read_version"]),
    ("bar --direction ", ["right", "left", "up"]),
    ("backlight o", ["on", "off"]),
    ("gpo 1 o", ["on", "off"]),
    ("set cursor b", ["block", "both"]),
    ("--mqtt mqtt : //host/base command ", []),
])
def test_completion(daemon, line, offered):
    script = """. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _orbitalctl "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    done = subprocess.run(
        ["bash", "-c", script, ROOT / "daemon/clients/orbitalctl/orbitalctl.bash", ORBITALCTL,
         *line.split(" ")],
        env={**os.environ, "ORBITALD_SOCKET": str(daemon.socket_path)},
        capture_output=True, text=True, timeout=TIMEOUT)
    assert (done.stdout.split(), done.stderr) == (offered, "")


def test_the_examples_in_the_manual(lab, broker, machine):
    daemon = lab.daemon(broker.section(), section("display hall", device="sim")).wait_online()
    broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
    env = {**os.environ, "PATH": f"{ORBITALCTL.parent}:{os.environ['PATH']}",
           "ORBITALD_SOCKET": str(daemon.socket_path)}
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs/orbitalctl.md").read_text(),
                        re.M | re.S)
    assert {language for language, _ in blocks} == {"sh", "text"}
    printed = None
    for language, block in blocks:
        if language == "text":
            assert printed == block
            continue
        script = block.replace("mqtt://broker.local/orbital/pi", url_of(broker))
        printed = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], cwd=lab.directory,
                                 env={**env, **machine.env} if "scan" in script else env,
                                 stdout=subprocess.PIPE, encoding="utf-8", timeout=3 * TIMEOUT,
                                 check=True).stdout
