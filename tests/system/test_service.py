"""orbitald as a process: flags, exit statuses, signals, and what it tells systemd."""

import os
import re
import socket
import subprocess
from signal import SIGHUP, SIGINT, SIGSTOP

import pytest

from harness import ORBITALCTL, ORBITALD, ROOT, TIMEOUT, section, wait_equal, wait_until

SIM = section("display hall", device="sim")


def run(*arguments):
    return subprocess.run([ORBITALD, *arguments], capture_output=True, encoding="utf-8",
                          timeout=TIMEOUT)


class Manager:
    """The service manager's end of sd_notify(3)."""

    def __init__(self, listener):
        self.listener = listener
        self.env = {"NOTIFY_SOCKET": listener.getsockname()}

    def hear(self, pattern):
        """Returns all messages up to the next that matches."""
        heard = []
        while not heard or not re.fullmatch(pattern, heard[-1]):
            heard.append(self.listener.recv(4096).decode())
        return heard


@pytest.fixture
def manager(lab):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(str(lab.directory / "notify"))
        listener.settimeout(TIMEOUT)
        yield Manager(listener)


@pytest.mark.parametrize("arguments, status, out, err", [
    (["--version"], 0, r"orbitald \d+\.\d+\.\d+\n", ""),
    (["--help"], 0, "usage: orbitald .*", ""),
    (["--bogus"], 2, "", ".*--bogus.*usage: .*"),
    (["--config"], 2, "", ".*requires an argument.*"),
    (["my.conf"], 2, "", ".*use --config FILE\n"),
    (["--config", "/dev/null"], 1, "", "/dev/null:.*display.*"),
])
def test_flags_and_exit_statuses(arguments, status, out, err):
    done = run(*arguments)
    assert done.returncode == status
    assert re.fullmatch(out, done.stdout, re.S) and re.fullmatch(err, done.stderr, re.S)


def test_check_starts_nothing(lab, display):
    daemon = lab.daemon(display.section(), start=False)
    assert run("--check", "--config", daemon.config_path).returncode == 0
    assert display.opens == 0 and os.listdir(daemon.state_dir) == []


def test_ready_reloading_and_stopping(lab, manager):
    daemon = lab.daemon(section("display hall", device=lab.directory / "absent"), env=manager.env)
    assert manager.hear("STATUS=.*") == ["READY=1", "STATUS=hall: offline; no MQTT broker"]
    for configuration in [SIM, "nonsense"]:
        daemon.configure(configuration)
        daemon.signal(SIGHUP)
        manager.hear(r"RELOADING=1\nMONOTONIC_USEC=\d+")
        assert manager.hear("READY=1") == ["READY=1"]
    daemon.signal(SIGINT)
    manager.hear("STOPPING=1")
    assert daemon.wait() == 0 and not daemon.socket_path.exists()


def test_the_status_line_follows_displays_and_broker(lab, manager, display):
    absent, broker = lab.broker(start=False), lab.broker(start=False)
    daemon = lab.daemon(absent.section(), display.section(), env=manager.env)
    line = r"STATUS=hall: {}; MQTT broker 127.0.0.1:{}: {}".format
    online = r"online \(LK204-25\)"
    manager.hear(line(online, absent.port, "not connected"))
    daemon.reload(broker.section(), display.section())
    manager.hear(line(online, broker.port, "not connected"))
    broker.start()
    display.unplug()
    manager.hear(line("offline", broker.port, "connected"))


def test_the_watchdog_is_fed(lab, manager):
    daemon = lab.daemon(SIM, env={**manager.env, "WATCHDOG_USEC": "400000"})
    for _ in range(3):
        manager.hear("WATCHDOG=1")
    manager.listener.close()  # or its queue would fill
    daemon.stop()


@pytest.mark.parametrize("is_ours, starts", [(True, ["<6>", "<4>", "<3>"]),
                                             (False, ["orbitald", "warning: ", "error: "])])
def test_lines_carry_priorities_in_the_journal_only(lab, is_ours, starts):
    daemon = lab.daemon(section("display hall", device=lab.directory / "absent"), start=False)
    daemon.log_path.touch()
    stream = (daemon.log_path if is_ours else daemon.config_path).stat()
    daemon.env = {"JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"}
    daemon.start().wait_log("absent")
    daemon.configure("nonsense")
    daemon.signal(SIGHUP)
    for start, text in zip(starts, ["is listening", "absent", "not reloaded"]):
        assert daemon.wait_log(text)[0].startswith(start)


def test_neither_a_stuck_port_nor_a_dead_broker_holds_up_the_exit(lab, display, broker):
    daemon = lab.daemon(broker.section(), display.section()).wait_online()
    broker.client("orbital/test/status").wait("orbital/test/status", "online")
    daemon.call("gpo", number=1, pulse=600)
    display.set(stalled=True)
    broker.signal(SIGSTOP)
    daemon.call("text", text="Saved")
    daemon.client().request("command", name="read_version")
    daemon.stop()
    assert "not waiting for it" not in daemon.log  # which it says after 1.8 s
    assert "Saved" in (daemon.state_dir / "state.json").read_text()


def test_a_second_instance_on_the_socket_is_refused(daemon, display):
    done = run("--config", daemon.config_path)
    assert done.returncode == 1 and "another orbitald is already running" in done.stderr
    assert daemon.call("status")["online"] and display.opens == 1


def test_a_second_instance_on_the_port_waits_for_it(lab, daemon, display):
    second = lab.daemon(display.section())
    second.call("text", text="Second")
    daemon.call("text", text="First")
    assert "in use" in wait_until(lambda: second.call("status")["problem"])
    display.wait_rows("First")
    daemon.stop()
    display.wait_rows("Second")


def test_a_stale_socket_is_replaced_and_any_other_file_is_not(lab):
    daemon = lab.daemon(SIM)
    daemon.kill()
    assert daemon.socket_path.is_socket()
    daemon.start().stop()
    daemon.socket_path.write_text("precious")
    done = run("--config", daemon.config_path)
    assert done.returncode == 1 and "is in the way" in done.stderr
    assert daemon.socket_path.read_text() == "precious"


def test_the_manuals_script_monitors_it(lab, display, broker):
    script = re.search(r"```sh\n(#!/bin/sh.*?)```", (ROOT / "docs/service.md").read_text(), re.S)[1]
    daemon = lab.daemon(display.section())
    env = {**os.environ, "PATH": f"{ORBITALCTL.parent}:{os.environ['PATH']}",
           "ORBITALD_SOCKET": str(daemon.socket_path)}

    def monitor():
        done = subprocess.run(["sh", "-c", script], env=env, capture_output=True, text=True)
        return done.returncode, [line.split(":")[0] for line in done.stdout.splitlines()]

    wait_equal(monitor, (0, ["all is well"]))
    daemon.reload(broker.section(), display.section())
    wait_equal(monitor, (0, ["all is well"]))
    broker.kill()
    display.unplug()
    daemon.reload(broker.section(), display.section(),
                  section("display desk", device="sim", input="/dev/input/by-id/no-such-keypad"))
    wait_equal(monitor, (1, ["hall", "desk", "127.0.0.1"]))
    daemon.stop()
    assert monitor() == (2, ["orbitald does not answer"])
