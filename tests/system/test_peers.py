"""
LCDd and lcd4linux drive real displays. That they draw correctly on the simulator shows that it
reads the protocol as they do, and not only as our own encoder does.
"""

import os
from contextlib import closing

import pytest

from harness import wait_equal
from harness.lcdd import Lcdd

LCD4LINUX_CONFIG = """
Display Orbital {
    Driver 'MatrixOrbital'
    Model 'LK204-25'
    Port '%s'
    Speed 19200
    Contrast 160
}
Widget Top {
    class 'Text'
    expression 'Hello, lcd4linux'
    width 20
    align 'L'
}
Widget Corner {
    class 'Text'
    expression 'last cell'
    width 9
    align 'R'
}
Widget Level {
    class 'Bar'
    expression 37
    min 0
    max 100
    length 20
    direction 'E'
}
Widget Relay {
    class 'GPO'
    expression 255
    update 100
}
Layout Only {
    Row1 {
        Col1 'Top'
    }
    Row2 {
        Col1 'Level'
    }
    Row4 {
        Col12 'Corner'
    }
    GPO3 'Relay'
}
Display 'Orbital'
Layout 'Only'
"""


@pytest.fixture
def display(lab):
    """Both take code FF for a full block, as it is in this ROM."""
    return lab.display("LK204-25", rom="a00")


@pytest.fixture
def lcdd(lab, display):
    with closing(Lcdd(lab, display)) as lcdd:
        lcdd.call("screen_add s", "screen_set s -priority foreground -heartbeat off")
        yield lcdd


def middle_line(display, row):
    return display.pixels[(row - 1) * 8 + 4]


def test_lcdd_draws_text(display, lcdd):
    lcdd.call("widget_add s a string", "widget_set s a 1 1 {Hello, LCDd}",
              "widget_add s b string", "widget_set s b 12 4 {last cell}")
    display.wait_rows("Hello, LCDd", "", "", "           last cell")
    lcdd.call("widget_set s a 3 2 {moved}")
    display.wait_rows("", "  moved", "", "           last cell")


def test_lcdd_draws_level_bars(display, lcdd):
    lcdd.call("widget_add s bar hbar")
    for length in (37, 100, 1, 64, 0):
        lcdd.call(f"widget_set s bar 1 2 {length}")
        wait_equal(lambda: middle_line(display, 2), ("#" * length).ljust(100, "."))


def test_lcdd_draws_upright_bars(display, lcdd):
    lcdd.call("widget_add s bar vbar")
    for height in (19, 32, 3):
        lcdd.call(f"widget_set s bar 2 4 {height}")
        wait_equal(lambda: "".join(line[7] for line in display.pixels),
                   ("#" * height).rjust(32, "."))


def test_lcdd_switches_outputs_and_reads_keys(display, lcdd):
    lcdd.call("output 5", "client_add_key -exclusively Down")
    display.wait(outputs=[True, False, True, False, False, False])
    display.press("B")
    assert lcdd.expect("key") == "key Down"


def test_lcd4linux_draws_text_and_a_bar(lab, display):
    display.tolerate("bad_args")  # it believes in eight outputs, where the manuals have six
    config = lab.directory / "lcd4linux.conf"
    config.touch(mode=0o600)
    config.write_text(LCD4LINUX_CONFIG % os.readlink(display.path))
    lcd4linux = lab.run("lcd4linux", "-F", "-q", "-v", "-f", config)
    try:
        display.wait_row(1, "Hello, lcd4linux")
        display.wait_row(4, "           last cell")
        wait_equal(lambda: middle_line(display, 2), "#" * 37 + "." * 63)
        display.wait(contrast=160, outputs=[False, False, True, False, False, False])
    finally:
        lcd4linux.stop()  # so that it removes its lock file
