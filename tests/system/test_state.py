"""The state file: what outlives the daemon, and what happens when the file or the disk is bad."""

import json
import os
import random
import resource
import time
from pathlib import Path

import pytest

from harness import section, wait_until
from harness.extremes import wide_displays

# As version 1 wrote it. Never edit it: a new format gets a file of its own beside it.
FORMAT_1 = Path(__file__).with_name("state-format-1.json")
BOX = ["#####", *["#...#"] * 6, "#####"]


def path_of(daemon):
    return daemon.state_dir / "state.json"


def entry(daemon):
    path = path_of(daemon)
    return json.loads(path.read_text())["displays"]["hall"] if path.exists() else {}


def save(daemon):
    """An output is written promptly, and all else with it."""
    state = daemon.call("gpo", number=6, state="toggle")["state"]
    wait_until(lambda: entry(daemon).get("outputs", [None] * 6)[5] == state)


def start_on(lab, display, data):
    daemon = lab.daemon(display.section(), start=False)
    path_of(daemon).write_bytes(data)
    return daemon.start().wait_online()


def furnish(daemon):
    daemon.call("set", backlight=False, brightness=77, contrast=99, cursor="block", rotate=False)
    daemon.call("glyph", char="\ue000", pixels=BOX)
    daemon.call("text", text="Grüße\nfrom main", align="center")
    daemon.call("page", page="Küche", priority=-2, duration=7.5, fields=[
        dict(type="digits", text="4"), dict(row=1, col=6, width=3, text="\ue000 cut", scroll=False),
        dict(row=4, width=10, value=26, direction="left"),
        dict(col=20, row=2, height=2, value=50, direction="up", narrow=True)])
    daemon.call("show_page", page="Küche")
    daemon.call("gpo", number=2, state=True)


def check_furniture(daemon, display):
    daemon.wait_status(backlight=False, brightness=77, contrast=99, cursor="block", rotate=False,
                       page="Küche", main_rows=["       Grüße", "     from main", "", ""])
    assert daemon.call("pages")["pages"][1] == dict(
        page="Küche", priority=-2, duration=7.5, lifetime=None, showing=True, empty=False,
        configured=False)
    screen = daemon.call("screen", pixels=True)
    assert screen["rows"] == ["█▄█  \ue000 c            ", "  █                █", " " * 20,
                              "       ▐██          "]
    assert [line[25:30] for line in screen["pixels"][:8]] == BOX
    assert screen["pixels"][8][95:] == "..##." and screen["pixels"][24].count("#") == 13
    display.wait(backlight=False, contrast=99, outputs=[False, True, False, False, False, False])
    wait_until(lambda: display.pixels == screen["pixels"])
    assert "warning" not in daemon.log


def test_all_outlives_a_restart(daemon, display):
    furnish(daemon)
    daemon.call("notify", text="Not kept", hold=True)
    daemon.stop()
    display.power_cycle()
    check_furniture(daemon.start(), display)


def test_a_restart_neither_chooses_a_page_nor_forgets_a_choice(daemon):
    daemon.call("set", rotate=False)
    daemon.call("text", text="Main")
    daemon.call("page", page="menu", rows=["Menu"], priority=-1)
    daemon.restart().call("clear")
    daemon.wait_status(page="menu")
    daemon.call("text", text="Main")
    daemon.call("show_page", page="menu")
    daemon.call("page", page="alarm", rows=["Alarm"], priority=5)
    daemon.wait_status(page="alarm")
    daemon.restart().wait_status(page="alarm")
    daemon.call("remove_page", page="alarm")
    daemon.wait_status(page="menu")


