"""One page model: templates, conditions and graphs, wherever a page comes from."""

import json
import random
import re

import pytest

from harness import ROOT, section, wait_equal

SIM = section("display hall", device="sim")
VALUES = [section("value a"), section("value b"), section("value door")]


def live(text, row=1, **more):
    return {"text": text, "row": row, "template": True, **more}


@pytest.fixture
def daemon(lab):
    return lab.daemon(SIM, *VALUES).wait_online()


def lines(caller):
    return [row.rstrip() for row in caller.call("screen")["rows"]]


def listed(caller, name):
    return next(page for page in caller.call("pages")["pages"] if page["page"] == name)


def test_a_clients_page_is_live_and_stays_so(daemon, client):
    client.call("page", page="p", when="{value:door} = Open", fields=[
        live("A is {value:a}"), {"text": "{value:a}", "row": 2},
        {"value": "{value:a}", "max": "{value:b}", "row": 3, "width": 4, "template": True}])
    assert listed(client, "p")["why_hidden"] == "its condition is false"
    for _ in range(2):
        for name, value in ("door", "Open"), ("a", "1"):
            daemon.call("value", name=name, value=value)
        assert lines(daemon) == ["A is 1", "{value:a}", "--", ""]
        daemon.call("value", name="b", value="2")
        assert lines(daemon)[2] == "██"
        daemon.call("value", name="a", value="{host}")
        assert lines(daemon) == ["A is {host}", "{value:a}", "--", ""]
        daemon.call("value", name="door", value="Shut")
        assert lines(daemon) == [""] * 4
        daemon.restart().wait_online()


def test_a_page_outlasts_the_values_that_it_names(daemon, client):
    client.call("page", page="p", fields=[live("{value:a} {value:b}")])
    client.call("page", page="q", rows=["Door"], when="{value:a} is missing", hidden=False,
                priority=-1)
    daemon.reload(SIM, *VALUES[1:])
    client.call("value", name="b", value="2")
    assert lines(client)[0] == "-- 2"
    assert "not configured" in listed(client, "q")["why_hidden"]

    daemon.restart().reload(SIM, *reversed(VALUES))
    assert listed(daemon, "q")["why_hidden"] == "the page p has a higher priority"
    assert lines(daemon)[0] == "-- --"
    daemon.call("value", name="a", value="1")
    assert lines(daemon)[0] == "1 --"


def test_mistakes_name_their_field(client):
    for params, words in [
        ({"fields": [live("x"), live("{value:dor}")]}, "field 2: no [value]"),
        ({"fields": [live("{nothing}")]}, "no placeholder"),
        ({"fields": [{"value": "{value:a}"}]}, "value must be a finite number"),
        ({"fields": [{"value": "{value:a}%", "template": True}]}, "no unit"),
        ({"fields": [{"value": 1, "min": 100, "template": True}]}, "must differ"),
        ({"fields": [{"type": "digits", "text": "{value:a}°", "template": True}]}, "tall digits"),
        ({"fields": [{"type": "graph", "value": "a"}]}, "history"),
        ({"fields": [live("x" * 5000)]}, "4096"),
        ({"rows": [], "when": "{value:a} ="}, "when: "),
    ]:
        for method in "page", "preview":
            assert words in client.refused(method, **params).message
    assert client.refused("get_page", page="none").kind == "not_found"


def test_preview_says_what_will_not_show(client):
    client.call("value", name="a", value="x" * 30)
    cells = [{"pixels": [n] * 8, "row": 4, "col": n} for n in range(1, 10)]
    result = client.call("preview", when="{value:a} contains xx",
                         fields=[live("{value:a}"), live("{value:a}", 2, scroll=False), *cells])
    assert (result["when"], result["cut"], result["crowded"]) == (True, [2], True)
    assert set(client.call("preview", fields=cells[:8])) == {"rows", "pixels"}


def test_writing_over_a_configured_page(daemon, client):
    page = section("page hall p", row1="A {value:a}", row2="Two", light="off",
                   when="{value:door} = Open")
    daemon.reload(SIM, *VALUES, page)
    client.call("value", name="a", value="1")
    assert "overwritten" not in listed(client, "p") and listed(client, "p")["hidden"]
    client.call("page", page="p", fields=[live("B {value:a}", 2)], when="{value:a} = 1")
    assert lines(client)[:2] == ["A 1", "B 1"] and not client.call("status")["lit"]
    assert "remove_page" in listed(client, "p")["overwritten"]
    assert [field["text"] for field in client.call("get_page", page="p")["fields"]] == \
        ["A {value:a}", "B {value:a}"]

    daemon.restart(SIM, *VALUES, page.replace("light = off\n", ""))
    assert "light" not in daemon.call("get_page", page="p")
    daemon.call("value", name="door", value="Open")
    daemon.call("page", page="p", rows=["Brief"], lifetime=0.01)
    wait_equal(lambda: lines(daemon)[:2], ["A --", "Two"])
    assert "overwritten" not in listed(daemon, "p")


