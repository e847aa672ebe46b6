"""Webhooks and forms, as their senders send them, and the recipes of docs/webhooks.md."""

import json
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from harness import ROOT, section, wait_equal, wait_until
from harness.web import BEARER, PASSWORD, Web

MANUAL = (ROOT / "docs/webhooks.md").read_text()
TOKEN = "0123456789abcdef0123"
HOOK = f"/hook/{TOKEN}"
JSON = {"Content-Type": "application/json"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
MULTIPART = {"Content-Type": "multipart/form-data; boundary=cut"}


def example(heading, language):
    return re.search(rf"## {heading}\n.*?```{language}\n(.*?)```", MANUAL, re.S)[1]


@pytest.fixture
def web(daemon, display):
    daemon.reload(display.section(), section("value whole", hook=TOKEN),
                  section("value t", hook=TOKEN, field="t"))
    with Web(daemon) as web:
        yield web


@pytest.fixture
def recipe(lab, display):
    """Starts the recipe under a heading, two hours east of UTC. Gives what posts to its hook."""
    def start(heading):
        sections = example(heading, "ini")
        daemon = lab.daemon(display.section(), sections, env={"TZ": "EET-2"}).wait_online()
        web = webs.enter_context(Web(daemon))
        path = "/hook/" + re.search(r"hook = (\w+)", sections)[1]
        daemon.call("text", text="All is well")

        def send(body=None, query=""):
            assert web.request("POST" if body else "GET", path + query, body and json.dumps(body),
                               JSON if body else {}).status == 204

        send.daemon, send.path = daemon, path
        return send

    with ExitStack() as webs:
        yield start


def alert(name, status, start, **more):
    return {"status": status, "labels": {"alertname": name, "instance": "nas:9100"},
            "annotations": {"summary": f'"{name}" on nas'}, "startsAt": start,
            "endsAt": "0001-01-01T00:00:00Z", "generatorURL": "http://nas:9090/graph?g0.expr=up",
            "fingerprint": "5ef77f1f8a3ecaa4", **more}


def group(*alerts, **more):
    firing = any(each["status"] == "firing" for each in alerts)
    return {"version": "4", "groupKey": "{}:{}", "truncatedAlerts": 0, "receiver": "display",
            "status": "firing" if firing else "resolved", "groupLabels": {}, "commonLabels": {},
            "commonAnnotations": {}, "externalURL": "http://nas:9093", "alerts": alerts, **more}


def test_alertmanager(recipe, display):
    send = recipe("Alertmanager")
    assert send.path in example("Alertmanager", "yaml")
    send(group(alert("Over", "resolved", "2026-03-01T05:00:00Z"),
               alert("DiskFull", "firing", "2026-03-01T07:15:45.828Z"),
               alert("Hot", "firing", "2026-03-01T08:00:00.739266876+02:00")))
    display.wait_rows("2 firing", "DiskFull", "since 09:15")
    send(group(alert("DiskFull", "resolved", "2026-03-01T07:15:45.828Z")))
    display.wait_rows("All is well")


def test_grafana(recipe, display):
    send = recipe("Grafana")
    for status, rows in ("firing", ["Cellar is damp", "now 81.3"]), ("resolved", ["All is well"]):
        send(group(alert("Cellar is damp", status, "2026-03-01T09:51:03.157076+02:00",
                         values={"B": 81.2739, "C": 1}, silenceURL="", panelURL=""),
                   version="1", orgId=1, title=f"[{status.upper()}:1]", message="**Firing**\n"))
        display.wait_rows(*rows)


def test_uptime_kuma(recipe, display):
    def beat(name, status, time):
        return {"heartbeat": {"monitorID": 3, "status": status, "time": time, "msg": "timeout",
                              "important": True, "duration": 60},
                "monitor": {"id": 3, "name": name, "type": "ping", "method": "GET"},
                "msg": f"[{name}] [🔴 Down] timeout"}

    send = recipe("Uptime Kuma")
    send({"heartbeat": None, "monitor": None, "msg": "Testing"})  # its Test button
    send(beat("NAS", 0, "2026-03-01 10:41:24.905"))
    send(beat("Router", 1, "2026-03-01 11:00:00.000"))
    display.wait_rows("The NAS is down", "since 12:41")
    send(beat("NAS", 1, "2026-03-01 11:05:00.000"))
    display.wait_rows("All is well")


def test_a_shelly(recipe, display):
    send = recipe("A Shelly's action URL")
    send.daemon.call("clear")
    query = example("A Shelly's action URL", "text").strip().split(send.path)[1]
    send(query=query.replace("${ev.tC}", "-3.27"))
    display.wait_rows("Shed -3.3°C")
    send(query="?hum=61&temp=4.38&id=shellyht-7917A0")
    display.wait_rows("Shed 4.4°C")


def test_a_button_that_sends_only_its_url_works_a_rule(web, daemon, display):
    daemon.reload(display.section(), section("value button", hook=TOKEN),
                  section("rule hall bell", on="button", gpo=1, state="toggle"))
    for expected in [True], [True, False]:
        assert web.get(HOOK, headers={}).status == 204
        wait_equal(lambda: [state for _, state in display.switchings(1)], expected)


def test_a_sender_with_a_password(web, daemon, display):
    script = example("A sender that can have a password", "sh")
    subprocess.run(["sh", "-e"], input=script.replace("127.0.0.1:8686", web.address), check=True,
                   encoding="utf-8", env={"PASSWORD": PASSWORD}, capture_output=True)
    wait_until(lambda: "Backup done" in "".join(display.rows))
    assert daemon.call("status")["main_rows"][0] == "Hi"


def test_each_kind_of_body(web, daemon):
    def part(name, content, more=""):
        return f'--cut\r\nContent-Disposition: form-data; name="{name}"{more}\r\n\r\n{content}\r\n'

    def texts():
        return [value["text"] for value in daemon.call("values")["values"]]

    for query, body, headers, whole in [
        ("", '{"t":"a=1"}', JSON, '{"t":"a=1"}'),
        ("", '{"t":"a=2"}', FORM, '{"t":"a=2"}'),  # as `curl -d` sends it
        ("", "21.5", FORM, "21.5"),
        ("", "t=1", {"Content-Type": "text/plain"}, "t=1"),
        ("", b"21\xb0C\0", {}, "21°C"),
        ("?q=1", "t=a+%22b%22%26&empty=&u=%C3%A9", FORM,
         r'{"t":"a \"b\"&","empty":"","u":"é","q":"1"}'),
        ("", part("t", "x y") + part("picture", "\0", '; filename="a.jpg"') + "--cut--\r\n",
         MULTIPART, '{"t":"x y"}'),
        ("?t=a+b%B0&flag", "", {}, '{"t":"a b°","flag":""}'),
        ("", "", {}, "{}"),
    ]:
        assert web.post(HOOK + query, body, headers=headers).status == 204, body
        assert texts()[0] == whole
    assert web.post(HOOK, "pad=" + "%41" * 9000 + "&t=last", headers=FORM).status == 204
    assert texts()[1] == "last"

    assert web.post(HOOK, "a\0b", headers={}).refusal == (400, "invalid")
    assert web.post(HOOK, "no parts", headers=MULTIPART).refusal == (400, "invalid")
    assert web.post(HOOK, '"' * 40000, headers={}).refusal == (413, "limit")
    assert web.request("HEAD", HOOK + "?t=checked", headers={}).status == 405
    assert texts()[1] == "last"


def test_a_token_opens_only_its_hook_and_a_wrong_one_is_a_guess(web, daemon):
    with ThreadPoolExecutor(12) as pool:
        assert set(pool.map(lambda _: web.get(HOOK, headers={}).status, range(12))) == {204}
    assert web.get("/", headers={"Authorization": f"Bearer {TOKEN}"},
                   source="127.0.0.2").status == 401

    wrong = [web.get(path, headers={}) for path in (HOOK[:-1], HOOK + "0", "/hook/")]
    assert [each.refusal for each in wrong] == [(404, "not_found")] * 3
    with ThreadPoolExecutor(8) as pool:
        assert 429 in set(pool.map(lambda _: web.get("/", headers={"Authorization": "Bearer x"})
                                   .status, range(8)))
    assert "an unknown token from 127.0.0.1" in web.log
    served = [json.dumps(daemon.call(method)) for method in ("values", "list")]
    assert TOKEN[:-1] not in "".join([web.log, daemon.log, *served, *(e.message for e in wrong)])


def test_a_method_takes_json_a_form_or_a_query(web, display):
    def call(path, body="", headers=FORM):
        return web.post(f"/displays/{path}", body, headers=BEARER | headers)

    assert call("hall/call/text", "row=1&text=007&align=right").json == {}
    assert call("hall/call/text?row=2&text=a+query").status == 200
    assert call("hall/call/text?row=3", '{"text": "JSON"}').status == 200
    assert call("hall/call/gpo", "number=2&state=true").json == {"number": 2, "state": True}
    display.wait_rows("007".rjust(20), "a query", "JSON")
    assert call("hall/call/values").json["values"][0]["name"] == "whole"

    for path, body, refusal in [
        ("hall/call/text", "row=9&text=x", (400, "invalid")),
        ("hall/call/text", "just words", (400, "invalid")),
        ("hall/call/text", "[1]", (400, "invalid")),
        ("shed/call/clear", '{"display": "hall"}', (404, "not_found")),
        ("hall/call/no%22such", "", (404, "not_found")),
        ("hall/call/reload", "", (403, "denied")),
        ("hall/call/subscribe", "", (400, "unsupported")),
        ("hall/call/page", "page=p&transient=true", (400, "unsupported")),
    ]:
        assert call(path, body).refusal == refusal, path
    assert web.get("/displays/hall/call/clear").status == 405
    assert web.post("/displays/hall/call/clear", "", headers={}).status == 401


def test_a_webhook_that_is_sent_to_rpc_is_refused_aloud(web):
    for count, body in enumerate([group(), [{"id": 1, "title": "x"}]], 1):
        response = web.post("/rpc", json.dumps(body))
        assert response.refusal == (400, "invalid") and "/hook/" in response.message
        assert web.log.count("/rpc got JSON with no method") == count
