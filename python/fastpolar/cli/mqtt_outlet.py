# SPDX-License-Identifier: GPL-3.0-or-later
"""A base station's records, published to an MQTT broker."""

import contextlib
import json
import os
import queue
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote, urlsplit

from .record_outlets import Outlet

PORTS = {"mqtt": 1883, "mqtts": 8883}
DEFAULT_TOPIC = "fastpolar"
PASSWORD_VARIABLE = "FASTPOLAR_MQTT_PASSWORD"
"""Unlike a command line, the environment is hidden from other users."""
PATIENCE_SECONDS = 5.0
LONGEST_PAUSE_SECONDS = 30
QUEUED_RECORDS = 60_000
"""While the broker is away. MQTT numbers its messages with 16 bits."""


@dataclass(frozen=True)
class Broker:
    host: str
    port: int
    has_tls: bool
    topic: str
    user: str | None
    password: str | None = field(repr=False)

    @classmethod
    def at(cls, url: str) -> "Broker":
        """Its refusals leave the URL out, since that may hold a password."""
        form = "--mqtt must be HOST, or mqtt[s]://[USER@]HOST[:PORT][/TOPIC]"
        try:
            parts = urlsplit(url if "://" in url else f"mqtt://{url}")
            port = parts.port
        except ValueError:
            raise ValueError(f"{form}, with a port up to 65535") from None
        if parts.scheme not in PORTS or not parts.hostname or port == 0:
            raise ValueError(form)
        topic = unquote(parts.path).strip("/") or DEFAULT_TOPIC
        if set(url) & set("#?") or set(topic) & set("#+\0"):
            raise ValueError(f"{form}, with no #, + or ? in the topic")
        user, password = (each and unquote(each) for each in (parts.username, parts.password))
        return cls(
            parts.hostname,
            port or PORTS[parts.scheme],
            parts.scheme == "mqtts",
            topic,
            user,
            password or os.environ.get(PASSWORD_VARIABLE),
        )

    def __str__(self) -> str:
        return f"the MQTT broker at {self.host}:{self.port}"

    def topic_of(self, line: str) -> str:
        node = json.loads(line)["node"]
        return f"{self.topic}/{'unknown' if node is None else node}"


class _Publisher:
    """Sends each record at least once. paho's own thread reconnects, and resends."""

    def __init__(self, broker: Broker, warn: Callable[[str], object]) -> None:
        from paho.mqtt import client as paho

        self._paho, self._broker, self._warn = paho, broker, warn
        self._first_answer: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._change = threading.Condition()
        self._unconfirmed = self._dropped = 0
        self._is_open = self._is_away = False
        is_new = hasattr(paho, "CallbackAPIVersion")
        self._client = client = paho.Client(*[paho.CallbackAPIVersion.VERSION2] if is_new else [])
        client.on_connect, client.on_disconnect = self._note_answer, self._note_loss
        client.on_publish = self._note_confirmation
        client.reconnect_delay_set(1, LONGEST_PAUSE_SECONDS)
        if broker.user:
            client.username_pw_set(broker.user, broker.password)
        if broker.has_tls:
            client.tls_set()

    def _note_answer(self, _client: Any, _data: Any, _flags: Any, answer: Any, *_: Any) -> None:
        if not self._is_open:
            self._first_answer.put(answer)
        elif self._is_away and answer == 0:
            self._is_away = False
            self._warn(f"Reached {self._broker} again.")

    def _note_loss(self, *_: Any) -> None:
        if self._is_open and not self._is_away:
            self._is_away = True
            self._warn(f"Lost {self._broker}; records will wait for it.")

    def _note_confirmation(self, *_: Any) -> None:
        with self._change:
            self._unconfirmed -= 1
            self._change.notify()

    def open(self) -> None:
        try:
            self._client.connect(self._broker.host, self._broker.port)
            self._client.loop_start()
            answer = self._first_answer.get(timeout=PATIENCE_SECONDS)
        except (OSError, UnicodeError) as error:
            way = " with TLS" * self._broker.has_tls
            raise OSError(f"cannot reach {self._broker}{way}: {error}") from error
        except queue.Empty:
            raise OSError(f"{self._broker} does not answer; check the port, and mqtts://") from None
        if answer != 0:
            raise OSError(
                f"{self._broker} refuses us ({self._paho.connack_string(answer)}); check the user "
                f"in --mqtt, and the password in {PASSWORD_VARIABLE}"
            )
        self._is_open = True

    def publish(self, line: str) -> None:
        with self._change:
            if self._unconfirmed >= QUEUED_RECORDS:
                self._dropped += 1
                if self._dropped == 1:
                    self._warn(f"Too many records wait for {self._broker}; new ones are dropped.")
                return
            self._unconfirmed += 1
        self._client.publish(self._broker.topic_of(line), line, qos=1)

    @property
    def lost(self) -> int:
        return self._unconfirmed + self._dropped

    def close(self) -> None:
        with self._change:
            # It waits for as long as the broker keeps confirming.
            while self._unconfirmed > 0 and self._change.wait(PATIENCE_SECONDS):
                pass
        self._is_open = False
        self._client.disconnect()
        self._client.loop_stop()


@contextlib.contextmanager
def mqtt_publisher(broker: Broker, warn: Callable[[str], object]) -> Iterator[Outlet]:
    """Each record goes to the topic of its node. Any that never arrive are an error at the end."""
    publisher = _Publisher(broker, warn)
    try:
        publisher.open()
        yield publisher.publish
    finally:
        publisher.close()
        if publisher.lost:
            warn(f"{publisher.lost} records did not reach {broker}.")
    if publisher.lost:
        raise OSError("records were lost; --output FILE keeps a copy of each")
