"""orbitald-lcdproc among the daemon's other clients, through mishaps, and at its limits."""

import socket
import subprocess
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

from harness import TIMEOUT, free_port, is_listening, section, wait_equal, wait_until
from harness.lcdproc import GATEWAY, KEY_SECTIONS, PLAIN_GATEWAY, Gateway, LcdClient, press

CAPPED = ["prlimit", f"--as={64 << 20}", PLAIN_GATEWAY]  # at the unit's MemoryMax


@pytest.fixture
def daemon(lab, display):
    return lab.daemon(display.section(), *KEY_SECTIONS).wait_online()


@pytest.fixture
def start(lab):
    with ExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_context(
            closing(Gateway(lab, *arguments, **options)))


@pytest.fixture
def gateway(start, daemon):
    return start(daemon)


def showing(text, screen="s"):
    return [f"screen_add {screen}", f"widget_add {screen} w string",
            f"widget_set {screen} w 1 1 {{{text}}}"]


def page_names(daemon):
    return [page["page"] for page in daemon.call("pages")["pages"]]


def test_screens_take_turns_with_pages_and_go_with_their_client(gateway, daemon, display):
    daemon.call("page", page="native", rows=["Native"], duration=0.3)
    client = gateway.client(*showing("Client"), "screen_set s duration 2")
    assert client.events_until("ignore s") == ["listen s", "ignore s"]
    display.wait_rows("Client")
    display.wait_rows("Native")
    client.close()
    wait_equal(lambda: page_names(daemon), ["main", "native"])


def test_a_notification_covers_even_an_alert_and_stops_its_timeout(gateway, daemon, display):
    client = gateway.client(*showing("Alert"), "screen_set s priority alert")
    client.events_until("listen s")
    daemon.call("notify", text="Doorbell", hold=True)
    client.events_until("ignore s")
    display.wait_rows("Doorbell")
    client.call("screen_set s timeout 1")
    daemon.call("dismiss")
    assert client.events_until("ignore s") == ["listen s", "ignore s"]
    wait_equal(lambda: page_names(daemon), ["main"])


def test_background_waits_and_a_second_alert_does_not_interrupt(gateway, daemon, display):
    daemon.call("page", page="native", rows=["Native"])
    client = gateway.client(*showing("Behind"), "screen_set s priority background")
    daemon.call("remove_page", page="native")
    client.events_until("listen s")
    client.call(*showing("First", "a"), "screen_set a priority alert duration 1")
    assert client.events_until("listen a") == ["ignore s", "listen a"]
    client.call(*showing("Second", "b"), "screen_set b priority alert duration 1")
    wait_until(lambda: [page["duration"] > 86400 for page in daemon.call("pages")["pages"]
                        if page["priority"] == 2] == [True, True])
    client.call("screen_del a")
    assert client.events_until("listen b") == ["ignore a", "listen b"]


def test_both_encodings_bars_digits_and_icons_show_together(gateway, daemon, display):
    widgets = {"string": "5 1 {K\xf6ln K\xc3\xb6ln}", "num": "1 7", "hbar": "5 2 12",
               "vbar": "20 4 11", "icon": "5 3 HEART_FILLED"}
    gateway.client("screen_add s", *[line for kind, arguments in widgets.items() for line in (
        f"widget_add s {kind} {kind}", f"widget_set s {kind} {arguments}")])
    wait_equal(lambda: daemon.call("screen")["rows"], [
        "▀▀█ Köln Köln       ", "  █ ██▍             ",
        "  █ ♥              ▃", "  █                █"])
    wait_equal(lambda: display.pixels[12][20:35], "#" * 12 + "...")
    wait_equal(lambda: display.rows[0][4:13], "Köln Köln")
    wait_equal(lambda: [row[97] for row in display.pixels[20:]], ["."] + ["#"] * 11)


def test_hebrew_is_turned_round_in_its_place(gateway, daemon):
    def utf8(text):
        return text.encode().decode("latin-1")

    gateway.client(*showing(utf8("אב גד 12")), "widget_add s b hbar", "widget_set s b 10 1 10",
                   "widget_add s v string", f"widget_set s v 13 1 {utf8('{הו  אב}')}")
    wait_equal(lambda: daemon.call("screen")["rows"][0], "דג בא 12 ██ וה  בא  ")