def test_main_gets_back_the_turn_that_it_lost_before_a_restart(daemon):
    daemon.call("set", rotate=False)
    daemon.call("text", text="Main")
    daemon.wait_status(page="main")
    daemon.call("page", page="clock", rows=["Clock"])
    daemon.call("clear")
    daemon.restart().wait_status(page="clock")
    daemon.call("text", text="Back")
    daemon.wait_status(page="main")


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_blanked_page_goes_with_its_section(lab, display, how):
    daemon = lab.daemon(display.section(), section("page hall old", row1="Old"))
    daemon.call("clear", page="old", row=1)
    getattr(daemon, how)(display.section())
    assert [page["page"] for page in daemon.call("pages")["pages"]] == ["main"]


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_clients_pages_outrank_a_new_section_when_there_is_no_room(lab, display, how):
    old, new = (section(f"page hall {name}", row1=name) for name in ("old", "new"))
    daemon = lab.daemon(display.section(), old)
    for n in range(62):
        daemon.call("text", page=f"p{n}", text=n)
    before = [page["page"] for page in daemon.call("pages")["pages"]]
    getattr(daemon, how)(display.section(), old, new)
    daemon.wait_log('the configured page "new" is left out')
    assert [page["page"] for page in daemon.call("pages")["pages"]] == before
    assert "damaged" not in daemon.log
    daemon.call("remove_page", page="p0")
    daemon.reload(display.section(), old, new)
    daemon.call("show_page", page="new")
    display.wait_rows("new")


def test_a_switching_that_is_refused_never_reaches_the_file(lab, display):
    quiet = display.section(probe_interval=0, check_interval=0, repaint_interval=0)
    daemon = lab.daemon(quiet).wait_online()
    daemon.call("text", text="Still")
    daemon.call("sync")
    wait_until(lambda: entry(daemon) and time.time() - path_of(daemon).stat().st_mtime > 0.3,
               "a save that is too old to hold the next one back")
    display.set(stalled=True)
    assert daemon.client().refused("gpo", number=1, state=True).kind == "offline"
    assert wait_until(lambda: set(entry(daemon)["outputs"]) - {None}) == {False}


def test_format_1_opens_whole(lab, display):
    daemon = start_on(lab, display, FORMAT_1.read_bytes())
    check_furniture(daemon, display)
    assert [probe["id"] for probe in daemon.call("probes")["probes"]] == ["28-0000075a3f1c"]


def test_a_released_glyph_for_a_voiced_kana_is_kept_and_drawn(lab, display):
    hall = {"glyphs": [{"char": "ガ", "pixels": [31, *[17] * 6, 31]}],
            "pages": [{"page": "main", "fields": [{"row": 1, "text": "ガ"}]}]}
    daemon = start_on(lab, display, json.dumps({"format": 1, "displays": {"hall": hall}}).encode())
    assert [line[:5] for line in daemon.call("screen", pixels=True)["pixels"][:8]] == BOX
    assert daemon.call("status")["main_rows"][0] == "ガ" and "warning" not in daemon.log


def test_content_alone_spares_the_disk(daemon):
    save(daemon)
    before = path_of(daemon).stat()
    for n in range(100):
        daemon.call("text", text=n)
        daemon.call("sync")
    assert path_of(daemon).stat().st_mtime_ns == before.st_mtime_ns
    daemon.stop()
    assert entry(daemon)["pages"][0]["fields"][0]["text"] == "99"


def test_a_lifetime_runs_on_in_content_that_is_not_described_again(daemon):
    daemon.call("page", page="brief", rows=["Brief"], lifetime=1000)
    save(daemon)
    pages = entry(daemon)["pages"]
    save(daemon)
    assert entry(daemon)["pages"] == pages and entry(daemon)["content_age"] > 0
    daemon.kill()
    state = json.loads(path_of(daemon).read_text())
    state["displays"]["hall"]["content_age"] = 900
    path_of(daemon).write_text(json.dumps(state))
    assert 0 < daemon.start().call("pages")["pages"][1]["lifetime"] < 100


def test_a_kill_at_any_moment_leaves_a_file_that_opens(daemon):
    """Each kill comes as a draft appears, or a random while after an output has changed."""
    chance = random.Random(4)
    draft = daemon.state_dir / "state.json.new"
    for n in range(60):
        daemon.call("text", page=f"p{n}", text="é" * 4096)
    save(daemon)
    for _ in range(8):
        draft.unlink(missing_ok=True)
        daemon.call("gpo", number=1, state="toggle")
        deadline = time.monotonic() + chance.uniform(0, 0.4)
        while time.monotonic() < deadline and not draft.exists():
            time.sleep(0.0002)
        daemon.kill()
        assert len(daemon.start().wait_online().call("pages")["pages"]) == 61
    assert "damaged" not in daemon.log


