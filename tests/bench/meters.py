"""The wire's limits, and what the kernel has counted of a process."""

import re
import time
from pathlib import Path

BYTE_TIME = 10 / 19200
COLS, CELLS = 20, 80
MOVE, SHORT_COMMAND, DEFINITION = 4, 2, 11
FULL_FRAME = (SHORT_COMMAND + CELLS) * BYTE_TIME


def sleep_until(moment):
    time.sleep(max(moment - time.monotonic(), 0))


def _sum_over_threads(pid, name, read):
    return sum(read(path.read_text()) for path in Path(f"/proc/{pid}/task").glob(f"*/{name}"))


def _field(name):
    return lambda status: int(re.search(rf"^{name}:\s*(\d+)", status, re.M)[1])


def cpu_seconds(pid):
    return _sum_over_threads(pid, "schedstat", lambda text: int(text.split()[0])) / 1e9


def wake_ups(pid):
    return _sum_over_threads(pid, "status", _field("voluntary_ctxt_switches"))


def resident_megabytes(pid):
    return _field("VmRSS")(Path(f"/proc/{pid}/status").read_text()) / 1024


def _route(start, cell):
    """To bring the cursor to a cell: move, go home, step back, or rewrite what lies between."""
    costs = [MOVE, SHORT_COMMAND + cell]
    if start is not None:
        costs.append((cell - start) % CELLS)
        if start == cell + 1 and start % COLS > 0:
            costs.append(SHORT_COMMAND)
    return min(costs)


def shortest_plan(before, after):
    """
    The fewest bytes between two states of a display, worked out apart from the daemon's planner:
    the changed slots, then the changed cells from each possible first one.
    """
    old, new = ([code for row in state.cells for code in row] for state in (before, after))
    changed = [cell for cell in range(CELLS) if old[cell] != new[cell]]
    slots = sum(a != b for a, b in zip(before.slots, after.slots))
    cursor = None if slots else (before.cursor[1] - 1) * COLS + before.cursor[0] - 1

    def cost(order):
        starts = [cursor] + [(cell + 1) % CELLS for cell in order]
        return sum(_route(start, cell) + 1 for start, cell in zip(starts, order))

    orders = (changed[first:] + changed[:first] for first in range(len(changed)))
    return slots * DEFINITION + min(map(cost, orders), default=0)