def test_flags(start, lab, display):
    other = lab.display("LK162-12")
    daemon = lab.daemon(display.section(), other.section("shed"),
                        section("key shed A", name="Menu")).wait_online()
    client = start(daemon, "--display", "shed", "--encoding", "cp1251", "--wait-time", "1.5",
                   "--heartbeat", "on", "--backlight", "off", "--menu-key", "Menu").client(
        *showing("\xc4\xe0"), "screen_set s heartbeat off", "backlight on", "client_set name n",
        "menu_add_item {} a action", "menu_set_main {}")
    assert " wid 16 hgt 2 " in client.banner
    for heart in "♥♡":
        wait_equal(lambda: daemon.call("screen", display="shed")["rows"][0], f"{'Да':15}{heart}")
    other.wait(lit=False)
    assert daemon.call("pages", display="shed")["pages"][1]["duration"] == 1.5
    other.press("A")
    client.events_until("menuevent enter _client_menu_")


@pytest.mark.parametrize("flag, value, reason", [
    ("--encoding", "klingon", 'no encoding "klingon"'), ("--wait-time", "0", "from 0.125"),
    ("--heartbeat", "yes", "on, off or open")])
def test_a_wrong_flag_is_explained(flag, value, reason):
    done = subprocess.run([GATEWAY, "--listen", "127.0.0.1:0", flag, value], capture_output=True,
                          text=True, timeout=TIMEOUT)
    assert done.returncode == 2 and reason in done.stderr


def test_the_last_line_counts_though_a_reply_was_left_unread(start, daemon, display):
    with socket.create_connection(("127.0.0.1", start(daemon, "--outputs").port)) as pipe:
        pipe.sendall(b"hello\noutput 6")
        assert pipe.recv(1, socket.MSG_PEEK)
    display.wait(outputs=[False, True, True, False, False, False])


def test_outputs_move_only_with_the_flag(start, gateway, daemon, display):
    gateway.client("output on", *showing("Done"))
    display.wait_rows("Done")
    gateway.process.wait_log("--outputs")
    assert not any(daemon.call("status")["gpo"] + display.outputs)

    # As from a shell's pipe: without a last newline, and gone before any reply.
    with socket.create_connection(("127.0.0.1", start(daemon, "--outputs").port)) as pipe:
        pipe.sendall(b"hello\noutput 6")
    display.wait(outputs=[False, True, True, False, False, False])


def test_a_web_page_cannot_post_commands(start, daemon):
    browser = start(daemon, "--outputs").connect()
    browser.send("POST /{ HTTP/1.1\r", "Host: 127.0.0.1\r", "\r", "hello", "output on")
    assert browser.line().startswith("huh?") and "not HTTP" in browser.line()
    with pytest.raises(EOFError):
        browser.line()
    assert not any(daemon.call("status")["gpo"])


def test_commands_come_in_pieces_and_with_any_ending(gateway, display):
    client = gateway.client()
    for byte in b"screen_add s\0widget_add s w string\r\nwidget_set s w 1 1 {In pieces}\r":
        client.socket.sendall(bytes([byte]))
    assert [client.reply() for _ in range(3)] == ["success"] * 3
    display.wait_rows("In pieces")
    client.events_until("listen s")
    gateway.process.stop()
    assert client.line() == "ignore s"


def test_a_key_is_taken_only_while_a_client_would_get_it(gateway, daemon, display):
    native = daemon.client().subscribe("key")
    client = gateway.client(*showing("Keys"), "client_add_key Up")
    client.events_until("listen s")
    press("Up Down", display)
    client.events_until("key Up")
    assert native.event("key", action="press")["key"] == "B"
    daemon.call("page", page="native", rows=["Native"], priority=1)
    client.events_until("ignore s")
    press("Up", display)
    assert native.event("key", action="press")["key"] == "A"


