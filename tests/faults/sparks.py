"""
Faults of HD44780 backpacks, on the model of their pins: power cuts, pulses on E that are added or
lost, refused transfers and a loose cable, while a client draws. Repaints are off where the board
can be read, so that there the check alone must heal the screen.
"""

import random
import time
from collections import Counter

from harness import Lab, wait_until
from harness.backpack import FAULTS, Backpack

INTERVAL = 0.25  # seconds between checks, and between repaints
BOARDS = {"pcf8574": 0x27, "mjkdz": 0x21, "plate": 0x20, "mcp23008": 0x22, "grounded": 0x3F}
UNREADABLE = ("mcp23008", "grounded")
KINDS = [*FAULTS, "refused_transfer", "loose_cable"]


def draw(client, name, chance):
    row = chance.randint(1, 4)
    if chance.random() < 0.3:
        client.call("bar", display=name, row=row, value=chance.randrange(100))
    else:
        client.call("text", display=name, row=row,
                    text="".join(chance.choices("0123456789 abc°äЖ", k=chance.randint(1, 20))))


def play_round(fault, client, bus, boards, chance):
    """Returns how long the screens took to be right again."""
    for name, board in boards.items():
        if chance.random() < 0.5:  # the fault may then fall within a frame
            draw(client, name, chance)
        if fault == "refused_transfer":
            bus.naks += 1
        elif fault == "loose_cable":
            board.plugged = False
        else:
            board.inject(fault)
        for _ in range(chance.choice([0, 1, 3])):
            draw(client, name, chance)
    if fault == "loose_cable":
        time.sleep(chance.uniform(0, 2 * INTERVAL))
        for board in boards.values():
            board.inject("cut_both")
            board.plugged = True

    def wrong():
        return {name: cells for name, board in boards.items() if (
            cells := board.differences(client.call("screen", display=name, pixels=True)) or
            not board.view.lit or board.view.underline or board.view.block)}

    ended = time.monotonic()
    wait_until(lambda: not wrong(), lambda: f"the screens to heal after {fault}: {wrong()}")
    return time.monotonic() - ended


def run(seed, rounds):
    """Returns how many faults of each kind there were, and each round's time to heal."""
    chance = random.Random(seed)
    faults, recoveries = Counter(), []
    boards = {kind: Backpack(kind, address=address) for kind, address in BOARDS.items()}
    with Lab(show_logs=False) as lab:
        machine = lab.machine()
        bus = machine.i2c(*boards.values())
        client = lab.daemon(*(
            board.section(kind, i2c_address=hex(board.address), check_interval=INTERVAL,
                          repaint_interval=INTERVAL if kind in UNREADABLE else 0)
            for kind, board in boards.items()), env=machine.env).wait_online().client()
        for number in range(rounds):
            fault = KINDS[number % len(KINDS)]
            recoveries.append(play_round(fault, client, bus, boards, chance))
            faults[fault] += len(boards)
        assert client.call("status", display="plate")["counters"]["keys"] == 0
        assert bus.addressed == set(BOARDS.values())
    return faults, recoveries


def report(seed, rounds):
    faults, recoveries = run(seed, rounds)
    print(f"{faults.total()} faults of HD44780 backpacks: {dict(faults)}; with checks every "
          f"{INTERVAL} s, right again after at worst {max(recoveries):.2f} s")
