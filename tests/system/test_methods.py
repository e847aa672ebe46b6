"""Each method's parameters: what is refused, in which words, and that it changes nothing."""

import pytest

from harness import Lab, section

BOX = [31, 17, 17, 17, 17, 17, 31, 0]

INVALID = [
    ("text", {}, "text is required"),
    ("text", dict(text=None), "text is required"),
    ("text", dict(text=True), "text must be a string or a number"),
    ("text", dict(text="x", row=0), "row must be from 1 to 4"),
    ("text", dict(text="x", row=5, page="new"), "row must be from 1 to 4"),
    ("text", dict(text="x", row=1.5), "row must be a whole number from 1 to 4"),
    ("text", dict(text="x", row="1"), "row must be a whole number from 1 to 4"),
    ("text", dict(text="x", row=1, col=21), "col must be from 1 to 20"),
    ("text", dict(text="x", row=1, col=18, width=4, page="new"), "width must be from 1 to 3"),
    ("text", dict(text="x", col=2), "col needs row"),
    ("text", dict(text="x", align="middle"), "align must be left, center or right"),
    ("text", dict(text="x", scroll=1), "scroll must be true or false"),
    ("text", dict(text="x", line=1), 'no parameter "line"; it takes text, row, col'),
    ("text", dict(text="x", page=""), "page"),
    ("text", dict(text="x", page="a/b"), "page"),
    ("text", dict(text="x", page="p" * 128), "page"),
    ("text", dict(text="x", display=1), "display must be one of hall"),
    ("bar", {}, "value is required"),
    ("bar", dict(value="50"), "value must be a finite number"),
    ("bar", dict(value=1, min=5, max=5), "max must be above min"),
    ("bar", dict(value=1, direction="down"), "direction must be right, left or up"),
    ("bar", dict(value=1, row=4, height=2), "height must be from 1 to 1"),
    ("bar", dict(value=1, row=2, height=3, direction="up"), "height must be from 1 to 2"),
    ("bar", dict(value=1, narrow="yes"), "narrow must be true or false"),
    ("digits", dict(text="12a"), "text may hold only 0 to 9"),
    ("digits", dict(text="1", size="huge"), "size must be medium or large"),
    ("digits", dict(text="1", size="large", row=2), "size large needs 4 rows from row 2"),
    ("digits", dict(text="123456"), "text needs 23 columns, and 20 are left"),
    ("clear", dict(row=5), "row must be from 1 to 4"),
    ("glyph", dict(char="ab", pixels=BOX), "char must be one character"),
    ("glyph", dict(char="1\ufe0f\u20e3", pixels=BOX), "char must be one code point"),
    ("glyph", dict(char=" ", pixels=BOX), "not a blank"),
    ("glyph", dict(char="K"), "pixels is required"),
    ("glyph", dict(char="K", pixels=BOX[:7]), "pixels must be a list of 8 rows"),
    ("glyph", dict(char="K", pixels=BOX[:7] + [32]), "row 8 must be a number from 0 to 31"),
    ("glyph", dict(char="K", pixels=["######"] * 8), "pixels: row 1 must be"),
    ("page", dict(page="new"), "either rows or fields is required"),
    ("page", dict(rows=[], fields=[]), "not both"),
    ("page", dict(rows="x"), "rows must be a list"),
    ("page", dict(rows=["x"] * 5), "rows must be a list of at most 4"),
    ("page", dict(rows=["x", []]), "rows: row 2: text must be a string or a number"),
    ("page", dict(fields=[dict(text="x"), 5]), "field 2: a field must be an object"),
    ("page", dict(fields=[dict(type="pie")]), "type must be text, bar, digits, cell or graph"),
    ("page", dict(page="new", fields=[dict(text="x", row=9)]), "field 1: row must be from 1 to 4"),
    ("page", dict(rows=["x"], priority=1001), "priority must be from -1000 to 1000"),
    ("page", dict(rows=["x"], duration=0), "duration must be a number of seconds, above 0"),
    ("page", dict(rows=["x"], lifetime=1e99), "lifetime must be a number of seconds"),
    ("page", dict(page="new ", rows=["x"]), "cannot begin or end with a blank"),
    ("show_page", {}, "page is required"),
    ("remove_page", {}, "page is required"),
    ("notify", {}, "text is required"),
    ("notify", dict(text="x", duration=-1), "duration must be a number of seconds"),
    ("notify", dict(text="x", hold="yes"), "hold must be true or false"),
    ("dismiss", dict(all=True), 'no parameter "all"'),
    ("screen", dict(pixels=1), "pixels must be true or false"),
    ("set", dict(backlight=False, brightness=256), "brightness must be from 0 to 255"),
    ("set", dict(brightness=1, contrast=-1), "contrast must be from 0 to 255"),
    ("set", dict(cursor=True), "cursor must be off, underline, block or both"),
    ("gpo", dict(state=True), "number is required"),
    ("gpo", dict(number=0, state=True), "number must be from 1 to 6"),
    ("gpo", dict(number=7, state=True), "number must be from 1 to 6"),
    ("gpo", dict(number="1", state=True), "number must be a whole number from 1 to 6"),
    ("gpo", dict(number=1.5, state=True), "number must be a whole number from 1 to 6"),
    ("gpo", dict(number=1), "either state or pulse is required"),
    ("gpo", dict(number=1, state=False, pulse=1), "not both"),
    ("gpo", dict(number=1, state="off"), 'state must be true, false or "toggle"'),
    ("gpo", dict(number=1, state=0), 'state must be true, false or "toggle"'),
    ("gpo", dict(number=1, pulse=0), "pulse must be a number of seconds, above 0"),
    ("probes", dict(fresh="yes"), "fresh must be true or false"),
    ("subscribe", dict(events=["keys"]), "events must be a list of key, gpo"),
    ("command", {}, "name is required"),
    ("command", dict(name="gpo_on", args=["x"]), "args: value 1 must be a whole number"),
    ("command", dict(name="set_startup_screen", args=["x" * 81]), "4 rows of 20 characters"),
    ("command", dict(name="set_startup_screen", args=["Good", "morning"]), "needs quotes"),
    ("onewire", dict(send="C"), "send must be pairs of hexadecimal digits"),
    ("onewire", dict(send="CC", send_bits=9), "send_bits must end in the last byte"),
    ("onewire", dict(receive_bits=256), "receive_bits must be from 0 to 255"),
]

