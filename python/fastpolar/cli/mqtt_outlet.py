# SPDX-License-Identifier: GPL-3.0-or-later
"""A base station's records, published to an MQTT broker."""

import collections
import contextlib
import json
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from .record_outlets import Outlet

if TYPE_CHECKING:
    from .mqtt_connection import Connection

PORTS = {"mqtt": 1883, "mqtts": 8883}
DEFAULT_TOPIC = "fastpolar"
PASSWORD_VARIABLE = "FASTPOLAR_MQTT_PASSWORD"
"""Unlike a command line, the environment is hidden from other users."""
PATIENCE_SECONDS = 5.0
LONGEST_PAUSE_SECONDS = 30
"""The pause between attempts to reach the broker doubles from 1 s up to this."""
LAST_PAUSE_SECONDS = 0.2
"""This is the pause once the station is stopping."""
QUEUED_RECORDS = 60_000
"""So many records may wait in memory while the broker is away."""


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
    """Sends each record at least once, from a thread that connects again whenever it must."""

    def __init__(self, broker: Broker, warn: Callable[[str], object]) -> None:
        self._broker, self._warn = broker, warn
        self._waiting: collections.deque[tuple[str, str]] = collections.deque()
        self._taken = self._answered = self._refused = self._dropped = 0
        self._warned: set[str] = set()
        self._is_closing, self._is_closed = threading.Event(), threading.Event()
        self._opened: futures.Future[None] = futures.Future()
        # As a daemon, it cannot keep the command alive while it hangs in a connection.
        self._thread = threading.Thread(target=self._run, daemon=True)

    def _warn_once(self, cause: str, text: str) -> None:
        if cause not in self._warned:
            self._warned.add(cause)
            self._warn(text)

    def _note_answer(self, topic: str, refusal: str | None) -> None:
        if refusal:
            self._refused += 1
            self._warn_once(
                refusal,
                f"Records are being lost: {self._broker} refuses the topic {topic!r} ({refusal}). "
                "Check its access list, and the user and the topic in --mqtt.",
            )
        self._answered += 1

    def _silence(self) -> OSError:
        return OSError(f"{self._broker} does not answer; check the port, and mqtts://")

    def _connect(self, is_version_5: bool) -> "Connection | None":
        """Returns None if the broker lacks this version of MQTT."""
        from .mqtt_connection import Connection

        broker, connection = self._broker, Connection(is_version_5, self._note_answer)
        login = (broker.user, broker.password) if broker.user else None
        try:
            connection.open(broker.host, broker.port, broker.has_tls, login)
        except (OSError, UnicodeError) as error:
            raise OSError(
                f"cannot reach {broker}{' with TLS' * broker.has_tls}: {error}"
            ) from error
        is_accepted = False
        try:
            is_accepted = connection.is_accepted(PATIENCE_SECONDS)
        except TimeoutError:
            raise self._silence() from None
        except PermissionError as error:
            raise PermissionError(
                f"{broker} refuses us ({error}); check the user in --mqtt, and the password in "
                f"{PASSWORD_VARIABLE}"
            ) from None
        finally:
            if not is_accepted:
                connection.close()
        return connection if is_accepted else None

    def _first_connection(self) -> "Connection":
        if connection := self._connect(is_version_5=True):
            return connection
        if connection := self._connect(is_version_5=False):
            self._warn(f"Using MQTT 3.1.1, in which {self._broker} cannot report a refused topic.")
            return connection
        raise self._silence()

    def _next_connection(self, is_version_5: bool) -> "Connection | None":
        """Tries until the broker is back. Returns None if the publisher is closed before that."""
        pause = 1
        while not self._is_closed.is_set():
            if self._is_closing.wait(pause):
                time.sleep(LAST_PAUSE_SECONDS)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
            try:
                if connection := self._connect(is_version_5):
                    self._warn(f"Reached {self._broker} again.")
                    return connection
            except PermissionError as error:
                self._warn_once(str(error), f"Records still wait: {error}.")
            except OSError:
                pass
        return None

    def _send_through(self, connection: "Connection") -> None:
        """Returns when the connection is lost, or when the publisher is closed."""
        while not self._is_closed.is_set() and connection.poll():
            # A broker whose machine has restarted may never answer on the old connection.
            if self._is_closing.is_set() and connection.silent_seconds > PATIENCE_SECONDS:
                break
            while self._waiting and connection.has_room:
                connection.publish(*self._waiting.popleft())
        self._waiting.extendleft(reversed(connection.in_flight.values()))
        connection.close()

    def _run(self) -> None:
        try:
            connection: Connection | None = self._first_connection()
        except Exception as error:
            self._opened.set_exception(error)
            return
        self._opened.set_result(None)
        while connection:
            self._send_through(connection)
            if not self._is_closed.is_set():
                self._warn(f"Lost {self._broker}; records will wait for it.")
            connection = self._next_connection(connection.is_version_5)

    def open(self) -> None:
        if self._broker.password and not self._broker.user:
            self._warn("The MQTT password is not used without a user: give --mqtt USER@HOST.")
        self._thread.start()
        # paho itself would wait a minute for a TLS handshake.
        if not futures.wait([self._opened], 2 * PATIENCE_SECONDS).done:
            raise self._silence()
        self._opened.result()

    def publish(self, line: str) -> None:
        if self._taken - self._answered >= QUEUED_RECORDS:
            self._dropped += 1
            text = f"Too many records wait for {self._broker}; new ones are dropped."
            self._warn_once("too many", text)
            return
        self._taken += 1
        self._waiting.append((self._broker.topic_of(line), line))

    @property
    def lost(self) -> int:
        return self._taken - self._answered + self._refused + self._dropped

    def close(self) -> None:
        """Tries the broker at once if it was away, and waits for as long as it keeps answering."""
        self._is_closing.set()
        # The extra half leaves time for a new connection in place of one that stays silent.
        patience = 1.5 * PATIENCE_SECONDS
        answered, deadline = self._answered, time.monotonic() + patience
        while self._answered < self._taken and time.monotonic() < deadline:
            time.sleep(0.01)
            if self._answered > answered:
                answered, deadline = self._answered, time.monotonic() + patience
        self._is_closed.set()
        self._thread.join(timeout=1)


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
