"""Text, bars, digits and characters, as the display's own pixels have them."""

import re
import time
import xml.etree.ElementTree as xml
from pathlib import Path

import pytest

from harness import wait_until

BELL = ["..#..", ".###.", ".###.", ".###.", "#####", ".....", "..#..", "....."]


def draw(display, client, method, **params):
    """Returns the lines that the daemon says are showing, if the display has their very pixels."""
    client.call(method, **params)
    client.call("sync")
    display.drain()
    screen = client.call("screen", pixels=True)
    assert screen["pixels"] == display.pixels
    return [row.rstrip(" ") for row in screen["rows"]]


def cell(display, col, row):
    return [line[(col - 1) * 5:col * 5] for line in display.pixels[(row - 1) * 8:row * 8]]


def test_fields_and_paragraphs(display, client):
    for params, lines in [
        (dict(text="The quick brown fox jumps over\nit"),
         ["The quick brown fox", "jumps over", "it", ""]),
        (dict(text="mid", row=1, col=5, width=5, align="center"),
         ["The  mid  brown fox", "jumps over", "it", ""]),
        (dict(text="abcdef", row=3, col=18, scroll=False),
         ["The  mid  brown fox", "jumps over", "it               abc", ""]),
        (dict(text=-196.6, align="right"), ["-196.6".rjust(20), "", "", ""]),
        (dict(text="-196.6", row=1), ["-196.6", "", "", ""]),
        (dict(text=72.5, row=1), ["72.5", "", "", ""]),
        (dict(text="{host} %s {{", row=2), ["72.5", "{host} %s {{", "", ""]),
    ]:
        assert draw(display, client, "text", **params) == lines == display.lines
    assert draw(display, client, "clear", row=1) == ["", "{host} %s {{", "", ""]
    assert draw(display, client, "clear") == [""] * 4


def test_text_is_never_a_command(display, client):
    draw(display, client, "clear")
    mark = display.mark()
    assert draw(display, client, "text", row=1, text="21.5\r\n")[0] == "21.5"
    assert not set(display.wire(mark)) & set(b"\r\n")
    client.send(b'{"method":"text","params":{"row":2,"text":"\xfeW1\\f\\b \x80 21\xb0"}}\n')
    assert draw(display, client, "sync")[:2] == ["21.5", "þW1  € 21°"]
    assert display.outputs == [False] * 6


def test_bars_to_the_pixel(display, client):
    for params, line in [
        (dict(value=100), "#" * 100),
        (dict(value=0), "." * 100),
        (dict(value=37), "#" * 37 + "." * 63),
        (dict(value=1e300), "#" * 100),
        (dict(value=-5), "." * 100),
        (dict(value=-7, min=-20, max=80, direction="left"), "." * 87 + "#" * 13),
        (dict(value=30, col=3, width=2), "." * 10 + "###" + "." * 74 + "#" * 13),
    ]:
        draw(display, client, "bar", row=2, **params)
        assert display.pixels[8:15] == [line] * 7
    client.call("clear")
    draw(display, client, "bar", value=11, max=32, col=2, direction="up")
    assert [line[:15] for line in display.pixels] == ["." * 15] * 21 + [".....#####....."] * 11
    draw(display, client, "bar", value=100, narrow=True)
    assert display.pixels[:8].count("#" * 100) == 2


@pytest.mark.parametrize("rom", ["ascii", "a00", "a02", "european", "vfd"])
def test_any_rom_shows_what_was_typed(lab, rom):
    display = lab.display(rom=rom)
    client = lab.daemon(display.section(charset=rom)).wait_online().client()
    for typed, shown in [("ÄÖÜäöüß",) * 2, ("a\u0308|", "ä|"), ("[a]\\~",) * 2]:
        assert draw(display, client, "text", text=typed)[0] == shown == display.lines[0]


