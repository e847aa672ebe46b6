"""The add-on's folder, and the configuration that it writes. `./run container` runs the rest."""

import json
import os
import re
import shutil
import subprocess

import pytest
import yaml

from harness import ORBITALD, ROOT

ADDON = ROOT / "container/addon"
MANIFEST = yaml.safe_load((ROOT / "config.yaml").read_text())
BROKER = {"host": "core-mosquitto", "port": 1883, "ssl": False, "protocol": "3.1.1",
          "username": "addons", "password": 'a "b" ;c #d \\', "addon": "core_mosquitto"}


@pytest.fixture
def configure(tmp_path):
    """Runs the script, and returns what it wrote as {section: {key: value}}, or its complaints."""
    def run(text="", broker=BROKER, **options):
        (tmp_path / "options").write_text(json.dumps({**MANIFEST["options"], **options}))
        (tmp_path / "service").write_text(json.dumps({"result": "ok", "data": broker})
                                          if broker else "")
        (tmp_path / "mine").write_text(text)
        done = subprocess.run(
            [ADDON / "configure", "options", "service", "mine", tmp_path], cwd=tmp_path, text=True,
            env={"PATH": f"{ORBITALD.parent}:{os.environ['PATH']}"}, capture_output=True)
        if done.returncode != 0:
            assert not (tmp_path / "orbitald.conf").exists()
            return done.stderr
        sections = re.findall(r"\[(.*)\].*\n([^[]*)", (tmp_path / "orbitald.conf").read_text())
        return {name: dict(re.findall(r'(?m)^ *(\w+) = "?([^"\n]*)', keys))
                for name, keys in sections}

    return run


def test_a_new_user_types_nothing(configure, tmp_path):
    assert configure() == {
        "daemon": {"state_dir": "/data/state"},
        "display lcd": {"device": "usb", "baud": "19200", "model": "auto"},
        "mqtt": {"host": "core-mosquitto", "port": "1883", "username": "addons",
                 "password_file": f"{tmp_path}/password", "base_topic": "orbital/addon"},
    }
    assert (tmp_path / "password").read_text() == BROKER["password"]
    assert (tmp_path / "password").stat().st_mode & 0o077 == 0


def test_an_hd44780_with_a_keypad_needs_only_options(configure):
    options = {"device": "hd44780:/dev/i2c-1", "size": "20x4", "i2c_address": "0x3f",
               "backpack": "mjkdz", "input": "/dev/input/by-id/usb-Keypad-event-kbd"}
    assert configure(**options)["display lcd"] == options


def test_a_broker_with_tls_and_no_login(configure):
    assert configure(broker={"host": "h", "port": 8883, "ssl": True})["mqtt"] == \
        {"host": "h", "port": "8883", "tls": "yes", "base_topic": "orbital/addon"}


def test_without_a_broker_a_file_that_names_topics_is_accepted(configure):
    written = configure("[value a]\ntopic = a\n", broker=None)
    assert written["mqtt"] == {"base_topic": "orbital/addon"}


@pytest.mark.parametrize("start, newline", [("", "\n"), ("\ufeff", "\r\n")])
def test_the_file_adds_to_the_sections_and_overrides_their_keys(configure, start, newline):
    lines = ["[Display lcd]", "  BAUD = 9600", "#model = LK202-25", "[page lcd a]", "row1 = host",
             "[mqtt] ; mine", "allow_admin = yes"]
    written = configure(start + newline.join(lines), device="sim")
    assert written["Display lcd"] == {"device": "sim", "model": "auto", "BAUD": "9600"}
    assert (written["mqtt"]["host"], written["mqtt"]["allow_admin"]) == ("core-mosquitto", "yes")
    assert written["page lcd a"] == {"row1": "host"}


def test_the_manuals_example(configure):
    example = re.search(r"```ini\n(.*?)```", (ROOT / "docs/container.md").read_text(), re.S)[1]
    assert configure(example)["display lcd"]["backlight_timeout"] == "60"


def test_the_supervisors_login_goes_to_no_other_broker(configure):
    assert configure("[mqtt]\nhost = elsewhere\n")["mqtt"] == \
        {"host": "elsewhere", "base_topic": "orbital/addon"}


def test_a_mistake_is_named_by_its_line_in_the_users_file(configure):
    complaints = configure("[mqtt]\n[display lcd]\n\nbrihgtness = 1\n", model="LK999\n[x]")
    assert re.findall(r"^(.*?): ", complaints, re.M) == ["In the options", "mine:4"]
    assert "LK999" in complaints and "brihgtness" in complaints


def test_every_option_has_a_type_and_a_description():
    texts = yaml.safe_load((ROOT / "translations/en.yaml").read_text())["configuration"]
    assert list(MANIFEST["schema"]) == list(texts)
    assert list(MANIFEST["options"]) == [name for name, kind in MANIFEST["schema"].items()
                                         if not kind.endswith("?")]
    assert f"0.0.0.0:{MANIFEST['ingress_port']} " in (ADDON / "start").read_text()


def test_the_addon_has_the_version_of_the_programs():
    version = subprocess.check_output([ORBITALD, "--version"], text=True).split()[1]
    assert MANIFEST["version"] == version


def test_the_folder_is_one_addon_with_all_that_its_build_copies(tmp_path):
    tree = shutil.copytree(ROOT, tmp_path / "tree", ignore=shutil.ignore_patterns("build", ".git"))
    subprocess.run([tree / "run", "addon"], check=True, capture_output=True)
    folder = tree / "build/addon/orbitald"
    # The Supervisor looks for these names at any depth.
    assert sorted(path for name in ("config", "repository", "build")
                  for path in folder.rglob(f"{name}.*")
                  if path.suffix in (".json", ".yaml", ".yml")) == \
        [folder / "config.yaml", folder / "repository.yaml"]
    copied = re.findall(r"^COPY (?!--from)(.*) \S+$", (folder / "Dockerfile").read_text(), re.M)
    names = " ".join(copied).split() + ["meson.build"]
    assert "container/addon/" in names and all((folder / name).exists() for name in names)
