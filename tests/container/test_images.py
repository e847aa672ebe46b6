"""
Both images, each started with its own command and user, with a simulated display on a
pseudo-terminal and a real mosquitto. tests/container/run gives these tests a network of their own.
"""

import http.client
import http.server
import json
import os
import signal
import socket
import struct
import subprocess
import threading
from contextlib import closing
from pathlib import Path

import pytest

from harness import TIMEOUT, Lab, section, wait_until

ORBITALD_UID = 868
DIALOUT = {"debian": 20, "home assistant os": 18}
INGRESS = "172.30.32.2"
TOKEN = "supervisor-token"
LOGIN = {"username": "addons", "password": 'a "b" ;c #d'}


def output(*command):
    return subprocess.check_output(command, text=True).strip()


class Container:
    """`volumes` are made as an engine makes them: from what the image has at each path."""

    def __init__(self, lab, image, *volumes):
        self.lab = lab
        self.image = json.loads(output("buildah", "inspect", "--type=image", image))
        self.image = self.image["Docker"]["config"]
        self.name = output("buildah", "from", "--pull-never", "--add-host=supervisor:127.0.0.1",
                           image)
        self.options = ["--network=host", "--volume=/dev/pts:/dev/pts",
                        f"--env=SUPERVISOR_TOKEN={TOKEN}"]
        self.process = None
        root = Path(output("buildah", "mount", self.name))
        for path in "/run/orbitald", *volumes:
            (root / path[1:]).mkdir(exist_ok=True)
            output("cp", "-a", root / path[1:], self.volume(path))
            self.options.append(f"--volume={self.volume(path)}:{path}")

    def volume(self, path):
        return self.lab.directory / path.replace("/", "_")

    def command(self, *words):
        return ["buildah", "run", *self.options, self.name, "--", *words]

    def start(self):
        """As under an engine, all its processes end with the first."""
        self.process = self.lab.run("unshare", "--pid", "--fork", "--kill-child", "--mount-proc",
                                    *self.command(*self.image["Cmd"]))
        return self.process

    def is_healthy(self):
        form, *words = self.image["Healthcheck"]["Test"]
        command = self.command(*(["sh", "-c"] if form == "CMD-SHELL" else []), *words)
        return subprocess.run(command, capture_output=True).returncode == 0

    def daemon(self):
        """The process id and the user id of whoever serves the socket."""
        with socket.socket(socket.AF_UNIX) as client:
            client.connect(str(self.volume("/run/orbitald") / "orbitald.sock"))
            return struct.unpack("3i", client.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED,
                                                         12))[:2]

    def stop(self):
        """Signals the container's first process, as an engine does, and returns its status."""
        os.kill(self.daemon()[0], signal.SIGTERM)
        return self.process.wait()


class Supervisor(http.server.HTTPServer):
    """The one route of its API that the add-on uses. `service` is None until there is a broker."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            if self.headers["Authorization"] != f"Bearer {TOKEN}":
                status, body = 401, {}
            elif self.path == "/services/mqtt" and self.server.service:
                status, body = 200, {"result": "ok", "data": self.server.service}
            else:
                status, body = 400, {"result": "error", "message": "Service not enabled"}
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

    def __init__(self):
        super().__init__(("127.0.0.1", 80), self.Handler)
        self.service = None
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def offer(self, broker):
        self.service = {"addon": "core_mosquitto", "host": "127.0.0.1", "port": broker.port,
                        "ssl": False, "protocol": "3.1.1", **LOGIN}


@pytest.fixture(scope="module", autouse=True)
def network():
    assert [name for _, name in socket.if_nameindex() if name != "lo"
            if "UP" in output("ip", "link", "show", name)] == [], "use ./run container"
    output("ip", "link", "set", "lo", "up")
    output("ip", "address", "add", INGRESS, "dev", "lo")


@pytest.fixture
def lab():
    with Lab() as lab:
        yield lab


@pytest.fixture
def supervisor():
    with Supervisor() as supervisor:
        yield supervisor
        supervisor.shutdown()


@pytest.fixture
def broker(lab):
    passwords = lab.directory / "passwords"
    output("mosquitto_passwd", "-c", "-b", passwords, *LOGIN.values())
    return lab.broker("allow_anonymous false", f"password_file {passwords}")


def port_of(display, machine):
    """The display's terminal, with the owner and mode that a serial port has on that machine."""
    path = os.readlink(display.path)
    os.chown(path, 0, DIALOUT[machine])
    os.chmod(path, 0o660)
    return path


@pytest.fixture
def display(lab):
    return lab.display()


@pytest.fixture
def addon(lab, display):
    addon = Container(lab, "localhost/orbitald-addon", "/data", "/config")
    options = addon.volume("/data") / "options.json"
    options.write_text(json.dumps({"device": port_of(display, "home assistant os"),
                                   "baud": "19200", "model": "auto"}))
    options.chmod(0o600)
    return addon


def wait_online(broker):
    """Returns a client, and the base topic."""
    mqtt = broker.client("#", **LOGIN)
    topic = wait_until(lambda: next((message.topic for message in mqtt.messages
                                     if message.topic.endswith("/lcd/availability")
                                     and message.text == "online"), None), "the display online")
    return mqtt, topic.removesuffix("/lcd/availability")


