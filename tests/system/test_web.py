"""orbitald-web over HTTP: its routes, who is let in, and its limits."""

import base64
import json
import re
import socket
import subprocess
import time
import xml.etree.ElementTree as ElementTree
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from signal import SIGCONT, SIGSTOP

import pytest

from harness import ROOT, TIMEOUT, section, wait_equal, wait_until
from harness.web import BEARER, PASSWORD, PLAIN_WEB, WEB, Web, manual_examples

ROW = "/displays/hall/set/row/1"
WRONG = {"Authorization": "Bearer a-wrong-guess"}


@pytest.fixture
def web(daemon):
    with Web(daemon) as web:
        yield web


@pytest.fixture(params=["sanitised", "capped"])
def limited(request, daemon):
    """ASan cannot run under a cap on memory, so each has its turn. The cap is the unit's."""
    unit = (ROOT / "systemd/orbitald-web.service.in").read_text()
    cap = int(re.search(r"MemoryMax=(\d+)M", unit)[1]) << 20
    capped = {"program": PLAIN_WEB, "wrapper": ["prlimit", f"--as={cap}"]}
    with Web(daemon, **(capped if request.param == "capped" else {})) as web:
        yield web


def basic(user, password):
    return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}


def message(path, body=None):
    """A whole request, with the password."""
    head = f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: pi\r\n"
    return (f"{head}Authorization: Bearer {PASSWORD}\r\nContent-Length: {len(body or '')}\r\n\r\n"
            f"{body or ''}").encode()


def read_to_end(client):
    data = b""
    with suppress(ConnectionResetError):
        while chunk := client.recv(65536):
            data += chunk
    return data


def descriptors(process):
    return len(list(Path(f"/proc/{process.pid}/fd").iterdir()))


# Routes

def test_the_manuals_examples_work(web, display, lab):
    script = manual_examples("sh")[1].replace("127.0.0.1:8686", web.address)
    done = subprocess.run(["sh", "-e"], input=script, cwd=lab.directory, encoding="utf-8",
                          env={"PASSWORD": PASSWORD}, capture_output=True, check=True)
    display.wait_rows("Hello", "█" * 15)
    wait_equal(lambda: [state for _, state in display.switchings(1)], [True])
    assert json.loads(done.stdout)["result"]["name"] == "hall"
    assert ElementTree.parse(lab.directory / "hall.svg").getroot().tag.endswith("}svg")

    stream = web.events("?events=key")
    display.press("A")
    assert b"".join(stream.response.readline() for _ in range(5)).decode() == \
        manual_examples("text")[0]


def test_setters_take_what_mqtt_takes_and_refuse_with_a_status(web, daemon, display):
    assert web.post(ROW, b"21\xb0C a+b%20").status == 204  # Windows-1252, and not a form
    display.wait_rows("21°C a+b%20")
    assert web.post("/displays/hall/set/page/caf%C3%A9%20menu", "Soup").status == 204
    assert "café menu" in [page["page"] for page in daemon.call("pages")["pages"]]

    for path, body, refusal, words in [
        ("/displays/hall/set/row/9", "x", (400, "invalid"), "from 1 to 4"),
        ("/displays/hall/set/gpo/1", "perhaps", (400, "invalid"), "perhaps"),
        ("/displays/hall/set/nothing", "x", (404, "not_found"), "row/N"),
        ("/displays/%FF%22/set/text", "x", (404, "not_found"), 'ÿ"'),
        ("/displays/hall/set/text", "x" * 5000, (413, "limit"), "4096"),
        ("/displays/hall", "x", (404, "not_found"), "/rpc"),
        ("/../orbitald.conf", "x", (404, "not_found"), "/rpc"),
        ("/events", "x", (405, "invalid"), "GET"),
    ]:
        response = web.post(path, body)
        assert response.refusal == refusal and words in response.message, path
    assert web.get("/displays/hall/set/gpo/1").headers["Allow"] == "POST"
    assert web.get("/displays/shed/screen.svg").refusal == (404, "not_found")
    assert web.get("/displays/hall/screen.svg").headers["Content-Type"] == "image/svg+xml"

    display.unplug()
    daemon.wait_status(online=False)
    assert web.post(ROW, "Kept").status == 204
    daemon.stop()
    response = web.post(ROW, "Lost")
    assert response.refusal == (503, "offline") and "systemctl start orbitald" in response.message