def test_a_full_disk_keeps_the_old_file(daemon):
    """A limit on the size of files stands in for it, which binds root too."""
    save(daemon)
    before = path_of(daemon).read_bytes()
    usual = resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, (4096, usual[1]))
    daemon.call("text", text="x" * 4096)
    daemon.call("gpo", number=1, state=True)
    assert daemon.wait_log("cannot write")[0].startswith("warning: ")
    assert path_of(daemon).read_bytes() == before
    assert os.listdir(daemon.state_dir) == ["state.json"]

    resource.prlimit(daemon.pid, resource.RLIMIT_FSIZE, usual)
    save(daemon)
    daemon.wait_log("can be written again")
    assert entry(daemon)["outputs"][0]


def test_a_read_only_directory_is_one_warning(lab, display):
    as_anyone = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    daemon = lab.daemon(display.section(), start=False, wrapper=as_anyone)
    path_of(daemon).write_bytes(FORMAT_1.read_bytes())
    daemon.state_dir.chmod(0o555)
    daemon.start().wait_online().call("gpo", number=1, state=True)
    daemon.wait_log("cannot write")
    daemon.wait_status(page="Küche")
    daemon.stop(expected=1)
    assert "the latest changes are lost: cannot write" in daemon.log
    assert daemon.log.count("warning") == 1
    assert path_of(daemon).read_bytes() == FORMAT_1.read_bytes()


def test_damaged_files_are_set_aside(daemon):
    damaged = [b'{"format":1,"displays":{"ha', b"", b"\0" * 512, b"[]"]
    for data in damaged:
        daemon.stop()
        path_of(daemon).write_bytes(data)
        daemon.start()
    save(daemon.wait_online())
    assert [path.read_bytes() for path in sorted(daemon.state_dir.glob("*.damaged*"))] == damaged
    assert daemon.log.count("has been set aside") == len(damaged)


def test_one_bad_page_costs_no_other(lab, display):
    data = FORMAT_1.read_bytes().replace(b'"center"', b'"askew"')
    daemon = start_on(lab, display, data)
    daemon.wait_status(page="Küche", main_rows=[""] * 4)
    assert "align must be" in daemon.wait_log("set aside")[0]
    assert (daemon.state_dir / "state.json.damaged").read_bytes() == data


def test_a_newer_format_is_left_untouched(lab, display):
    data = b'{"format": 3, "displays": ["of another shape"]}'
    daemon = start_on(lab, display, data)
    furnish(daemon)
    daemon.stop()
    assert "from a newer orbitald" in daemon.log
    assert [path.read_bytes() for path in daemon.state_dir.iterdir()] == [data]


def test_a_display_that_is_left_out_for_a_while_loses_nothing(daemon, display):
    furnish(daemon)
    daemon.reload(section("display other", device="sim"))
    daemon.restart().reload(display.section())
    check_furniture(daemon, display)


def test_a_display_that_is_left_out_keeps_its_lifetimes_through_restarts(daemon, display):
    daemon.call("page", page="brief", rows=["Brief"], lifetime=1000)
    daemon.restart(section("display other", device="sim")).stop()
    state = json.loads(path_of(daemon).read_text())
    state["displays"]["hall"]["saved_at"] -= 900
    path_of(daemon).write_text(json.dumps(state))
    daemon.start().restart().reload(display.section())
    assert 0 < daemon.call("pages")["pages"][1]["lifetime"] < 100


def test_outputs_that_switch_while_many_displays_are_saved_all_reach_the_file(lab):
    daemon = lab.daemon(*wide_displays(64)).wait_online()
    client = daemon.client()

    def saved():
        entries = json.loads(path_of(daemon).read_text())["displays"]
        return [entry["outputs"][0] for entry in entries.values()]

    for n in range(64):
        client.call("gpo", display=f"d{n}", number=1, state=True)
    wait_until(lambda: path_of(daemon).exists() and saved() == [True] * 64,
               "every output to be saved")


def test_two_daemons_do_not_share_a_file(lab, daemon):
    second = lab.daemon(section("display hall", device="sim"),
                        settings={"state_dir": daemon.state_dir}).wait_online()
    save(daemon)
    second.call("gpo", number=1, state=True)
    second.stop()
    assert "a `state_dir` of its own" in second.log and entry(daemon)["outputs"][0] is None
