"""A page's lifetime when the wall clock steps between two runs of the daemon."""

import json

import pytest

from harness import section


@pytest.mark.parametrize("step, same_boot, left", [
    (18000, True, 1000), (-18000, True, 1000), (600, False, 400), (-18000, False, 1000)])
def test_a_step_of_the_clock_within_one_boot_changes_no_lifetime(lab, step, same_boot, left):
    daemon = lab.daemon(section("display hall", device="sim"))
    daemon.call("page", page="brief", rows=["Brief"], lifetime=1000)
    daemon.stop()

    path = daemon.state_dir / "state.json"
    state = json.loads(path.read_text())
    entry = state["displays"]["hall"]
    for time in {"saved_at", "booted_at"} & set(entry):  # as a clock that was `step` behind
        entry[time] -= step
    if not same_boot:
        entry["boot"] = "another"
    path.write_text(json.dumps(state))

    lifetimes = [page["lifetime"] for page in daemon.start().call("pages")["pages"][1:]]
    assert len(lifetimes) == 1 and left - 60 < lifetimes[0] < left
