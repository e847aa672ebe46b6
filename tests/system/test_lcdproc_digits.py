"""LCDproc's `num` widgets, placed as Kodi's clock places them."""

from contextlib import closing

import pytest

from harness import wait_equal
from harness.lcdproc import Gateway


@pytest.mark.parametrize("model", ["LK204-25", "LK202-25"])
def test_digits_side_by_side_have_a_gap(lab, model):
    display = lab.display(model)
    daemon = lab.daemon(display.section()).wait_online()
    figures = {1: 2, 4: 0, 7: 10, 8: 5, 11: 8, 14: 10, 15: 3, 18: 6}  # 20:58:36, by column
    with closing(Gateway(lab, daemon)) as gateway:
        gateway.client("screen_add s", *[line for col, figure in figures.items() for line in (
            f"widget_add s n{col} num", f"widget_set s n{col} {col} {figure}")])

        def lit_columns():
            return "".join(".#"["#" in column] for column in zip(*display.pixels))

        digit, colon = "#" * 13 + "..", ".###."
        wait_equal(lit_columns, colon.join([digit * 2] * 3))
