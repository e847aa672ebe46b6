"""The rest of the daemon uses a device only through what daemon/device/device.h offers it."""

import re

from harness import ROOT

DEVICE = ROOT / "daemon/device"
OUTSIDE = [path for path in (ROOT / "daemon").rglob("*.[ch]")
           if DEVICE not in path.parents and "clients" not in path.parts]


def uses(pattern):
    return [(path.name, found) for path in OUTSIDE
            for found in re.findall(pattern, path.read_text())]


def test_no_caller_reaches_into_a_part():
    struct = re.search(r"^struct device \{(.*?)^\};", (DEVICE / "device.h").read_text(),
                       re.S | re.M)[1]
    parts = re.findall(r"struct \w+ (\w+);", struct.split("\n\n", 1)[1])
    assert {"channel", "outputs", "presence"} <= set(parts)
    # In the configuration's code, `device` is a struct device_config.
    assert [use for use in uses(rf"\bdevice(?:\.|->)({'|'.join(parts)})\b(?!\[)")
            if not (ROOT / "daemon/config" / use[0]).exists()] == []


def test_no_caller_calls_a_part():
    declared = {name for header in DEVICE.glob("*.h")
                for name in re.findall(r"^\w[\w *]*?(\w+)\(", header.read_text(), re.M)}
    inner = {name for name in declared if not name.startswith("device_")}
    assert {"channel_add", "painter_repaint"} <= inner
    assert uses(rf"\b({'|'.join(inner)})\(") == []
