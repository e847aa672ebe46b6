"""The Designer tab in Chromium."""

import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from harness import ORBITALCTL, TIMEOUT, wait_equal, wait_until
from harness.browser import wait_same_pixels
from harness.web import Web

pytest_plugins = ["harness.browser_fixtures"]
pytestmark = pytest.mark.xdist_group("browser")


def draw_a_design(page):
    """Uses each of the designer's controls."""
    page.click("#to-designer")
    page.click("#add-digits")
    page.press("9:41")
    page.type("[name=width]", "11")
    page.find("[name=size]").send_keys("large")
    page.click("#add-bar")
    page.find("[name=direction]").send_keys("up")
    for name, value in ("width", "1"), ("height", "3"), ("col", "20"), ("row", "2"):
        page.type(f"[name={name}]", value)
    page.click("[name=narrow]")
    page.find("[name=value]").send_keys(Keys.RIGHT * 10)

    page.click("#add-text")
    page.press('"{it\'s}"')
    page.click("[name=scroll]")
    page.find(".field:nth-child(3)").send_keys(Keys.SHIFT, Keys.LEFT * 2)
    page.press(Keys.RIGHT * 12)
    page.click("#add-text")
    page.press(Keys.BACKSPACE)
    page.click("#icons [data-key='☂']")
    page.type("[name=width]", "2")
    grid = page.find("#grid")
    x, y = grid.size["width"] // 20, grid.size["height"] // 4
    page.actions().move_to_element_with_offset(grid, 2.5 * x, 0.5 * y).click().perform()
    page.actions().drag_and_drop_by_offset(page.find(".field:nth-child(4)"), 0, y).perform()

    page.click("#add-text")
    page.press(Keys.BACKSPACE)
    page.click("#erase-glyph")
    page.click("#pixels :first-child")
    page.press(Keys.DOWN, Keys.RIGHT, Keys.SPACE)
    page.click("#invert-glyph")
    page.click("#insert-glyph")
    page.find("[name=align]").send_keys("right")
    for name, value in ("width", "3"), ("row", "4"), ("col", "16"):
        page.type(f"[name={name}]", value)

    page.click("#add-bar")
    page.find(".field:nth-child(6)").send_keys(Keys.DELETE)
    page.click("#add-text")
    page.click("#remove-field")
    page.type("#page-name", "my clock")


def test_the_designer(lab, browser, display, broker):
    sections = broker.section(), display.section()
    daemon = lab.daemon(*sections).wait_online()
    daemon.call("text", text="Undisturbed")
    daemon.call("set", rotate=False)
    display.wait_rows("Undisturbed")
    with Web(daemon) as web:
        browser.open(web.address)
        mark = display.mark()
        draw_a_design(browser)
        browser.driver.refresh()  # the design is kept
        browser.wait_texts("#page-name", "my clock")
        assert display.cell_changes(mark) == [] and len(daemon.call("pages")["pages"]) == 1

        browser.click("#send-form .primary")
        wait_same_pixels(browser, "#preview", display)
        designed = display.pixels
        assert display.rows[0][12:] == '"{it\'s}"' and display.rows[3][12] == "☂"
        assert [row[85:90] for row in designed[24:27]] == [".####", "#.###", "#####"]
        assert {row[95:] for row in designed[8:15]} == {"....."}  # 70% of 24 pixels are lit
        assert {row[95:].count("#") for row in designed[15:]} == {2}

        copies = []
        for choice in "an orb", "an MQTT", "a [page]":
            browser.find("#format").send_keys(choice, Keys.TAB)
            browser.press(Keys.ENTER)
            browser.wait_texts("#toast", "Copied.")
            copies += browser.texts("#export")
        browser.type("#page-name", Keys.CONTROL + "v")
        browser.wait_words("#page-name", "[page hall my clock]")

        browser.click("#start-over")
        browser.driver.switch_to.alert.accept()
        browser.wait_texts(".field")

    glyph = next(line for line in copies[2].splitlines() if "glyph" in line).split(": ", 1)[1]
    shell = (f'orbitalctl() {{ {ORBITALCTL} --socket {daemon.socket_path} "$@"; }}\n'
             f'mosquitto_pub() {{ command mosquitto_pub -h 127.0.0.1 -p {broker.port} "$@"; }}\n')
    for script, configuration in (copies[0], ""), (copies[1], ""), (glyph, copies[2]):
        daemon.stop()
        for path in daemon.state_dir.iterdir():
            path.unlink()
        daemon.restart(*sections, configuration).wait_online()
        wait_until(lambda: daemon.call("list")["broker"]["state"] == "ok")
        wait_until(lambda: display.pixels != designed)
        broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
        subprocess.run(["sh", "-ec", shell + script], check=True, timeout=TIMEOUT)
        wait_equal(lambda: display.pixels, designed)
