"""The Designer tab in Chromium. What it makes is judged on the simulated display's glass."""

import json
import socket
import subprocess
import time

import pytest
from selenium.webdriver.common.keys import Keys

from harness import ORBITALCTL, TIMEOUT, section, wait_equal, wait_until
from harness.browser import wait_same_pixels
from harness.designing import answer, fill, pick, save
from harness.web import Web

pytest_plugins = ["harness.browser_fixtures"]
pytestmark = pytest.mark.xdist_group("browser")

AWKWARD = 'Tank "A" #2'


@pytest.fixture
def designer(page):
    page.click("#to-designer")
    page.find("#design-pages [data-key=main]")
    return page


def wait_preview(browser, *rows):
    __tracebackhide__ = True
    wait_equal(lambda: browser.find("#preview").get_attribute("alt").rstrip("\n"), "\n".join(rows))


def open_page(browser, name):
    browser.click(f"#design-pages [data-key='{name}']")
    browser.find(f"#design-pages [data-key='{name}'][aria-pressed=true]")


def page_names(daemon):
    return [entry["page"] for entry in daemon.call("pages")["pages"]]


def add_text(browser, text, **members):
    browser.click("#add-text")
    browser.press(text or Keys.BACKSPACE)
    fill(browser, **members)


def test_a_live_page_by_keyboard_alone(designer, daemon, display):
    daemon.reload(display.section(), section("value power"), section("value alarm"))
    daemon.call("value", name="power", value=734)
    designer.find("#add-text").send_keys(Keys.ENTER)
    designer.press("W ", Keys.TAB)
    designer.press(Keys.ENTER)
    designer.wait_words("#placeholders [data-key='{value:power}']", "734")
    designer.wait_words("#placeholders [data-key='{value:alarm}']", "missing")
    designer.press("power", Keys.ENTER)
    wait_preview(designer, "W 734")
    daemon.call("value", name="power", value=12)
    wait_preview(designer, "W 12")

    designer.press(Keys.SHIFT, Keys.TAB * 6)
    designer.press(Keys.ENTER)
    designer.press("{time:%Y}")
    designer.press(Keys.SHIFT, Keys.TAB * 7)
    designer.press(Keys.DOWN, Keys.RIGHT * 2, Keys.PAGE_UP)
    first = "Text at row 1, column 1"
    assert designer.find(".field:focus").get_attribute("aria-label") == first
    wait_until(lambda: designer.press(Keys.TAB) or designer.all("#page-form [name=page]:focus"))
    assert designer.find(".field[aria-pressed=true]").get_attribute("aria-label") == first
    designer.press("power", Keys.TAB, "{value:power} > 100")
    designer.wait_words("#design-notes", "does not hold")
    daemon.call("value", name="power", value=800)
    designer.wait_words("#design-notes", "holds now")
    assert page_names(daemon) == ["main"]
    designer.press(Keys.TAB * 2, "3", Keys.TAB, "7.5", Keys.ENTER)
    year = "  " + time.strftime("%Y")
    display.wait_rows("W 800", "", year)

    daemon.restart().call("value", name="power", value=101)
    display.wait_rows("W 101", "", year)
    assert daemon.call("get_page", page="power").items() >= {
        "when": "{value:power} > 100", "priority": 3, "duration": 7.5}.items()


def test_a_sent_page_is_changed_renamed_and_deleted_with_undo(designer, daemon, display):
    daemon.call("page", page="one", rows=["{One}", "Two"], duration=9, lifetime=600)
    daemon.call("page", page="other", rows=["Other"], priority=-1)
    open_page(designer, "one")
    wait_preview(designer, "{One}", "Two")
    fill(designer, text="{{Uno}}")
    daemon.call("text", page="one", row=3, text="Theirs")
    designer.click("#save-page")
    answer(designer, "changed elsewhere", accept=False)
    display.wait_rows("{One}", "Two", "Theirs")
    save(designer, "one", confirm="changed elsewhere")
    display.wait_rows("{Uno}", "Two")
    kept = daemon.call("get_page", page="one")
    assert kept["duration"] == 9 and 0 < kept["lifetime"] < 600

    save(designer, "other", confirm="already a page")
    assert page_names(daemon) == ["main", "other"]
    designer.click("#delete-page")
    wait_equal(lambda: page_names(daemon), ["main"])
    designer.wait_words("#toast", "Deleted")
    for _ in "the deletion", "the renaming":
        designer.click("#undo")
    wait_equal(lambda: sorted(page_names(daemon)), ["main", "one", "other"])
    wait_equal(lambda: daemon.call("get_page", page="other")["fields"][0]["text"], "Other")
    display.wait_rows("{Uno}", "Two")
    designer.click("#redo")
    wait_equal(lambda: page_names(daemon), ["main", "other"])


