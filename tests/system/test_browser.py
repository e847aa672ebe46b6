"""The page in Chromium: each control is operated, and the simulated display is checked."""

import subprocess

import pytest
from selenium.webdriver.common.keys import Keys

from harness import free_port, is_listening, section, wait_equal, wait_until
from harness.browser import wait_same_pixels
from harness.web import manual_examples

pytest_plugins = ["harness.browser_fixtures"]
pytestmark = pytest.mark.xdist_group("browser")  # so that only one Chromium is started

MARKUP = "<img src=x onerror=alert(1)>"
PROBE = "28-0000075a3f1c"


def test_text_notifications_and_pages(page, daemon, display):
    page.type("#rows label:nth-child(1) input", "21°C ☂" + Keys.ENTER)
    display.wait_rows("21°C ☂")
    daemon.call("bar", row=2, value=50)
    page.type("#rows label:nth-child(3) input", "Half typed")
    daemon.call("text", row=4, text="<b>Other</b>")
    page.wait_words("#rows input", "Half typed", "<b>Other</b>")
    page.click("#text-form .primary")
    main = "21°C ☂", "█" * 10, "Half typed", "<b>Other</b>"
    display.wait_rows(*main)
    wait_same_pixels(page, "#glass", display)

    page.type("#notify-text", "Dinner")
    page.click("#notify-hold")
    page.click("#notify-flash")
    mark = display.mark()
    page.click("#notify-form .primary")
    wait_until(lambda: "Dinner" in "".join(display.rows))
    wait_until(lambda: "backlight_off" in display.commands(mark), "the flash")
    page.wait_texts("#notifications", "1 showing")
    page.click("#dismiss")
    display.wait_rows(*main)

    page.click("#rotate")
    page.find("#rotate[aria-checked=false]")
    daemon.call("page", page=MARKUP, rows=["Second"], duration=7, lifetime=600)
    page.wait_texts("#pages .name", "main", MARKUP)
    page.wait_words("#pages li:nth-child(2)", "7 s a turn", "until")
    page.click("#pages li:nth-child(2) .show")
    display.wait_rows("Second")
    page.find("#pages li:nth-child(2) .badge")
    page.click("#pages li:nth-child(2) .remove")
    display.wait_rows(*main)
    page.wait_texts("#pages .name", "main")
    owner = daemon.client()
    owner.call("page", page="theirs", rows=["x"], transient=True, priority=-1, duration=365 * 86400)
    page.wait_words("#pages li:nth-child(2)", "stays once shown")
    assert page.all("#pages .remove") == []
    owner.call("remove_page", page="theirs")

    page.click("#clear")
    display.wait_rows()
    page.wait_texts("#rows input", "", "", "", "")
    page.run("document.querySelector('#notify-text').value = 'x'.repeat(5000)")
    page.click("#notify-form .primary")
    page.wait_words("#toast", "4096")


def test_light_outputs_and_keys(page, daemon, display):
    daemon.reload(display.section(keypad="123A/456B/789C/*0#D"), section("gpo hall 2", name=MARKUP))
    page.wait_words("#outputs", "Output 1", MARKUP)
    page.click("#outputs li:nth-child(2) button")
    page.find("#outputs li:nth-child(2) [aria-checked=true]")
    page.press(Keys.SPACE)
    wait_equal(lambda: [state for _, state in display.switchings(2)], [True, False])

    page.find("#brightness").send_keys(Keys.LEFT * 5)
    page.find("#contrast").send_keys(Keys.RIGHT * 3)
    display.wait(brightness=250, contrast=131)
    daemon.call("set", contrast=90)
    page.wait_texts(".slider output", "250", "90")

    lit = page.find("#glass").get_attribute("src")
    page.click("#backlight")
    display.wait(lit=False)
    page.wait_texts("#light-state", "Dark")
    wait_until(lambda: page.find("#glass").get_attribute("src") != lit)

    page.wait_texts("#keypad span", *"123A456B789C*0#D")
    display.key("G", True)
    page.wait_texts("#keypad .down span", "5")
    display.key("G", False)
    page.wait_texts("#keypad .down span")


def test_a_simulated_display_is_worked_from_the_keyboard(page, daemon, display):
    daemon.reload(display.section(), section("display desk", device="sim:VK202-25"))
    keys = daemon.wait_online().client().subscribe("key")
    page.find("#displays a:nth-child(2)").send_keys(Keys.ENTER)
    page.wait_words("#model", "VK202-25", "20×2")
    assert (len(page.all("#rows input")), page.all("#contrast")) == (2, [])

    page.press(Keys.TAB * 4)
    page.press(Keys.DOWN, Keys.RIGHT, Keys.SPACE)
    assert keys.event("key", action="release").items() >= {"display": "desk", "key": "G"}.items()
    page.click("#keypad [data-key=Y]")
    keys.event("key", key="Y", action="press")
    page.find("#keypad [data-key=G]").send_keys(Keys.TAB)
    page.press("By keyboard", Keys.ENTER)
    daemon.wait_status("desk", main_rows=["By keyboard", ""])

    daemon.reload(display.section())
    page.wait_words("#problems", "no display named desk")
    page.click("#displays a")
    page.wait_texts("#display-name", "hall")