def panel_answer(method, path, source, body=None):
    wait_until(lambda: f":{8686:X} " in Path("/proc/net/tcp").read_text(), "the panel")
    with closing(http.client.HTTPConnection("127.0.0.1", 8686, TIMEOUT, (source, 0))) as web:
        web.request(method, path, body)
        response = web.getresponse()
        return response.status, response.read()


def panel(*request):
    return panel_answer(*request)[0]


def test_the_image_drives_a_display_stops_cleanly_and_keeps_its_state(lab, display, broker):
    container = Container(lab, "localhost/orbitald", "/etc/orbitald", "/var/lib/orbitald")
    assert list(container.image["Volumes"]) == ["/var/lib/orbitald"]
    (container.volume("/etc/orbitald") / "password").write_text(LOGIN["password"])
    (container.volume("/etc/orbitald") / "orbitald.conf").write_text(
        section("display lcd", device=port_of(display, "debian")) +
        broker.section(username=LOGIN["username"], password_file="/etc/orbitald/password"))
    assert not container.is_healthy()

    container.start()
    mqtt, base = wait_online(broker)
    assert container.is_healthy() and container.daemon()[1] == ORBITALD_UID
    mqtt.publish(f"{base}/lcd/set/text", "In a container")
    display.wait_rows("In a container")
    assert container.stop() == 0
    mqtt.wait(f"{base}/status", "offline")

    display.power_cycle()
    container.start()
    display.wait_rows("In a container")
    assert container.stop() == 0


@pytest.mark.parametrize("program", ["orbitalctl", "orbitald-lcdproc", "orbitald-web"])
def test_the_image_has_the_clients_and_their_libraries(lab, program):
    assert program in output(*Container(lab, "localhost/orbitald").command(program, "--help"))


def test_the_addon_needs_nothing_typed(addon, supervisor, display, broker):
    supervisor.offer(broker)
    process = addon.start()
    mqtt, base = wait_online(broker)
    wait_until(lambda: any(message.topic.startswith("homeassistant/") for message in mqtt.messages))
    mqtt.publish(f"{base}/lcd/set/text", "From the add-on")
    display.wait_rows("From the add-on")

    assert panel("GET", "/", "127.0.0.1") == 401
    assert panel("GET", "/", INGRESS) == 200
    assert panel("POST", "/displays/lcd/set/row/2", INGRESS, "and its panel") == 204
    display.wait_rows("From the add-on", "and its panel")

    pid, uid = addon.daemon()
    assert addon.is_healthy() and uid == ORBITALD_UID
    assert TOKEN not in Path(f"/proc/{pid}/environ").read_text()
    assert addon.stop() == 0
    assert LOGIN["password"] not in process.log and TOKEN not in process.log
    assert any("its panel" in path.read_text() for path in addon.volume("/data").glob("state/*"))


def test_the_addon_joins_a_broker_that_comes_later(addon, supervisor, display, broker):
    (addon.volume("/config") / "orbitald.conf").write_text(
        "[daemon]\nlocale = de_DE.UTF-8\n[page lcd a]\nrow1 = From the file\n")
    addon.start().wait_log("no MQTT broker yet", timeout=3 * TIMEOUT)
    display.wait_rows("From the file")
    supervisor.offer(broker)
    wait_online(broker)
    assert addon.stop() == 0


def test_the_addon_starts_from_a_restored_backup_and_can_be_set_up(addon, supervisor, display):
    def call(method, **params):
        request = json.dumps({"id": 1, "method": method, "params": params})
        return json.loads(panel_answer("POST", "/rpc", INGRESS, request)[1])["result"]

    addon.start()
    wait_until(addon.is_healthy)
    call("set_config", text="[page lcd a]\nrow1 = Set up\n",
         revision=call("get_config")["revision"])
    display.wait_rows("Set up")
    call("text", page="b", text="Kept")
    assert addon.stop() == 0
    output("chown", "-R", "root:", addon.volume("/data"), addon.volume("/config"))
    addon.start()
    wait_until(addon.is_healthy)
    assert {"a", "b"} <= {page["page"] for page in call("pages")["pages"]}
    assert addon.image["Healthcheck"]["Interval"] > 0 and addon.stop() == 0


def test_the_addon_follows_a_new_login(lab, addon, supervisor, broker):
    supervisor.offer(broker)
    supervisor.service["password"] = "old"
    addon.start().wait_log("not authorised", timeout=3 * TIMEOUT)
    supervisor.offer(broker)
    wait_online(broker)
    assert addon.stop() == 0


@pytest.mark.parametrize("bus", [False, True])
def test_the_addon_may_open_roots_devices_only_for_a_bus(addon, supervisor, display, bus):
    os.chmod(os.readlink(display.path), 0o600)  # as /dev/i2c-1 is on Home Assistant OS
    (addon.volume("/config") / "orbitald.conf").write_text(
        section("display bus", device="/dev/i2c-1", model="LK204-25") * bus)
    addon.start().wait_log("lcd: online" if bus else "lcd: permission", timeout=3 * TIMEOUT)
    assert addon.daemon()[1] == ORBITALD_UID and addon.stop() == 0


def test_the_addon_names_a_mistake_and_ends(addon, supervisor):
    (addon.volume("/config") / "orbitald.conf").write_text("[display lcd]\nbuad = 9600\n")
    process = addon.start()
    assert process.wait() == 1
    assert "/config/orbitald.conf:2: " in process.log
