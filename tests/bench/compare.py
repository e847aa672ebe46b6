"""What is measured of each contender alike."""

import math
import random
import statistics
import time

from meters import resident_megabytes, shortest_plan, sleep_until, wake_ups

LCDD_FRAME = 0.125
TICKER = "Rain from the west this evening, clearing by morning, with a low of 4 degrees"


def median_ms(samples, measure):
    """Calls measure(n) at moments that are spread evenly over LCDd's frame."""
    start = time.monotonic()
    times = []
    for n in range(samples):
        sleep_until(start + n * LCDD_FRAME * (3 + 1 / samples))
        times.append(measure(n))
    return statistics.median(times) * 1000


def time_to_show(contender, display, write, expected):
    contender.settle()
    sent = time.monotonic()
    write()
    time.sleep(2 * LCDD_FRAME)  # asking the display meanwhile would disturb it
    display.wait_rows(*expected)
    return display.screen_changed_at - sent


def one_cell(contender, display, samples):
    """Two rows take turns, so that the cursor always has to be moved."""
    rows = ["Pressure - bar", "Humidity - %"]

    def measure(n):
        row = n % 2
        rows[row] = rows[row][:9] + str(n % 10) + rows[row][10:]
        return time_to_show(contender, display, lambda: contender.row(row + 1, rows[row]), rows)

    contender.clear()
    contender.rows(rows)
    display.wait_rows(*rows)
    return median_ms(samples, measure)


def full_screen(contender, display, samples):
    def measure(n):
        rows = ["ab"[n % 2] * 20] * 4
        return time_to_show(contender, display, lambda: contender.rows(rows), rows)

    contender.clear()
    return median_ms(samples, measure)


def key(contender, display, samples):
    def measure(_):
        contender.settle()
        display.tap("A", 0.15)
        return contender.time_of_key() - display.key_left_at

    return median_ms(samples, measure)


def dashboard(contender, n):
    chance = random.Random(n)
    contender.rows([f"CPU {chance.randrange(5, 60):3}%  {45 + chance.random() * 3:4.1f} C",
                    f"Mem {612 + n // 7:4} MB of 3794",
                    f"Net {chance.randrange(2000):5} kB/s",
                    f"Up 3d 04:{17 + n // 240:02}:{n // 4 % 60:02}"])


def clock(contender, n):
    contender.clock(f"12:{n % 60:02}")


def bars(contender, n):
    contender.bars([round(50 + 48 * math.sin(n / 9 + row * 1.3)) for row in range(4)])


def scrolling(contender, n):
    if n == 0:
        contender.scroll(TICKER)


def bytes_per_second(contender, display, workload, steps):
    """Runs a workload at 4 Hz. Returns the bytes sent a second, and the fewest possible."""
    warm_up = 8
    states = []
    contender.clear()
    start = time.monotonic()
    for n in range(warm_up + steps):
        contender.settle()
        workload(contender, n)
        sleep_until(start + (n + 0.9) / 4)
        state = display.state()
        while state.backlog and time.monotonic() < start + (n + 1) / 4:
            time.sleep(0.002)
            state = display.state()
        states.append(state)
        sleep_until(start + (n + 1) / 4)
    states = states[warm_up - 1:]
    sent = states[-1].byte_count - states[0].byte_count
    return sent * 4 / steps, sum(map(shortest_plan, states, states[1:])) * 4 / steps


def idle(pairs, seconds):
    """For each (contender, display): bytes and wake-ups a second, and resident megabytes."""
    def read():
        return [(display.byte_count, wake_ups(contender.pid)) for contender, display in pairs]

    for contender, _ in pairs:
        dashboard(contender, 0)
    time.sleep(7)
    before = read()
    time.sleep(seconds)
    return [((bytes - old[0]) / seconds, (wakes - old[1]) / seconds,
             resident_megabytes(contender.pid))
            for (bytes, wakes), old, (contender, _) in zip(read(), before, pairs)]