def test_languages_icons_and_fallbacks(display, client):
    for text in ["Zażółć gęś", "жизнь", "λξψ", "€°²³±", "←↑→↓", "▁▂▃▄▅▆▇█", "🔔🔒🏠☀💧🌡🔋⚠"]:
        assert draw(display, client, "text", text=text)[0] == text
    assert draw(display, client, "text", text="漢|🇩🇪|👩‍👩‍👧|")[0] == "?|?|?|"


def test_shapes_icons_and_letters_share_the_slots(display, client):
    client.call("bar", row=1, value=42)
    assert draw(display, client, "text", row=2, text="🔔 Łódź")[1] == "🔔 Łódź"
    assert cell(display, 1, 2) == BELL

    crowded = draw(display, client, "text", row=3, text="ńčěřšůýőű")[2]
    assert all(shown in pair for shown, pair in zip(crowded, zip("ńčěřšůýőű", "ncersuyou")))
    assert sum(not shown.isascii() for shown in crowded) == 2 and len(crowded) == 9
    assert display.pixels[0] == "#" * 42 + "." * 58 and cell(display, 1, 2) == BELL


def test_a_glyph_is_defined_and_taken_back(display, client):
    pixels = ["#...#", ".#.#.", "..#..", "#####", ".....", "#....", "....#", "#.#.#"]
    draw(display, client, "text", text="🔔\ue000")
    draw(display, client, "glyph", char="🔔", pixels=pixels)
    draw(display, client, "glyph", char="\ue000", pixels=[10, 13, 17, 19, 0, 0, 0, 31])
    assert cell(display, 1, 1) == pixels
    assert cell(display, 2, 1) == [".#.#.", ".##.#", "#...#", "#..##", *["....."] * 3, "#####"]
    draw(display, client, "glyph", char="🔔\ufe0f", pixels=[])
    assert cell(display, 1, 1) == BELL


def test_tall_digits_with_text_beside(display, client):
    client.call("digits", text="20:48", size="large")
    draw(display, client, "text", row=4, col=17, text="Mär")
    assert client.call("screen")["rows"] == ["▀▀█ █▀█ █ █ █▀█     ",
                                             "▄▄█ █ █▪█ █ █▄█     ",
                                             "█   █ █▪▀▀█ █ █     ",
                                             "█▄▄ █▄█   █ █▄█ Mär "]
    assert cell(display, 1, 1) == ["#####"] * 4 + ["....."] * 4
    draw(display, client, "digits", text=7)
    assert client.call("screen")["rows"] == [
        row.ljust(20) for row in ["▀▀█", "  █", "", " " * 16 + "Mär"]]


def test_long_text_scrolls_on_while_it_is_sent_again(display, client):
    text = "abcdefghijklmnopqrstuvwxyz0123456789"
    client.subscribe("screen").call("text", row=1, text=text)
    client.event("screen", rows=[text[:20], *[" " * 20] * 3])

    def has_moved():
        client.call("text", row=1, text=text)
        return display.rows[0] in text[2:]

    wait_until(has_moved)
    assert client.call("status")["main_rows"][0] == text


def test_too_many_lines_show_by_the_screenful(display, client):
    client.call("text", text="1\n2\n3\n4\n5")
    display.wait_rows("1", "2", "3", "4")
    display.wait_rows("5")


def test_nothing_ticks_once_nothing_moves(lab, display):
    daemon = lab.daemon(display.section(probe_interval=0)).wait_online()
    daemon.call("text", row=1, text="x" * 99)
    daemon.call("notify", text="Brief", duration=0.1)
    daemon.call("text", row=1, text="x" * 99, scroll=False)
    display.wait_rows("x" * 20)

    def wakings():
        return re.findall(r"ctxt_switches.*", Path(f"/proc/{daemon.pid}/status").read_text())

    def sleeps_for_longer_than_a_pause():
        before = wakings()
        time.sleep(0.1)
        if wakings() == before:
            time.sleep(1.6)
        return wakings() == before

    wait_until(sleeps_for_longer_than_a_pause)


def test_the_picture_is_svg_whatever_the_text(client):
    client.call("text", text="<b>&amp;]]>\"")
    assert xml.fromstring(client.call("screen", svg=True)["svg"]).tag.endswith("svg")
