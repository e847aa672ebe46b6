"""orbitald and orbitalctl, as they were built."""

import subprocess
import sys
from contextlib import closing

from .client import Client
from .process import ORBITALCTL, ORBITALD, Process, environment, has_sanitizer_report
from .support import TIMEOUT, section, wait_equal

CHECKED = "pytest" in sys.modules  # a benchmark must not time the checking of replies


def orbitalctl(*arguments, input="", env=None, status=0):
    """Runs it to its end, and returns the CompletedProcess. A `status` of None takes any."""
    __tracebackhide__ = True
    done = subprocess.run([ORBITALCTL, *map(str, arguments)], input=input, capture_output=True,
                          encoding="utf-8", env=environment(env), timeout=TIMEOUT)
    assert not has_sanitizer_report(done.stderr), done.stderr
    assert status in (None, done.returncode), \
        f"orbitalctl {arguments} gave {done.returncode}, not {status}:\n{done.stdout}{done.stderr}"
    return done


class Daemon(Process):
    """One daemon, with its configuration, socket, state and log in `directory`."""

    def __init__(self, directory, *sections, env=None, arguments=(), wrapper=(), settings=None,
                 program=ORBITALD):
        """`settings` are more keys for [daemon]; `wrapper` is a command to run it under."""
        self.directory = directory
        self.config_path = directory / "orbitald.conf"
        self.socket_path = directory / "orbitald.sock"
        self.state_dir = directory / "state"
        self.settings = settings or {}
        self._clients = []
        super().__init__([*wrapper, program, "--config", self.config_path, *arguments],
                         directory / "log", env)
        self.state_dir.mkdir()
        self.configure(*sections)

    def configure(self, *sections):
        """Writes the configuration: a [daemon] section, and then these texts."""
        own = {"socket": self.socket_path, "state_dir": self.state_dir, **self.settings}
        self.config_path.write_text("\n".join([section("daemon", **own), *sections]), "utf-8")

    def start(self):
        """Returns once it serves its socket."""
        super().start()
        self.wait_for(self._is_serving, "its socket")
        return self

    def _is_serving(self):
        try:
            return self.call("list")
        except (OSError, EOFError):
            return False

    def stop(self, expected=0):
        """SIGTERM, which it must answer with that exit status."""
        status = super().stop()
        assert status in (None, expected), f"orbitald ended with {status}:\n{self.log}"

    def restart(self, *sections):
        """With `sections`, on a new configuration."""
        self.stop()
        if sections:
            self.configure(*sections)
        return self.start()

    def reload(self, *sections):
        if sections:
            self.configure(*sections)
        return self.call("reload")

    def client(self):
        self._clients.append(Client(self.socket_path, CHECKED))
        return self._clients[-1]

    def call(self, method, /, **params):
        """One request, on a connection of its own."""
        with closing(Client(self.socket_path, CHECKED)) as client:
            return client.call(method, **params)

    def ctl(self, *arguments, **options):
        return orbitalctl("--socket", self.socket_path, *arguments, **options)

    def wait_status(self, display=None, timeout=TIMEOUT, **expected):
        __tracebackhide__ = True

        def actual():
            status = self.call("status", display=display)
            return {name: status[name] for name in expected}

        wait_equal(actual, expected, timeout)

    def wait_online(self, *names):
        """Waits until these displays, or all, are online and have been sent their set-up."""
        names = names or [status["name"] for status in self.call("list")["displays"]]
        for name in names:
            self.wait_for(lambda: self.call("status", display=name)["online"], f"{name} online")
            self.call("sync", display=name)
        return self

    def close(self):
        try:
            self.stop()
        finally:
            for client in self._clients:
                client.close()
        assert not has_sanitizer_report(self.log), self.log