OTHERS = [
    ("not_found", "txet", {}, "the nearest is text"),
    ("not_found", "status", dict(display="Shed"), "display must be one of hall"),
    ("not_found", "show_page", dict(page="none"), 'no page "none"'),
    ("not_found", "remove_page", dict(page="none"), 'no page "none"'),
    ("not_found", "clear", dict(page="none", row=1), 'no page "none"'),
    ("not_found", "command", dict(name="explode"), "explode"),
    ("denied", "remove_page", dict(page="fixed"), "is in the configuration"),
    ("unsupported", "press", dict(key="A"), "only a simulated display"),
    ("limit", "text", dict(text="é" * 4097), "the limit is 4096"),
    ("limit", "notify", dict(text="x" * 4097), "the limit is 4096"),
]


@pytest.fixture(scope="module")
def furnished():
    """One daemon for all the refusals, since none of them may leave a trace."""
    with Lab() as lab:
        display = lab.display()
        quiet = display.section(probe_interval=0, check_interval=0, repaint_interval=0)
        fixed = section("page hall fixed", row1="Fixed", priority=-1)
        client = lab.daemon(quiet, fixed).wait_online().client()
        client.call("text", text="Kept")
        yield display, client


def everything(display, client):
    client.call("sync")
    display.drain()
    status = {**client.call("status"), "counters": None}
    return status, client.call("pages"), client.call("screen", pixels=True), display.wire()


@pytest.mark.parametrize("kind, method, params, words",
                         [("invalid", *case) for case in INVALID] + OTHERS)
def test_a_refusal_says_why_and_changes_nothing(furnished, kind, method, params, words):
    display, client = furnished
    before = everything(display, client)
    error = client.refused(method, **params)
    assert error.kind == kind and words in error.message
    assert everything(display, client) == before


@pytest.mark.parametrize("params, words", [
    ('{"text":"a","text":"b"}', "text is given twice"),
    ('["a"]', "parameters are named"),
    ('{"text":1e999}', "text must be a string or a number"),
])
def test_what_a_dictionary_cannot_say(furnished, params, words):
    _, client = furnished
    client.send(f'{{"id":"raw","method":"text","params":{params}}}\n'.encode())
    assert words in client.receive()["error"]["message"]


def test_several_displays_must_be_told_apart(lab):
    client = lab.daemon(section("display a", device="sim"),
                        section("display b", device="sim:VK202-25")).wait_online().client()
    assert client.refused("text", text="x").message == \
        "say which display is meant: display must be one of a, b"
    client.call("text", display="b", text="B")
    assert [(status["name"], status["glass"], status["main_rows"][0], status["contrast"])
            for status in client.call("list")["displays"]] == [
        ("a", "lcd", "", 128), ("b", "vfd", "B", None)]

    assert client.refused("set", display="b", backlight=False, contrast=1).kind == "unsupported"
    assert client.call("status", display="b")["backlight"]
    assert client.refused("digits", display="b", text="1", size="large").kind == "unsupported"

    client.subscribe("key", display="b")
    assert "key must be one of" in client.refused("press", display="b", key="Z").message
    client.call("press", display="a", key="A")
    client.call("press", display="b", key="c", duration=0.2)
    client.event("key", action="release")
    assert [(event["display"], event["key"]) for event in client.events("key")] == [("b", "C")]


def test_content_waits_for_a_display_that_is_away(lab):
    display = lab.display(plugged=False)
    client = lab.daemon(display.section()).client()
    for method, params in [("gpo", dict(number=1, state=True)), ("sync", {}), ("onewire", {}),
                           ("command", dict(name="read_version")), ("probes", dict(fresh=True))]:
        assert client.refused(method, **params).kind == "offline"
    client.call("text", row=2, text="Early", align="right")
    client.call("set", brightness=40, contrast=90, cursor="underline")
    display.plug()
    display.wait_rows("", "Early".rjust(20))
    display.wait(brightness=40, contrast=90, underline=True, block=False, outputs=[False] * 6)


def test_the_light_comes_on_with_its_brightness(display, client):
    client.call("set", backlight=False)
    display.wait(backlight=False)
    client.call("set", backlight=True, brightness=128)
    display.wait(backlight=True, brightness=128, saves=0)


def test_limits_name_themselves(client):
    for method, room, words, params in [
        ("text", 63, "64 pages", lambda n: dict(text="x", page=f"p{n}")),
        ("notify", 33, "32 notifications", lambda n: dict(text=n, hold=True)),
        ("glyph", 256, "256", lambda n: dict(char=chr(0x4E00 + n), pixels=BOX)),
    ]:
        for n in range(room):
            client.call(method, **params(n))
        error = client.refused(method, **params(room))
        assert error.kind == "limit" and words in error.message
    client.call("text", page="p0", text="x" * 4096)
    client.call("glyph", char=chr(0x4E00), pixels=BOX[::-1])
