"""Fixtures for the usual set-ups. Anything else is a few calls on `lab`."""

import pytest

from harness import PLAIN_ORBITALD, Lab


@pytest.fixture
def lab():
    """Makes displays, daemons and brokers; afterwards, checks that they all ended well."""
    with Lab() as lab:
        yield lab


@pytest.fixture
def display(lab):
    """An LK204-25: 20x4, with 25 keys, 6 outputs and an empty 1-Wire bus."""
    return lab.display()


@pytest.fixture
def daemon(lab, display):
    """orbitald without MQTT, with `display` online as "hall"."""
    return lab.daemon(display.section()).wait_online()


@pytest.fixture
def client(daemon):
    return daemon.client()


@pytest.fixture
def broker(lab):
    return lab.broker()


@pytest.fixture
def mqtt_daemon(lab, display, broker):
    """Like `daemon`, and listening to `broker` below orbital/test."""
    daemon = lab.daemon(broker.section(), display.section()).wait_online()
    broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
    return daemon


@pytest.fixture
def mqtt(mqtt_daemon, broker):
    """A client that hears all of `mqtt_daemon`'s topics."""
    return broker.client("orbital/test/#")


@pytest.fixture(params=["sanitised", "capped"])
def confinement(request):
    """Options for lab.daemon(). ASan cannot run under a cap on memory, so each has its turn."""
    capped = {"program": PLAIN_ORBITALD, "wrapper": ["prlimit", "--as=64000000"]}
    return capped if request.param == "capped" else {}


@pytest.fixture
def machine(lab):
    """Mock USB serial ports and I2C buses, for a daemon started with env=machine.env."""
    return lab.machine()
