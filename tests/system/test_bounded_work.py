"""Memory in proportion to what is kept, the daemon's own limit, and batches that yield."""

import json
import re
from signal import SIGCONT, SIGSTOP

import pytest

from harness import PLAIN_ORBITALD, ROOT, RpcError, section
from harness.extremes import (LONG, MAX_CLIENTS, fill_bars, fill_content, fill_menus, fill_sockets,
                              large_configuration, line, peak_memory, wide_displays)

MIB = 1024 * 1024


def fill(client, count):
    """Writes long rows to the displays in turn, until the daemon refuses. Returns the refusal."""
    with pytest.raises(RpcError) as refusal:
        for page in range(63):
            for n in range(count):
                client.call("page", display=f"d{n}", page=f"p{page}", rows=[LONG] * 3)
    return refusal.value


def write_released_state(daemon, displays, pages, char):
    """Version 0.1.0 had no limits for all displays together."""
    fields = [{"row": row, "text": char * 4096, "align": "left", "scroll": True}
              for row in range(1, 5)]
    entry = {"pages": [{"page": page, "priority": 0, "fields": fields} for page in pages]}
    (daemon.state_dir / "state.json").write_text(json.dumps(
        {"format": 1, "displays": {f"d{n}": entry for n in range(displays)}}))


def test_characters_that_are_dropped_take_no_memory(lab):
    daemon = lab.daemon(*wide_displays(1), program=PLAIN_ORBITALD)
    client = daemon.client()
    before = peak_memory(daemon)
    for n in range(320):
        client.call("text", page=f"p{n // 160}", row=n // 40 % 4 + 1, col=n % 40 + 1, width=1,
                    text="x" + "\x7f" * 65000)
    assert peak_memory(daemon) - before < 3 * MIB


def test_at_the_limit_a_row_can_be_replaced_by_one_no_longer(lab):
    client = lab.daemon(*wide_displays(1)).client()
    for page in range(32):
        client.call("page", page=f"p{page}", rows=["x" * 4096] * 4)
    assert client.refused("text", text="x").kind == "limit"
    client.call("text", page="p0", row=1, text="y" * 4096)
    client.call("text", page="p0", row=1, text="y" * 4095)
    client.call("text", text="x")
    assert client.refused("text", text="xx").kind == "limit"


def test_a_batch_yields_to_other_clients_and_keeps_its_place(lab):
    daemon = lab.daemon(*wide_displays(1)).wait_online()
    slow, other = daemon.client(), daemon.client().subscribe("page")
    first = {"method": "page", "params": {"page": "first", "rows": [], "priority": 1}}
    picture = {"method": "preview", "params": {"rows": ["x" * 40]}}
    slow.send([first, *[picture] * 120, {"id": "pages", "method": "pages"}])
    slow.request("remove_page", page="first")
    other.event("page", page="first")  # without yielding, it would be gone before it showed
    assert [page["page"] for page in slow.receive()[0]["result"]["pages"]] == ["main", "first"]


def test_long_batches_from_many_clients_do_not_all_grow_at_once(lab):
    daemon = lab.daemon(*wide_displays(1), program=PLAIN_ORBITALD).wait_online()
    clients = [daemon.client() for _ in range(40)]
    for row in range(1, 5):
        clients[0].call("text", row=row, text=LONG)
    clients[0].call("status")
    before = peak_memory(daemon)
    batch = [{"id": 0, "method": "status"}] * 15
    daemon.signal(SIGSTOP)
    for client in clients:
        client.send(b" " + line(batch))
    daemon.signal(SIGCONT)
    daemon.wait_log("8 MiB unread")
    assert peak_memory(daemon) - before < 15 * MIB


def test_all_displays_together_have_a_limit(lab):
    daemon = lab.daemon(*wide_displays(64), program=PLAIN_ORBITALD).wait_online("d0")
    client = daemon.client()
    refusal = fill(client, 64)
    assert refusal.kind == "limit" and "all displays together" in refusal.message
    with pytest.raises(RpcError, match="all displays together"):
        for _ in range(3):
            client.call("notify", display="d0", text=LONG, hold=True)
    client.call("remove_page", display="d1", page="p0")
    client.call("text", display="d0", text="The last write")
    client.call("gpo", display="d0", number=1, state=True)
    path = daemon.state_dir / "state.json"
    daemon.wait_for(lambda: "The last write" in path.read_text(), "a save")
    assert peak_memory(daemon) < 40 * MIB

    client.call("text", display="d0", text="The very last")
    daemon.restart()
    assert daemon.call("status", display="d0")["main_rows"][0] == "The very last"


