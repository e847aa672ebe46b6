"""The Set-up tab in Chromium, and a whole set-up with no file opened."""

import json
import random
import time

import pytest
from selenium.webdriver.common.keys import Keys

from harness import section, wait_equal, wait_until
from harness.designing import add_section, answer, fill, pick, save, save_section
from harness.web import Web

pytest_plugins = ["harness.browser_fixtures"]
pytestmark = pytest.mark.xdist_group("browser")

PROBE = "28-0000075a3f1c"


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


def press_when_asked(browser, daemon, display, *steps):
    """Each step is a key's name, and the letter to press, or None to skip it."""
    for name, letter in steps:
        browser.wait_texts("#wanted-key", f"Press {name}")
        daemon.wait_status(covered=True)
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


def test_the_daemon_reads_any_text_as_the_forms_meant_it(setup, daemon, display, broker):
    """Each section is written, and then found again and changed, with a comment on every line."""
    daemon.reload(broker.section(), display.section())
    generator = random.Random(1)

    def text(signs):
        signs += "\"\"''\\;;  =:*[]]x“»"
        return "".join(generator.choices(signs, k=generator.randint(1, 6)))

    cases = [[f"{number}{text('')}x", text("#\n\t\u00a0"), text("#\n\t\u00a0")]
             for number in range(200)]
    written = setup.driver.execute_async_script("""
        const [cases, done] = arguments;
        import('./setup/text.js').then(({headingLine, withSection}) => {
          const write = (text, which) => cases.reduce((text, each) => withSection(text,
            headingLine('item', ['hall', each[0]]), {publish: 't', payload: each[which]}), text);
          done(write(write('', 1).replace(/(?<=.)$/gm, ' ; kept'), 2));
        });""", cases)
    set_managed(daemon, written)
    assert [[place["names"][1], place["keys"]["payload"]]
            for place in daemon.call("get_config")["sections"] if place["managed"]] == \
        [[name, payload] for name, _, payload in cases]
    assert written.count(" ; kept") == 3 * len(cases)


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
    press_when_asked(setup, daemon, display, ("1", "A"), ("2", "A"))
    setup.wait_words("#wizard .wrong", "is 1 already")
    press_when_asked(setup, daemon, display, *zip("234567890*#", [*"BCFGH", None, *"LMQPR"]),
                     ("A", None), ("up", None), ("the menu key", "D"))
    setup.wait_words("#toast", "Saved")
    assert managed(daemon) == ("[display hall]\nkeypad = 123/456/_89/*0#\n\n"
                               "[key hall D]\naction = menu\n")
    assert display.switchings(1) == []

    setup.click(".wizard")
    press_when_asked(setup, daemon, display, ("1", "B"))
    setup.wait_texts("#wanted-key", "Press 2")
    wait_until(lambda: "Press 2" in " ".join(display.rows))
    setup.press(Keys.ESCAPE)
    daemon.wait_status(covered=False)
    assert "keypad = 123/" in managed(daemon)


def test_from_a_url_to_a_live_dashboard_with_no_file_opened(lab, browser, display, broker):
    display.probe(PROBE, 15)
    daemon = lab.daemon(broker.section(), display.section()).wait_online()
    written = daemon.config_path.read_text()
    sensor = broker.client()
    with Web(daemon, "--allow-configure") as web:
        browser.open(web.address)
        browser.click("#to-setup")
        add_section(browser, "Values", topic="tele/+/SENSOR", history="1m")
        browser.click("#listen")
        browser.wait_words(".sample", "Waiting")
        sensor.publish("tele/air/SENSOR", json.dumps({"SDS": {"PM2.5": [7, 12]}, "Time": "<b>"}),
                       retain=True)
        browser.wait_texts("#members strong", "7", "12", "<b>")
        browser.click("#members > :nth-child(2)")
        save_section(browser)
        browser.wait_texts("#groups [data-key='[value PM2_5]'] strong", "12")

        add_section(browser, "Thermostats", "tank", heat=1, target=18)
        pick(browser, "#section-sensor", f"{{probe:{PROBE}}}")
        save_section(browser)
        add_section(browser, "Menu items", "Tank", value="tank.target")
        save_section(browser)
        browser.click(".wizard")
        press_when_asked(browser, daemon, display, ("1", None), ("up", "B"), ("down", "L"),
                         ("left", None), ("right", None), ("enter", "G"), ("back", "A"),
                         ("the menu key", "E"))
        browser.wait_words("#toast", "Saved the keypad")

        browser.click("#to-designer")
        browser.click("#add-text")
        pick(browser, "#inspector [name=text]", "{value:PM2_5}")
        browser.click("#add-text")
        pick(browser, "#inspector [name=text]", "{time:%H:%M}")
        browser.click("#add-graph")
        fill(browser, min=0, max=12)
        save(browser, "air")

        daemon.stop()
        web.stop()
        broker.restart()
        display.power_cycle()
        mark = display.mark()
        daemon.start().wait_online()
        web.start()
        broker.client().publish("tele/air/SENSOR", '{"SDS": {"PM2.5": [1, 34]}}', retain=True)
        display.wait_row(1, "34")
        wait_until(lambda: display.lines[1] == time.strftime("%H:%M"))
        wait_until(lambda: [row[9] for row in display.rows[2:]] == ["█", "█"], lambda: display.rows)
        wait_equal(lambda: [state for _, state in display.switchings(1, mark)][-1:], [True])

        display.press("E")
        wait_until(lambda: "Tank" in "".join(display.rows) and "18" in "".join(display.rows))
        display.press("GBG")
        browser.click("#to-setup")
        browser.wait_words("#groups", "PM2_5", "34", "heating")
        wait_until(lambda: ("tank.target", "18.5") in
                   [(value["name"], value["text"]) for value in daemon.call("values")["values"]])
    assert daemon.config_path.read_text() == written
