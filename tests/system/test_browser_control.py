"""The Control tab never shows, or acts on, something that is no longer true."""

from contextlib import contextmanager
from signal import SIGCONT, SIGSTOP

import pytest
from selenium.webdriver.common.keys import Keys

from harness import section, wait_equal, wait_until
from harness.backpack import Backpack
from harness.web import Web

pytest_plugins = ["harness.browser_fixtures"]
pytestmark = pytest.mark.xdist_group("browser")

DESK = section("display desk", device="sim")
PROBE = "28-0000075a3f1c"


@contextmanager
def stopped(process):
    process.signal(SIGSTOP)
    try:
        yield
    finally:
        process.signal(SIGCONT)


def row(number):
    return f"#rows label:nth-child({number}) input"


def test_nothing_of_one_display_is_left_under_anothers_name(page, web, daemon, display):
    daemon.reload(display.section(), DESK)
    daemon.call("page", display="hall", page="halls", rows=["Of hall"])
    page.wait_texts("#pages .name", "main", "halls")
    page.wait_texts("#displays a", "hall", "desk")
    with stopped(web):
        page.click("#displays a:nth-child(2)")
        page.wait_texts("#display-name", "desk")
        assert page.all("#pages button") == [] and not page.find("#glass").is_displayed()
    page.wait_texts("#pages .name", "main")
    wait_until(page.find("#glass").is_displayed)
    assert page.find("#pages a").get_attribute("href").endswith("#desk/designer/main")

    page.run("location.hash = 'shed'")
    page.wait_words("#problems", "no display named shed")
    assert page.all("main button") == []


def test_only_what_was_changed_is_sent(page, daemon, display):
    daemon.reload(display.section(), DESK)
    daemon.call("digits", display="hall", text="12", row=3)
    page.find(row(1)).send_keys("x")
    page.type(row(2), "Draft")
    daemon.call("text", display="hall", row=1, text="A client's")
    display.wait_row(1, "A client's")
    page.find(row(1)).send_keys(Keys.BACKSPACE)
    page.find(f"{row(4)}:read-only")
    page.find(row(3)).send_keys("!")
    digits = display.pixels[16:]

    page.click("#displays a:nth-child(2)")
    page.wait_texts("#rows .edited")
    page.click("#displays a:nth-child(1)")
    page.wait_texts("#rows .edited", "Draft")
    page.click("#text-form .primary")
    page.wait_texts("#rows .edited")
    daemon.call("sync", display="hall")
    display.wait_row(2, "Draft")
    assert display.lines[0] == "A client's" and display.pixels[16:] == digits


def test_a_text_that_cannot_be_seen_is_explained(page, daemon):
    daemon.call("page", page="alarm", rows=["Fire"], priority=5)
    page.type(row(1), "One" + Keys.ENTER)
    page.wait_words("#toast", "“alarm” is showing")

    page.type("#notify-text", "Dinner")
    page.click("#notify-hold")
    page.actions().double_click(page.find("#notify-form .primary")).perform()
    page.type(row(1), "Two" + Keys.ENTER)
    page.wait_words("#toast", "a notification covers it")
    assert daemon.call("status")["notifications"] == 1


def test_values_and_conditions_stay_current(page, daemon, display):
    daemon.reload(display.section(), section("value seen", format="ago"), section("value door"),
                  section("page hall open", row1="Open", when="{value:door} = open"))
    daemon.call("value", name="seen", value=page.run("return Date.now() / 1000 - 58"))
    page.wait_words("#pages", "hidden")
    wait_until(lambda: page.texts("#values strong")[0] not in ("", "–"))
    first = page.texts("#values strong")[0]
    daemon.call("value", name="door", value="open")
    wait_until(lambda: "hidden" not in page.texts("#pages li")[1])
    wait_until(lambda: page.texts("#values strong")[0] != first, f"{first} to count up")

    daemon.call("value", name="door", value="long " * 40)
    page.wait_words("#values", "long long")
    assert len({name.size["height"] for name in page.all("#values .name")}) == 1


def test_temperatures_are_read_on_request_in_the_owners_unit(lab, browser, display):
    daemon = lab.daemon(display.section(probe_interval=0), settings={"temperature_unit": "F"})
    with Web(daemon.wait_online()) as web:
        browser.open(web.address)
        display.probe(PROBE, -17.8125)  # -0.06 °F
        browser.click("#read-probes")
        browser.wait_texts("#probes strong", "-0.1 °F")
        assert browser.driver.execute_async_script(
            "import('./control/widgets.js').then((it) => arguments[0](it.formatNumber(-0.04)))"
        ) == "0.0"


def test_an_on_screen_key_can_be_held(page, daemon):
    daemon.reload(DESK)
    keys = daemon.wait_online().client().subscribe("key")
    page.run("location.hash = 'desk'")
    page.wait_texts("#display-name", "desk")
    page.actions().click_and_hold(page.find("#keypad [data-key=A]")).perform()
    keys.event("key", key="A", action="hold")
    page.actions().release().perform()
    keys.event("key", key="A", action="release", timeout=5)  # the key lets go by itself after 10 s


