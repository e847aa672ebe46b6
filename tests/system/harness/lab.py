"""Owns all that a test sets up, and takes it down again."""

import itertools
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from .broker import Broker
from .daemon import Daemon
from .process import Process
from .rig import Display, Rig


class Lab:
    """
    A context manager. At its end, every daemon must stop on SIGTERM with a status of 0 and no
    sanitizer's report, and every display must pass Display.check().
    """

    def __init__(self, show_logs=True):
        self._fixtures = ExitStack()
        self._programs = ExitStack()  # these end first, while their displays are still there
        self._numbers = itertools.count(1)
        self._rig = None
        self._show_logs = show_logs
        # Not pytest's own, whose names can be too long for a socket.
        self.directory = Path(self._fixtures.enter_context(
            tempfile.TemporaryDirectory(prefix="orbitald-")))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self._fixtures:
            self._programs.close()

    def _path(self, kind):
        return self.directory / f"{kind}{next(self._numbers)}"

    def _folder(self, kind):
        path = self._path(kind)
        path.mkdir()
        return path

    def _show_log(self, process):
        """pytest shows it for a test that failed."""
        if self._show_logs:
            print(f"--- {process.log_path}\n{process.log[-8000:]}", file=sys.stderr)

    @property
    def rig(self):
        if not self._rig:
            self._rig = Rig()
            self._fixtures.callback(self._rig.close)
        return self._rig

    def display(self, model="LK204-25", i2c=False, **options):
        """A display behind a pseudo-terminal or, with `i2c`, for a Machine's bus."""
        display = Display(self.rig, model, None if i2c else self._path("tty"), **options)
        self._fixtures.callback(display.check)
        return display

    def daemon(self, *sections, start=True, **options):
        daemon = Daemon(self._folder("daemon"), *sections, **options)
        self._programs.callback(self._show_log, daemon)
        self._programs.callback(daemon.close)
        return daemon.start() if start else daemon

    def broker(self, *lines, start=True):
        broker = Broker(self._folder("broker"), *lines)
        self._fixtures.callback(broker.close)
        return broker.start() if start else broker

    def run(self, *command, env=None):
        """Starts any other program, such as ser2net."""
        process = Process(command, self._path("log"), env)
        self._programs.callback(self._show_log, process)
        self._programs.callback(process.kill)
        return process.start()

    def wait_for_retries(self):
        """Lasts while a daemon of its own tries six times to find a display, as others may."""
        witness = self.display(mute=True)
        daemon = self.daemon(witness.section())
        daemon.wait_for(lambda: witness.commands().count("read_module_type") >= 6, "six tries")
        daemon.stop()

    def machine(self):
        from .machine import Machine  # only those who use it need umockdev
        machine = Machine()
        self._programs.callback(machine.close)
        return machine
