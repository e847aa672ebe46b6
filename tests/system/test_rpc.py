"""JSON-RPC 2.0 on the socket: requests, batches, errors, what cJSON lets through, and framing."""

import json
import socket
import stat

import pytest

from harness import Lab, wait_equal

PARSE, BAD_REQUEST, NO_METHOD, BAD_PARAMS, REFUSED = -32700, -32600, -32601, -32602, -32000


@pytest.fixture(scope="module")
def daemon():
    """One for all of these tests, so each of them shows too that it outlived the others."""
    with Lab() as lab:
        yield lab.daemon("[display hall]\ndevice = sim:LK204-25\nprobe_interval = 0").wait_online()


@pytest.fixture
def client(daemon):
    client = daemon.client()
    client.call("text", row=1, text="Before")
    yield client
    client.close()


def first_row(client):
    return client.call("status")["main_rows"][0].rstrip()


def all_replies(daemon, data):
    """Sends it, half-closes, and returns all the lines that come back."""
    connection = daemon.client().socket
    connection.sendall(data)
    connection.shutdown(socket.SHUT_WR)
    connection.settimeout(20)
    with connection, connection.makefile("rb") as replies:
        return replies.read().decode().splitlines()


def only_reply(daemon, line):
    [reply] = all_replies(daemon, line + b"\n")
    return json.loads(reply)


def text_request(text):
    """`text` is JSON."""
    return b'{"id":1,"method":"text","params":{"row":1,"text":%s}}' % text


# Requests


@pytest.mark.parametrize("id", [
    "0", "-1", "2147483648", "1.5", "9007199254740993", "1700000000000000", "null",
    "-123456789012345678901234567890", '""', '"1"', '"é\\n\\""', '"%s"' % ("x" * 254),
], ids=lambda id: id[:20])
def test_an_id_comes_back_as_it_was(daemon, id):
    request = f'{{"jsonrpc":"2.0","method":"clear","params":{{"row":2}},"id":{id}}}\n'
    assert all_replies(daemon, request.encode()) == [f'{{"jsonrpc":"2.0","id":{id},"result":{{}}}}']


@pytest.mark.parametrize("params", [b"", b',"params":{}', b',"params":[]', b',"params":null'])
def test_no_parameters_can_be_said_in_any_way(daemon, params):
    assert only_reply(daemon, b'{"id":1,"method":"status"%s}' % params)["result"]["name"] == "hall"


