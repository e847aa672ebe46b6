"""What `meson install` leaves, and the files for systemd and udev."""

import fnmatch
import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, ROOT

SOCKET_ACTIVATED = ["orbitald-lcdproc", "orbitald-web"]
SERVICES = ["orbitald", *SOCKET_ACTIVATED]


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def install(root):
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", root)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("root")
    install(root)
    return root


@pytest.fixture
def units(root):
    return root / "usr/local/lib/systemd/system"


@pytest.mark.parametrize("path", [
    "bin/orbitalctl",
    *(f"bin/{name}" for name in SERVICES),
    "lib/tmpfiles.d/orbitald.conf",
    "lib/udev/rules.d/70-orbitald.rules",
    "share/bash-completion/completions/orbitalctl",
    "share/doc/orbitald/config/clock.conf",
    "share/doc/orbitald/docs/service.md",
    "share/man/man1/orbitalctl.1",
    "share/man/man5/orbitald.conf.5",
    *(f"share/man/man8/{name}.8" for name in SERVICES),
])
def test_it_installs(root, path):
    assert (root / "usr/local" / path).stat().st_size > 0


def test_the_configuration_is_where_the_daemon_looks(root):
    orbitald = root / "usr/local/bin/orbitald"
    assert "(/etc/orbitald/orbitald.conf)" in run(orbitald, "--help")
    run(orbitald, "--check", "--config", root / "etc/orbitald/orbitald.conf")


def test_a_configuration_is_never_replaced(tmp_path):
    config = tmp_path / "etc/orbitald/orbitald.conf"
    config.parent.mkdir(parents=True)
    config.write_text("mine")
    install(tmp_path)
    assert config.read_text() == "mine"


def test_another_prefix_holds_everything(tmp_path):
    prefix = tmp_path / "my prefix"
    run("meson", "setup", tmp_path / "build", ROOT, "--prefix", prefix)
    targets = json.loads(run("meson", "introspect", "--installed", tmp_path / "build"))
    assert [path for path in targets.values() if not Path(path).is_relative_to(prefix)] == []
    made = tmp_path / "build/systemd"
    assert f'ExecStart="{prefix}/bin/orbitald"' in (made / "orbitald.service").read_text()
    assert f'"{prefix}/etc/orbitald/orbitald.conf"' in (made / "orbitald.tmpfiles").read_text()


def test_systemd_understands_every_line(root, units, tmp_path):
    for unit in units.iterdir():  # it also looks for the programs
        (tmp_path / unit.name).write_text(
            unit.read_text().replace('="/usr/local', f'="{root}/usr/local'))
    run("systemd-analyze", "verify", "--recursive-errors=no", "--man=no", *tmp_path.iterdir())


@pytest.mark.parametrize("name", SERVICES)
def test_the_exposure_is_at_most_2(units, name):
    report = run("systemd-analyze", "security", "--offline=yes", units / f"{name}.service")
    assert float(re.search(rf"exposure level for {name}.service: ([\d.]+)", report)[1]) <= 2.0


def test_the_sandbox_hides_nothing_that_pages_show(units):
    """The first would freeze {host}, and the second hide {cpu}. `./run vm` tries both."""
    text = (units / "orbitald.service").read_text()
    assert re.findall(r"^(ProtectHostname|ProcSubset)=", text, re.M) == []


@pytest.mark.parametrize("name", SOCKET_ACTIVATED)
def test_a_port_is_on_loopback_by_default(units, name):
    text = (units / f"{name}.socket").read_text()
    assert re.findall(r"^Listen\w+=(.*):", text, re.M) == ["127.0.0.1"]


def test_every_list_of_libraries_is_the_same():
    def libraries(path):
        text = (ROOT / path).read_text()
        return {name for name in re.findall(r"\blib[\w-]+-dev\b", text)
                if name not in ("libc6-dev", "libclang-rt-dev")}

    needed = libraries("debian/control")
    for path in "run", "Dockerfile", "docs/service.md":
        assert needed and libraries(path) == needed, path


def test_the_user_may_use_serial_ports_and_i2c(root, units):
    as_root = [] if os.getuid() == 0 else ["fakeroot"]
    run(*as_root, "systemd-sysusers", "--root", root)
    groups = [line.split(":") for line in (root / "etc/group").read_text().splitlines()]
    assert {name: members for name, _, _, members in groups} == \
        {"orbitald": "", "dialout": "orbitald", "i2c": "orbitald"}
    assert "User=orbitald" in (units / "orbitald.service").read_text().splitlines()


def test_udev_knows_the_displays_that_the_daemon_knows():
    rules = re.findall(r'idVendor}=="(\w+)", ATTRS{idProduct}=="([^"]+)"',
                       (ROOT / "systemd/70-orbitald.rules").read_text())
    table = (ROOT / "lib/protocol/model.c").read_text().partition("usb_id_is_display")[2]
    ranges = re.findall(r"{ 0x(\w{4}), 0x(\w{4}), 0x(\w{4}) }", table)
    products = [f"{product:04x}" for product in range(0x10000)]

    named = {(vendor, product) for vendor, patterns in rules for pattern in patterns.split("|")
             for product in fnmatch.filter(products, pattern)}
    assert ("0403", "fa00") in named
    assert named == {(vendor.lower(), product) for vendor, first, last in ranges
                     for product in products[int(first, 16):int(last, 16) + 1]}


def test_the_package_has_the_version_of_the_programs(root):
    version = run(root / "usr/local/bin/orbitald", "--version").split()[1]
    assert (ROOT / "debian/changelog").read_text().startswith(f"orbitald ({version})")
