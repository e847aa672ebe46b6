"""
Injects faults while clients write. After each round the clients pause, the faults end, and every
display must come to show what was last accepted. docs/performance.md has the method.
"""

import argparse
import random
import statistics
import sys
import time
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

sys.path.append(str(Path(__file__).resolve().parents[1] / "system"))

import sparks  # noqa: E402
import tank  # noqa: E402
from harness import Lab, wait_equal, wait_until  # noqa: E402
from world import FAULTS, REPAINT_INTERVAL, World  # noqa: E402
from writers import WRITERS  # noqa: E402

MEMORY_SLACK = 512  # kB
PIN_SLACK = 0.25  # seconds


def play_round(world, writers, faults, chance):
    """Returns how long the displays took to be right again."""
    ends = []
    for writer in writers:
        writer.active.set()
    for fault in faults:
        ends.append(fault(world, chance.choice(list(world.displays.values())), chance))
        time.sleep(chance.expovariate(8))
        while ends and chance.random() < 0.4:
            ends.pop(chance.randrange(len(ends)))()
    for writer in writers:
        writer.pause()
    for end in ends:
        end()
    healed = time.monotonic()

    def differences():
        return {name: wrong for name in world.displays if (wrong := world.differences(name))}

    def explain():
        return "".join(f"\n{name} (is, should be): {wrong}\n  {world.displays[name].state()}"
                       for name, wrong in differences().items())

    def is_right():
        wrong = differences()
        if time.monotonic() - healed > REPAINT_INTERVAL:
            for name in wrong:
                late.setdefault(name, set()).update(wrong[name])
        return not wrong

    late = {}
    wait_until(is_right, explain)
    world.is_noisy = False
    seconds = time.monotonic() - healed
    for name, wrong in late.items():
        print(f"{name} took {seconds:.2f} s over {sorted(wrong)}; the log last said of it:",
              *[line for line in world.daemon.log.splitlines() if f"{name}: " in line][-3:],
              sep="\n  ", flush=True)
    return seconds


def run(seed, progress, show_logs=True):
    """
    Goes on until progress(faults so far) reaches 1. The daemon is killed only in the first third,
    so that one process lives long enough to show a leak.
    """
    chance = random.Random(seed)
    record = SimpleNamespace(faults=Counter(), recoveries=[], kilobytes=[])
    with Lab(show_logs) as lab:
        world = World(lab)
        writers = [kind(world, chance.random()) for kind in WRITERS]
        record.descriptors = world.descriptors()
        for writer in writers:
            writer.start()
        try:
            while (done := progress(record.faults.total())) < 1:
                faults = [f for f in FAULTS if f is not World.kill_daemon or done < 1 / 3]
                chance.shuffle(faults)
                record.recoveries.append(play_round(world, writers, faults, chance))
                record.faults.update(fault.__name__ for fault in faults)
                world.await_mqtt()
                wait_until(world.relays.is_answering, "the relays' display to answer")
                wait_equal(world.relays.pins_on, [])
                wait_equal(world.descriptors, record.descriptors)
                if done >= 1 / 3:
                    record.kilobytes.append(world.kilobytes())
        finally:
            for writer in writers:
                writer.finish()
    record.requests = sum((writer.counts for writer in writers), Counter())
    record.pin_delays = world.relays.delays
    return record


def main():
    parser = argparse.ArgumentParser(prog="./run faults", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=1000, help="of faults (1000)")
    parser.add_argument("--minutes", type=float, help="soak for so long instead")
    parser.add_argument("--logs", action="store_true", help="print the end of the daemon's log")
    options = parser.parse_args()
    start = time.monotonic()

    def progress(count):
        if options.minutes:
            return (time.monotonic() - start) / (options.minutes * 60)
        return count / options.count

    record = run(options.seed, progress, options.logs)
    half = len(record.kilobytes) // 2
    earlier = max(record.kilobytes[:half + 1], default=0)
    later = max(record.kilobytes[half:], default=0)
    late = sum(seconds > REPAINT_INTERVAL for seconds in record.recoveries)
    print(f"{record.faults.total()} faults in {(time.monotonic() - start) / 60:.1f} minutes:",
          dict(record.faults))
    print(f"{record.requests.total()} requests:", dict(record.requests))
    print(f"right again after a median of {statistics.median(record.recoveries):.2f} s, "
          f"at worst {max(record.recoveries):.2f} s; {late} of {len(record.recoveries)} rounds "
          f"took longer than the repaint interval of {REPAINT_INTERVAL} s")
    pin_delay = max(record.pin_delays, default=0)
    print(f"{len(record.pin_delays)} timed outputs ended at the pin, "
          f"at worst {pin_delay * 1000:.0f} ms late")
    print(f"exactly {record.descriptors} descriptors after every round; "
          f"own memory at most {earlier} kB, and later {later} kB")
    sparks.report(options.seed, max(options.count // 10, 7))
    tank_is_safe = tank.report(options.seed, max(options.count // 40, 3))
    return 0 if later <= earlier + MEMORY_SLACK and pin_delay <= PIN_SLACK and tank_is_safe else 1


if __name__ == "__main__":
    sys.exit(main())
