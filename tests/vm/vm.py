"""
vm.py IMAGE PACKAGE: tries the package under Debian's kernel, systemd and udev. The display is the
simulator, on this machine, behind an emulated FTDI adapter. Each check starts where the last ended.
"""

import json
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path

from guest import KEYBOARD, SLOW_TIMEOUT, SERIAL_NUMBER, Failure, Guest
from harness import BUILD, ROOT, Lab, wait_equal

CONFIG = "/etc/orbitald/orbitald.conf"
BY_ID = f"/dev/serial/by-id/usb-QEMU_QEMU_USB_SERIAL_{SERIAL_NUMBER}-if00-port0"
LCD = "[display lcd]", f"device = {BY_ID}"
SUBSCRIBE = "mosquitto_sub -h localhost -p 8883 --cafile /etc/orbitald/ca.crt -C 1"
PUBLISH = "mosquitto_pub -h localhost -p 8883 --cafile /etc/orbitald/ca.crt"
GATEWAYS = {"orbitald-lcdproc": 13666, "orbitald-web": 8686}
CURL = "curl --silent --max-time 60"
WEB_PASSWORD = "/var/lib/orbitald-web/password"


def expect(actual, expected):
    if actual != expected:
        raise Failure(f"expected {expected!r}, but have {actual!r}")


def eventually(get, expected):
    wait_equal(get, expected, SLOW_TIMEOUT)


