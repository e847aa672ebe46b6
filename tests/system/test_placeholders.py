"""Pages of the configuration, with their live values, and the shipped examples."""

import re
import socket
import time

from harness import ROOT, section, wait_equal, wait_until


def example(lab, name, display, **options):
    text = (ROOT / f"config/{name}.conf").read_text("utf-8")
    return lab.daemon(re.sub(r"(?m)^device = .*", f"device = {display.path}", text), **options)


def wait_match(display, *patterns):
    wait_until(lambda: all(map(re.fullmatch, patterns, display.lines)), lambda: display.lines)


def test_a_clock_ticks_in_the_local_zone(lab, display):
    page = section("page hall p", row1="{time:%s}", row2="{time:%z} {{x}}")
    lab.daemon(display.section(), page, env={"TZ": "IST-5:30"})
    display.wait_row(2, "+0530 {x}")
    first = int(display.lines[0])
    wait_until(lambda: first < int(display.lines[0]) == int(time.time()))


def test_values_drive_text_bars_and_digits(lab, display, broker):
    sensor = broker.client()
    sensor.publish("garden", {"air": {"t": 21.46}}, retain=True)
    daemon = lab.daemon(
        broker.section(), display.section(),
        section("value out", topic="garden", field="air.t", decimals=0),
        section("value raw", topic="plain"),
        section("page hall p", row1="{value:out}|{value:raw}", bar2="{value:out}",
                digits3="{value:out}"))
    display.wait_row(1, "21|--")
    wait_equal(lambda: display.pixels[8], "#" * 21 + "." * 79)
    assert daemon.call("screen")["rows"][2].startswith("══█ ▀█")

    for missing in ["unavailable", "nan"]:
        sensor.publish("plain", "{ip}")
        display.wait_row(1, "21|{ip}")
        sensor.publish("plain", missing)
        display.wait_row(1, "21|--")
    sensor.publish("garden", '{"air": {"t": NaN}}')
    wait_equal(lambda: display.lines[:2], ["--|--", "--"])
    heard = broker.client("orbital/test/#")
    heard.wait("orbital/test/hall/screen", lambda message: "--|--" in message.json["rows"][0])
    assert heard.wait("orbital/test/hall/state").json["page"] == "p"


def test_a_value_goes_stale(lab, display, broker):
    broker.client().publish("t", "7", retain=True)
    daemon = lab.daemon(broker.section(), display.section(), section("value v", topic="t"),
                        section("page hall p", row1="{value:v}"))
    display.wait_rows("7")
    daemon.reload(broker.section(), display.section(),
                  section("value v", topic="t", stale_after=0.5),
                  section("page hall p", row1="{value:v}"))
    display.wait_rows("--")


def test_the_big_clock(lab, display):
    """Its zone is so chosen that it is a little after 10:47 there."""
    east = (10 * 3600 + 47 * 60 - int(time.time())) % 86400
    zone = f"XXX-{east // 3600}:{east // 60 % 60}:{east % 60}"
    daemon = example(lab, "clock", display, env={"TZ": zone}).wait_online()
    assert [row[:15] for row in daemon.call("screen")["rows"]] == [
        "▀█  █▀█ █ █ ▀▀█",
        " █  █ █▪█ █   █",
        " █  █ █▪▀▀█   █",
        "▄█▄ █▄█   █   █"]
    wait_match(display, r".* \d\d", ".*", ".*", r".* [A-Z][a-z][a-z]")
    wait_until(lambda: daemon.call("screen", pixels=True)["pixels"] == display.pixels)


def test_the_thermometer(lab):
    display = lab.display("LK202-25")
    display.probe("28-0000075a3f1c", 21.5)
    display.probe("28-0000081b62d4", -10.25)
    daemon = example(lab, "thermometer", display).wait_online()
    daemon.call("set", rotate=False)
    daemon.call("show_page", page="both")
    display.wait_rows("Inside   21.5°C", "Outside  -10.2°C")
    display.remove_probe("28-0000075a3f1c")
    daemon.call("probes", fresh=True)
    display.wait_row(1, "Inside   --°C")
    daemon.call("show_page", page="outside")
    assert daemon.call("screen")["rows"] == ["▄▄ ▀█  █▀█   ══█ °C ", "   ▄█▄ █▄█ ▖ █▄▄ out"]
    wait_equal(lambda: display.pixels, daemon.call("screen", pixels=True)["pixels"])


def test_the_pi_status(lab):
    display = lab.display("LK202-25")
    daemon = example(lab, "pi-status", display).wait_online()
    daemon.call("set", rotate=False)
    daemon.call("show_page", page="network")
    host = socket.gethostname().split(".")[0]
    wait_match(display, re.escape(host[:20]), r"[0-9a-f.:]+|--")
    display.press("B")
    wait_match(display, r"Load \d+\.\d\d.*", r"CPU (-?\d+\.\d|--)°C.*")
    display.press("B")
    wait_match(display, r"Up (\d+d )?\d\d:\d\d", r"\w{3} \d\d \w{3} \d\d:\d\d")
