"""The limits of docs/methods.md on the socket, and clients that are greedy, stalled or gone."""

import fcntl
import itertools
import json
import os
import resource
import select
import signal
import socket
import threading
from contextlib import suppress

import pytest

from harness import TIMEOUT, RpcError, wait_equal, wait_until
from harness.extremes import MAX_CLIENTS, line

KIB, MIB = 1024, 1024 * 1024
SIM = "[display hall]\ndevice = sim:LK404-25\nprobe_interval = 0\ncheck_interval = 0\n"
# At a byte a second, whatever is queued is still there when the test ends.
CRAWLING = SIM + "max_rate = 1\n"
PICTURE = {"id": 0, "method": "screen", "params": {"pixels": True}}


@pytest.fixture
def start(lab, confinement):
    def start(section=SIM):
        daemon = lab.daemon(SIM, **confinement).wait_online()
        daemon.reload(section)
        return daemon

    return start


def assert_refused(error, kind, words):
    error = RpcError(error["error"]) if isinstance(error, dict) else error
    assert error.kind == kind and words in error.message, error


def is_hung_up(client):
    poll = select.poll()
    poll.register(client.socket, select.POLLHUP)
    return bool(poll.poll(0))


def offer(client, data):
    """Sends as much as the kernel takes."""
    client.socket.setblocking(False)
    with suppress(BlockingIOError, BrokenPipeError):
        client.socket.send(data)


def fill_pages(client, char="x"):
    """64 pages, with all the text that a display may have."""
    for page in ["main", *map(str, range(63))]:
        for row in (1, 2):
            client.call("text", page=page, row=row, text=char * 4096)


def test_the_size_and_depth_of_a_request(start):
    client = start().client()
    request = b'{"id":"fits","method":"clear"}'
    for end in (b"\n", b"\r\n"):
        client.send(request.rjust(64 * KIB) + end)
        assert client.result("fits") == {}
    for size in (64 * KIB + 1, 200 * KIB):
        client.send(request.rjust(size) + b"\n")
        assert_refused(client.receive(), "limit", "64 KiB")

    client.send(b"x" * 65 * KIB)
    assert_refused(client.receive(), "limit", "64 KiB")  # before its end has come
    for _ in range(70):
        client.send(b"x" * MIB)
    client.send(b"\n" + b"[" * 32 + b"]" * 32 + b"\n" + b"[" * 33 + b"]" * 33 + b"\n")
    assert_refused(client.receive()[0], "invalid", "must be an object")
    assert_refused(client.receive(), "limit", "32 levels")


def test_the_size_of_a_batch_and_of_its_answers(start):
    client = start().client()
    client.send([{"id": id, "method": "clear"} for id in range(1024)])
    assert [reply["id"] for reply in client.receive() if "result" in reply] == list(range(1024))
    client.send([{"method": "text", "params": {"text": "x"}}] * 1025)
    assert_refused(client.receive(), "limit", "1024")
    client.send(line([0] * 32000))
    assert_refused(client.receive(), "limit", "1024")

    client.send(line([PICTURE] * 1000 + [{"id": 1, "method": "text", "params": {"text": "x"}}]))
    replies = client.receive()
    assert len(replies) == 1001
    assert MIB - 8 * KIB < len(line([reply for reply in replies if "result" in reply])) \
        < MIB + 8 * KIB
    assert_refused(replies[-1], "limit", "answers")
    assert client.call("pages")["pages"][0]["empty"]


def test_the_length_of_a_text(start):
    client = start().client()
    for text in ("a" * 129, "b" * 4096, "é" * 4096):
        client.call("text", row=1, text=text)
        assert client.call("screen")["rows"][0] == text[:40]
    assert_refused(client.refused("text", row=1, text="c" * 4097), "limit", "4096")
    client.request("text", row=1, text="d" * 1_000_000)
    assert_refused(client.receive(), "limit", "64 KiB")
    assert client.call("status")["main_rows"][0] == "é" * 4096
    assert client.inbox == []


def test_pages_notifications_and_glyphs(start):
    daemon = start()
    client = daemon.client()
    fill_pages(client)
    assert_refused(client.refused("text", page="more", text=""), "limit", "64")
    assert_refused(client.refused("text", row=3, text="x"), "limit", "524288")

    for _ in range(1 + 32):
        client.call("notify", text="n" * 4096, hold=True)
    assert_refused(client.refused("notify", text="n"), "limit", "32")

    for code in range(0x4E00, 0x4F00):
        client.call("glyph", char=chr(code), pixels=[code % 32] * 8)
    assert_refused(client.refused("glyph", char="a", pixels=[1] * 8), "limit", "256")
    client.call("glyph", char="\u4e00", pixels=[1] * 8)

    assert len(daemon.restart().call("pages")["pages"]) == 64