class Trial:
    def __init__(self, guest, display):
        self.guest = guest
        self.display = display
        self.run = guest.run

    def unit(self, name, unit="orbitald"):
        return self.run(f"systemctl show --value -p {name} {unit}")

    def status(self, display="lcd"):
        return json.loads(self.run(f"orbitalctl --json --display {display} status"))

    def call(self, method, **params):
        return json.loads(self.run(f"orbitalctl call {method} {shlex.quote(json.dumps(params))}"))

    def configure(self, *lines):
        self.guest.write(CONFIG, *lines)
        self.run("systemctl reload orbitald")

    def shows(self, *lines):
        self.display.wait_rows(*lines, timeout=SLOW_TIMEOUT)

    def plug(self):
        self.display.plug()
        self.guest.plug(str(self.display.path))

    def unplug(self):
        self.guest.unplug()
        self.display.unplug()

    def refused(self, command, words):
        status, output = self.guest.attempt(command)
        if status == 0 or words not in output:
            raise Failure(f"`{command}` was to fail with {words!r}, but gave {status}:\n{output}")

    def check_installing_is_enough_to_see_text(self):
        self.plug()
        self.guest.disguise("0403", "fa04")
        self.run("dpkg -i /mnt/first.deb")
        eventually(lambda: self.display.lines[1], "guest")

    def check_ready_with_a_status_line(self):
        expect([self.unit(name) for name in ("ActiveState", "UnitFileState", "NRestarts")],
               ["active", "enabled", "0"])
        eventually(lambda: self.unit("StatusText"), "lcd: online (LK204-25); no MQTT broker")

    def check_own_user_and_sandbox(self):
        expect(self.run(f"stat -c %U /proc/{self.unit('MainPID')}"), "orbitald")
        return self.run("systemd-analyze security --threshold=20 orbitald").splitlines()[-1]

    def check_udev_names_it_and_warns_off_modemmanager(self):
        for name in "matrix-orbital", f"matrix-orbital-{SERIAL_NUMBER}":
            expect(self.run(f"readlink /dev/{name}"), "ttyUSB0")
        self.run("udevadm info /dev/ttyUSB0 | grep -x 'E: ID_MM_DEVICE_IGNORE=1'")

    def check_text_shown(self):
        self.run("orbitalctl text 'Hello, 21°C'")
        self.shows("Hello, 21°C")

    def check_key_delivered(self):
        self.guest.write("/tmp/subscribe", '{"id":1,"method":"subscribe"}')
        self.run("nc -U /run/orbitald/orbitald.sock </tmp/subscribe >/tmp/events 2>&1 &")
        self.guest.wait("grep result /tmp/events")
        self.display.press("G")
        self.guest.wait("grep release /tmp/events")
        keys = map(json.loads, self.run("""grep '"method":"key"' /tmp/events""").splitlines())
        expect([(key["params"]["key"], key["params"]["action"]) for key in keys],
               [("G", "press"), ("G", "release")])

    def check_low_latency(self):
        expect(self.run("cat /sys/class/tty/ttyUSB0/device/latency_timer"), "1")

    def check_unplug_and_replug(self):
        self.configure(*LCD)
        eventually(lambda: self.status()["online"], True)
        pid = self.unit("MainPID")
        self.unplug()
        eventually(lambda: self.unit("StatusText"), "lcd: offline; no MQTT broker")
        self.run("orbitalctl text Replugged")
        self.plug()
        self.shows("Replugged")
        expect(self.unit("MainPID"), pid)

    def check_udev_leaves_other_adapters_alone(self):
        self.run("test -e /dev/ttyUSB0 -a ! -L /dev/matrix-orbital")

    def check_driver_loaded_after_the_start(self):
        self.unplug()
        self.run("modprobe -r ftdi_sio usbserial && ! grep ttyUSB /proc/devices")
        self.run("systemctl restart orbitald && orbitalctl text 'Plugged in later'")
        self.plug()
        self.shows("Plugged in later")

    def check_reload(self):
        before = self.unit("MainPID"), self.status()["counters"]["connections"]
        self.configure(*LCD,
                       "[page lcd new]", "row1 = Reloaded on {host}", "priority = 1")
        self.shows("Reloaded on guest")
        expect((self.unit("MainPID"), self.status()["counters"]["connections"]), before)

    def check_bad_reload_refused_and_logged_as_an_error(self):
        self.guest.write(CONFIG, *LCD, "buad = 9600")
        self.refused("systemctl reload orbitald", "failed")
        self.guest.wait(f"journalctl -u orbitald -p err..err | grep {CONFIG}:3:")
        expect(self.unit("ActiveState"), "active")
        self.shows("Reloaded on guest")
        self.configure(*LCD)

    def check_a_clock_follows_the_time_and_the_zone(self):
        """Each change comes early in a minute, and must show long before the next tick."""
        self.configure(*LCD,
                       "[page lcd clock]", "row1 = {time:%F %H:%M}", "priority = 1")
        began = int(self.run("date +%s"))
        for command, shown in [("date -us '2031-01-05 10:00:00'", "2031-01-05 10:00"),
                               ("date -us '2031-01-05 08:30:00'", "2031-01-05 08:30"),
                               ("timedatectl set-timezone Asia/Tokyo", "2031-01-05 17:30")]:
            self.run(command)
            self.display.wait_rows(shown, timeout=15)
        self.run(f"timedatectl set-timezone UTC && date -s @{began}")
        self.configure(*LCD)

    def check_the_host_name_follows(self):
        self.configure(*LCD, "[page lcd host]", "row1 = {host}", "priority = 1")
        for name in "renamed", "guest":
            self.run(f"hostnamectl set-hostname {name}")
            self.shows(name)

    def check_the_machines_figures_and_files_can_be_read(self):
        self.guest.write("/run/reading", "42")
        self.configure(*LCD, "[value load]", "file = /proc/loadavg", 'split = " "',
                       "[value mtu]", "file = /sys/class/net/lo/mtu",
                       "[value reading]", "file = /run/reading",
                       "[page lcd machine]", "priority = 1", "row1 = {cpu} {memory} {disk:/}",
                       "row2 = {rx:lo} {tx:lo}", "row3 = {ip:lo} {value:load}",
                       "row4 = {value:mtu} {value:reading}")
        eventually(lambda: [re.sub(r"\d[\d.]*", "N", line) for line in self.display.lines],
                   ["N N N", "N N", "N N", "N N"])
        lines = self.display.lines
        expect((lines[2].split()[0], lines[3]), ("127.0.0.1", "65536 42"))
        return " | ".join(lines)

    def check_drop_ins_and_managed_configuration(self):
        expect(self.run(f"stat -c %U:%a {CONFIG}.d"), "orbitald:700")
        self.guest.write(f"{CONFIG}.d/page.conf", "[page lcd both]", "row1 = Dropped in",
                         "priority = 1")
        self.configure(*LCD)
        self.shows("Dropped in")
        revision = self.call("get_config")["revision"]
        self.call("set_config", text="[page lcd both]\nrow2 = Managed\n", revision=revision)
        self.shows("Dropped in", "Managed")
        self.run("systemctl stop orbitald")
        self.display.power_cycle()
        self.run("systemctl start orbitald")
        self.shows("Dropped in", "Managed")
        self.run(f"rm {CONFIG}.d/page.conf /var/lib/orbitald/managed.conf")

    def check_a_keyboard_is_unreadable_until_it_is_given(self):
        self.guest.plug_keyboard()
        self.configure(*LCD, f"input = {KEYBOARD}", "[key lcd F]", "code = KEY_F1", "role = enter")
        eventually(lambda: "is denied" in (self.status()["input_problem"] or ""), True)
        rule = self.status()["input_problem"].rpartition(": ")[2]
        manual = re.search(r"```udev\n(.*)", (ROOT / "docs/input.md").read_text())[1]
        expect(rule, manual.replace("usb-Keypad-event-kbd", Path(KEYBOARD).name))
        self.guest.write("/etc/udev/rules.d/71-orbitald-input.rules", rule)
        self.run("udevadm control --reload && udevadm trigger")
        eventually(lambda: self.status()["input_problem"], None)
        expect(self.run("runuser -u orbitald -- find /dev/input -type c -readable"),
               self.run(f"realpath {KEYBOARD}"))
        self.run(f"orbitalctl scan | grep {KEYBOARD}")

    def enter_code(self, keys):
        self.guest.write("/tmp/ask",
                         '{"id":1,"method":"ask","params":{"text":"PIN","type":"code"}}')
        self.run("nc -U /run/orbitald/orbitald.sock </tmp/ask >/tmp/answer 2>&1 &")
        eventually(lambda: "PIN" in self.display.lines[0], True)
        self.guest.type(keys)
        self.guest.wait("grep result /tmp/answer")
        return json.loads(self.run("cat /tmp/answer"))["result"]["answer"]

    def check_a_code_is_typed_on_the_keyboard_and_not_on_the_console(self):
        expect(self.enter_code("9 kp_0 5 backspace 5 1 7 ret"), "90517")
        self.run("! grep -a 517 /dev/vcs1")

    def check_the_keyboard_comes_back_after_a_replug(self):
        self.guest.unplug_keyboard()
        eventually(lambda: "is missing" in (self.status()["input_problem"] or ""), True)
        self.guest.plug_keyboard()
        eventually(lambda: self.status()["input_problem"], None)
        expect(self.enter_code("4 2 f1"), "42")

    def check_the_console_gets_the_keyboard_back(self):
        self.configure(*LCD)
        self.guest.wait(f"! ls -l /proc/{self.unit('MainPID')}/fd | grep /dev/input")
        self.guest.type("8 6 4 2")
        self.guest.wait("grep -a 8642 /dev/vcs1")

    def check_watchdog_restarts_after_sigstop(self):
        self.run("orbitalctl text 'Before the watchdog'")
        self.guest.wait("grep -r 'Before the watchdog' /var/lib/orbitald")
        self.run(f"kill -STOP {self.unit('MainPID')}")
        self.display.power_cycle()
        self.guest.wait("journalctl -u orbitald | grep 'Watchdog timeout'")
        self.shows("Before the watchdog")
        expect(self.unit("NRestarts"), "1")

    def check_the_manuals_backup_is_restored(self):
        manual = (ROOT / "docs/service.md").read_text().partition("## Backing up")[2]
        back_up, restore = re.findall(r"```sh\n(.*?)\n```", manual, re.DOTALL)[:2]
        self.run("orbitalctl text 'Backed up' && systemctl restart orbitald")
        self.run("cd /root && " + back_up.removeprefix("sudo "))
        self.run(f"systemctl stop orbitald && rm -r {CONFIG} /var/lib/orbitald")
        self.display.power_cycle()
        for step in restore.splitlines():
            self.run("cd /root && " + step.removeprefix("sudo "))
        self.shows("Backed up")

    def check_only_the_group_may_use_the_socket(self):
        self.run("useradd outsider && useradd --groups orbitald member")
        self.refused("runuser -u outsider -- orbitalctl text Outsider", "group")
        self.run("runuser -u member -- orbitalctl text Member")
        self.shows("Member")
        self.refused(f"runuser -u member -- cat {CONFIG}", "Permission denied")

    def check_second_instance_refused(self):
        self.refused("orbitald", "already running")
        self.guest.write("/tmp/second.conf", "[daemon]", "socket = /tmp/second.sock",
                         "state_dir = /tmp/second", *LCD)
        self.run("systemd-run --unit=second orbitald --config /tmp/second.conf")
        self.guest.wait("journalctl -u second | grep 'in use by another program'")
        self.run("systemctl stop second && orbitalctl text 'Still the first'")
        self.shows("Still the first")

    def check_i2c_bus_can_be_opened(self):
        """The guest's adapter speaks only SMBus, so the first transfer is as far as it gets."""
        self.run("modprobe -a i2c-piix4 i2c-dev && udevadm wait /dev/i2c-0")
        self.configure(*LCD, "[display bus]", "device = /dev/i2c-0",
                       "[display plain]", "device = hd44780:/dev/i2c-0", "size = 16x2")
        for name in "bus", "plain":
            eventually(lambda: self.status(name)["problem"],
                       "lost /dev/i2c-0: Operation not supported")

    def check_mqtt_over_tls(self):
        self.run("cd /etc/mosquitto && openssl req -x509 -newkey ec -pkeyopt group:P-256 -nodes"
                 " -subj /CN=localhost -keyout broker.key -out /etc/orbitald/ca.crt"
                 " && chown mosquitto broker.key")
        self.guest.write("/etc/mosquitto/conf.d/tls.conf", "listener 8883 127.0.0.1",
                         "certfile /etc/orbitald/ca.crt", "keyfile /etc/mosquitto/broker.key",
                         "allow_anonymous true")
        self.run("systemctl start mosquitto")
        self.configure(*LCD,
                       "[mqtt]", "ca_file = /etc/orbitald/ca.crt")
        eventually(lambda: self.unit("StatusText"),
                   "lcd: online (LK204-25); MQTT broker localhost:8883: connected")
        eventually(lambda: self.run(f"{SUBSCRIBE} -t orbital/guest/lcd/availability"), "online")
        self.run(f"{PUBLISH} -t orbital/guest/lcd/set/text -m 'Over TLS'")
        self.shows("Over TLS")
        self.run(f"{SUBSCRIBE} -W 60 -t 'homeassistant/#'")

    def check_the_systems_authorities(self):
        self.configure(*LCD, "[mqtt]", "tls = yes")
        self.guest.wait("journalctl -u orbitald | grep 'certificate is not trusted'")
        self.run("cp /etc/orbitald/ca.crt /usr/local/share/ca-certificates"
                 " && update-ca-certificates")
        eventually(lambda: self.unit("StatusText"),
                   "lcd: online (LK204-25); MQTT broker localhost:8883: connected")

    def check_no_port_is_open_until_a_socket_is_enabled(self):
        for name, port in GATEWAYS.items():
            expect([self.unit(state, f"{name}.socket") for state in ("UnitFileState", "SubState")],
                   ["disabled", "dead"])
            self.run(f"! nc -z 127.0.0.1 {port}")

    def enable_socket(self, name):
        self.run(f"systemctl enable --now {name}.socket")
        expect(self.unit("ActiveState", name), "inactive")

    def greet_lcdproc(self):
        self.guest.wait("echo hello | nc -w 3 127.0.0.1 13666 | grep 'connect LCDproc.* wid 20'")

    def post_row(self, text):
        self.guest.wait(f'{CURL} --fail --oauth2-bearer "$(cat {WEB_PASSWORD})" -d "{text}"'
                        " http://127.0.0.1:8686/displays/lcd/set/row/1")

    def check_lcdproc_starts_at_the_first_connection(self):
        self.enable_socket("orbitald-lcdproc")
        self.greet_lcdproc()
        expect(self.unit("ActiveState", "orbitald-lcdproc"), "active")

    def check_web_starts_at_the_first_connection_and_exits_when_idle(self):
        self.enable_socket("orbitald-web")
        expect(self.run(f"{CURL} -o /dev/null -w %{{http_code}} http://127.0.0.1:8686/"), "401")
        self.run("orbitalctl clear")
        self.post_row("Over HTTP")
        self.shows("Over HTTP")
        self.refused(f"runuser -u member -- cat {WEB_PASSWORD}", "Permission denied")
        eventually(lambda: self.unit("ActiveState", "orbitald-web"), "inactive")
        expect(self.unit("Result", "orbitald-web"), "success")
        self.post_row("Started again")
        self.shows("Started again")

    def check_upgrade_keeps_configuration_and_state(self):
        self.run("orbitalctl text Upgraded && orbitalctl gpo 2 on")
        self.display.wait(SLOW_TIMEOUT, outputs=[False, True, False, False, False, False])
        pid, config, mark = self.unit("MainPID"), self.run(f"cat {CONFIG}"), self.display.mark()
        self.run("dpkg -i /mnt/second.deb")
        eventually(lambda: self.status()["online"], True)
        self.run("orbitalctl text --row 2 'and running' && orbitalctl sync")
        self.shows("Upgraded", "and running")
        expect(self.unit("MainPID") == pid, False)
        expect(self.run(f"cat {CONFIG}"), config)
        expect((self.status()["gpo"][1], self.display.switchings(2, mark)), (True, []))

    def check_upgrade_keeps_the_sockets_enabled(self):
        self.greet_lcdproc()
        self.post_row("After the upgrade")
        self.shows("After the upgrade", "and running")
        for name in GATEWAYS:
            expect(self.unit("UnitFileState", f"{name}.socket"), "enabled")
            self.run(f"! readlink /proc/{self.unit('MainPID', name)}/exe | grep deleted")

    def check_clean_stop(self):
        eventually(lambda: self.run(f"{SUBSCRIBE} -t orbital/guest/status"), "online")
        self.run("orbitalctl gpo 1 pulse 600")
        eventually(lambda: self.display.outputs[0], True)
        self.run("systemctl stop orbitald")
        expect([self.unit(name) for name in ("Result", "ExecMainStatus")], ["success", "0"])
        eventually(lambda: self.display.outputs[0], False)
        expect(self.run(f"{SUBSCRIBE} -t orbital/guest/status"), "offline")
        self.run("test ! -e /run/orbitald/*.sock && ! journalctl -u orbitald | grep 'is stuck'")

    def check_bad_configuration_is_not_retried(self):
        self.guest.write(CONFIG, "[display lcd]")
        self.refused("systemctl start orbitald", "failed")
        expect(self.unit("SubState"), "failed")

    def check_purge(self):
        self.run("dpkg --purge orbitald")
        self.run(f"test ! -e {CONFIG} -a ! -e /var/lib/orbitald")
        expect(self.run("find /etc/systemd /var/lib -maxdepth 3 -name 'orbitald*'"), "")
        for port in GATEWAYS.values():
            self.run(f"! nc -z 127.0.0.1 {port}")

    def check_the_manuals_steps_after_meson_install(self):
        manual = (ROOT / "docs/service.md").read_text()
        steps = re.search(r"sudo meson install.*?\n(.*?)```", manual, re.DOTALL)[1]
        self.run("userdel member && userdel orbitald")
        self.run("cp -r /mnt/meson/* /")
        self.guest.disguise("1b3d", "0155")
        self.display.power_cycle()
        for step in steps.splitlines():
            self.run(step.removeprefix("sudo "))
        eventually(lambda: self.display.lines[1], "guest")
        self.guest.wait("test -L /dev/matrix-orbital")
        self.run("systemctl reload orbitald")


