"""An HD44780 backpack for a Machine's bus: the model of its pins in tests/unit/hd44780."""

import ctypes
import time
from ctypes import POINTER, c_bool, c_char_p, c_int32, c_int64, c_size_t, c_ubyte, c_void_p

from .process import BUILD
from .support import TIMEOUT, section, wait_equal

FAULTS = ["cut_lcd", "cut_expander", "cut_both", "extra_pulse", "lost_pulse"]
BUTTONS = ["select", "right", "down", "up", "left"]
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
        self._idle_since = time.monotonic_ns()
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
