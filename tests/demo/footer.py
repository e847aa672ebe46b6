"""Keeps some lines in sight below a program that takes the whole screen."""

import math
import os
import pty
import signal
import sys
import termios
import threading
import tty
from contextlib import suppress

ERASURES = b"\033[J", b"\033[K"  # `orbitalctl watch` ends each row that it draws with one


class Footer:
    """A context manager. The program draws on `pane`, a terminal that is shorter than ours."""

    def __init__(self, lines):
        self._lines = lines
        self._drawn, self.pane = pty.openpty()
        self._relay = threading.Thread(target=self._copy)
        tty.setraw(self.pane)
        self._fit()

    def __enter__(self):
        self._relay.start()
        return self

    def __exit__(self, *_):
        signal.signal(signal.SIGWINCH, signal.SIG_DFL)
        os.close(self.pane)
        self._relay.join()
        os.close(self._drawn)

    def follow_size(self, program):
        def on_resize(*_):
            self._fit()
            program.send_signal(signal.SIGWINCH)

        signal.signal(signal.SIGWINCH, on_resize)

    def _fit(self):
        rows, cols = termios.tcgetwinsize(sys.stdout)
        rows, cols = rows or 24, cols or 80
        room = rows - sum(math.ceil(len(line) / cols) for line in self._lines)
        text = "\n".join(self._lines)
        termios.tcsetwinsize(self.pane, (room if room > 0 else rows, cols))
        # The program has turned wrapping off, and a line that is cut short cannot be copied.
        self._footer = f"\033[{room + 1}H\033[J\033[?7h{text}\033[?7l".encode() if room > 0 else b""

    def _copy(self):
        with suppress(OSError):  # the pane has closed, or our terminal
            while drawn := os.read(self._drawn, 65536):
                sys.stdout.buffer.write(drawn + self._footer if drawn.endswith(ERASURES) else drawn)
                sys.stdout.buffer.flush()
