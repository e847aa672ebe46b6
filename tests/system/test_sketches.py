"""Arduino sketches that pose as a display, and other names and numbers that owners bring."""

import pytest

from harness import wait_equal, wait_until

ROWS = ["ABCDEFGHIJKLMNOPQRST", "abcdefghijklmnopqrst", "01234567890123456789",
        "the last row is full"]
GENERIC = dict(model="generic", size="20x4", repaint_interval=0)
FAULTY = ["sketch-without-clear", "sketch-without-light", "sketch-without-glyphs"]


def sketch(lab, quirk):
    display = lab.display(quirk=quirk)
    display.tolerate("lacked")
    return display


def settle(daemon, name, display):
    daemon.call("sync", display=name)
    display.drain()


def test_a_sketch_that_poses_as_an_lcd2041_saves_nothing_at_a_repaint(lab):
    display = sketch(lab, "sketch-as-lcd2041")
    daemon = lab.daemon(display.section(repaint_interval=0.1)).wait_online()
    daemon.call("page", page="main", rows=ROWS)
    display.wait_rows(*ROWS)
    saves, mark = display.saves, display.mark()
    wait_until(lambda: display.wire(mark).count(ROWS[3].encode()) >= 3, "three repaints")
    assert display.saves == saves and set(display.commands(mark)) <= {"go_home", "set_cursor"}


def test_a_sketch_that_wants_an_outputs_number_switches_at_once_and_loses_no_text(lab):
    display = sketch(lab, "sketch-as-lcd2041")
    daemon = lab.daemon(display.section(repaint_interval=0, check_interval=0)).wait_online()
    for state, rows in [(True, ROWS), (False, ROWS[::-1])]:
        daemon.call("gpo", number=1, state=state)
        display.wait(outputs=[state])
        daemon.call("page", page="main", rows=rows)
        settle(daemon, "hall", display)
        assert display.rows == rows


def test_text_is_right_once_drawn_whatever_command_a_sketch_lacks(lab):
    displays = {quirk: sketch(lab, quirk) for quirk in FAULTY}
    daemon = lab.daemon(*(display.section(quirk, **GENERIC)
                          for quirk, display in displays.items())).wait_online()
    blank = [" " * 20] * 4
    with_bar = [*(dict(row=row, text=text) for row, text in enumerate(ROWS, 1)),
                dict(type="bar", row=1, col=1, width=1, value=50)]
    for method, params, rows in [
        ("page", dict(page="main", rows=ROWS), ROWS),
        ("set", dict(backlight=False), ROWS),
        ("set", dict(backlight=True, brightness=254), ROWS),
        ("set", dict(brightness=12), ROWS),  # printed, this clears the screen
        ("page", dict(page="main", fields=with_bar), ROWS),
        ("page", dict(page="main", rows=blank), blank),
    ]:
        first = 1 if "fields" in params else 0  # the bar's cell
        for quirk, display in displays.items():
            daemon.call(method, display=quirk, **params)
            settle(daemon, quirk, display)
            assert "".join(display.rows)[first:] == "".join(rows)[first:], (quirk, params)


def test_without_custom_characters_letters_are_plain_and_bars_whole_cells(lab):
    display = lab.display(quirk="sketch-without-glyphs")
    daemon = lab.daemon(display.section(custom_characters=False, **GENERIC))
    daemon.call("page", page="main", fields=[dict(row=1, text="Crème brûlée"),
                                             dict(type="bar", row=2, width=10, value=52)])
    display.wait_rows("Creme brulee", "#####")
    assert daemon.call("screen")["rows"][0].rstrip() == "Creme brulee"


@pytest.mark.parametrize("name, model", [("MX2", "LK202-24-USB"), ("mx532", "VK204-24-USB")])
def test_a_bay_insert_goes_by_the_name_that_is_printed_on_it(lab, name, model):
    daemon = lab.daemon(lab.display(model).section(model=name)).wait_online()
    wait_equal(lambda: daemon.call("status")["model"], model)