def test_saves(start):
    client = start().client()
    saves = [client.request("command", name="save_contrast", args=[n]) for n in range(100)]
    assert_refused(client.refused("command", name="save_contrast", args=[1]), "limit", "100")
    assert client.result(saves[0]) == {"bytes": []}


def test_a_full_queue_has_room_for_one_command_from_each_other_client(start):
    daemon = start(CRAWLING)
    greedy, modest = daemon.client(), daemon.client()
    greedy.call("text", text="x" * 160)
    greedy.send(line({"method": "sync"}) * 255)
    last = greedy.request("sync")
    assert_refused(greedy.refused("sync"), "busy", "256")
    only = modest.request("sync")
    assert_refused(modest.refused("sync"), "busy", "256")
    assert modest.call("status")["counters"]["queued"] == 257

    daemon.stop()
    for client, id in ((greedy, last), (modest, only)):
        with pytest.raises(RpcError, match="offline"):
            client.result(id)


def test_the_number_of_clients_and_the_log_of_those_turned_away(start):
    daemon = start()
    clients = [daemon.client() for _ in range(MAX_CLIENTS)]
    assert all(client.call("list") for client in clients)
    for _ in range(100):
        extra = daemon.client()
        assert_refused(extra.receive(), "limit", "256 clients")
        with pytest.raises(EOFError):
            extra.receive()
        extra.close()
    assert 10 <= daemon.log.count("turned a client away") <= 30

    clients.pop().subscribe().close()
    for _ in range(3):
        clients[0].call("list")
    assert daemon.call("list")


@pytest.mark.parametrize("half_close_first", [False, True])
def test_clients_that_vanish_while_their_commands_wait_give_up_their_places(start,
                                                                            half_close_first):
    daemon = start(CRAWLING)
    witness = daemon.client()
    witness.call("text", text="x" * 160)
    for count in range(1, MAX_CLIENTS + 20):
        client = daemon.client()
        client.request("sync")
        if half_close_first:
            client.socket.shutdown(socket.SHUT_WR)
        wait_equal(lambda: witness.call("status")["counters"]["queued"], count)
        witness.call("list")
        client.close()
    assert daemon.call("list")


def test_batches_that_wait_cannot_hoard_answers(start):
    daemon = start(CRAWLING)
    greedy = daemon.client()
    greedy.call("page", page="main", rows=["x" * 1024] * 4)
    hoard = line([{"method": "sync"}] + [{"id": 0, "method": "status"}] * 200)
    greedy.send(hoard * 100)
    assert_refused(greedy.receive(), "busy", "batches")

    modest = daemon.client()
    modest.send([{"id": 1, "method": "pages"}])
    assert "result" in modest.receive()[0]

    for _ in range(100):
        modest.send(hoard)
        modest.call("list")
        modest.close()
        modest = daemon.client()
    daemon.reload("[display other]\ndevice = sim")
    wait_until(lambda: modest.send([{"id": 1, "method": "pages"}]) or
               isinstance(modest.receive(), list), "room for a batch")


def test_a_client_that_reads_nothing_waits_alone_and_loses_nothing(start):
    daemon = start()
    stalled, other = daemon.client(), daemon.client()
    requests = b"".join(line({"id": id, "method": "status"}) for id in range(10_000))
    requests += line({"id": "last", "method": "text", "params": {"text": "Last"}})

    def write():
        """Has no time limit of its own: each reply that the test waits for has one."""
        with socket.socket(fileno=os.dup(stalled.socket.fileno())) as same:
            unsent = memoryview(requests)
            while unsent:
                select.select([], [same], [])
                with suppress(BlockingIOError):
                    unsent = unsent[same.send(unsent, socket.MSG_DONTWAIT):]

    writer = threading.Thread(target=write, daemon=True)
    writer.start()
    for _ in range(500):  # a turn each, in which the other could have been served 32 times
        assert other.call("pages")["pages"][0]["empty"]
    assert [stalled.receive()["id"] for _ in range(10_001)] == [*range(10_000), "last"]
    writer.join(TIMEOUT)


def test_a_flood_starves_neither_another_client_nor_the_wire(lab, display):
    daemon = lab.daemon(display.section()).wait_online()
    over = threading.Event()

    def flood(client):
        while not over.is_set():
            client.send(line({"method": "text", "params": {"row": 1, "text": "Flood"}}) * 1000)

    flooders = [threading.Thread(target=flood, args=[daemon.client()]) for _ in range(3)]
    for flooder in flooders:
        flooder.start()
    try:
        display.wait_rows("Flood")
        client = daemon.client()
        client.call("text", row=2, text="Heard")
        client.call("gpo", number=1, state=True)
        display.wait_rows("Flood", "Heard")
        assert display.outputs[0] and all(flooder.is_alive() for flooder in flooders)
    finally:
        over.set()
        for flooder in flooders:
            flooder.join(TIMEOUT)


