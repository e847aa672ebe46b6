"""An HD44780 backpack for a Machine's bus: the model of its pins in tests/unit/hd44780."""

import ctypes
import getpass
import time
from ctypes import POINTER, c_bool, c_char_p, c_int32, c_int64, c_size_t, c_ubyte, c_void_p
from pathlib import Path

from .lcdproc import LcdClient
from .process import BUILD, free_port, is_listening
from .support import TIMEOUT, section, wait_equal

FAULTS = ["cut_lcd", "cut_expander", "cut_both", "extra_pulse", "lost_pulse"]
BUTTONS = ["select", "right", "down", "up", "left"]
LCDD_PINS = [f"i2c_line_{pin}" for pin in ("RS", "RW", "EN", "BL", "D4", "D5", "D6", "D7")]
# The part of the ROM A00 that the tests use, beyond ASCII.
A00 = {0xDF: "°", 0xE1: "ä", 0xFF: "█"}


class View(ctypes.Structure):
    """struct board_view. Times are in nanoseconds."""
    _fields_ = [
        *((name, c_int64) for name in ("bus_time", "longest_transfer", "transfers", "changes",
                                       "violations")),
        ("violation", c_char_p), ("cursor", c_int32),
        *((name, c_bool) for name in ("underline", "block", "lit")),
        ("codes", c_ubyte * 80), ("glyphs", c_ubyte * 64)]


# PyDLL keeps the interpreter's lock, so the bus's thread and the test take turns.
MODEL = ctypes.PyDLL(str(BUILD / "tests/unit/hd44780/board.so"))
MODEL.board_create.restype = c_void_p
MODEL.board_view.restype = POINTER(View)


class Backpack:
    """`view` is live, and its counters may be set. It answers while `plugged` is true."""

    def __init__(self, kind="pcf8574", size="20x4", address=None, rate=100000):
        self.kind, self.size = kind, size
        self.cols, self.row_count = map(int, size.split("x"))
        self.address = address or (0x20 if kind in ("mjkdz", "mcp23008", "plate") else 0x27)
        self.plugged = True
        self.writes = 0
        self._board = c_void_p(MODEL.board_create(kind.encode(), self.cols, self.row_count, rate))
        self._idle_since = time.monotonic_ns() - 10**9  # it has had power for a second
        self.view = MODEL.board_view(self._board).contents

    def section(self, name="shed", bus="/dev/i2c-1", **keys):
        backpack = None if self.kind in ("pcf8574", "grounded") else self.kind
        return section(f"display {name}", **{"device": f"hd44780:{bus}", "size": self.size,
                                             "backpack": backpack, **keys})

    def _catch_up(self):
        """Between transfers the model's time passes as the machine's does."""
        now = time.monotonic_ns()
        MODEL.board_pass(self._board, c_int64(now - self._idle_since))
        self._idle_since = now

    def i2c(self, address, data, to_read):
        if address != self.address or not self.plugged:
            return None
        read = ctypes.create_string_buffer(to_read)
        self._catch_up()
        self.writes += bool(data)
        MODEL.board_transfer(self._board, bytes(data), c_size_t(len(data)), read, c_size_t(to_read))
        self._idle_since = time.monotonic_ns()
        return read.raw

    def inject(self, fault):
        self._catch_up()
        MODEL.board_inject(self._board, FAULTS.index(fault))

    def hold(self, *buttons):
        MODEL.board_set_buttons(self._board, sum(1 << BUTTONS.index(name) for name in buttons))

    @property
    def codes(self):
        codes = bytes(self.view.codes)
        return [codes[row * self.cols:][:self.cols] for row in range(self.row_count)]

    @property
    def rows(self):
        return [row.decode("latin-1").translate(A00).rstrip() for row in self.codes]

    def wait_rows(self, *rows, timeout=TIMEOUT):
        __tracebackhide__ = True
        wait_equal(lambda: self.rows, [*rows, *[""] * (self.row_count - len(rows))], timeout)

    def differences(self, screen):
        """The cells that are not as in this result of `screen`, which has `pixels`."""
        def is_right(row, col, code):
            if code >= 8:
                return A00.get(code, chr(code)) == screen["rows"][row][col]
            return [f"{bits:05b}".translate({48: ".", 49: "#"})
                    for bits in self.view.glyphs[code * 8:code * 8 + 8]] == \
                [line[col * 5:col * 5 + 5] for line in screen["pixels"][row * 8:row * 8 + 8]]

        return [(row + 1, col + 1, code) for row, codes in enumerate(self.codes)
                for col, code in enumerate(codes) if not is_right(row, col, code)]


class BackpackLcdd(LcdClient):
    """Debian's LCDd, on the backpack with its own hd44780 driver, and one client of it."""

    WIRINGS = {
        "pcf8574": dict(ConnectionType="i2c", BacklightInvert=True, **dict(zip(
            LCDD_PINS, (0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80)))),
        "mjkdz": dict(ConnectionType="i2c", **dict(zip(
            LCDD_PINS, (0x40, 0x20, 0x10, 0x80, 0x01, 0x02, 0x04, 0x08)))),
        "plate": dict(ConnectionType="piplate", Keypad=True, **{
            f"KeyDirect_{number}": name for number, name in enumerate(
                ["Enter", "Up", "Down", "Left", "Right"], 1)}),
    }

    def __init__(self, lab, machine, board):
        port = free_port()
        drivers = next(Path("/usr/lib").glob("*/lcdproc"))
        config = lab.directory / f"LCDd-{port}.conf"
        config.write_text(
            section("server", DriverPath=f"{drivers}/", Driver="hd44780", Bind="127.0.0.1",
                    Port=port, User=getpass.getuser(), Foreground=True, ReportToSyslog=False,
                    ServerScreen=False, Heartbeat="off", Backlight="on") +
            section("hd44780", Device="/dev/i2c-1", Port=hex(board.address), Size=board.size,
                    DelayMult=2,  # its waits are for the usual oscillator, not the slowest
                    Backlight=True, **self.WIRINGS[board.kind]))
        self.process = lab.run("LCDd", "-c", config, env=machine.env)
        self.process.wait_for(lambda: is_listening(port), "its port")
        super().__init__(port)
        self.hello().call("screen_add s", "screen_set s -heartbeat off -priority foreground", *(
            f"widget_add s {row + 1} string" for row in range(board.row_count)))

    def close(self):
        super().close()
        self.process.stop()

    def show(self, *rows):
        self.send(*(f"widget_set s {n} 1 {n} {{{text}}}" for n, text in enumerate(rows, 1)))
        for _ in rows:
            assert self.reply() == "success"
