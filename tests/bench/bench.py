"""Measures orbitald beside LCDd on a simulated display. docs/performance.md has the method."""

import argparse
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "system"))

import backpacks  # noqa: E402
import bounds  # noqa: E402
import compare  # noqa: E402
import control  # noqa: E402
import gateway  # noqa: E402
import hardware  # noqa: E402
import keypad  # noqa: E402
import load  # noqa: E402
import values  # noqa: E402
import web_page  # noqa: E402
from contenders import CONTENDERS  # noqa: E402
from harness import Lab  # noqa: E402
from meters import BYTE_TIME, FULL_FRAME, MOVE  # noqa: E402
from report import print_head, print_row, spread  # noqa: E402

WORKLOADS = {"dashboard": compare.dashboard, "tall clock": compare.clock,
             "scrolling text": compare.scrolling, "four bars": compare.bars}


def new_display(lab):
    """LCDd asks for things that this model lacks, and at 32 frames it can overrun it."""
    return lab.display("LK204-25", rom="a00")


def start(lab, kind, display, **keys):
    if kind.name.startswith("LCDd"):
        display.tolerate()
    return kind(lab, display, **keys)


def for_each_contender(measure):
    """orbitald's periodic work is left out here, and counted under `idle`."""
    results = []
    with Lab(show_logs=False) as lab:
        display = new_display(lab)
        for kind in CONTENDERS:
            contender = start(lab, kind, display,
                              check_interval=0, repaint_interval=0, probe_interval=0)
            results.append(measure(contender, display))
            contender.close()
            display.power_cycle()
    return results


def latency(scale):
    samples = max(round(40 * scale), 2)
    measures = compare.one_cell, compare.full_screen, compare.key
    results = for_each_contender(lambda *pair: [measure(*pair, samples) for measure in measures])
    cell, screen, key = zip(*results)
    print_head("median, ms", *[kind.name for kind in CONTENDERS], "wire")
    print_row("request to one changed cell", *cell, (MOVE + 1) * BYTE_TIME * 1000)
    print_row("request to a full screen", *screen, FULL_FRAME * 1000)
    print_row("key to client", *key, "")


def traffic(scale):
    steps = max(round(40 * scale), 4)
    results = for_each_contender(lambda *pair: [
        compare.bytes_per_second(*pair, workload, steps) for workload in WORKLOADS.values()])
    print_head("bytes a second", *[kind.name for kind in CONTENDERS], "shortest plan")
    for name, row in zip(WORKLOADS, zip(*results)):
        print_row(name, *[f"{sent:.1f}" for sent, _ in row], f"{row[0][1]:.1f}")


def idle(scale):
    with Lab(show_logs=False) as lab:
        displays = [new_display(lab) for _ in CONTENDERS]
        pairs = [(start(lab, kind, d), d) for kind, d in zip(CONTENDERS, displays)]
        results = compare.idle(pairs, 60 * scale)
    print_head("idle", *[kind.name for kind in CONTENDERS])
    for name, row in zip(("bytes a second", "wake-ups a second", "resident MB"), zip(*results)):
        print_row(name, *row)


def floods(scale):
    print_head("floods", "orbitald")
    print_row("requests a second", f"{load.requests_per_second(int(1e6 * scale)):,.0f}")
    print_row(f"last update shown (two frames are {2 * FULL_FRAME * 1000:.1f} ms)",
              spread(load.last_update_ms(max(round(20 * scale), 2))))
    print_row("output switched", spread(load.output_in_flood_ms(max(round(100 * scale), 2))))


def crowds(scale):
    print_head("displays", "% of a core", "for each", "% of the wire's speed", "resident MB")
    for count in (6, 16, 64):
        share, wire, megabytes = load.many_displays(count, 10 * scale)
        print_row(str(count), share * 100, share * 100 / count, wire * 100, megabytes)
    print_head("clients", "µs of processor for each request")
    for count in (25, 250):
        print_row(str(count), load.microseconds_per_request(count, 10 * scale))


# Each takes the scale of its samples and times, and prints its tables.
PARTS = (latency, traffic, idle, floods, crowds, bounds.bounds, hardware.wide,
         hardware.thermometers, values.values, keypad.menu, web_page.browser, gateway.lcdproc,
         backpacks.backpacks, control.control)


def main():
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--scale", type=float, default=1, help="of the samples and times (1)")
    options = parser.parse_args()
    if not set(options.parts) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    for name in options.parts or parts:
        parts[name](options.scale)


if __name__ == "__main__":
    main()