def test_rpc_is_as_on_the_socket(web, display):
    batch = [{"id": "relay", "method": "text", "params": {"text": "One\nTwo"}},
             {"id": 2**53 + 1, "method": "sync"}]
    assert web.post("/rpc", json.dumps(batch, indent=2)).json == [
        {"jsonrpc": "2.0", "id": id, "result": {}} for id in ("relay", 2**53 + 1)]
    assert web.post("/rpc", json.dumps(batch[0])).json["id"] == "relay"
    display.wait_rows("One", "Two")

    assert web.post("/rpc", '{"method": "clear"}').status == 204
    display.wait_rows()
    for body, code in [("", -32700), ('{"id": 1, "method": "list"}\n{"id": 2}', -32700),
                       ('{"method": "te\nxt"}', -32700), ("[]", -32600),
                       ('{"method": "text", "row": 1}', -32600),
                       ('{"id": 1, "method": "x"}', -32601)]:
        response = web.post("/rpc", body)
        assert (response.status, response.json["error"]["code"]) == (200, code), body


def test_what_lasts_as_long_as_a_connection_ends_with_the_request(web, daemon, display):
    assert "/events" in web.rpc("subscribe").message
    assert web.rpc("page", page="p", rows=["x"], transient=True).refusal == (200, "unsupported")

    daemon.call("text", text="Idle")
    question = {"id": 1, "method": "ask", "params": {"text": "Sure?", "type": "key", "timeout": 0}}
    asker = web.raw(message("/rpc", json.dumps(question)))
    wait_until(lambda: "Sure?" in display.rows[0])
    asker.close()
    display.wait_rows("Idle")

    # The events of a subscription in a batch are not taken for its reply.
    batch = [{"method": "subscribe"},
             {"id": 1, "method": "gpo", "params": {"number": 1, "pulse": 9}},
             {"id": 2, "method": "probes", "params": {"fresh": True}}]
    assert {reply["id"] for reply in web.post("/rpc", json.dumps(batch)).json} == {1, 2}


@pytest.mark.parametrize("change", ["restart", "kill", "rename"])
def test_a_question_gets_a_reply_when_its_display_goes(web, daemon, display, change):
    daemon.reload(display.section(keypad="123A/456B/789C/*0#D"))
    with ThreadPoolExecutor() as pool:
        asked = pool.submit(web.rpc, "ask", text="Sure?", timeout=0)
        wait_until(lambda: "Sure?" in display.rows[0])
        {"restart": daemon.restart, "kill": daemon.kill,
         "rename": lambda: daemon.reload(display.section("porch"))}[change]()
        response = asked.result()
    if response.status == 200:
        assert response.json["result"] == {"answer": None, "reason": "closed"}
    else:
        assert response.refusal == (503, "offline") and change != "rename"


def test_a_request_is_carried_out_however_its_client_ends_it(web, display):
    web.raw(message(ROW, "Fired")).close()
    display.wait_rows("Fired")

    client = web.raw(message(ROW, "First") + message(ROW, "Second"))
    client.shutdown(socket.SHUT_WR)
    data = b""
    while data.count(b"HTTP/1.1 204") < 2:
        data += client.recv(4096) or pytest.fail(f"only {data}")
    display.wait_rows("Second")

    assert web.post(ROW, iter([b"In ", b"chunks"])).status == 204
    display.wait_rows("In chunks")