def test_a_subscriber_that_reads_nothing_is_dropped_alone(start):
    daemon = start()
    stalled, reader = daemon.client().subscribe("state"), daemon.client().subscribe("state")
    for row in range(1, 5):
        reader.call("text", row=row, text="😀" * 4096)
    heard, levels = 0, itertools.cycle([1, 2])
    while not is_hung_up(stalled):
        assert heard < 2 * MIB
        reader.call("set", brightness=next(levels))
        heard += len(json.dumps(reader.event("state"), ensure_ascii=False).encode())
    assert heard > MIB / 2
    daemon.wait_log("1 MiB of events")


def test_those_who_read_nothing_are_dropped_before_one_who_asks_for_more(start):
    daemon = start()
    reader = daemon.client()
    reader.call("page", page="main", rows=["x" * 4096] * 4)
    stalled = []
    while not any(map(is_hung_up, stalled)):
        assert len(stalled) < 20
        stalled.append(daemon.client())
        stalled[-1].send([{"id": 0, "method": "status"}] * 40)
        reader.send([{"id": 0, "method": "status"}] * 60)
        assert len(reader.receive()) == 60
    assert is_hung_up(stalled[0]) and not is_hung_up(stalled[-1])
    daemon.wait_log("8 MiB unread")


def test_a_large_event_for_every_client_drops_none(start):
    daemon = start()
    clients = [daemon.client().subscribe("state") for _ in range(MAX_CLIENTS)]
    clients[0].call("page", page="main", rows=["€" * 4096] * 4)
    for client in clients:
        client.event("state", main_rows=["€" * 4096] * 4)


def test_all_at_its_worst_at_once(start):
    daemon = start(CRAWLING)
    witness = daemon.client()
    fill_pages(witness, "😀")
    for _ in range(32):
        witness.call("notify", text="n" * 4096, hold=True)
    clients = [daemon.client() for _ in range(MAX_CLIENTS - 1)]
    for client in clients[:16]:
        client.send(line([{"method": "sync"}] + [{"id": 0, "method": "status"}] * 30))
    for client in clients:
        client.subscribe().send(b'{"id":0,"method":"status"}'.rjust(64 * KIB))
    for _ in range(8):
        witness.call("list")
    for client in clients:
        offer(client, b"\n" + line({"id": 0, "method": "status"}) * 12 + b" " * 64 * KIB)
    daemon.wait_log("8 MiB unread")
    witness.send(line([0] * 32000))
    assert_refused(witness.receive(), "limit", "1024")
    witness.call("page", page="main", rows=["Alive"])
    assert any(map(is_hung_up, clients))
    daemon.stop()
    assert "Alive" in (daemon.state_dir / "state.json").read_text()


def test_running_out_of_descriptors(daemon, display):
    served = daemon.client()
    served.call("list")
    limits = resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE)
    resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE, (3, limits[1]))
    try:
        waiting = daemon.client()
        id = waiting.request("list")
        daemon.wait_log("cannot accept a client: Too many open files")
        served.call("text", text="Still here")
        display.wait_rows("Still here")
    finally:
        resource.prlimit(daemon.pid, resource.RLIMIT_NOFILE, limits)
    assert waiting.result(id)
    assert daemon.log.count("cannot accept") < 20  # a busy loop would have used up the log's burst


def test_a_log_that_nobody_reads_does_not_stop_the_loop(lab, display):
    log = lab.directory / "log-pipe"
    os.mkfifo(log)
    reader = os.open(log, os.O_RDONLY | os.O_NONBLOCK)
    try:
        fcntl.fcntl(reader, fcntl.F_SETPIPE_SZ, 4096)
        daemon = lab.daemon(display.section(), wrapper=["sh", "-c", f'exec "$@" 2>{log}', "sh"])
        daemon.wait_online().call("gpo", number=1, pulse=0.2)
        daemon.config_path.write_text("a mistake\n" * 400)
        daemon.signal(signal.SIGHUP)
        wait_equal(lambda: [state for _, state in display.switchings(1)], [True, False])
        assert daemon.call("status")["online"] and os.read(reader, 4096)
        daemon.stop()
        assert b"lines were lost" in os.read(reader, 4096)
    finally:
        os.close(reader)
