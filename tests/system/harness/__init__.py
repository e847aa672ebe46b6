"""
What the system tests, the benchmark and the fault runs share. It needs no pytest.

    with Lab() as lab:
        display = lab.display("LK202-25")
        daemon = lab.daemon(display.section("hall", probe_interval=0)).wait_online()
        daemon.client().call("text", row=1, text="Hello")
        display.wait_rows("Hello", "")
"""

from .broker import Broker, Message, MqttClient
from .client import Client, RpcError
from .daemon import Daemon, orbitalctl
from .lab import Lab
from .process import (BUILD, ORBITALCTL, ORBITALD, PLAIN_ORBITALD, ROOT, Process, free_port,
                      is_listening, source_text)
from .rig import Display, Rig
from .support import TIMEOUT, section, wait_equal, wait_until

__all__ = [
    "BUILD", "ORBITALCTL", "ORBITALD", "PLAIN_ORBITALD", "ROOT", "TIMEOUT",
    "Broker", "Client", "Daemon", "Display", "Lab", "Message", "MqttClient", "Process", "Rig",
    "RpcError",
    "free_port", "is_listening", "orbitalctl", "section", "source_text", "wait_equal",
    "wait_until",
]