def test_an_event_stream_outlasts_the_daemon(web, daemon):
    assert web.get("/events?events=keys").refusal == (400, "invalid")
    assert web.get("/events?display=shed").refusal == (404, "not_found")
    assert web.request("HEAD", "/events").status == 200

    stream = web.events("?display=hall&events=gpo,screen")
    assert stream.next() == ("daemon", {"problem": None})
    daemon.call("text", row=1, text="a\n\nevent: x")
    while (event := stream.next())[0] != "screen" or "event" not in event[1]["rows"][0]:
        assert event[0] == "screen"

    daemon.stop()
    assert "closed the connection" in stream.next()[1]["problem"]
    assert "cannot reach orbitald" in stream.next()[1]["problem"]
    daemon.start().wait_online()
    while stream.next() != ("daemon", {"problem": None}):
        pass
    daemon.call("gpo", number=2, state=True)
    while stream.next() != ("gpo", {"display": "hall", "number": 2, "name": None, "state": True}):
        pass


def test_a_stream_with_a_heartbeat_tells_of_a_daemon_that_hangs(web, daemon):
    def next_event():
        while (line := stream.response.readline()) in (b":\n", b"\n", b"event: daemon\n"):
            pass
        return json.loads(line.removeprefix(b"data: "))

    assert web.get("/events?heartbeat=0").refusal == (400, "invalid")
    stream = web.events("?events=gpo&heartbeat=1")
    assert next_event() == {"problem": None}
    daemon.signal(SIGSTOP)
    try:
        assert "does not answer" in next_event()["problem"]
        assert "does not answer" in web.events("?heartbeat=1").next()[1]["problem"]
    finally:
        daemon.signal(SIGCONT)
    while next_event() != {"problem": None}:
        pass


def test_every_file_of_the_page_is_served_under_the_policy(web):
    folder = ROOT / "daemon/clients/web/page"
    index = web.get("/").body
    for path in set(folder.rglob("*.*")) - set(folder.rglob("meson.build")):
        if path.suffix == ".html":
            parts = re.split(rb" *<!-- include .*\n", path.read_bytes())
            assert all(part in index for part in parts), path.name
        else:
            response = web.get(f"/{path.relative_to(folder)}")
            assert (response.status, response.body) == (200, path.read_bytes()), path.name
        assert not re.search(rb"https?://(?!www\.w3\.org/2000/svg)", path.read_bytes())
    policy = web.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy


# Who is let in

def test_every_route_needs_the_password(web, daemon):
    for method, path in [("GET", "/"), ("GET", "/app.js"), ("GET", "/events"), ("POST", "/rpc"),
                         ("GET", "/displays/hall/screen.svg"), ("POST", ROW), ("GET", "/nothing")]:
        response = web.request(method, path, "x" if method == "POST" else None, headers={})
        assert response.refusal == (401, "denied")
        assert response.headers["WWW-Authenticate"].startswith("Basic ")
    for number, headers in enumerate([
            basic("", PASSWORD[:-1]), basic("", PASSWORD + "x"), basic(PASSWORD, ""),
            {"Authorization": "Bearer "}, {"Authorization": "Basic !"},
            {"Authorization": "Bearer " + PASSWORD * 100}]):
        assert web.post(ROW, "x", headers=headers, source=f"127.0.0.{number + 2}").status == 401
    assert daemon.call("status")["main_rows"][0] == ""

    for headers in basic("", PASSWORD), basic("anyone", PASSWORD), BEARER:
        assert web.get("/", headers=headers).status == 200
    assert PASSWORD[:-1] not in web.log