def stage(package, directory):
    """Leaves first.deb; second.deb, the same with a higher version; and what meson installs."""
    files, tree = directory / "files", directory / "tree"
    files.mkdir()
    shutil.copy(package, files / "first.deb")
    subprocess.run(["dpkg-deb", "--raw-extract", package, tree], check=True)
    control = tree / "DEBIAN/control"
    control.write_text(re.sub(r"(?m)^Version: .*", r"\g<0>.1", control.read_text()))
    subprocess.run(["dpkg-deb", "--root-owner-group", "--build", tree, files / "second.deb"],
                   check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["meson", "install", "-C", BUILD, "--destdir", files / "meson"],
                   check=True, stdout=subprocess.DEVNULL)
    return files


def main(image, package):
    checks = [name for name in vars(Trial) if name.startswith("check_")]
    print("Booting", flush=True)
    with Lab() as lab, Guest(image, stage(package, lab.directory)) as guest:
        trial = Trial(guest, lab.display("LK204-25", plugged=False))
        for name in checks:
            title, start = name.removeprefix("check_").replace("_", " "), time.monotonic()
            try:
                remark = getattr(trial, name)()
            except (Failure, AssertionError) as failure:
                print(guest.attempt("journalctl -n 40 -u 'orbitald*'")[1])
                sys.exit(f"FAILED: {title}: {failure}")
            print(f"ok  {title} ({time.monotonic() - start:.0f} s)", remark or "", flush=True)
    print(f"vm: {len(checks)} passed, 0 failed")


if __name__ == "__main__":
    main(*(Path(argument).resolve() for argument in sys.argv[1:]))
