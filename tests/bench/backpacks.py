"""orbitald beside LCDd on a modelled HD44780 and I2C bus. The times are the model's."""

import time

from harness import Lab
from harness.backpack import Backpack, BackpackLcdd
from report import print_head, print_row

LEAST = 29.5  # ms at 100 kHz, for one address and 80 characters
FULL = ["x" * 20] * 4
ONE_CHANGED = ["x" * 20, "x" * 9 + "y" + "x" * 10, *FULL[2:]]


def with_orbitald(lab, machine, board, rate):
    daemon = lab.daemon(board.section(check_interval=0, repaint_interval=0, i2c_rate=rate),
                        env=machine.env).wait_online()
    return lambda *rows: daemon.call("page", rows=rows)


def with_lcdd(lab, machine, board, _):
    return BackpackLcdd(lab, machine, board).show


def cost(board, show, rows):
    """The bus's time in ms, and the number of transfers."""
    view = board.view
    view.bus_time = view.transfers = 0
    show(*rows)
    board.wait_rows(*rows)
    time.sleep(0.3)  # for whatever follows the last character
    return view.bus_time / 1e6, view.transfers


def measure(start, kind, rate):
    with Lab(show_logs=False) as lab:
        machine, board = lab.machine(), Backpack(kind, rate=rate)
        machine.i2c(board)
        show = start(lab, machine, board, rate)
        cost(board, show, ["o" * 20] * 4)
        return *cost(board, show, FULL), *cost(board, show, ONE_CHANGED), board.view


def backpacks(_):
    print_head("20×4 on I²C", "full screen, ms", "times the least", "transfers", "one cell, ms",
               "transfers", "longest transfer, ms", "violations")
    for name, start, kind, rate in [
        ("orbitald", with_orbitald, "pcf8574", 100000), ("LCDd", with_lcdd, "pcf8574", 100000),
        ("orbitald", with_orbitald, "mcp23008", 100000),
        ("orbitald", with_orbitald, "pcf8574", 400000),
    ]:
        full, transfers, cell, cell_transfers, view = measure(start, kind, rate)
        print_row(f"{name}, `{kind}`, {rate // 1000} kHz", full,
                  full / LEAST if rate == 100000 else "", str(transfers), cell, str(cell_transfers),
                  view.longest_transfer / 1e6, str(view.violations))