def test_a_graph_is_scaled_to_its_data_or_to_its_range(lab):
    client = lab.daemon(SIM, section("value v", history=10)).wait_online().client()

    def heights(**ends):
        graph = {"type": "graph", "value": "v", "height": 2, **ends}
        pixels = client.call("preview", fields=[graph])["pixels"]
        return {sum(line[col * 5] == "#" for line in pixels) for col in range(20)}

    client.call("page", fields=[{"type": "graph", "value": "v", "height": 1}])
    assert lines(client)[3] == "--"
    client.call("value", name="v", value=10)
    wait_equal(lambda: lines(client)[3][-2:], "▅▅")
    assert heights(min=10, max=20) == {0, 1} and heights(min=0, max=10) == {0, 16}
    assert heights(min=0, max=30) == {0, 6}
    client.call("value", name="v", value=20)
    wait_equal(lambda: re.fullmatch(" +▁+.?█+", lines(client)[3]) is not None, True)


def test_the_manuals_page_with_a_glyph_and_a_graph(lab):
    example, = re.findall(r"(?ms)^```ini\n(.*?)^```", (ROOT / "docs/content.md").read_text())
    daemon = lab.daemon(example).wait_online()
    heart = {"char": "\ue000", "pixels": [0, 10, 31, 31, 14, 4, 0, 0]}
    assert daemon.call("glyphs") == {"glyphs": [{**heart, "configured": True}]}
    assert lines(daemon)[0].startswith("\ue000 Load ")
    assert daemon.call("screen", pixels=True)["pixels"][1][:5] == ".#.#."
    daemon.call("glyph", char="\ue000", pixels=[31] * 8)
    assert daemon.call("screen", pixels=True)["pixels"][1][:5] == "#####"
    daemon.call("glyph", char="\ue000", pixels=[])
    assert daemon.call("screen", pixels=True)["pixels"][1][:5] == ".#.#."


def test_mistakes_in_fields_and_glyphs(daemon, client):
    for text, words in [
        ("[field hall p]\ntext = x", "[field DISPLAY PAGE NAME]"),
        ("[field hall p 1]\nrow = 1", "type text needs text"),
        ("[field hall p 1]\ntext = x\nnarrow = yes", "narrow: is not for a field of type text"),
        ("[field hall p 1]\ntext = x\ncol = 2", "col needs row"),
        ("[field hall p 1]\ntype = pie\ntext = x", "type: must be"),
        ("[field hall p 1]\ntype = graph\nvalue = a", "history"),
        ("[field hall p 1]\nvalue = 1\nrow = 2\nheight = 4\ndirection = up", "height must be"),
        ("[page hall p]\nbar1 = 1\nbar1_max = {value:c}", "no [value]"),
        ("[glyph hall ab]\npixels = 0 0 0 0 0 0 0 0", "one character"),
        ("[glyph hall U+D800]\npixels = 0 0 0 0 0 0 0 0", "one character"),
        ("[glyph hall a]\npixels = 0 0 0 0 0 0 0 32", "8 rows"),
        ("[glyph hall a]\npixels = 0 0 0 0 0 0 0 0\n[glyph hall U+0061]\npixels = 0 0 0 0 0 0 0 0",
         "already"),
    ]:
        daemon.configure(SIM, *VALUES, text)
        assert words in client.refused("reload").message, text


# The round trip

WORDS = ['Tank "A" #2', '" ; c', "  ", "{x}", "}}{", "\\n", "é€", "ガ", "שלום", "\n", "'q'", "“q”",
         "=", "[s]", "%H", "\ue000", "\t", "7", "a long text that has to scroll"]


