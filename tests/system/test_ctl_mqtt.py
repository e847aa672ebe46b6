"""What only orbitalctl --mqtt has: logging in, TLS, older brokers and an absent daemon."""

import socket
import socketserver
import subprocess
import threading
from select import select

import pytest

from harness import free_port, orbitalctl


def remote(port, *words, start="mqtt://127.0.0.1", base="orbital/test", **options):
    return orbitalctl("--mqtt", f"{start}:{port}/{base}", *words, **options)


def test_replies_come_on_a_topic_of_our_own(broker, mqtt):
    remote(broker.port, "sync")
    request = mqtt.take("orbital/test/rpc").properties
    assert request.ResponseTopic.startswith("orbital/test/rpc/reply/")
    assert mqtt.take(request.ResponseTopic).properties.CorrelationData == request.CorrelationData
    assert "allow_admin" in remote(broker.port, "reload", status=1).stderr
    assert "socket" in remote(broker.port, "subscribe", status=1).stderr


def test_an_absent_daemon_is_status_3(broker, mqtt_daemon):
    assert "refused" in remote(free_port(), "list", status=3).stderr
    assert "base_topic" in remote(broker.port, "list", base="other", status=3).stderr
    broker.client("mute/rpc")
    assert " answer" in remote(broker.port, "list", "--timeout", 0.5, base="mute", status=3).stderr
    mqtt_daemon.stop()
    broker.client("orbital/test/status").wait("orbital/test/status", "offline")
    assert "offline" in remote(broker.port, "list", status=3).stderr


def test_purge(lab, broker, display):
    lab.daemon(broker.section(allow_admin=True), display.section()).wait_online()
    mqtt = broker.client("orbital/test/#")
    mqtt.wait("orbital/test/hall/availability", "online")
    assert "Cleared" in remote(broker.port, "purge").stdout
    mqtt.wait("orbital/test/hall/availability", "")


def test_a_reload_that_reconnects_is_answered_first(lab, broker, display):
    daemon = lab.daemon(broker.section(allow_admin=True), display.section())
    broker.client("orbital/test/status").wait("orbital/test/status", "online")
    daemon.configure(broker.section(keepalive=20), display.section())
    remote(broker.port, "reload")
    daemon.wait_log("connected with", count=2)


def test_a_request_past_a_limit_is_refused_at_once(lab, broker, display):
    lab.daemon(broker.section(protocol="3.1.1"), display.section())
    broker.client("orbital/test/status").wait("orbital/test/status", "online")
    assert "64 KiB" in remote(broker.port, "text", input="x" * 65500, status=1).stderr
    deep = '{"text":' + "[" * 31 + "]" * 31 + "}"
    assert "32 levels" in remote(broker.port, "call", "text", deep, status=1).stderr


def test_passwords_and_the_access_that_the_manual_asks_for(lab, display):
    passwords, access, secret = (lab.directory / name for name in ("passwords", "acl", "secret"))
    passwords.write_text("daemon:one\nme:two words\nguest:three\n")
    subprocess.run(["mosquitto_passwd", "-U", passwords], check=True)
    access.write_text("user daemon\ntopic #\nuser me\ntopic write orbital/test/rpc\n"
                      "topic read orbital/test/rpc/reply/#\ntopic read orbital/test/status\n")
    secret.write_text("two words\r\n", "utf-16")
    broker = lab.broker("allow_anonymous false", f"password_file {passwords}", f"acl_file {access}")
    lab.daemon(broker.section(username="daemon", password="one"), display.section()).wait_online()
    broker.client("orbital/test/#", username="daemon", password="one").wait(
        "orbital/test/hall/availability", "online")

    def sync(user, password, *words, status=0):
        return remote(broker.port, "sync", *words, start=f"mqtt://{user}127.0.0.1", status=status,
                      env={"ORBITALD_PASSWORD": password}).stderr

    sync("me@", "two words")
    sync("me@", "wrong", "--password-file", secret)
    assert "refused the user name or password" in sync("me@", "wrong", status=3)
    assert "wants a user name" in sync("", "", status=3)
    assert "does not let us publish" in sync("guest@", "three", status=3)


def test_tls(lab, display):
    def certificate(name):
        files = lab.directory / f"{name}.crt", lab.directory / f"{name}.key"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:P-256", "-nodes", "-subj", f"/CN={name}",
                        "-out", files[0], "-keyout", files[1]], check=True, capture_output=True)
        return files

    (server, server_key), (client, client_key) = certificate("localhost"), certificate("client")
    port = free_port()
    broker = lab.broker(f"listener {port} 127.0.0.1", f"certfile {server}", f"keyfile {server_key}",
                        f"cafile {client}", "require_certificate true")
    lab.daemon(broker.section(), display.section()).wait_online()
    broker.client("orbital/test/#").wait("orbital/test/hall/availability", "online")
    trust, identity = ["--ca-file", server], ["--cert-file", client, "--key-file", client_key]

    def sync(start, *words, status=3):
        return remote(port, "sync", *words, start=start, status=status).stderr

    sync("mqtts://localhost", *trust, *identity, status=0)
    remote(port, "sync", *identity, start="mqtts://localhost", env={"SSL_CERT_FILE": str(server)})
    assert "not trusted" in sync("mqtts://localhost")
    assert "not trusted" in sync("mqtts://localhost", *identity)
    assert "not for the name 127.0.0.1" in sync("mqtts://127.0.0.1", *trust, *identity)
    assert "cert" in sync("mqtts://localhost", *trust)
    assert "mqtts://" in sync("mqtt://localhost")


@pytest.mark.parametrize("refusal", [b"\x20\x02\x00\x01", b""], ids=["refuses", "hangs up"])
def test_a_broker_without_mqtt_5(broker, mqtt, refusal):
    class OldBroker(socketserver.BaseRequestHandler):
        def handle(self):
            data = self.request.recv(4096)
            if b"MQTT\x05" in data:
                self.request.sendall(refusal)
                return
            with socket.create_connection(("127.0.0.1", broker.port)) as upstream:
                sink = upstream
                while data:
                    sink.sendall(data)
                    source = select([upstream, self.request], [], [])[0][0]
                    sink = self.request if source is upstream else upstream
                    data = source.recv(4096)

    mqtt.publish("orbital/test/rpc/reply", {"id": "another's", "error": {}}, retain=True)
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), OldBroker) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            assert remote(server.server_address[1], "gpo", 1, "on").stdout == "gpo 1 on\n"
        finally:
            server.shutdown()
    mqtt.take("orbital/test/rpc/reply", lambda message: "result" in message.json)
