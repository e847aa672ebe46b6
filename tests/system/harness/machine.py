"""Mock USB serial ports, I2C buses and input devices, through umockdev, for the shipped binary."""

import errno
import fcntl
import os
import re
import shutil
import struct
import termios
import time
from pathlib import Path

import gi

from .process import BUILD
from .support import section, wait_until

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev  # noqa: E402

MOCK_REALPATH = BUILD / "tests/mock-realpath.so"
I2C_SLAVE = 0x0703
I2C_RDWR = 0x0707
I2C_M_RD = 1
I2C_MESSAGE = struct.Struct("HHHP")
I2C_TRANSACTION = struct.Struct("PI0P")
SERIAL_SETTINGS = struct.Struct("iiIii")  # struct serial_struct, as far as its flags
ASYNC_LOW_LATENCY = 1 << 13
EVIOCGRAB = 0x40044590
INPUT_EVENT = struct.Struct("llHHi")
INPUT_CODES = {name: int(number, 0) for name, number in re.findall(
    r"#define (\w+)\s+(\d\w*)", Path("/usr/include/linux/input-event-codes.h").read_text())}


class Machine:
    """A program sees these devices, and no others of their kinds, when it is run with `env`."""

    def __init__(self):
        self.testbed = UMockdev.Testbed.new()
        self.root = Path(self.testbed.get_root_dir())
        # LD_PRELOAD cannot name a path with a space in it, which the build directory may have.
        preload = shutil.copy(MOCK_REALPATH, self.root)
        self.env = {
            "UMOCKDEV_DIR": str(self.root),
            "LD_PRELOAD": f"{preload}:libumockdev-preload.so.0",
            "ASAN_OPTIONS": "verify_asan_link_order=0",
        }
        self._handlers = {}
        self._inputs = []
        self._usb_count = 0
        (self.root / "sys/class/tty").mkdir(parents=True)
        (self.root / "dev").mkdir(exist_ok=True)

    def usb(self, display, vendor=0x1B3D, product=0x0158, serial="MO000001", number=None):
        """Puts a display behind a USB serial port: /dev/ttyUSB`number`, or the next in turn."""
        self._usb_count += 1
        port = UsbPort(self, display, self._usb_count, vendor, product, serial)
        port.plug(self._usb_count - 1 if number is None else number)
        return port

    def i2c(self, *displays, number=1):
        """A bus with these displays on it, which are Backpacks or were made with i2c=True."""
        return I2cBus(self, displays, number)

    def input(self, path="/dev/input/by-id/usb-Keypad-event-kbd"):
        device = InputDevice(self, path)
        self._inputs.append(device)
        device.plug()
        return device

    def node(self, path):
        """Where a path that the program sees really is."""
        return self.root / path.lstrip("/")

    def attach(self, path, handle, **calls):
        """
        handle(request, argument) returns (result, errno), or None to leave it to the kernel.
        `read` and `write` may be given too: each takes the buffer and returns the same.
        """
        def on_call(_handler, client, call):
            client.complete(*call(client.get_arg()))
            return True

        def on_ioctl(_handler, client):
            outcome = handle(client.get_request(), client.get_arg())
            client.complete(*(outcome or client.execute()))
            return True

        self.detach(path)
        self._handlers[path] = UMockdev.IoctlBase()
        self._handlers[path].connect("handle-ioctl", on_ioctl)
        for name, call in calls.items():
            self._handlers[path].connect(f"handle-{name}", on_call, call)
        self.testbed.attach_ioctl(path, self._handlers[path])

    def detach(self, path):
        if self._handlers.pop(path, None):
            self.testbed.detach_ioctl(path)

    def close(self):
        for device in self._inputs:
            device.unplug()
        for path in list(self._handlers):
            self.detach(path)
        self.testbed = None


class UsbPort:
    """`path` is the port's node. `low_latency` says whether the program asked for that mode."""

    def __init__(self, machine, display, socket, vendor, product, serial):
        self.machine = machine
        self.display = display
        self.path = None
        self.low_latency = False
        self._device = f"/sys/devices/usb1/1-{socket}"
        self._attributes = {
            "busnum": 1, "devnum": socket + 1, "idVendor": f"{vendor:04x}",
            "idProduct": f"{product:04x}", "serial": serial, "manufacturer": "Matrix Orbital",
            "product": display.model,
        }
        self._links = []

    def section(self, name="hall", **keys):
        return section(f"display {name}", **{"device": "usb", **keys})

    def plug(self, number=None):
        """As /dev/ttyUSB`number`, or as what it was before."""
        if number is not None:
            self.path = f"/dev/ttyUSB{number}"
        name = os.path.basename(self.path)
        device = self.machine.node(self._device)
        tty = device / f"{device.name}:1.0" / name / "tty" / name

        self.display.plug()
        self.low_latency = False
        tty.mkdir(parents=True, exist_ok=True)
        for attribute, value in self._attributes.items():
            (device / attribute).write_text(f"{value}\n")
        self.machine.attach(self.path, self._on_ioctl)
        self._link(tty / "device", f"../../../{name}")
        self._link(self.machine.node(self.path), os.readlink(self.display.path))
        ttys = self.machine.node("/sys/class/tty")
        self._link(ttys / name, os.path.relpath(tty, ttys))

    def unplug(self):
        while self._links:
            self._links.pop().unlink()
        self.display.unplug()

    def _link(self, path, target):
        path.symlink_to(target)
        self._links.append(path)

    def _on_ioctl(self, request, argument):
        """What a serial port has and a pseudo-terminal lacks."""
        if request == termios.TIOCMGET:
            argument.resolve(0, 4).update(0, bytes(4))
        elif request == termios.TIOCGSERIAL:
            argument.resolve(0, SERIAL_SETTINGS.size).update(0, bytes(SERIAL_SETTINGS.size))
        elif request == termios.TIOCSSERIAL:
            settings = bytes(argument.resolve(0, SERIAL_SETTINGS.size).retrieve())
            self.low_latency = bool(SERIAL_SETTINGS.unpack(settings)[-1] & ASYNC_LOW_LATENCY)
        elif request not in (termios.TIOCMBIS, termios.TIOCMBIC):
            return None
        return 0, 0


