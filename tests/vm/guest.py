"""A Debian system under QEMU, with software emulation, no network, and a root shell to talk to."""

import json
import shlex
import socket
import subprocess

from harness import wait_until

SLOW_TIMEOUT = 300  # seconds; emulation on a busy machine is slow
END_OF_OUTPUT = b"\x1e"
SERIAL_NUMBER = "MO123456"
KEYBOARD = f"/dev/input/by-id/usb-QEMU_QEMU_USB_Keyboard_{SERIAL_NUMBER}-event-kbd"


class Failure(Exception):
    pass


class Guest:
    """Boots what make-image left in `image`, without changing it. `files` appears at /mnt."""

    def __init__(self, image, files):
        disk = image / "files.img"
        disk.unlink(missing_ok=True)
        subprocess.run(["/sbin/mke2fs", "-q", "-t", "ext4", "-d", files, disk, "256M"],
                       check=True, stdout=subprocess.DEVNULL)

        shell, their_shell = socket.socketpair()
        monitor, their_monitor = socket.socketpair()
        with shell, their_shell, monitor, their_monitor:
            self.qemu = subprocess.Popen([
                "setpriv", "--pdeathsig", "TERM",
                "qemu-system-x86_64", "-accel", "tcg", "-m", "768", "-no-reboot",
                "-nodefaults", "-display", "none", "-nic", "none", "-device", "qemu-xhci",
                "-kernel", "vmlinuz", "-initrd", "initrd",
                "-append", "root=/dev/vda rw console=ttyS0 quiet panic=-1",
                "-drive", "file=root.img,format=raw,if=virtio,snapshot=on",
                "-drive", "file=files.img,format=raw,if=virtio,readonly=on",
                "-chardev", f"socket,id=shell,fd={their_shell.fileno()}",
                "-chardev", f"socket,id=monitor,fd={their_monitor.fileno()}",
                "-serial", "file:console.log", "-serial", "chardev:shell",
                "-mon", "monitor,mode=control",
            ], cwd=image, stdin=subprocess.DEVNULL,
                pass_fds=[their_shell.fileno(), their_monitor.fileno()])
            shell.settimeout(SLOW_TIMEOUT)
            monitor.settimeout(SLOW_TIMEOUT)
            self.shell = shell.makefile("rwb")
            self.monitor = monitor.makefile("rwb")

    def __enter__(self):
        self._command("qmp_capabilities")
        self._answer()
        self.run("mount -o ro /dev/vdb /mnt")
        return self

    def __exit__(self, *_):
        self.qemu.kill()
        self.qemu.wait()

    def _answer(self):
        output = b""
        while END_OF_OUTPUT not in output:
            line = self.shell.readline()
            if not line:
                raise Failure("the virtual machine has gone; see console.log")
            output += line
        text, _, status = output.partition(END_OF_OUTPUT)
        return int(status), text.decode(errors="replace")

    def attempt(self, command):
        """Runs one line of shell as root, and returns its status and all that it printed."""
        self.shell.write(command.encode() + b"\n")
        self.shell.flush()
        return self._answer()

    def run(self, command):
        status, output = self.attempt(command)
        if status != 0:
            raise Failure(f"`{command}` ended with {status}:\n{output}")
        return output

    def wait(self, command):
        """Runs `command` until it succeeds."""
        wait_until(lambda: self.attempt(command)[0] == 0, f"`{command}` to succeed", SLOW_TIMEOUT)

    def write(self, path, *lines):
        self.run(f"printf '%s\\n' {shlex.join(lines)} >{path}")

    def _command(self, name, **arguments):
        self.monitor.write(json.dumps({"execute": name, "arguments": arguments}).encode())
        self.monitor.flush()
        reply = {}
        while "return" not in reply:
            reply = json.loads(self.monitor.readline())
            if "error" in reply:
                raise Failure(f"QEMU refused {name}: {reply['error']['desc']}")

    def plug(self, port):
        """Plugs in an FTDI adapter whose far side is the terminal `port` of this machine."""
        self._command("chardev-add", id="wire",
                      backend={"type": "serial", "data": {"device": port}})
        self._command("device_add", driver="usb-serial", id="adapter", chardev="wire",
                      serial=SERIAL_NUMBER, **{"always-plugged": True})
        self.wait("udevadm wait --timeout=60 /dev/ttyUSB0")

    def disguise(self, vendor, product):
        """QEMU's adapter is always 0403:6001. Until it is unplugged, sysfs shows these instead."""
        for name, value in ("idVendor", vendor), ("idProduct", product):
            self.write(f"/tmp/{name}", value)
            self.run(f"mount --bind /tmp/{name} /sys/class/tty/ttyUSB0/device/../../{name}")

    def plug_keyboard(self):
        self._command("device_add", driver="usb-kbd", id="keyboard", serial=SERIAL_NUMBER)
        self.wait(f"udevadm wait --timeout=60 {KEYBOARD}")

    def unplug_keyboard(self):
        self._command("device_del", id="keyboard")
        self.wait(f"test ! -e {KEYBOARD}")

    def type(self, keys):
        """On the keyboard that was plugged in last, by QEMU's names for the keys."""
        for key in keys.split():
            self._command("send-key", keys=[{"type": "qcode", "data": key}])

    def unplug(self):
        self._command("device_del", id="adapter")
        self.wait("test ! -e /dev/ttyUSB0")
        self._command("chardev-remove", id="wire")
