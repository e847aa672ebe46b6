"""Drop-in files, managed.conf, and the methods that read and write it."""

import json
import subprocess

import pytest

from harness import ORBITALD, TIMEOUT, section

DISPLAY = section("display hall", device="sim")
PAGE = "[page hall new]\nrow1 = New\n"


def drop_in(daemon, name, text):
    path = daemon.directory / "orbitald.conf.d" / name
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return path


def check(daemon):
    done = subprocess.run([ORBITALD, "--check", "--config", daemon.config_path],
                          capture_output=True, text=True, timeout=TIMEOUT)
    return done.returncode, done.stderr


def pages(daemon):
    return [page["page"] for page in daemon.call("pages")["pages"]][1:]


def set_config(daemon, text, **params):
    return daemon.call("set_config", text=text, revision=daemon.call("get_config")["revision"],
                       **params)


def refused(daemon, text):
    before = daemon.call("get_config")
    error = daemon.client().refused("set_config", text=text, revision=before["revision"])
    assert error.kind == "invalid" and daemon.call("get_config") == before
    return error.data["mistakes"]


def test_drop_ins_are_read_in_the_order_of_their_names(lab):
    daemon = lab.daemon(DISPLAY, start=False)
    drop_in(daemon, "20-b.conf", "[page hall b]\nrow1 = B\n[Display HALL]\nbrightness = 7\n")
    drop_in(daemon, "10-a.conf", "[page hall a]\nrow1 = A\n")
    drop_in(daemon, "30-c.conf.dpkg-old", "no configuration")
    drop_in(daemon, ".#10-a.conf", "nor this")
    assert pages(daemon.start()) == ["a", "b"]
    assert daemon.call("status")["brightness"] == 7


def test_a_key_in_two_files_is_a_mistake_that_names_both(lab):
    daemon = lab.daemon(DISPLAY, start=False)
    path = drop_in(daemon, "a.conf", "\n[display hall]\ndevice = usb\n[value v]\n[value v]\n")
    assert check(daemon) == (1, (
        f"{path}:3: device is given twice; the first is on line 6 of {daemon.config_path}\n"
        f"{path}:5: this section is given twice; the first is on line 4\n"))


def test_a_change_is_applied_at_once_and_outlives_a_restart(lab):
    daemon = lab.daemon(DISPLAY)
    first = daemon.call("get_config")
    assert first["text"] == "" and set_config(daemon, PAGE, check=True)["warnings"] == []
    assert pages(daemon) == [] and daemon.call("get_config") == first

    revision = set_config(daemon, "; a comment\n" + PAGE)["revision"]
    assert pages(daemon) == ["new"] and pages(daemon.restart()) == ["new"]
    config = daemon.call("get_config")
    assert (config["text"], config["revision"]) == ("; a comment\n" + PAGE, revision)
    assert config["sections"][-1] == dict(
        kind="page", names=["hall", "new"], keys={"row1": "New"}, line=2, managed=True,
        in_force=True, file=str(daemon.state_dir / "managed.conf"))
    stale = daemon.client().refused("set_config", text="", revision=first["revision"])
    assert "changed since" in stale.message and pages(daemon) == ["new"]
    assert "revision is required" in daemon.client().refused("set_config", text="").message


def test_the_same_from_a_shell(lab):
    daemon = lab.daemon(DISPLAY)
    revision = json.loads(daemon.ctl("get-config", "--json").stdout)["revision"]
    daemon.ctl("set-config", "--revision", revision, input=PAGE)
    assert daemon.ctl("get-config").stdout == PAGE
    assert '\n  {"type":"text",' in daemon.ctl("get-page", "new").stdout
    assert "managed.conf:1: " in daemon.ctl("set-config", "--check", "[x]", status=1).stderr


def test_mistakes_have_their_place_and_change_nothing(lab):
    daemon = lab.daemon(DISPLAY)
    mistakes = refused(daemon, PAGE + "priority = high\n\n[value v]\nwdth = x\n[page hal x]\n")
    assert [(each["line"], each["section"], each["key"]) for each in mistakes] == [
        (3, "page hall new", "priority"), (6, "value v", "wdth"), (7, "page hal x", None)]
    assert "did you mean width?" in mistakes[1]["message"]
    assert not (daemon.state_dir / "managed.conf").exists()