class I2cBus:
    """
    Set `naks` to refuse so many of the next messages, and `stuck` to have each time out after a
    second, as a Pi's do. `addressed` is every address tried, and `written` those written to.
    `claimed` holds the addresses that a driver of the kernel has.
    """

    def __init__(self, machine, displays, number):
        self.path = f"/dev/i2c-{number}"
        self.displays = list(displays)
        self.naks = 0
        self.stuck = False
        self.addressed, self.written, self.claimed = set(), set(), set()
        self._machine = machine
        self._address = None  # for read() and write()
        machine.node(self.path).touch()
        machine.attach(self.path, self._on_ioctl, write=self._on_write,
                       read=lambda data: self._on_write(data, reads=True))

    def publish_rate(self, rate):
        """As a device tree does."""
        name = os.path.basename(self.path)
        folder = self._machine.node(f"/sys/class/i2c-dev/{name}/device/of_node")
        folder.mkdir(parents=True)
        (folder / "clock-frequency").write_bytes(struct.pack(">I", rate))

    def section(self, name="hall", **keys):
        return section(f"display {name}", device=self.path, **keys)

    def _on_write(self, data, reads=False):
        size = len(data.retrieve())
        done = self._transfer(self._address, data, size if reads else 0)
        return (size, 0) if done else (-1, errno.EREMOTEIO)

    def _on_ioctl(self, request, argument):
        if request == I2C_SLAVE:
            self._address, = struct.unpack("L", bytes(argument.retrieve()))
            return (-1, errno.EBUSY) if self._address in self.claimed else (0, 0)
        if request != I2C_RDWR:
            return -1, errno.ENOTTY
        if self.stuck:
            time.sleep(1)
            return -1, errno.ETIMEDOUT
        transaction = argument.resolve(0, I2C_TRANSACTION.size)
        _, count = I2C_TRANSACTION.unpack(bytes(transaction.retrieve()))
        messages = transaction.resolve(0, count * I2C_MESSAGE.size)
        for index, message in enumerate(I2C_MESSAGE.iter_unpack(bytes(messages.retrieve()))):
            address, flags, size, _ = message
            data = messages.resolve((index + 1) * I2C_MESSAGE.size - struct.calcsize("P"), size)
            if not self._transfer(address, data, size if flags & I2C_M_RD else 0):
                return -1, errno.EREMOTEIO
        return count, 0

    def _transfer(self, address, data, to_read):
        self.addressed.add(address)
        if not to_read:
            self.written.add(address)
        if self.naks > 0:
            self.naks -= 1
            return False
        for display in self.displays:
            read = display.i2c(address, b"" if to_read else data.retrieve(), to_read)
            if read:
                data.update(0, read)
            if read is not None:
                return True
        return False


class InputDevice:
    """A pipe that carries the kernel's events. Set `busy` to have another program hold the grab."""

    def __init__(self, machine, path):
        self.path = path
        self.grabs = 0
        self.busy = False
        self._node = machine.node(path)
        self._fd = None
        self._node.parent.mkdir(parents=True, exist_ok=True)
        machine.attach(path, self._on_ioctl)

    def plug(self):
        os.mkfifo(self._node.with_name("new"))
        self._fd = os.open(self._node.with_name("new"), os.O_RDWR)
        self._node.with_name("new").rename(self._node)

    def unplug(self):
        if self._fd is not None:
            self._node.unlink()
            os.close(self._fd)
        self._fd = None

    def send(self, *events):
        """Each is a code's name and a value, such as ("KEY_UP", 1) or ("REL_X", -1)."""
        report = INPUT_EVENT.pack(0, 0, 0, 0, 0)
        for name, value in events:
            kind = INPUT_CODES["EV_" + name[:3].replace("BTN", "KEY")]
            os.write(self._fd, INPUT_EVENT.pack(0, 0, kind, INPUT_CODES[name], value) + report)
            # The kernel never splits an event between reads, but a pipe that fills up would.
            wait_until(lambda: not any(fcntl.ioctl(self._fd, termios.FIONREAD, bytes(4))),
                       "the event to be read")

    def tap(self, names):
        for name in names.split():
            self.send((f"KEY_{name}", 1), (f"KEY_{name}", 0))

    def _on_ioctl(self, request, _):
        if request != EVIOCGRAB or self.busy:
            return -1, errno.EBUSY if self.busy else errno.ENOTTY
        self.grabs += 1
        return 0, 0
