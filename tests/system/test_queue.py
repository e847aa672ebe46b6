"""The screen is state, commands are events, and no byte overruns the display's buffer."""

import pytest

from harness import RpcError, wait_until

FOUR_TIMES_SLOWER = 4 / 1920


def flood(client, display, frames):
    """Rewrites every cell so many times, with many requests between frames. Returns the rows."""
    rows = display.rows
    for frame in range(frames):
        for letter in "abcdefghijklmnopqrs" + "XY"[frame % 2]:
            wanted = [letter * len(row) for row in rows]
            client.request("page", page="main", rows=wanted)
        client.call("sync")
    return wanted


def counter(client, name):
    return client.call("status")["counters"][name]


def sent_for(client, display, method, **params):
    mark = display.mark()
    client.call(method, **params)
    client.call("sync")
    display.drain()
    return display.wire(mark)


@pytest.fixture
def quiet(lab, display):
    """A client of a daemon that sends nothing of its own accord."""
    section = display.section(probe_interval=0, check_interval=0, repaint_interval=0)
    return lab.daemon(section).wait_online().client()


def test_only_differences_are_sent(display, quiet):
    sent_for(quiet, display, "text", row=2, text="Boiler 61.5 degrees")
    assert sent_for(quiet, display, "text", row=2, text="Boiler 62.5 degrees") == b"\xfeG\x09\x022"
    assert sent_for(quiet, display, "text", row=2, text="Boiler 62.5 degrees") == b""


def test_off_and_then_on_sends_the_light_and_its_brightness(display, quiet):
    assert sent_for(quiet, display, "set", backlight=False) == b"\xfe\x46"
    assert sent_for(quiet, display, "set", backlight=True, brightness=128) == \
        b"\xfe\x42\x00\xfe\x99\x80"


def test_a_flood_is_merged_and_commands_in_it_are_not(display, quiet):
    mark = display.mark()
    switches = []
    for count in range(2000):
        quiet.request("text", text=f"{count:04}" * 20)
        if count % 50 == 0:
            switches.append(quiet.request("gpo", number=1 + count // 50 % 2, state="toggle"))
    assert [quiet.result(id)["state"] for id in switches] == [True, True, False, False] * 10
    display.wait_rows(*["1999" * 5] * 4)
    assert [(event.index, event.value) for event in display.events("output", mark)] == \
        [(0, 1), (1, 1), (0, 0), (1, 0)] * 10
    assert counter(quiet, "frames") < 1000


def test_a_command_goes_ahead_of_the_frame_and_the_frame_is_finished(lab):
    display = lab.display("LK404-25", baud=1200)
    client = lab.daemon(display.section(baud=1200, probe_interval=0)).client()
    wait_until(lambda: client.call("status")["online"])
    client.call("text", text="a" * 160)
    display.wait_rows(*["a" * 40] * 4)
    mark = display.mark()
    client.call("text", text="b" * 160)
    wait_until(lambda: "b" in display.rows[0])
    client.request("gpo", number=1, state=True)
    client.call("text", text="b" * 159 + "c")
    display.wait_row(4, "b" * 39 + "c")
    assert b"b" * 8 in display.wire(mark).partition(b"\xfeW\x01")[2]
    assert [code for _, *cell, code in display.cell_changes(mark) if cell == [40, 4]] == [*b"bc"]


def test_a_full_queue_is_busy_and_loses_nothing_that_it_took(display, quiet):
    taken = 0
    for id in [quiet.request("gpo", number=1, state="toggle") for _ in range(2000)]:
        try:
            quiet.result(id)
            taken += 1
        except RpcError as error:
            assert error.kind == "busy"
    display.drain()
    assert 256 <= taken < 2000
    assert len(display.switchings(1)) == taken


def test_flow_control_holds_back_for_firmware_four_times_slower(lab):
    display = lab.display("VK202-25-classic", byte_time=FOUR_TIMES_SLOWER)
    display.probe("28-0000075a3f1c", -0.0625)
    client = lab.daemon(display.section(check_interval=0.2)).wait_online().client()
    client.subscribe("key", "online")
    display.tap("K")
    display.wait_rows(*flood(client, display, 20))
    assert client.call("probes", fresh=True)["probes"][0]["celsius"] == -0.0625
    assert display.flow_control and display.stops > 0 and counter(client, "flow_stops") > 0
    assert [(key["key"], key["action"]) for key in client.events("key")] == \
        [("K", "press"), ("K", "release")]
    assert client.events("online") == []


def test_a_lost_go_ahead_costs_a_pause_and_a_repaint(lab):
    display = lab.display("VK202-25-classic")
    client = lab.daemon(display.section(probe_interval=0)).wait_online().client()
    mark = display.mark()
    display.set(byte_time=FOUR_TIMES_SLOWER, withhold_ff=True)
    rows = wait_until(lambda: (rows := flood(client, display, 2)) and display.stops and rows)
    display.set(withhold_ff=False)
    wait_until(lambda: "flow_control_on" in display.commands(mark), "the repaint")
    display.wait_rows(*rows)


def test_max_rate_spares_a_small_slow_buffer_from_the_start(lab):
    display = lab.display("LK202-25", buffer_size=32, byte_time=1 / 500)
    daemon = lab.daemon(display.section(max_rate=450)).wait_online()
    rows = flood(daemon.client(), display, 2)
    display.unplug()
    daemon.wait_status(online=False)
    display.plug()
    display.wait_rows(*rows)
    assert display.overruns == 0 and display.fullest > 8


def test_a_query_has_a_deadline_and_the_queue_goes_on(display, quiet):
    display.set(mute=True)
    query = quiet.request("command", name="read_version")
    quiet.call("gpo", number=1, state=True)
    with pytest.raises(RpcError, match="timeout"):
        quiet.result(query)
    display.set(mute=False)
    assert quiet.call("command", name="read_version") == {"bytes": [0x57]}
    assert counter(quiet, "timeouts") == 1


def test_a_dead_display_never_delays_another(lab, display):
    mute, stalled, absent = lab.display(), lab.display(), lab.display(plugged=False)
    daemon = lab.daemon(display.section(), mute.section("mute"), stalled.section("stalled"),
                        absent.section("absent")).wait_online("hall", "mute", "stalled")
    client = daemon.client()
    mute.set(mute=True)
    stalled.set(stalled=True)
    for _ in range(30):
        client.request("command", display="mute", name="read_version")
    client.call("text", display="stalled", text="x" * 80)
    client.call("text", display="hall", text="Alive")
    assert client.call("command", display="hall", name="read_version") == {"bytes": [0x57]}
    display.wait_rows("Alive")
    assert client.call("status", display="mute")["counters"]["queued"] > 15
    daemon.wait_log("it has stopped taking bytes")


def test_a_reload_in_the_middle_of_a_frame_leaves_the_light_alone(lab):
    display = lab.display("LK404-25", baud=4800)
    daemon = lab.daemon(display.section(baud=4800)).wait_online()
    daemon.configure(display.section(baud=4800, debounce=0.02))
    mark = display.mark()
    daemon.call("text", text="x" * 160)
    wait_until(lambda: "x" in display.rows[0])
    daemon.reload()
    display.wait(debounce=3, rows=["x" * 40] * 4)
    assert display.events("light", mark) == []
    assert b"\xfe\x50\x00" not in display.wire(mark)