def test_a_file_that_cannot_be_written_changes_nothing(lab):
    daemon = lab.daemon(DISPLAY)
    (daemon.state_dir / "managed.conf.new").mkdir()
    error = daemon.client().refused("set_config", text=PAGE,
                                    revision=daemon.call("get_config")["revision"])
    assert "cannot write" in error.message and pages(daemon) == []


def test_what_the_owner_wrote_wins(lab):
    daemon = lab.daemon(DISPLAY + "brightness = 7\n")
    [warning] = set_config(daemon, "[display hall]\nbrightness = 9\ncontrast = 9\n")["warnings"]
    assert (warning["line"], warning["key"]) == (2, "brightness")
    assert f"line 7 of {daemon.config_path}" in warning["message"]
    daemon.restart().wait_status(brightness=7, contrast=9)


@pytest.mark.parametrize("text, said", [
    ("[daemon]\nlocale = C\n", "cannot have [daemon]"),
    ("[MQTT]\n", "cannot have [mqtt]"),
    ("[display other]\ndevice = /dev/ttyS0\n", "a file or a device"),
    ("[gpo hall 1]\nstart = on\n", "loosen or drive"),
    ("[gpo hall 1]\ninvert = yes\n", "loosen or drive"),
    ("[gpo hall 1]\non_when = {value:v} > 1\n", "loosen or drive"),
    ("[gpo hall 1]\nmin_on = 1h\n", "loosen or drive"),
    ("[thermostat hall t]\nsensor = {value:v}\nheat = heater\n", "loosen or drive"),
    ("[thermostat hall t]\nsensor = {value:v}\ncool = 1\n", "loosen or drive"),
    ("[value f]\nfile = /etc/hostname\n", "a file or a device"),
    ("[display hall]\ninput = /dev/input/event0\n", "a file or a device"),
    ("[gpo hall 01]\nstart = on\n", "loosen or drive"),
    ("[gpo hall 6]\nname = 2, 3\n", "loosen or drive"),
    ("[display hall]\nmax_rate = 1\n", "a file or a device"),
])
def test_what_managed_conf_may_not_do(lab, text, said):
    daemon = lab.daemon(DISPLAY, section("gpo hall 1", name="Heater"), "[value v]\n")
    assert said in " ".join(each["message"] for each in refused(daemon, text))
    assert set_config(daemon, "[gpo hall 1]\nmax_on = 5\n[gpo hall 2]\nstart = on\n")


@pytest.mark.parametrize("text", [
    "[gpo hall 1]\ninvert = yes\n",
    "[gpo hall 3]\nstart = on\n",
    "[gpo hall 3]\nname = Mine\n[thermostat hall mine]\nsensor = {value:other}\nheat = mine\n",
    "[thermostat hall owners]\nhysteresis = 20\n",
    "[value outside]\nformula = 0\n",
    "[value outside]\nstale_after = 0\n",
    "[display hall]\nprobe_interval = 365d\n",
    "[probe hall 28-0000075a3f1c]\noffset = -50\n",
])
def test_nor_may_it_change_what_the_owners_outputs_go_by(lab, text):
    daemon = lab.daemon(
        DISPLAY, "[value outside]\n[value other]\n[gpo hall 2]\ninterlock = 3\n",
        section("value mean", formula="({value:outside} + {probe:28-0000075a3f1c}) / 2"),
        section("thermostat hall owners", sensor="{value:mean}", heat=1))
    assert "loosen or drive" in refused(daemon, text)[0]["message"]
    assert set_config(daemon, "[value other]\noffset = 1\n[gpo hall 1]\nmax_on = 1h\n")


def test_a_managed_conf_in_utf_16_can_be_edited(lab):
    daemon = lab.daemon(DISPLAY)
    (daemon.state_dir / "managed.conf").write_text(PAGE, "utf-16")
    set_config(daemon, daemon.call("get_config")["text"])
    assert pages(daemon) == ["new"]


def test_a_star_in_a_comment_is_no_star_of_the_heading(lab):
    daemon = lab.daemon(DISPLAY, "[mqtt]#****\nkeepalive = 2m\n", start=False)
    assert check(daemon) == (0, "")


