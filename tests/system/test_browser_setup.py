"""The Set-up tab in Chromium."""

import pytest
from selenium.webdriver.common.keys import Keys

from harness import section, wait_equal, wait_until
from harness.designing import add_section, answer, fill, save_section
from harness.web import Web

pytest_plugins = ["harness.browser_fixtures"]
pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture
def setup(daemon, browser):
    with Web(daemon, "--allow-configure") as web:
        browser.open(web.address)
        browser.click("#to-setup")
        browser.find("#groups .add")
        yield browser


def managed(daemon):
    return daemon.call("get_config")["text"]


def set_managed(daemon, text):
    daemon.call("set_config", text=text, revision=daemon.call("get_config")["revision"])


def open_section(browser, heading):
    browser.click(f"#groups [data-key='[{heading}]']")
    browser.find("#section")


def press_when_asked(browser, display, *steps):
    """Each step is a key's name, and the letter to press, or None to skip it."""
    for name, letter in steps:
        browser.wait_texts("#wanted-key", f"Press {name}")
        wait_until(lambda: f"Press {name}" in " ".join(display.rows), lambda: display.rows)
        if letter:
            display.press(letter)
        else:
            browser.click("#skip-key")


def test_without_the_flag_it_says_how_to_turn_it_on(page, web):
    page.click("#to-setup")
    page.wait_words("#setup", "--allow-configure")
    assert page.all("#groups, #managed") == []
    assert web.rpc("get_config").json["error"]["data"]["kind"] == "denied"


def test_each_form_has_the_keys_of_the_schema(setup, daemon):
    kinds = daemon.call("schema")["properties"]
    seen = set()
    for button in setup.all("#groups .add"):
        button.click()
        kind = setup.find("#section h2").text.split("[")[1].rstrip("]")
        keys = kinds[kind]["items"]["properties"]
        names = setup.run("return [...document.querySelectorAll('#section [name]:not([required])')]"
                          ".map(({name}) => name)")
        assert sorted(names) == sorted(key for key in keys if keys[key].get("x-managed", True))
        seen.add(kind)
        setup.press(Keys.ESCAPE)
    assert seen >= {"value", "gpo", "probe", "key", "item", "thermostat", "rule"}


def test_a_form_changes_only_its_lines_and_shows_mistakes_beside_them(setup, daemon):
    text = ("# My values\n[value power]   ; the meter\n  ; in watts\nDecimals : 1   # enough\n"
            'missing = ""\nstale_after = 90 ; it sleeps\n\n# The next\n[value other]\n')
    set_managed(daemon, text)
    open_section(setup, "value power")
    fill(setup, decimals="many")
    setup.click("#save-section")
    setup.wait_words("#section-decimals-wrong", "from 0 to 9")
    assert setup.all("#section-decimals:focus") and managed(daemon) == text

    set_managed(daemon, text + "\n[value meanwhile]\n")
    awkward = 'a "b" ; \\n #'
    setup.click("#section summary")
    fill(setup, decimals=2, stale_after="", map=f"1: {awkward}", **{"name-0": "watts"})
    save_section(setup)
    assert managed(daemon) == (
        "# My values\n[value watts]   ; the meter\n  ; in watts\nDecimals : 2   # enough\n"
        'missing = ""\n; it sleeps\nmap* = "1: a \\"b\\" ; \\\\n #"\n\n# The next\n[value other]\n'
        "\n[value meanwhile]\n")
    setup.wait_texts("#managed", managed(daemon))
    daemon.call("value", name="watts", value=1)
    setup.wait_texts("#groups [data-key='[value watts]'] strong", awkward)

    add_section(setup, "Settings", "other")
    setup.click("#save-section")
    setup.wait_words("#section-wrong", "already")
    fill(setup, default=20, **{"name-0": "target"})
    save_section(setup)
    setup.wait_words("#groups [data-key=Settings]", "target", "20")
    open_section(setup, "value other")
    setup.click("#delete-section")
    answer(setup, "[value other]")
    wait_equal(lambda: [value["name"] for value in daemon.call("values")["values"]],
               ["watts", "meanwhile", "target"])
    assert "# The next" in managed(daemon)


def test_what_another_file_sets_is_read_only(setup, daemon, display):
    daemon.reload(display.section(), section("key hall A", name="<b>up</b>"))
    setup.wait_words("#groups [data-key=Keys]", "orbitald.conf", "<b>up</b>")
    open_section(setup, "key hall A")
    assert not setup.find("#section-name").is_enabled() and setup.all("#delete-section") == []
    setup.wait_words("#section-name-help", str(daemon.config_path))
    fill(setup, action="next_page")
    save_section(setup)
    assert managed(daemon) == "[key hall A]\naction = next_page\n"

    daemon.reload(display.section(), section("key hall A", action="menu"))
    setup.wait_words("#config-notes", "Line 2", "action")
    open_section(setup, "daemon")
    assert setup.all("#save-section, #section [name]:enabled") == []


def test_the_text_is_checked_and_typing_is_not_lost(setup, daemon):
    setup.type("#managed", "[value a]\ndecimal = 1")
    setup.click("#save-text")
    setup.wait_words("#text-notes", "Line 2", "decimals")
    set_managed(daemon, "[value theirs]\n")
    setup.wait_words("#groups", "theirs")
    setup.click("#text-notes button")
    setup.press("decimals = 1")
    setup.click("#save-text")
    answer(setup, "has been changed")
    wait_equal(lambda: managed(daemon), "[value a]\ndecimals = 1")
    setup.wait_texts("#text-notes li, #revert-text")


def test_the_keypad_is_set_up_by_pressing_its_keys(setup, daemon, display):
    daemon.reload(display.section(), section("key hall A", gpo=1))
    setup.click(".wizard")
    press_when_asked(setup, display, ("1", "A"), ("2", "A"))
    setup.wait_words("#wizard .wrong", "is 1 already")
    press_when_asked(setup, display, *zip("234567890*#", [*"BCFGH", None, *"LMQPR"]), ("A", None),
                     ("up", None), ("the menu key", "D"))
    setup.wait_words("#toast", "Saved")
    assert managed(daemon) == ("[display hall]\nkeypad = 123/456/_89/*0#\n\n"
                               "[key hall D]\naction = menu\n")
    assert display.switchings(1) == []

    setup.click(".wizard")
    press_when_asked(setup, display, ("1", "B"))
    setup.wait_texts("#wanted-key", "Press 2")
    wait_until(lambda: "Press 2" in " ".join(display.rows))
    setup.press(Keys.ESCAPE)
    daemon.wait_status(covered=False)
    assert "keypad = 123/" in managed(daemon)
