"""The fault run and the benchmark, each made short. Their times are not judged here."""

import subprocess
import sys

from harness import ROOT

sys.path.append(str(ROOT / "tests/faults"))

import faults  # noqa: E402
import tank  # noqa: E402


def test_every_display_is_right_again_after_every_kind_of_fault():
    record = faults.run(seed=7, progress=lambda count: count / 30)
    assert set(record.faults) == {fault.__name__ for fault in faults.FAULTS}
    assert record.requests["accepted"] > 0 and record.pin_delays


def test_a_tank_is_kept_warm_and_a_lamp_off_through_kills_and_bad_disks():
    _, rests = tank.run(seed=7, rounds=2)
    assert rests and min(rests) > tank.MIN_OFF / 2


def test_the_benchmark_runs():
    output = subprocess.run([sys.executable, ROOT / "tests/bench/bench.py", "--scale", "0.01",
                             "floods"], stdout=subprocess.PIPE, text=True, check=True).stdout
    assert "| output switched | median" in output