def test_secrets_of_other_files_are_not_served(lab):
    daemon = lab.daemon(DISPLAY, section("mqtt", host="127.0.0.1", port=lab.broker().port,
                                         username="me", password="hunter2"),
                        section("value v", hook="hunter2hunter2hunter2"))
    served = json.dumps(daemon.call("get_config"))
    assert '"username": "me"' in served and "hunter2" not in served


def test_a_gateway_can_keep_just_these_methods(lab):
    client = lab.daemon(DISPLAY).client()
    client.call("drop_admin", keep_configure=True)
    assert client.call("get_config") and client.refused("reload").kind == "denied"
    client.call("drop_admin")
    client.call("drop_admin", keep_configure=True)
    assert "--allow-configure" in client.refused("get_config").message


@pytest.mark.parametrize("managed, left", [
    (PAGE + "[page gone x]\nrow1 = x\n", ["new"]),
    ("[value v]\nscale = 0\n[page hall uses]\nrow1 = {value:v}\n" + PAGE, ["new"]),
    ("[daemon]\nsocket = /nowhere\n" + PAGE, ["new"]),
    ("[display hall]\nnight_brightness = 1\n" + PAGE, ["new"]),
    (PAGE + "[gpo hall 1]\nmax_on = soon\n", []),
    (PAGE + "[page hall cut]\nrow1 = \"a", ["new"]),
    (PAGE + "[value v]\n[gpo hall 1\nmax_on = 1\n", []),
    (PAGE + "[gpio hall 1]\nmax_on = 1\n", []),
    (PAGE + "[value v]\n" + "a = 'b'\n" * 500 + "[gpo hall 1]\nmax_on = '1'\n", []),
    (PAGE + "\0\0\0", []),
    ("[x]\n" * 5000, []),
    (" " * 2**20 + PAGE, []),
], ids=range(12))
def test_a_managed_conf_that_does_not_fit_never_prevents_a_start(lab, managed, left):
    daemon = lab.daemon(DISPLAY, start=False)
    (daemon.state_dir / "managed.conf").write_text(managed)
    (daemon.state_dir / "managed.conf.new").write_text("[half of a wri")
    status, said = check(daemon)
    assert status == 0 and "warning" in said and "left out" in said
    assert pages(daemon.start()) == left and "left out" in daemon.log
    daemon.reload()
    assert pages(daemon) == left


def test_the_owners_files_cannot_depend_on_managed_conf(lab):
    daemon = lab.daemon(DISPLAY)
    set_config(daemon, "[value v]\n")
    daemon.configure(DISPLAY, "[page hall p]\nrow1 = {value:v}\n")
    assert "no [value]" in daemon.client().refused("reload").message


@pytest.mark.parametrize("text", ['Tank "A" #2', '" ; \\', "  outer  ", "a\nb", "“x”", "", "a] ;b"])
def test_any_text_can_be_written(lab, text):
    name = text.strip().replace("#", "").replace("\n", "") or "p"
    daemon = lab.daemon(DISPLAY, f"[page* hall {json.dumps(name)}] ; a comment\n"
                                 f"row1* = {json.dumps(text)} ; another\n")
    written = daemon.call("get_config")["sections"][-1]
    assert (written["names"], written["keys"]) == (["hall", name], {"row1": text})
    assert "one JSON string" in refused(daemon, f"[value v]\nmissing* = {text!r}")[0]["message"]


@pytest.mark.parametrize("heading, key, home", [
    ("display hall", "light", "[page]"), ("page hall p", "min_off", "[gpo]"),
    ("probe hall 28-000000000001", "interlock", "[gpo]"), ("gpo hall 1", "row1", "[page]")])
def test_a_key_of_another_section_is_no_misspelling(lab, heading, key, home):
    [mistake] = refused(lab.daemon(DISPLAY), f"[{heading}]\n{key} = 1\n")
    assert "it belongs in" in mistake["message"] and home in mistake["message"]


def test_a_time_may_have_a_unit(lab):
    daemon = lab.daemon(DISPLAY, *[section(f"page hall {time}", duration=time, row1="x")
                                   for time in ("90s", "5m", "2h", "1d", "1.5", "250ms")])
    assert [page["duration"] for page in daemon.call("pages")["pages"]][1:] == [
        90, 300, 7200, 86400, 1.5, 0.25]
