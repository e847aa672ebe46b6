"""
A modelled tank with a heater, and a lamp, judged at the pins. Each round kills the broker, spoils
the disk, switches the lamp off and kills the daemon, and then takes the thermometer away.
"""

import json
import os
import random
import resource
import time

from harness import Lab, section, wait_until

PROBE = "28-0000075a3f1c"
HEATER, LAMP = 1, 2
TARGET, MIN_OFF = 20, 0.5
HEATING, COOLING = 3, 1.5  # °C a second, so that a cycle takes a few readings
HOTTEST = TARGET + 3 * HEATING  # a reading takes 0.9 s, and a kill may cost one more
AS_ANYONE = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


class Tank:
    def __init__(self, lab):
        self.display = lab.display()
        self.broker = lab.broker()
        self.celsius = self.hottest = TARGET - 1
        self.has_probe = True
        self.stepped_at = time.monotonic()
        self.step()
        self.daemon = lab.daemon(
            self.display.section(probe_interval=0.1), self.broker.section(),
            section(f"probe hall {PROBE}", name="tank"),
            section(f"gpo hall {HEATER}", min_off=MIN_OFF),
            section("thermostat hall tank", sensor="{probe:tank}", heat=HEATER, target=TARGET),
            wrapper=AS_ANYONE).wait_online()

    def step(self):
        """Brings the temperature up to the present, and returns whether the heater is on."""
        heats, now = self.display.outputs[HEATER - 1], time.monotonic()
        self.celsius += (HEATING if heats else -COOLING) * (now - self.stepped_at)
        self.celsius = min(max(self.celsius, TARGET - 2), 100)
        self.hottest = max(self.hottest, self.celsius)
        self.stepped_at = now
        if self.has_probe:
            self.display.probe(PROBE, self.celsius)
        return heats

    def wait(self, condition, what):
        wait_until(lambda: condition(self.step()), what)

    def lamp_is_saved(self):
        path = self.daemon.state_dir / "state.json"
        entries = json.loads(path.read_text())["displays"] if path.exists() else {}
        return "hall" in entries and entries["hall"]["outputs"][LAMP - 1]

    def fill_disk(self):
        """A limit on the size of files stands in for it."""
        hard = resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE)[1]
        resource.prlimit(self.daemon.pid, resource.RLIMIT_FSIZE, (100, hard))

    def protect_disk(self):
        self.daemon.state_dir.chmod(0o555)

    def leave_disk(self):
        pass

    def kill_after_lamp(self, spoil_disk, chance):
        self.daemon.call("gpo", number=LAMP, state=True)
        self.wait(lambda _: self.lamp_is_saved(), "the lamp to be saved")
        spoil_disk(self)
        self.daemon.call("gpo", number=LAMP, **chance.choice([dict(state=False), dict(pulse=60)]))
        time.sleep(chance.choice([0, chance.uniform(0, 0.3)]))
        self.daemon.kill()
        self.daemon.state_dir.chmod(0o755)
        self.display.drain()
        mark = self.display.mark()
        self.daemon.start().wait_online()
        self.display.drain()
        assert not self.display.outputs[LAMP - 1], "the lamp is on after the start"
        assert not any(on for _, on in self.display.switchings(LAMP, mark)), "the lamp flashed"

    def play_round(self, spoil_disk, chance):
        self.broker.kill()
        self.kill_after_lamp(spoil_disk, chance)
        self.wait(lambda heats: heats, "the heater to start, with no broker")
        self.has_probe = chance.random() < 0.5
        if not self.has_probe:
            self.display.remove_probe(PROBE)
        self.wait(lambda heats: not heats, "the heater to stop")
        self.has_probe = True
        self.broker.start()


DISK_FAULTS = (Tank.fill_disk, Tank.protect_disk, Tank.leave_disk)


def run(seed, rounds, show_logs=True):
    """Returns the highest temperature, and each of the heater's rests in seconds."""
    chance = random.Random(seed)
    with Lab(show_logs) as lab:
        tank = Tank(lab)
        for number in range(rounds):
            tank.play_round(DISK_FAULTS[number % len(DISK_FAULTS)], chance)
        times = tank.display.switchings(HEATER)
    return tank.hottest, [until - since for (since, on), (until, _) in zip(times, times[1:])
                          if not on]


def report(seed, rounds):
    """Returns whether the figures are within their bounds."""
    hottest, rests = run(seed, rounds, show_logs=False)
    print(f"{rounds} kills of the daemon and the broker, on a full, a read-only and a sound disk: "
          f"no output came back on; the tank, set to {TARGET} °C, reached {hottest:.1f} °C; the "
          f"shortest of {len(rests)} rests was {min(rests):.2f} s, with a min_off of {MIN_OFF} s")
    return hottest <= HOTTEST and min(rests) >= MIN_OFF - 0.02