def test_guessing_is_slowed_for_the_guesser_alone(web):
    began = time.monotonic()
    assert [web.get("/", headers=WRONG).status for _ in range(3)] == [401] * 3
    assert web.get("/").status == 200
    assert time.monotonic() - began >= 1  # else the wait would tell right from wrong

    with ThreadPoolExecutor(20) as pool:
        guesses = pool.map(lambda _: web.get("/", headers=WRONG).status, range(20))
        assert web.get("/", source="127.0.0.2").status == 200
        statuses = list(guesses)
    assert set(statuses) == {401, 429}
    assert statuses.count(401) <= time.monotonic() - began
    assert "a wrong password from 127.0.0.1" in web.log and "guess" not in web.log


def test_another_sites_page_gets_403(web, daemon):
    own = f"http://{web.address}"
    for headers, status in [
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": f"{own}.other.example"}, 403),
        ({"Referer": f"http://other.example/{own}/"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site", "Origin": own}, 403),
        ({"Origin": own}, 200),
        ({"Referer": f"{own}/"}, 200),
        ({"Origin": "https://proxy.example", "X-Forwarded-Host": "proxy.example, inner"}, 200),
        ({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, 200),
    ]:
        call = {"id": 1, "method": "gpo", "params": {"number": 1, "state": status == 403}}
        headers |= BEARER
        assert web.post("/rpc", json.dumps(call), headers=headers).status == status, headers
        assert web.get("/displays/hall/screen.svg", headers=headers).status == status
        assert not daemon.call("status")["gpo"][0]

    link = BEARER | {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"}
    assert [web.get(path, headers=link).status for path in ("/", "/events")] == [200, 403]


def test_ingress_is_known_by_its_address_and_not_by_a_header(daemon):
    claims = {"X-Ingress-Path": "/api/hassio_ingress/x", "X-Forwarded-For": "127.0.0.2"}
    with Web(daemon, "--ingress", "127.0.0.2") as web:
        assert web.get("/", headers={}, source="127.0.0.2").status == 200
        assert web.get("/", headers=claims).status == 401
        assert web.post(ROW, "x", headers={"Origin": "http://other.example"},
                        source="127.0.0.2").status == 403


def test_admin_methods_need_the_flag(web, daemon, display):
    assert web.rpc("reload").refusal == (200, "denied")
    assert "--allow-admin" in web.rpc("command", name="read_version").message

    daemon.configure(display.section(), section("gpo hall 1", name="Reloaded"))
    assert web.post("/rpc", '[{"method": "reload"}]').status == 204
    assert daemon.call("status")["gpo_names"][0] is None
    with Web(daemon, "--allow-admin") as allowed:
        assert "result" in allowed.rpc("reload").json
    assert daemon.call("status")["gpo_names"][0] == "Reloaded"


def test_allow_configure_allows_set_up_and_no_other_admin_method(web, daemon):
    for method in "get_config", "set_config":
        response = web.rpc(method)
        assert response.refusal == (200, "denied") and "--allow-configure" in response.message
    with Web(daemon, "--allow-configure") as allowed:
        revision = allowed.rpc("get_config").json["result"]["revision"]
        assert "result" in allowed.rpc("set_config", text="[value new]\n", revision=revision).json
        batch = [{"id": 1, "method": method} for method in ("reload", "purge", "command")]
        assert [reply["error"]["data"]["kind"]
                for reply in allowed.post("/rpc", json.dumps(batch)).json] == ["denied"] * 3
    assert daemon.call("values")["values"][0]["name"] == "new"


def test_nothing_is_passed_to_a_daemon_that_cannot_drop_admin(lab):
    daemon = lab.daemon(start=False)
    with socket.socket(socket.AF_UNIX) as old, Web(daemon) as web:
        old.settimeout(TIMEOUT)
        old.bind(str(daemon.socket_path))
        old.listen()
        client = web.raw(message("/rpc", '{"id": 1, "method": "reload"}'))
        with old.accept()[0] as peer:
            peer.settimeout(TIMEOUT)
            peer.sendall(b'{"jsonrpc":"2.0","id":"relay","error":{"message":"no such method"}}\n')
            assert [json.loads(line)["method"] for line in read_to_end(peer).splitlines()] == \
                ["drop_admin"]
        assert client.recv(4096).startswith(b"HTTP/1.1 503")


# Starting and stopping

def test_a_missing_password_file_is_made_and_kept(daemon):
    with Web(daemon, password=None) as web, Web(daemon, password=None) as other:
        for each in web, other:
            each.wait_log("made a random password")
        password = web.password_path.read_text().strip()
        assert len(password) == 24 and password != other.password_path.read_text().strip()
        assert web.password_path.stat().st_mode & 0o777 == 0o600
        web.stop()
        assert web.start().get("/", headers=basic("", password)).status == 200
        assert password not in web.log


@pytest.mark.parametrize("arguments, password, status, words", [
    (["--listen", "8686"], "x", 2, "ADDRESS:PORT"),
    (["--listen", "127.0.0.1:65536"], "x", 2, "ADDRESS:PORT"),
    (["--ingress", "172.30.32.0/23"], "x", 2, "one IP address"),
    (["--idle-exit", "soon"], "x", 2, "seconds"),
    (["--password", "x", "y"], "x", 2, "only options"),
    ([], " \n", 1, "must be a password"),
    ([], "x" * 257, 1, "must be a password"),
])
def test_a_wrong_start_is_explained(tmp_path, arguments, password, status, words):
    (tmp_path / "password").write_text(password)
    done = subprocess.run([WEB, "--password-file", tmp_path / "password", "--listen", "127.0.0.1:0",
                           *arguments], capture_output=True, encoding="utf-8", timeout=TIMEOUT)
    assert done.returncode == status and words in done.stderr, done.stderr


def test_on_systemds_socket_it_exits_when_idle(daemon):
    with Web(daemon, "--idle-exit", "0.3", activated=True) as web, \
            Web(daemon, "--idle-exit", "0.01") as by_hand:
        stream = web.events("?events=gpo")
        daemon.call("gpo", number=1, pulse=0.6)
        assert [stream.next()[1].get("state") for _ in range(3)] == [None, True, False]
        socket.socket(fileno=socket.dup(stream.response.fileno())).shutdown(socket.SHUT_RDWR)
        assert web.wait() == 0
        assert by_hand.running


def test_its_unit_is_confined_at_least_as_well_as_the_daemons():
    def settings(name):
        return set(re.findall(r"^(?:Cap|Device[P]|Lock|MemoryDeny|No|Pr|Remove|Restrict[^A]|System|"
                              r"UMask).*", (ROOT / f"systemd/{name}.service.in").read_text(), re.M))

    assert len(settings("orbitald")) > 20
    assert settings("orbitald") - settings("orbitald-web") == set()


# Limits

def test_large_requests_are_refused(limited):
    body = json.dumps({"id": 1, "method": "list"}).ljust(65536)
    assert "result" in limited.post("/rpc", body).json
    assert limited.post("/rpc", body + " ").refusal == (413, "limit")
    assert limited.post("/rpc", iter([b" " * 65536] * 1000)).refusal == (413, "limit")
    assert limited.post("/rpc", "[" + "0," * 32000 + "0]").refusal == (200, "limit")

    announced = b"POST /rpc HTTP/1.1\r\nHost: pi\r\nContent-Length: 99999999999\r\n\r\n"
    assert limited.raw(announced).recv(4096).startswith(b"HTTP/1.1 413")
    padded = b"GET / HTTP/1.1\r\nHost: pi\r\nCookie: " + b"x" * 33000
    assert limited.raw(padded).recv(4096).startswith(b"HTTP/1.1 431")
    assert limited.get("/", headers=BEARER | {"Cookie": "a=" + "x" * 8000}).status == 200


def test_strangers_give_way_and_the_65th_client_is_refused(limited):
    half = b"POST /rpc HTTP/1.1\r\nHost: pi\r\nContent-Length: 65536\r\n\r\n" + b" " * 30000
    strangers = [limited.raw(half) for _ in range(100)]
    assert read_to_end(strangers[0]) == b""

    streams = [limited.events() for _ in range(64)]
    assert streams[-1].next() == ("daemon", {"problem": None})
    assert read_to_end(strangers[-1]) == b""
    answer = read_to_end(limited.raw(message("/")))
    assert answer.startswith(b"HTTP/1.1 503") and b"at most 64 connections" in answer


def test_clients_that_never_read_are_dropped(limited, daemon):
    for row in range(1, 5):
        daemon.call("text", row=row, text="€" * 4096, scroll=False)
    assert limited.get("/").status == 200
    reader = limited.events("?events=gpo")
    request = message("/rpc", json.dumps([{"id": 1, "method": "status"}] * 20))  # 1 MB in reply
    hoarders = []
    for _ in range(40 if str(PLAIN_WEB) in limited.command else 12):
        hoarders.append(limited.raw(request))
        assert hoarders[-1].recv(12) == b"HTTP/1.1 200"
    assert len(read_to_end(hoarders[0])) < 900_000

    assert limited.post("/displays/hall/set/gpo/1", "ON").status == 204
    assert [reader.next()[0] for _ in range(2)] == ["daemon", "gpo"]


def test_the_kernel_holds_little_for_clients_that_never_read(daemon):
    def unsent():
        rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
        return sum(int(row[4][:8], 16) for row in rows if row[1].endswith(f":{web.port:04X}"))

    for row in range(1, 5):
        daemon.call("text", row=row, text="€" * 4096, scroll=False)
    request = message("/rpc", json.dumps([{"id": 1, "method": "status"}] * 20))  # 1 MB in reply
    with Web(daemon, program=PLAIN_WEB) as web, ExitStack() as hoarders:
        for _ in range(64):
            hoarder = hoarders.enter_context(socket.create_connection(("127.0.0.1", web.port)))
            hoarder.sendall(request)
            assert hoarder.recv(12) == b"HTTP/1.1 200"
        assert 0 < unsent() < 12 << 20  # a quarter of the unit's MemoryMax


def test_a_stream_that_falls_behind_is_dropped(web, client):
    for row in range(1, 5):
        client.call("text", row=row, text="€" * 4096, scroll=False)
    laggard = web.raw(message("/events?events=state"))
    assert laggard.recv(12) == b"HTTP/1.1 200"
    before = descriptors(web)

    def is_dropped():
        laggard.recv(1024)  # enough not to be timed out
        client.call("set", rotate=not client.call("status")["rotate"])
        return descriptors(web) < before

    wait_until(is_dropped, timeout=3 * TIMEOUT)


def test_whatever_stalls_is_timed_out(web, daemon):
    """All in one, since each takes 10 s."""
    for row in range(1, 5):
        daemon.call("text", row=row, text="€" * 4096, scroll=False)
    quiet = web.events("?events=gpo")
    before = descriptors(web)
    hoarder = web.raw(message("/rpc", json.dumps([{"id": 1, "method": "status"}] * 20)))
    assert hoarder.recv(12) == b"HTTP/1.1 200"
    silent, dripping = web.raw(), web.raw(b"GET / HTTP/1.1\r\nX: ")

    daemon.signal(SIGSTOP)
    with ThreadPoolExecutor() as pool:
        stalled = pool.submit(web.post, ROW, "x"), pool.submit(web.get, "/events")
        with pytest.raises(ConnectionError):
            for _ in range(TIMEOUT * 5):
                dripping.send(b"x")
                time.sleep(0.2)
        assert [each.result().refusal for each in stalled] == [(503, "timeout")] * 2
    daemon.signal(SIGCONT)
    assert read_to_end(silent) == b""
    wait_equal(lambda: descriptors(web), before)

    daemon.call("gpo", number=1, state=True)
    assert [quiet.next()[0] for _ in range(2)] == ["daemon", "gpo"]