def test_a_page_of_the_configuration_is_changed_and_reverted(designer, web, daemon, display):
    daemon.reload(display.section(), section("page hall the clock", row1="On {host}", row2="Gone"))
    designer.driver.get(designer.driver.current_url + "/the%20clock")
    designer.wait_words("#page-note", "comes from the configuration")
    designer.wait_texts("#inspector [name=text]", "On {host}")
    fill(designer, text="Mine")
    designer.click(".field:nth-child(2)")
    designer.press(Keys.DELETE)
    save(designer, confirm="comes from the configuration")
    display.wait_rows("Mine")
    designer.wait_words("#page-note", "hides its section")
    assert len(designer.all(".field")) == 1

    designer.click("#delete-page")
    display.wait_row(2, "Gone")
    wait_equal(lambda: len(designer.all(".field")), 2)


def draw_an_awkward_design(browser):
    """Uses the pointer, and each kind of control."""
    browser.click("#add-digits")
    browser.press("9")
    fill(browser, width=3, row=3)
    browser.find("[name=size]").send_keys("large")  # which moves it up, to fit
    add_text(browser, AWKWARD, width=11, col=5, row=1)
    add_text(browser, " {{'\\", width=4, col=17, row=1)
    browser.click("[name=scroll]")
    for col, value in (5, 30), (12, 70):
        browser.click("#add-bar")
        fill(browser, value=value, width=6, row=2, col=col)
    browser.find("[name=direction]").send_keys("left")

    add_text(browser, "", width=2)
    browser.click("#pixels > :first-child")
    browser.press(Keys.DOWN, Keys.RIGHT, Keys.SPACE)
    browser.click("#invert-glyph")
    browser.click("#insert-glyph")
    browser.find("#glyphs .icon")
    browser.click("#icons [data-key='☂']")
    grid = browser.find("#grid")
    x, y = grid.size["width"] // 20, grid.size["height"] // 4
    browser.actions().move_to_element_with_offset(grid, 2.5 * x, 0.5 * y).click().perform()
    browser.actions().drag_and_drop_by_offset(browser.find(".field:last-child"), 0, y).perform()
    add_text(browser, "x" * 30, row=3, col=5)  # it scrolls, and looks the same while it begins to


def test_each_export_shows_the_same_pixels(lab, browser, display, broker):
    sections = broker.section(), display.section()
    daemon = lab.daemon(*sections).wait_online()
    with Web(daemon) as web:
        browser.open(web.address)
        browser.click("#to-designer")
        draw_an_awkward_design(browser)
        save(browser, "Bob's; tank")
        wait_same_pixels(browser, "#preview", display)
        designed = browser.pixels("#preview")
        assert display.rows[0][4:] == AWKWARD + "  {'\\" and display.rows[3][13] == "☂"
        assert all(row[:15] != "." * 15 for row in designed[1::24])  # the digit is four rows tall
        assert [row[60:65] for row in designed[24:27]] == [".####", "#.###", "#####"]

        copies = []
        for choice in "orb", "MQTT", "sections":
            browser.find("#format").send_keys(choice, Keys.TAB)
            browser.press(Keys.ENTER)
            browser.wait_texts("#toast", "Copied.")
            copies += browser.texts("#export")
        browser.type("#page-form [name=when]", Keys.CONTROL + "v")
        browser.wait_words("#page-form [name=when]", "[field hall")
    assert all(socket.gethostname().split(".")[0] in script for script in copies[:2])

    # The page that was sent does not hide the section that is pasted.
    daemon.reload(*sections, copies[2])
    pasted = [page for page in daemon.call("pages")["pages"] if page["configured"]]
    assert len(pasted) == 1 and "overwritten" not in pasted[0]

    shell = f'orbitalctl() {{ {ORBITALCTL} --socket {daemon.socket_path} "$@"; }}\n'
    for script, configuration in (copies[0], ""), (copies[1], ""), ("", copies[2]):
        daemon.stop()
        for path in daemon.state_dir.iterdir():
            path.unlink()
        daemon.restart(*sections, configuration).wait_online()
        if script:
            daemon.call("page", page="first", rows=["In the way"], duration=600)
            display.wait_rows("In the way")
            broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
            subprocess.run(["sh", "-ec", shell + script], check=True, timeout=TIMEOUT)
        wait_equal(lambda: display.pixels, designed)
        name = daemon.call("status")["page"]
        assert daemon.call("get_page", page=name)["fields"][-1].get("scroll", True)


