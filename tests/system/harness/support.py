"""Waiting for things, and writing configuration."""

import time

TIMEOUT = 20  # only a failing test waits this long


def wait_until(condition, what=None, timeout=TIMEOUT):
    """
    Returns the first true value of condition(). `what` is for the failure's message: a text, or a
    function that is called then.
    """
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    pause = 0.002
    while True:
        expired = time.monotonic() > deadline
        value = condition()
        if value:
            return value
        if expired:
            detail = what() if callable(what) else what or "the condition"
            raise AssertionError(f"waited {timeout} s for {detail}; it last gave {value!r}")
        time.sleep(pause)
        pause = min(pause * 1.5, 0.03)


def wait_equal(get, expected, timeout=TIMEOUT):
    """Waits until get() == expected, and fails with both."""
    __tracebackhide__ = True
    wait_until(lambda: get() == expected, lambda: f"\n  {expected!r}\nbut have\n  {get()!r}\n",
               timeout)


def section(header, **keys):
    """A section of the configuration. A key that is None is left out."""
    lines = [f"[{header}]"]
    for key, value in keys.items():
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if value is not None:
            lines.append(f"{key} = {value}")
    return "\n".join(lines) + "\n"