@pytest.mark.parametrize("line, id, code, kind, words", [
    (b'{"id":1,"method":"list"', None, PARSE, "invalid", "parse error"),
    (b"{id:1,method:list}", None, PARSE, "invalid", "double quotes"),
    (b"[]", None, BAD_REQUEST, "invalid", "empty"),
    (b"7", None, BAD_REQUEST, "invalid", "object"),
    (b"{}", None, BAD_REQUEST, "invalid", "method"),
    (b'{"id":1,"method":7}', 1, BAD_REQUEST, "invalid", "method"),
    (b'{"id":1,"method":"list","jsonrpc":"1.0"}', 1, BAD_REQUEST, "invalid", '"2.0"'),
    (b'{"id":1,"method":"list","jsonrpc":2.0}', 1, BAD_REQUEST, "invalid", '"2.0"'),
    (b'{"id":1,"method":"text","text":"x"}', 1, BAD_REQUEST, "invalid", "go in params"),
    (b'{"id":true,"method":"clear"}', None, BAD_REQUEST, "invalid", "id must"),
    (b'{"id":[1],"method":"clear"}', None, BAD_REQUEST, "invalid", "id must"),
    (b'{"id":"%s","method":"clear"}' % (b"x" * 255), None, BAD_REQUEST, "invalid", "254"),
    (b'{"id":1,"method":"txet"}', 1, NO_METHOD, "not_found", "nearest is text"),
    (b'{"id":1,"method":"text","params":["x"]}', 1, BAD_PARAMS, "invalid", "named"),
    (b'{"id":1,"method":"text"}', 1, BAD_PARAMS, "invalid", "text is required"),
    (b'{"id":1,"method":"clear","params":{"display":"x"}}', 1, BAD_PARAMS, "not_found", "hall"),
    (b'{"id":1,"method":"purge"}', 1, REFUSED, "unsupported", "[mqtt]"),

    # cJSON by itself would take each of these, or misread it.
    (text_request(b'"a\\u0000b"'), None, PARSE, "invalid", "\\u0000"),
    (b'{"id":1,"method\\u0000x":"clear"}', None, PARSE, "invalid", "\\u0000"),
    (text_request(b'"a\\u00zzb"'), None, PARSE, "invalid", "four hex digits"),
    (text_request(b'"a\x1bb"'), None, PARSE, "invalid", "control character"),
    (text_request(b'"\\ud83d"'), None, PARSE, "invalid", "parse error"),
    (text_request(b'"\\ude00"'), None, PARSE, "invalid", "parse error"),
    (text_request(b'"a"') + b" story", None, PARSE, "invalid", "at byte"),
    (text_request(b'"a"') * 2, None, PARSE, "invalid", "at byte"),
    (text_request(b'"a"') + b"\0hidden", None, PARSE, "invalid", "NUL"),
    (b"21.5 C", None, PARSE, "invalid", "at byte"),
    (b"[" * 1000 + b"]" * 1000, None, REFUSED, "limit", "32 levels"),
    (b'{"id":1,"method":"clear","method":"list"}', 1, BAD_REQUEST, "invalid", "twice"),
    (text_request(b'"a","text":"b"'), 1, BAD_PARAMS, "invalid", "twice"),
    (b'{"id":1,"Method":"clear"}', 1, BAD_REQUEST, "invalid", "Method"),
    (b'{"id":1,"method":"clear","params":{"Row":1}}', 1, BAD_PARAMS, "invalid", "Row"),
    (b'{"id":1e999,"method":"clear"}', None, BAD_REQUEST, "invalid", "id must"),
    (text_request(b"1e999"), 1, BAD_PARAMS, "invalid", "text must"),
    (b'{"id":1,"method":"bar","params":{"value":-1e999}}', 1, BAD_PARAMS, "invalid", "finite"),
    (text_request(b'"a","col":4294967297'), 1, BAD_PARAMS, "invalid", "from 1 to 20"),
    (text_request(b'"a","col":1.5'), 1, BAD_PARAMS, "invalid", "whole number"),
], ids=lambda value: ascii(value[-40:]) if isinstance(value, bytes) else "")
def test_an_error_names_its_cause_and_changes_nothing(client, line, id, code, kind, words):
    client.send(line + b"\n")
    reply = client.receive()
    assert words in reply["error"].pop("message")
    assert reply == {"jsonrpc": "2.0", "id": id, "error": {"code": code, "data": {"kind": kind}}}
    assert first_row(client) == "Before"
    assert client.inbox == []


@pytest.mark.parametrize("text, shown", [
    (b'"\\ud83d\\ude00"', "😀"),
    (b'"21\xb0C \x80"', "21°C €"),
    (b'"\\\\u0000"', "\\u0000"),
    (b'"%s"' % (b"[" * 40), "[" * 40),
    (b"9007199254740993", "9007199254740993"),
    (b"-.5", "-0.5"),
    (b"01", "1"),
])
def test_text_is_read_as_it_was_meant(daemon, client, text, shown):
    assert only_reply(daemon, text_request(text))["result"] == {}
    assert first_row(client) == shown


def test_bytes_that_are_not_utf8_never_come_back(daemon):
    reply = only_reply(daemon, b'{"id":"\xff","method":"x%s"}' % (b"\xe9" * 50))
    assert reply["id"] == "ÿ" and "xéé" in reply["error"]["message"]


def test_a_notification_is_done_and_never_answered(daemon, client):
    assert all_replies(daemon, b'{"method":"text","params":{"row":1,"text":"Quiet"}}\n'
                               b'{"method":"nothing"}\n{"method":"text"}\n{"method":"sync"}\n'
                               b'[{"method":"status"},{"method":"nothing"}]\n') == []
    assert first_row(client) == "Quiet"