def random_field(chance):
    kind = chance.choice(["text", "text", "bar", "digits", "cell", "graph"])
    col = chance.randint(1, 12)
    place = {"row": chance.randint(1, 4), "col": col}
    if chance.random() < 0.6:
        place["width"] = chance.randint(1, 21 - col)
    template = chance.random() < 0.5
    if kind == "text":
        words = chance.choices(WORDS, k=chance.randint(0, 3))
        text = "{value:a}".join(map(doubled, words)) if template else "".join(words)
        return {"text": text, "template": template, "scroll": chance.random() < 0.3,
                "align": chance.choice(["left", "center", "right"]),
                **(place if chance.random() < 0.85 else {})}
    if kind == "digits":
        return {"type": kind, "template": template, **place, "row": chance.randint(1, 3),
                "text": chance.choice(["{value:b}" if template else "8", "-1", " 2"])}
    if kind == "cell":
        return {"pixels": [chance.randrange(32) for _ in range(8)], "row": place["row"], "col": col,
                "char": chance.choice('#;"x▒')}
    if kind == "graph":  # of a value that never has a reading, since a history is not saved
        return {"type": kind, "value": "quiet", **place}
    ends = [("{value:a}", "{value:b}"), (50, 0), (0, "{value:door}")] if template else [(-1, 1 / 3)]
    low, high = chance.choice(ends)
    return {"value": chance.uniform(0, 20 if template else 0.4), "min": low, "max": high, **place,
            "template": template, "direction": chance.choice(["right", "left", "up"]),
            "narrow": chance.random() < 0.3}


def random_page(chance, number):
    options = {"priority": chance.randint(-5, 5), "duration": 100.5, "hidden": True, "light": "on",
               "cursor": {"row": 2, "col": 3, "style": "block"}, "when": '{value:a} != "x ; y"'}
    return {"page": f"{chance.choice(['p', 'a b', 'x] ;', chr(34)])} {number}",
            "fields": [random_field(chance) for _ in range(chance.randint(0, 6))],
            **dict(chance.sample(sorted(options.items()), 3))}


def doubled(text):
    return text.replace("{", "{{").replace("}", "}}")


def exported(page):
    """The page as sections of the configuration."""
    def quoted(kind, name, keys):
        return f"[{kind}* hall {json.dumps(name)}]\n" + "".join(
            f"{key}* = {json.dumps(value if isinstance(value, str) else json.dumps(value))}\n"
            for key, value in keys.items())

    options = {key: value for key, value in page.items() if key not in ("page", "fields")}
    if cursor := options.get("cursor"):
        options.update(cursor=cursor["style"], cursor_row=cursor["row"], cursor_col=cursor["col"])
    yield quoted("page", page["page"], options)
    for number, field in enumerate(map(dict, page["fields"])):
        if not field.pop("template", False) and "text" in field:
            field["text"] = doubled(field["text"])
        if "pixels" in field:
            field["pixels"] = " ".join(map(str, field["pixels"]))
        yield quoted("field", f"{page['page']} {number}", field)


@pytest.mark.parametrize("seed", range(2))
def test_a_page_has_the_same_pixels_wherever_it_has_been(lab, seed):
    chance = random.Random(seed)
    pages = [random_page(chance, number) for number in range(60)]
    base = [SIM, *VALUES, section("value quiet", history=60)]

    def connect(daemon):
        client = daemon.wait_online().client()
        client.call("set", rotate=False)
        client.call("value", name="a", value=3)
        client.call("value", name="b", value=12)
        return client

    def check(client):
        for page, preview in zip(pages, previews):
            again = client.call("get_page", page=page["page"])
            assert {**again, "fields": None} == {"priority": 0, **page, "fields": None}
            assert client.call("preview", fields=again["fields"])["pixels"] == preview["pixels"]
            # What scrolls depends on the time, and what lacks slots on what showed before.
            if "crowded" not in preview and not any(f.get("scroll") for f in page["fields"]):
                client.call("show_page", page=page["page"])
                assert client.call("screen", pixels=True)["pixels"] == preview["pixels"], page

    daemon = lab.daemon(*base)
    client = connect(daemon)
    client.call("glyph", char="\ue000", pixels=[1, 2, 3, 4, 5, 6, 7, 8])
    previews = [client.call("preview", fields=page["fields"]) for page in pages]
    assert len({tuple(preview["pixels"]) for preview in previews}) > 40
    for page in pages:
        client.call("page", **page)
    check(client)
    client = connect(daemon.restart())
    check(client)

    sections = [text for page in pages
                for text in exported(client.call("get_page", page=page["page"]))]
    glyph = section("glyph hall \ue000", pixels="1 2 3 4 5 6 7 8")
    configured = connect(lab.daemon(*base, glyph, *sections))
    check(configured)
    for page in pages:
        client.call("page", **configured.call("get_page", page=page["page"]))
    check(client)