def test_temperatures_and_values(page, daemon, display):
    display.probe(PROBE, 21.5)
    daemon.reload(display.section(probe_interval=0), section(f"probe hall {PROBE}", name="tank"),
                  section("value power", field="watts"))
    daemon.call("probes", fresh=True)
    page.wait_words("#probes", "tank", "21.5 °C")
    display.probe(PROBE, 24)
    page.click("#read-probes")
    page.wait_words("#probes", "21.5 to 24.0 °C")
    assert page.run("return document.querySelector('.plot path').getBBox().height") == 80

    daemon.call("value", name="power", value={MARKUP: 1})
    page.wait_words("#values", "power", "watts", "<img")
    daemon.call("value", name="power", value={"watts": 734})
    page.wait_texts("#values strong", "734")
    assert page.all("#values .wrong") == page.all("#values img") == []


def test_what_is_away_is_explained_and_comes_back(page, web, lab, daemon, display):
    display.unplug()
    page.wait_words("#problems", "hall is offline", "missing")
    display.plug()
    page.wait_texts("#problems .problem")

    broker = lab.broker(start=False)
    daemon.reload(broker.section(), display.section())
    page.wait_words("#problems", "broker is away", "refused")
    broker.start()
    page.wait_texts("#problems .problem")

    daemon.stop()
    page.wait_words("#problems", "orbitald is away", "sudo systemctl start orbitald")
    assert not page.find("#backlight").is_enabled()
    web.stop()
    page.wait_words("#problems", "connection to orbitald-web is lost")
    daemon.start().call("text", text="Written meanwhile")
    web.start()
    page.wait_texts("#problems .problem")
    display.wait_rows("Written meanwhile")
    wait_same_pixels(page, "#glass", display)


def test_an_idle_page_asks_for_nothing_and_fits_a_phone(page, daemon, display):
    def requests():
        return page.run("return performance.getEntriesByType('resource').length")

    daemon.call("page", page="a page with a name that is far too long " * 3 + "x", rows=["Idle"])
    display.wait_rows("Idle")
    wait_same_pixels(page, "#glass", display)
    display.press("A")  # takes longer than the daemon may hold an event back
    before = requests()
    display.press("BCDEF")
    assert requests() == before

    page.emulate(320, 640)
    try:
        for view in "#to-control", "#to-designer":
            page.click(view)
            page.find(f"{view}[aria-current=true]")
            assert page.run("const root = document.documentElement;"
                            "return root.scrollWidth - root.clientWidth") == 0
    finally:
        page.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_behind_the_manuals_proxy_and_beside_another_site(web, browser, lab, display):
    port, other, here = free_port(), free_port(), lab.directory
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-noenc", "-subj", "/CN=pi.test",
                    "-keyout", "pi.key", "-out", "pi.pem"],
                   cwd=here, check=True, capture_output=True)
    server = manual_examples("nginx")[0]
    for old, new in [("443", f"127.0.0.1:{port}"), ("127.0.0.1:8686", web.address),
                     ("/etc/ssl/certs", here), ("/etc/ssl/private", here)]:
        server = server.replace(old, str(new))
    temporary = "".join(f"{kind}_temp_path {here}/nginx;"
                        for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (here / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {here}/pid; events {{}}\n"
        f"http {{ access_log off; {temporary} {server}\n"
        f"server {{ listen 127.0.0.1:{other}; default_type text/html; return 200 'Another'; }} }}")
    lab.run("nginx", "-e", "stderr", "-c", here / "nginx.conf").wait_for(
        lambda: is_listening(port), "its port")

    # Without TLS and by a name, a browser sends no Sec-Fetch-Site.
    for address, scheme in (f"pi.test:{port}/display/", "https"), (f"pi.test:{web.port}/", "http"):
        browser.open(address, scheme)
        browser.type("#rows input", scheme + Keys.ENTER)
        display.wait_rows(scheme)
        wait_same_pixels(browser, "#glass", display)

        browser.driver.get(f"http://other.test:{other}/")
        browser.run("const form = document.createElement('form');"
                    "Object.assign(form, {method: 'POST', action: arguments[0]});"
                    "document.body.appendChild(form).submit()",
                    f"{scheme}://{address}displays/hall/set/text")
        browser.wait_words("body", "another site")
        assert display.lines[0] == scheme