def test_a_released_state_file_above_the_limit_opens_whole(lab):
    daemon = lab.daemon(*wide_displays(5), start=False, program=PLAIN_ORBITALD)
    write_released_state(daemon, 5, [f"p{n}" for n in range(32)], "x")
    client = daemon.start().client()
    assert all(len(client.call("pages", display=f"d{n}")["pages"]) == 33 for n in range(5))
    client.call("text", display="d0", page="p0", row=1, text="Shorter")
    assert "all displays together" in client.refused("text", display="d0", text="x").message
    assert "warning" not in daemon.log


def test_the_rows_that_list_returns_have_a_limit(lab):
    client = lab.daemon(*wide_displays(23)).wait_online().client()
    for n in range(22):
        for row in range(1, 5):
            client.call("text", display=f"d{n}", row=row, text=LONG)
    refusal = client.refused("text", display="d22", row=1, text="x" * 241)
    assert refusal.kind == "limit" and "`main` pages of all displays" in refusal.message
    client.call("page", display="d22", page="other", rows=[LONG] * 3)
    client.call("text", display="d22", row=1, text="x" * 240)
    client.call("text", display="d0", row=1, text="y" * 3000)
    client.call("text", display="d22", row=1, text="x" * 1096)
    assert [status["main_rows"][0] for status in client.call("list")["displays"]] == [
        "y" * 3000, *[LONG] * 21, "x" * 1096]


def test_slow_lists_are_each_whole_and_keep_their_place_even_at_a_stop(lab):
    daemon = lab.daemon(*wide_displays(64)).wait_online()
    clients = [daemon.client() for _ in range(4)]
    fill_bars(clients[0], 64)
    for client in clients:
        client.send(line({"id": "list", "method": "list"}) + line({"id": 0, "method": "icons"}))
    clients.pop().close()
    for client in clients:
        assert len(client.receive()["result"]["displays"]) == 64 and client.result(0)

    last = [client.request("list") for client in clients]
    daemon.call("icons")
    daemon.stop()
    assert all(len(client.result(id)["displays"]) == 64 for client, id in zip(clients, last))


def test_each_subscriber_hears_of_each_value_however_many_there_are(lab, broker):
    daemon = lab.daemon(broker.section(), *wide_displays(1),
                        *[section(f"value v{n}", topic="t") for n in range(256)])
    subscribers = [daemon.client().subscribe("value") for _ in range(64)]
    broker.client().publish("t", "new", retain=True)
    for subscriber in subscribers:
        heard = [subscriber.receive()["params"] for _ in range(256)]
        assert [(value["name"], value["text"]) for value in heard] == [
            (f"v{n}", "new") for n in range(256)]


def test_a_value_can_be_a_long_list(lab):
    client = lab.daemon(*wide_displays(1), section("value v", field=2500)).client()
    numbers = list(range(3000))
    assert client.call("value", name="v", value=numbers)["text"] == "2500"
    assert client.call("value", name="v", value=json.dumps(numbers))["text"] == "2500"
    client.send(line({"id": 0, "method": "value", "params": {"name": "v", "value": [0] * 17000}}))
    assert "16384 JSON values" in client.receive()["error"]["message"]


def test_a_burst_of_large_events_does_not_drop_a_subscriber_that_reads(lab):
    daemon = lab.daemon(*wide_displays(22)).wait_online()
    client = daemon.client()
    for n in range(22):
        client.call("page", display=f"d{n}", rows=["€" * 4096] * 4)
    client.subscribe("state").request("reload")
    for n in range(22):
        assert client.event("state", display=f"d{n}")["main_rows"] == ["€" * 4096] * 4
    assert client.call("list") and "dropped" not in daemon.log


def test_everything_at_its_limit_at_once_fits_the_unit(lab, broker):
    unit = (ROOT / "systemd/orbitald.service.in").read_text()
    daemon = lab.daemon(broker.section(), *large_configuration(64), program=PLAIN_ORBITALD)
    client = daemon.wait_online().client()
    fill_content(client)
    fill_menus(client, 64)
    fill_sockets(daemon, MAX_CLIENTS - 2)
    client.call("text", display="d0", text="The last write")
    client.call("gpo", display="d0", number=1, state=True)
    client.call("reload")
    path = daemon.state_dir / "state.json"
    daemon.wait_for(lambda: "The last write" in path.read_text(), "a save")
    assert client.refused("ask", display="d0", text="More?").kind == "limit"
    assert peak_memory(daemon) < int(re.search(r"MemoryMax=(\d+)M", unit)[1]) * MIB * 3 / 4
