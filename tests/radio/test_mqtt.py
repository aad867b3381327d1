# SPDX-License-Identifier: GPL-3.0-or-later
"""The base station's MQTT outlet, against Mosquitto on the loopback interface."""

import contextlib
import json
import os
import shutil
import socket
import socketserver
import subprocess
import threading
import time

import pytest
from radio_link import COMMAND, free_port, wait_until

from fastpolar.cli import mqtt_outlet
from fastpolar.cli.mqtt_outlet import Broker, mqtt_publisher

PASSWORD = "s3cret/#"


class Mosquitto:
    """It keeps its subscribers' messages over a restart."""

    def __init__(self, folder):
        self.program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        if not self.program:
            pytest.skip("mosquitto is not installed")
        self.port, self.config, users = free_port(), folder / "mosquitto.conf", folder / "users"
        subprocess.run(["mosquitto_passwd", "-c", "-b", users, "station", PASSWORD], check=True)
        self.tls_port, self.certificate, key = free_port(), folder / "crt.pem", folder / "key.pem"
        request = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key]
        names = ["-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1"]
        subprocess.run([*request, *names, "-out", self.certificate], check=True)
        (folder / "access").write_text("pattern readwrite #\npattern deny private/#\n")
        self.config.write_text(
            f"acl_file {folder}/access\n"
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\npassword_file {users}\n"
            f"persistence true\npersistence_location {folder}/\nuser root\n"
            f"listener {self.tls_port} 127.0.0.1\ncertfile {self.certificate}\nkeyfile {key}\n"
        )
        self.messages = []

    def _is_up(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        self.process = subprocess.Popen(
            [self.program, "-c", self.config], stderr=subprocess.DEVNULL
        )
        wait_until(self._is_up)

    def stop(self):
        self.process.terminate()
        self.process.wait()

    @contextlib.contextmanager
    def subscribed(self):
        from paho.mqtt import client as paho

        version = [paho.CallbackAPIVersion.VERSION2] if hasattr(paho, "CallbackAPIVersion") else []
        client, answers = paho.Client(*version, client_id="test", clean_session=False), []
        client.on_subscribe = lambda *answer: answers.append(answer)
        client.on_message = lambda _, __, got: self.messages.append(
            (got.topic, got.payload.decode())
        )
        client.connect("127.0.0.1", self.port)
        client.subscribe("#", qos=1)
        client.loop_start()
        wait_until(lambda: answers)
        yield
        client.disconnect()
        client.loop_stop()


@pytest.fixture
def mosquitto(tmp_path):
    broker = Mosquitto(tmp_path)
    broker.start()
    with broker.subscribed():
        yield broker
    broker.stop()


def station(url, password=""):
    return subprocess.run(
        [*COMMAND, "base-station", "--modulation", "gmsk", "--duration", "1.5", "--mqtt", url],
        env=os.environ | {"FASTPOLAR_MQTT_PASSWORD": password},
        capture_output=True,
        text=True,
        timeout=150,
    )


def test_every_line_goes_to_its_nodes_topic(mosquitto):
    lines = station(
        f"mqtt://station@127.0.0.1:{mosquitto.port}/farm/barn", PASSWORD
    ).stdout.splitlines()
    wait_until(lambda: len(mosquitto.messages) >= len(lines))
    assert len(lines) >= 3
    assert mosquitto.messages == [(f"farm/barn/{json.loads(line)['node']}", line) for line in lines]


def test_tls_needs_a_certificate_that_is_trusted(mosquitto, monkeypatch):
    broker = Broker.at(f"mqtts://127.0.0.1:{mosquitto.tls_port}")
    with pytest.raises(OSError, match="certificate verify failed"), mqtt_publisher(broker, print):
        pass
    monkeypatch.setenv("SSL_CERT_FILE", str(mosquitto.certificate))
    with mqtt_publisher(broker, print) as publish:
        publish('{"node": 1}')
    wait_until(lambda: mosquitto.messages)
    assert mosquitto.messages == [("fastpolar/1", '{"node": 1}')]


def test_records_wait_while_the_broker_is_away(mosquitto):
    lines, warnings = [json.dumps({"node": node}) for node in (1, None, 3)], []
    with mqtt_publisher(Broker.at(f"127.0.0.1:{mosquitto.port}"), warnings.append) as publish:
        mosquitto.stop()
        wait_until(lambda: warnings)
        for line in lines:
            publish(line)
        mosquitto.start()
        wait_until(lambda: len(mosquitto.messages) == 3)
    topics = ["fastpolar/1", "fastpolar/unknown", "fastpolar/3"]
    assert mosquitto.messages == list(zip(topics, lines, strict=True))
    assert [each.split()[0] for each in warnings] == ["Lost", "Reached"]


def test_records_that_never_arrive_are_counted(mosquitto, monkeypatch):
    warnings = []
    outlet = mqtt_publisher(Broker.at(f"127.0.0.1:{mosquitto.port}"), warnings.append)
    with pytest.raises(OSError, match="records were lost"), outlet as publish:
        monkeypatch.setattr(mqtt_outlet, "QUEUED_RECORDS", 2)
        monkeypatch.setattr(mqtt_outlet, "PATIENCE_SECONDS", 0.1)
        mosquitto.stop()
        for _ in range(5):
            publish('{"node": 1}')
    assert warnings[-1].startswith("5 records did not reach")


def test_a_topic_that_the_broker_refuses_is_an_error(mosquitto):
    warnings = []
    outlet = mqtt_publisher(Broker.at(f"127.0.0.1:{mosquitto.port}/private"), warnings.append)
    with pytest.raises(OSError, match="records were lost"), outlet as publish:
        for node in range(3):
            publish(json.dumps({"node": node}))
    refusal, count = warnings
    assert "refuses the topic 'private/0' (Not authorized)" in refusal
    assert count.startswith("3 records did not reach")


def test_a_broker_that_is_back_just_before_the_end_gets_every_record(mosquitto, monkeypatch):
    lines, warnings = [json.dumps({"node": node}) for node in range(50)], []
    with mqtt_publisher(Broker.at(f"127.0.0.1:{mosquitto.port}"), warnings.append) as publish:
        mosquitto.stop()
        wait_until(lambda: warnings)
        for line in lines:
            publish(line)
        # The second attempt to connect comes after 1 s, and the third 2 s later.
        time.sleep(1.1)
        mosquitto.start()
        monkeypatch.setattr(mqtt_outlet, "PATIENCE_SECONDS", 1)
    wait_until(lambda: len(mosquitto.messages) >= len(lines))
    assert [text for _, text in mosquitto.messages] == lines


def test_a_password_without_a_user_is_pointed_out(mosquitto, monkeypatch):
    monkeypatch.setenv("FASTPOLAR_MQTT_PASSWORD", PASSWORD)
    warnings = []
    with mqtt_publisher(Broker.at(f"127.0.0.1:{mosquitto.port}"), warnings.append):
        assert "password is not used without a user" in "".join(warnings)


@contextlib.contextmanager
def scripted_broker(answers_to_version_5):
    """It gives these answers to MQTT 5's CONNECT in turn, and confirms every other packet.

    Mosquitto cannot be made to refuse MQTT 5, or to fall silent on one connection.
    """
    answers, texts = iter(answers_to_version_5), []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            # Every packet here is short enough to have a length of one byte.
            while header := self.rfile.read(2):
                body = self.rfile.read(header[1])
                if header[0] == 0x10 and body[6] == 5:
                    answer, then = next(answers)
                    self.wfile.write(answer)
                    if then == "silence":
                        self.rfile.read()
                    if then != "serve":
                        return
                elif header[0] == 0x10:
                    self.wfile.write(b"\x20\2\0\0")
                elif header[0] == 0x32:
                    texts.append(body[body.index(b"{") :].decode())
                    self.wfile.write(b"\x40\2" + body[2 + body[1] :][:2])

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield Broker.at(f"127.0.0.1:{server.server_address[1]}"), texts
        finally:
            server.shutdown()


@pytest.mark.parametrize("answer", [b"\x20\2\0\1", b"\x20\2\0\2", b""])
def test_a_broker_without_mqtt_5_gets_3_1_1(answer):
    warnings = []
    with (
        scripted_broker([(answer, "hang up")]) as (broker, texts),
        mqtt_publisher(broker, warnings.append) as publish,
    ):
        publish('{"node": 1}')
    assert texts == ['{"node": 1}']
    assert "cannot report a refused topic" in "".join(warnings)


def test_a_connection_that_has_died_unnoticed_is_replaced_at_the_end(monkeypatch):
    accepted = b"\x20\3\0\0\0"
    with (
        scripted_broker([(accepted, "silence"), (accepted, "serve")]) as (broker, texts),
        mqtt_publisher(broker, print) as publish,
    ):
        monkeypatch.setattr(mqtt_outlet, "PATIENCE_SECONDS", 2)
        publish('{"node": 1}')
    assert texts == ['{"node": 1}']


def test_a_refusal_is_named_without_the_password(mosquitto):
    for url, cause in [
        (f"mqtt://station:wr0ng@127.0.0.1:{mosquitto.port}", "refuses"),
        (f"mqtts://station:wr0ng@127.0.0.1:{mosquitto.port}", "cannot reach"),
        (f"station:wr0ng@127.0.0.1:{free_port()}", "cannot reach"),
    ]:
        result = station(url)
        assert result.returncode == 1
        assert cause in result.stderr
        assert "wr0ng" not in result.stderr


@pytest.mark.parametrize(
    "url",
    ["", "http://localhost", "localhost:99999", "localhost:0", "localhost/a/#", "localhost/+"],
)
def test_a_bad_url_is_refused(url):
    with pytest.raises(ValueError, match="--mqtt must be"):
        Broker.at(url)
