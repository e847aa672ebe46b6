"""A daemon with its displays and broker, the faults to inject, and what should show."""

import re
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

from harness import Client, wait_until
from relays import Relays
from writers import PULSED_OUTPUTS, STEADY_OUTPUTS

REPAINT_INTERVAL = 2
SAVE_TIME = 1  # after which "on" must survive a kill; "off" must at once
MODELS = {"hall": "LK204-25", "desk": "LK202-25-USB", "wide": "LK404-25",
          "slow": "VK202-25-classic"}


class World:
    def __init__(self, lab):
        self.displays = {name: lab.display(model) for name, model in MODELS.items()}
        self.displays["slow"].set(byte_time=0.002)
        self.displays["hall"].probe("28-0000075a3f1c", -10.125)
        for display in self.displays.values():
            display.tolerate()  # a damaged byte can be any command
        self.broker = lab.broker()
        self.relays = Relays(lab, self)
        self.daemon = lab.daemon(*self.sections()).wait_online()
        self.generation = 0  # odd while the daemon is dead
        self.outages = 0
        self.mqtt_is_up = False
        self.is_noisy = False
        self._accepted = {}
        self._lock = threading.Lock()
        self.await_mqtt()

    def sections(self):
        return [self.broker.section(), *self.relays.sections(), *[
            display.section(name, baud="auto", check_interval=0.5, probe_interval=2,
                            repaint_interval=REPAINT_INTERVAL)
            for name, display in self.displays.items()]]

    # What was last accepted

    @staticmethod
    def _subject(method, params):
        return params["display"], method, params.get("row") or params.get("number")

    def accept(self, method, params, generation):
        with self._lock:
            self._accepted[self._subject(method, params)] = params, time.monotonic()
            if generation != self.generation:
                del self._accepted[self._subject(method, params)]

    def forget(self, method, params):
        with self._lock:
            self._accepted.pop(self._subject(method, params), None)

    def was_killed_since(self, generation):
        return generation != self.generation or generation % 2 == 1

    def differences(self, name):
        """How the display differs from what the clients were told, and from the daemon's view."""
        display = self.displays[name]
        state, pixels = display.state(), display.pixels
        status = self.daemon.call("status", display=name)
        screen = self.daemon.call("screen", display=name, pixels=True)
        checks = {
            "model": (status["online"] and status["model"], MODELS[name]),
            "screen": (state.rows, state.rows if pixels == screen["pixels"] else screen["rows"]),
            "pixels": (pixels == screen["pixels"], True),
            "light and cursors": ((state.lit, state.underline, state.block), (True, False, False)),
            "outputs": (state.outputs, status["gpo"]),
            "pulses": ([number for number in PULSED_OUTPUTS if state.outputs[number - 1]], []),
        }
        for (owner, method, place), (params, _) in self._accepted.items():
            if owner != name:
                continue
            key = f"{method} {place}"
            if method == "text":
                checks[key] = screen["rows"][place - 1][:params.get("width")].rstrip(), \
                    params["text"]
            elif method == "bar":
                checks[key] = pixels[(place - 1) * 8 + 3][50:100].count("#"), params["value"] // 2
            elif method == "gpo" and place in STEADY_OUTPUTS:
                checks[key] = state.outputs[place - 1], params["state"]
        return {key: pair for key, pair in checks.items() if pair[0] != pair[1]}

    def await_mqtt(self):
        """A retained "online" may be a dead daemon's, so only an answer will do."""
        client = self.broker.client("orbital/test/hall/reply/pages")
        wait_until(lambda: client.publish("orbital/test/hall/call/pages") or client.messages,
                   "an answer over MQTT")
        client.close()
        self.mqtt_is_up = True

    def descriptors(self):
        """Leaves out the state file's, which come and go."""
        targets = []
        with closing(Client(self.daemon.socket_path)) as client:
            for _ in range(2):  # by the second reply, it has closed the clients that had left
                client.call("list")
            for link in Path(f"/proc/{self.daemon.pid}/fd").iterdir():
                with suppress(FileNotFoundError):
                    targets.append(link.readlink())
        return sum(not target.is_relative_to(self.daemon.state_dir) for target in targets)

    def kilobytes(self):
        """Its own memory, without the libraries' pages."""
        status = Path(f"/proc/{self.daemon.pid}/status").read_text()
        return int(re.search(r"RssAnon:\s*(\d+)", status)[1])

    # Faults. Each returns what ends it.

    def unplug(self, display, chance):
        renumber = chance.random() < 0.5
        display.unplug(power=chance.random() < 0.3)
        return lambda: display.plug(renumber)

    def power_cut(self, display, _):
        display.power(False)
        return lambda: display.power(True)

    def _damage(self, display, chance, to, how):
        self.is_noisy = True
        display.faults(to, seed=chance.randrange(1 << 30), **{how: chance.uniform(0.005, 0.2)})
        return lambda: display.faults(to)

    def drop_out(self, display, chance):
        return self._damage(display, chance, "display", "drop")

    def corrupt_out(self, display, chance):
        return self._damage(display, chance, "display", "corrupt")

    def drop_in(self, display, chance):
        return self._damage(display, chance, "host", "drop")

    def corrupt_in(self, display, chance):
        return self._damage(display, chance, "host", "corrupt")

    def withhold_ff(self, *_):
        self.displays["slow"].set(withhold_ff=True)
        return lambda: self.displays["slow"].set(withhold_ff=False)

    def stall_port(self, display, _):
        display.set(stalled=True)
        return lambda: display.set(stalled=False)

    def stall_subscriber(self, *_):
        if not self.daemon.running:
            return lambda: None
        client = self.daemon.client().subscribe()
        client.send(b'{"id":0,"method":"list"}\n' * 1000)
        return client.close

    def silence_in_pulse(self, _, chance):
        return self.relays.silence(chance)

    def save_in_pulse(self, _, chance):
        return self.relays.save(chance)

    def reload_in_pulse(self, _, chance):
        return self.relays.reload(chance)

    def _break_mqtt(self):
        self.mqtt_is_up = False
        self.outages += 1

    def kill_broker(self, *_):
        self._break_mqtt()
        self.broker.kill()
        return lambda: self.broker.running or self.broker.start()

    def kill_daemon(self, *_):
        """Content is saved only once a minute, so after this only outputs are owed."""
        if self.daemon.running:
            self._break_mqtt()
            with self._lock:
                self.generation += 1
                self._accepted = {subject: (params, at)
                                  for subject, (params, at) in self._accepted.items()
                                  if subject[1] == "gpo" and (
                                      not params.get("state") or at < time.monotonic() - SAVE_TIME)}
            self.daemon.kill()
        return self.revive

    def revive(self):
        if not self.daemon.running:
            unit = self.relays.units[0]
            mark = unit.mark()
            self.daemon.start()
            wait_until(lambda: unit.wire(mark), "the relays' port to be open")
            self.generation += 1


FAULTS = (World.unplug, World.power_cut, World.drop_out, World.corrupt_out, World.drop_in,
          World.corrupt_in, World.withhold_ff, World.stall_port, World.stall_subscriber,
          World.silence_in_pulse, World.save_in_pulse, World.reload_in_pulse, World.kill_broker,
          World.kill_daemon)