def test_a_key_that_another_program_has_costs_only_that_key(gateway, daemon, display):
    def comes(name):
        press(name, display)
        return f"key {name}" in client.events_so_far()

    other = daemon.client()
    other.call("claim_keys", keys=["B"])
    client = gateway.client("client_add_key -exclusively Up Down Left")
    wait_until(lambda: comes("Left"))
    press("Down Up", display)
    assert "key Down" not in client.events_until("key Up")
    assert other.event("key", action="press")["key"] == "B"
    other.call("claim_keys", keys=[])
    wait_until(lambda: comes("Down"))
    assert gateway.process.log.count("claimed the key B") == 1


def test_screens_and_keys_come_back_after_a_restart_and_an_unplug(gateway, daemon, display):
    client = gateway.client(*showing("Before"), "client_add_key Up")
    client.events_until("listen s")
    daemon.stop()
    client.events_until("ignore s")
    assert "lcdproc" not in "".join(path.read_text() for path in daemon.state_dir.iterdir())
    client.call("widget_set s w 1 1 Meanwhile")
    daemon.start()
    client.events_until("listen s")
    display.wait_rows("Meanwhile")

    display.unplug()
    client.events_until("ignore s")
    client.call("widget_set s w 1 1 Unplugged")
    display.plug()
    client.events_until("listen s")
    display.wait_rows("Unplugged")
    press("Up", display)
    client.events_until("key Up")


def test_screens_come_back_to_a_display_that_a_reload_took_away(start, daemon, display):
    client = start(daemon, "--display", "hall").client(*showing("Before"))
    client.events_until("listen s")
    daemon.reload(section("display other", device="sim"))
    client.events_until("ignore s")
    client.call("widget_set s w 1 1 After")
    daemon.reload(display.section())
    client.events_until("listen s")
    display.wait_rows("After")


def test_screens_and_keys_follow_a_display_that_is_renamed(gateway, daemon, display):
    client = gateway.client(*showing("Follows"), "client_add_key G")
    client.events_until("listen s")
    for rename, name in (daemon.reload, "shed"), (daemon.restart, "porch"):
        rename(display.section(name))
        client.events_until("ignore s")
        client.events_until("listen s")
        display.wait_rows("Follows")
        display.tap("G")
        client.events_until("key G")


def test_hello_waits_for_the_displays_size(start, lab):
    display = lab.display("LK202-25", plugged=False)
    daemon = lab.daemon(display.section(), start=False)
    gateway = start(daemon)
    for _ in range(40):  # more than there are places, as from a client that gives up and retries
        with closing(gateway.connect()) as impatient:
            impatient.send("hello")
    client = gateway.connect()
    client.send("hello")
    gateway.process.wait_log(str(daemon.socket_path))
    daemon.start()
    gateway.process.wait_log("until the display hall has been identified")
    display.plug()
    assert " wid 20 hgt 2 " in client.reply()


def test_a_screen_waits_for_room_among_the_pages(gateway, daemon, display):
    native = daemon.client()
    for n in range(63):
        native.call("page", page=f"p{n}", rows=[""], priority=-5)
    gateway.client(*showing("At last"))
    gateway.process.wait_log("at most 64 pages")
    native.call("remove_page", page="p0")
    display.wait_rows("At last")


def test_an_open_menu_follows_its_clients(gateway, daemon, display):
    def rows():
        return " ".join(daemon.call("screen")["rows"])

    first = gateway.client(*showing("Page"), "client_set name First",
                           "menu_add_item {} c checkbox Check")
    second = gateway.client("client_set name Second", "menu_add_item {} a action Act")
    first.events_until("listen s")
    press("Escape", display)
    first.events_until("ignore s")
    assert "First" in rows() and "Second" in rows()
    press("Enter Enter", display)
    first.events_until("menuevent update c on")
    first.call("menu_set_item {} c -text Renamed")
    wait_until(lambda: "Renamed" in rows())
    press("Enter", display)
    assert first.events_until("menuevent update c off") == ["menuevent update c off"]

    second.call("menu_goto {}")
    first.events_until("menuevent leave _client_menu_")
    second.events_until("menuevent enter _client_menu_")
    second.close()
    wait_until(lambda: "First" in rows() and "Second" not in rows())
    first.call("menu_del_item {} c")
    assert first.events_until("listen s") == ["listen s"]