def test_a_hang_is_reported_in_sight_and_a_click_is_not_carried_out_later(page, daemon, display):
    page.emulate(360, 640)
    try:
        switch = page.find("#outputs button")
        with stopped(daemon):
            switch.click()
            page.wait_words("#problems", "orbitald does not answer")
            page.wait_texts("#presence", "Offline")
            page.wait_words("#toast", "no answer")
            assert page.run("const banner = document.querySelector('.problem');"
                            "const {x, y} = banner.getBoundingClientRect();"
                            "return scrollY > 0 &&"
                            "  banner.contains(document.elementFromPoint(x + 20, y + 20))")
        page.wait_texts("#presence", "Online")
        daemon.call("sync")
        assert display.switchings(1) == []
    finally:
        page.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_lost_network_and_a_wrong_password_get_a_sentence(page, web):
    page.driver.execute_cdp_cmd("Network.enable", {})
    page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": ["*/rpc"]})
    try:
        page.click("#backlight")
        page.wait_texts("#toast", "There is no answer from orbitald. Check the network.")
    finally:
        page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": []})

    window = {"Authorization": "Bearer wrong", "Upgrade-Insecure-Requests": "1"}
    assert web.get("/", headers=window).body == \
        b"orbitald-web refuses this request: the password is wrong.\n"


def test_seven_tabs_all_work(page, daemon, display):
    def switches():
        return page.run("return [window, ...others].filter((tab) => !tab.closed).map((tab) =>"
                        "  tab.document.querySelector('#outputs button')?.ariaChecked)")

    page.run("window.others = Array.from({length: 6}, () => open(document.baseURI))")
    try:
        wait_equal(switches, ["false"] * 7)
        page.run("document.querySelector('#outputs button').click()")
        wait_equal(switches, ["true"] * 7)
        assert [state for _, state in display.switchings(1)] == [True]
    finally:
        page.run("others.forEach((tab) => tab.close())")
    daemon.call("gpo", number=1, state=False)
    wait_equal(switches, ["false"])
    assert page.all(".problem") == []


def test_settings_follow_the_daemon_and_keep_their_value_when_refused(page, daemon, display):
    def plain():
        return [value["plain"] for value in daemon.call("values")["values"]]

    daemon.reload(display.section(),
                  section("value target", setting="number", min=5, max=30, step=0.5, default=20),
                  section("value away", setting="switch"),
                  section("value scene", setting="choice", options="Day, <b>Night</b>"),
                  section("value note", setting="text"))
    page.actions().double_click(page.find("#settings [aria-label=More]")).perform()
    page.click("#settings [role=switch]")
    page.find("#settings select").send_keys(Keys.DOWN)
    page.type("[aria-label=note]", "Back at 6" + Keys.ENTER)
    wait_equal(plain, ["21.0", "ON", "<b>Night</b>", "Back at 6"])

    page.type("[aria-label=target]", "99" + Keys.ENTER)
    page.wait_words("#toast", "30")
    page.wait_texts("[aria-label=target]", "21.0")
    page.type("[aria-label=note]", "Half typed")
    daemon.call("value", name="note", value="Another's")
    daemon.call("value", name="target", value=7.5)
    page.wait_texts("#settings input", "7.5", "Half typed")


def test_a_thermostat_is_tried_on_a_simulated_display(page, daemon):
    daemon.restart(section("display hall", device="sim", probe_interval=1),
                   section("gpo hall 2", name="Compressor", min_off="10m"),
                   section("thermostat hall fridge", sensor=f"{{probe:{PROBE}}}", heat=1, cool=2,
                           target=18))
    page.wait_words(".thermostat", "fridge")
    page.find("#probes input").send_keys(Keys.HOME)
    page.wait_texts(".thermostat > strong", "-20.0 °C")
    page.wait_texts(".thermostat .badge", "heating")
    page.wait_words("#outputs li:first-child", "[thermostat hall fridge]")
    assert not page.find("#outputs li:first-child [aria-checked=true]").is_enabled()
    wait_until(lambda: page.run(
        "return ['reading', 'target', 'heating'].every((part) =>"
        "  document.querySelector(`path.${part}`).getBBox().width > 0)"), "the plot")
    page.click(".thermostat [aria-label=More]")
    page.wait_texts(".thermostat input", "18.5")

    page.find("#probes input").send_keys(Keys.END)
    page.wait_words("#outputs li:nth-child(2)", "min_off")
    first = page.texts("#outputs li:nth-child(2)")
    wait_until(lambda: page.texts("#outputs li:nth-child(2)") != first, "the wait to count down")
    page.click("#probes [role=switch]")
    page.wait_texts(".thermostat > strong", "–")
    page.find(".thermostat .wrong")
    assert page.all("#values li") == page.all("#settings li") == []


def test_what_an_hd44780_lacks_is_not_offered(lab, machine, browser):
    board = Backpack("pcf8574", "16x2")
    machine.i2c(board)
    with Web(lab.daemon(board.section(), env=machine.env).wait_online()) as web:
        browser.open(web.address)
        browser.type(row(2), "Plain" + Keys.ENTER)
        board.wait_rows("", "Plain")
        assert browser.texts("#control h2")[1:] == ["Text", "Notification", "Light", "Pages"]
        assert browser.all("[type=range]") == []