def test_no_work_is_lost(designer, daemon, display):
    driver = designer.driver
    add_text(designer, "First", row=4, col=11)
    first, address = driver.current_window_handle, driver.current_url
    driver.switch_to.new_window("tab")
    driver.get(address)
    wait_preview(designer, "", "", "", " " * 10 + "First")
    add_text(designer, "Second")
    driver.close()
    driver.switch_to.window(first)
    both = "Second", "", "", " " * 10 + "First"
    wait_preview(designer, *both)

    designer.click(".field:nth-child(1)")
    designer.press(Keys.DELETE)
    wait_preview(designer, "Second")
    designer.press(Keys.CONTROL, "z")
    wait_preview(designer, *both)

    daemon.reload(section("display hall", device="sim:LK162-12"))
    designer.wait_words("#design-notes", "row 4", "from 1 to 2")
    wait_preview(designer, "Second")
    daemon.reload(display.section())
    wait_preview(designer, *both)

    open_page(designer, "main")
    wait_preview(designer)
    driver.refresh()
    wait_preview(designer, *both)


def test_a_design_that_release_0_2_0_kept_in_the_browser_opens(page, display):
    box = {"col": 1, "width": 10, "height": 1}
    page.run("localStorage.setItem('orbitald design hall', arguments[0])", json.dumps({
        "name": "old", "glyphs": [{"char": "\ue123", "pixels": [31] + [0] * 7}], "fields": [
            {"type": "text", "text": "\ue123{a}", "align": "left", "scroll": True, "row": 1, **box},
            {"type": "digits", "text": "1", "size": "medium", **box, "row": 3, "height": 2},
            {"type": "bar", "value": 100, "direction": "up", "narrow": False,
             "row": 2, "col": 20, "width": 1, "height": 2}]}))
    page.click("#to-designer")
    page.wait_texts("#page-form [name=page]", "old")
    save(page)
    wait_until(lambda: display.rows[0][1:4] == "{a}")
    wait_same_pixels(page, "#preview", display)
    assert [row[19] for row in display.rows] == [*" ██ "] and display.pixels[0][:5] == "#####"


def test_the_preview_says_what_it_cannot_show(designer):
    add_text(designer, "Much too long", width=4)
    designer.click("[name=scroll]")
    designer.wait_words("#design-notes", "row 1", "is cut")
    add_text(designer, "Fine")
    wait_preview(designer, "Much", "Fine")
    fill(designer, text="{tiem}")
    designer.wait_words("#design-notes .wrong", "row 2", "{tiem}")
    designer.find(".field:nth-child(2).mistaken")
    wait_preview(designer, "Much")
    designer.click("#page-form [name=page]")
    designer.press("wrong", Keys.ENTER)
    designer.wait_words("#toast", "Not saved", "{tiem}")
    fill(designer, when="{host} <")
    designer.wait_words("#design-notes .wrong", "The condition")
    fill(designer, text="☀☁☂❄⚡✓✗⚠★☺")
    designer.wait_words("#design-notes", "eight custom shapes")
    assert designer.all(".mistaken") == []


def test_on_a_phone_the_preview_stays_in_sight_and_a_glyph_is_deleted(designer, daemon):
    designer.emulate(360, 700)
    try:
        designer.click("#add-text")
        pick(designer, "#inspector [name=text]", "{host}")
        designer.click("#pixels > :last-child")
        designer.click("#insert-glyph")
        designer.click("#glyphs .remove")
        wait_equal(lambda: daemon.call("glyphs")["glyphs"], [])
        assert designer.run("const {top, bottom} = arguments[0].getBoundingClientRect();"
                            "const root = document.documentElement;"
                            "return [scrollY > 400, top >= 0, bottom < innerHeight / 2,"
                            "        root.scrollWidth === root.clientWidth]",
                            designer.find("#preview")) == [True] * 4
        designer.wait_texts("#glyphs .icon")
        designer.click("#undo")
        designer.find("#glyphs .icon")
        assert daemon.call("glyphs")["glyphs"][0]["pixels"] == [0] * 7 + [1]
    finally:
        designer.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