def test_nothing_wakes_while_nothing_moves(gateway, daemon, display):
    def wake_ups():
        status = Path(f"/proc/{gateway.process.pid}/status").read_text()
        return [line for line in status.splitlines() if line.startswith("voluntary")]

    def sleeps_through_five_ticks():
        before = wake_ups()
        time.sleep(5 / 8)
        return wake_ups() == before

    client = gateway.client("screen_add s", "widget_add s w scroller",
                            "widget_set s w 1 1 4 1 h 1 Moving")
    display.wait_rows("ving")
    assert not sleeps_through_five_ticks()
    client.call(*showing("Still", "top"), "screen_set top priority foreground")
    display.wait_rows("Still")
    wait_until(sleeps_through_five_ticks)


def test_systemd_can_pass_the_socket(lab, daemon, display):
    port = free_port()
    process = lab.run("systemd-socket-activate", "--listen", f"127.0.0.1:{port}", GATEWAY,
                      "--socket", daemon.socket_path)
    process.wait_for(lambda: is_listening(port), "its port")
    with closing(LcdClient(port)) as client:
        client.hello().call(*showing("Activated"))
        display.wait_rows("Activated")
    assert process.stop() == 0


@pytest.fixture(params=["sanitised", "capped"])
def confined(request, start, daemon):
    return start(daemon, program=CAPPED if request.param == "capped" else [GATEWAY])


def refusals(client, lines):
    """The replies other than `success`, by the number of their line from 1."""
    return {start + n: replies[0] for start in range(0, len(lines), 500)
            for n, replies in enumerate(client.replies(*lines[start:start + 500]), 1)
            if replies != ["success"]}


def test_limits(confined, daemon, display):
    def check(lines, limit, words):
        refused = refusals(client, lines)
        assert list(refused) == list(range(limit + 1, len(lines) + 1))
        assert words in refused[limit + 1]

    client = confined.client("client_set name n")
    check([f"screen_add {'s' * n}" for n in (1, 128, 129)], 2, "at most 128 bytes")
    check([f"screen_add {n}" for n in range(47)], 46, "at most 48 screens")
    check([f"widget_add s f{n} frame {f'-in f{n - 1}' * (n > 0)}" for n in range(10)], 9,
          "at most 8 deep")
    check([f"widget_add s {n} string" for n in range(1016)], 1015, "at most 1024 widgets")
    check([f"widget_set s {n} 1 1 {'x' * 4096}" for n in range(17)], 16, "at most 65536 char")
    check([f"client_add_key {n}" for n in range(65)], 64, "at most 64 keys")
    check([f"client_set name {'n' * (size - 16)}" for size in (8192, 8193, 10 ** 7)], 1,
          "at most 8192 bytes")
    check([f"menu_add_item {n or '{}'} {n + 1} menu" for n in range(7)], 6, "at most 7 deep")
    full = refusals(client, [f"menu_add_item 6 i{n} action {{Item {n}}}" for n in range(400)])
    assert 250 < min(full) < 400 and full[400] == "huh? the menus are full"
    client.call("menu_goto 6")
    client.events_until("menuevent enter 6")
    assert "refused" not in confined.process.log

    others = [confined.client() for _ in range(31)]
    assert confined.connect().line() == "huh? there are at most 32 clients"
    client.close()
    wait_equal(lambda: page_names(daemon), ["main"])
    others[0].call(*showing("Served"))
    display.wait_rows("Served")


def test_clients_at_their_limits_that_never_read_hold_up_nobody(start, daemon, display):
    gateway = start(daemon, program=CAPPED)
    flood = ["hello", "screen_add s", "screen_set s priority background",
             *[f"widget_add s {n:x<128} string" for n in range(1024)],
             *[f"widget_set s {n:x<128} 1 1 {'x' * 8000}" for n in range(9)],
             *["hello"] * 8000, "screen_set s priority hidden"]
    reader = gateway.client(*showing("Served"))
    for _ in range(31):
        gateway.connect().send(*flood)
    wait_equal(lambda: sum("hidden" in page for page in daemon.call("pages")["pages"]), 31)
    reader.call("widget_set s w 1 1 Still")
    display.wait_rows("Still")