def test_a_batch_runs_in_order_and_is_answered_as_one(client):
    client.send([
        {"id": "waits", "method": "sync"},
        {"method": "text", "params": {"row": 1, "text": "Batch"}},
        {"id": "unknown", "method": "nothing"},
        [{"id": "nested", "method": "clear"}],
        {"id": "reads", "method": "status"},
    ])
    replies = client.receive()
    by_id = {reply["id"]: reply for reply in replies}
    assert len(replies) == 4
    assert by_id["waits"]["result"] == {}
    assert by_id["unknown"]["error"]["code"] == NO_METHOD
    assert by_id[None]["error"]["code"] == BAD_REQUEST
    assert by_id["reads"]["result"]["main_rows"][0].rstrip() == "Batch"


def test_a_batch_of_one_is_answered_with_a_list(daemon):
    assert only_reply(daemon, b'[{"id":1,"method":"clear"}]') == \
        [{"jsonrpc": "2.0", "id": 1, "result": {}}]


def test_a_reply_that_waits_is_overtaken(client):
    client.send(b'{"id":"slow","method":"probes","params":{"fresh":true}}\n'
                b'{"id":"quick","method":"list"}\n')
    assert [client.receive()["id"] for _ in range(2)] == ["quick", "slow"]


# Framing


def test_the_socket_is_for_its_owner_and_group_whatever_the_umask(lab):
    daemon = lab.daemon("[display hall]\ndevice = sim",
                        wrapper=["sh", "-c", 'umask 0; exec "$@"', "sh"])
    assert stat.filemode(daemon.socket_path.stat().st_mode) == "srw-rw----"


def test_a_byte_at_a_time_from_each_of_two_clients(daemon, client):
    one, two = daemon.client(), daemon.client()
    for a, b in zip('{"id":"ä","method":"clear"}\n'.encode(),
                    '{"id":"ö","method":"pages"}\n'.encode()):
        one.send(bytes([a]))
        two.send(bytes([b]))
        client.call("list")  # by which time the daemon has read both
    assert one.result("ä") == {}
    assert "pages" in two.result("ö")
    assert one.call("list") and two.call("list") and one.inbox == two.inbox == []


@pytest.mark.parametrize("layout", [
    b"%s\n%s\n", b"%s\r\n%s\r\n", b"%s\n%s", b"\n \r\n\t%s \n\n%s\n  ", b"\xef\xbb\xbf%s\n%s\n",
])
def test_lines_may_end_in_any_way_and_a_half_closed_client_gets_its_replies(daemon, layout):
    data = layout % (b'{"id":1,"method":"clear"}', b'{"id":2,"method":"sync"}')
    assert [json.loads(line) for line in all_replies(daemon, data)] == \
        [{"jsonrpc": "2.0", "id": id, "result": {}} for id in (1, 2)]


def test_a_half_closed_subscriber_goes_on_hearing(daemon, client):
    subscriber = daemon.client().subscribe("gpo")
    subscriber.socket.shutdown(socket.SHUT_WR)
    for state in (True, False):
        client.call("gpo", number=4, state=state)
        subscriber.event("gpo", number=4, state=state)


def test_all_is_done_for_a_client_that_writes_and_closes_at_once(daemon, client):
    hasty = daemon.client()
    hasty.send(b"\n".join(text_request(b"%d" % number) for number in range(1001)))
    hasty.close()
    wait_equal(lambda: first_row(client), "1000")


def test_commands_outlive_the_client_that_sent_them(daemon, client):
    client.subscribe("gpo")
    gone = daemon.client().subscribe()
    gone.send([{"id": 1, "method": "probes", "params": {"fresh": True}},
               {"id": 2, "method": "gpo", "params": {"number": 3, "state": True}}])
    gone.close()
    client.event("gpo", number=3, state=True)
    assert len(client.call("probes", fresh=True)["probes"]) == 2
