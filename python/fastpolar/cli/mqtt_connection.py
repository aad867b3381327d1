# SPDX-License-Identifier: GPL-3.0-or-later
"""One connection to an MQTT broker, through paho 1.6 or paho 2."""

import time
from collections.abc import Callable
from typing import Any

from paho.mqtt import client as paho

POLL_SECONDS = 0.05
MOST_IN_FLIGHT = 20
FIRST_FAILURE_CODE = 0x80
"""In MQTT 5, the reason codes below this one mean success."""
UNSUPPORTED_VERSION = 0x84


class _Paho1Client(paho.Client):  # type: ignore[misc]
    """Gives `on_publish` the reason code, as paho 2 does. Debian 12's paho 1.6 discards it."""

    on_publish: Callable[..., None]

    def _do_on_publish(self, number: int) -> Any:
        from paho.mqtt.reasoncodes import ReasonCodes

        packet, report = self._in_packet["packet"], self.on_publish
        reason = ReasonCodes(paho.PUBACK >> 4, identifier=packet[2] if len(packet) > 2 else 0)
        self.on_publish = lambda *arguments: report(*arguments, reason)
        try:
            return super()._do_on_publish(number)
        finally:
            self.on_publish = report


class Connection:
    """Publishes with QoS 1. It does not reconnect, and only one thread may use it.

    Args:
        is_version_5: Whether to speak MQTT 5, or else 3.1.1.
        on_answer: Takes the topic of each message that the broker has answered, and the reason
            for its refusal, or None if the broker accepted it.
    """

    def __init__(self, is_version_5: bool, on_answer: Callable[[str, str | None], None]) -> None:
        self.is_version_5 = is_version_5
        self._on_answer = on_answer
        protocol = paho.MQTTv5 if is_version_5 else paho.MQTTv311
        if hasattr(paho, "CallbackAPIVersion"):
            self._client = paho.Client(paho.CallbackAPIVersion.VERSION2, protocol=protocol)
        else:
            self._client = _Paho1Client(protocol=protocol)
        self._client.on_connect, self._client.on_publish = self._note_connack, self._note_puback
        self._connack: Any = None
        self._most_in_flight = MOST_IN_FLIGHT
        self._last_progress = time.monotonic()
        self.in_flight: dict[int, tuple[str, str]] = {}
        """The topic and the text of each message that the broker has not answered, oldest first."""

    def _note_connack(
        self, _client: Any, _data: Any, _flags: Any, reason: Any, properties: Any = None
    ) -> None:
        self._connack = reason
        # An MQTT 5 broker disconnects a client that exceeds its limit, and paho ignores the limit.
        limit = getattr(properties, "ReceiveMaximum", MOST_IN_FLIGHT)
        self._most_in_flight = min(limit, MOST_IN_FLIGHT)

    def _note_puback(self, _client: Any, _data: Any, number: int, reason: Any, *_: Any) -> None:
        topic, _text = self.in_flight.pop(number)
        self._last_progress = time.monotonic()
        self._on_answer(topic, str(reason) if reason.value >= FIRST_FAILURE_CODE else None)

    def open(
        self, host: str, port: int, has_tls: bool, login: tuple[str, str | None] | None
    ) -> None:
        if login:
            self._client.username_pw_set(*login)
        if has_tls:
            self._client.tls_set()
        self._client.connect(host, port)

    def is_accepted(self, patience: float) -> bool:
        """Waits for the broker's answer. It is false if the broker lacks this version of MQTT.

        A refusal for any other reason raises `PermissionError`, and silence `TimeoutError`.
        """
        deadline = time.monotonic() + patience
        while self._connack is None and self.poll():
            if time.monotonic() > deadline:
                raise TimeoutError
        # Some older brokers just hang up on a version that they do not know.
        if self._connack is None or self._connack == UNSUPPORTED_VERSION:
            return False
        if self._connack != 0:
            is_number = isinstance(self._connack, int)
            raise PermissionError(
                paho.connack_string(self._connack) if is_number else self._connack
            )
        return True

    @property
    def has_room(self) -> bool:
        return len(self.in_flight) < self._most_in_flight

    @property
    def silent_seconds(self) -> float:
        """For how long the broker has owed an answer."""
        return time.monotonic() - self._last_progress if self.in_flight else 0

    def publish(self, topic: str, text: str) -> None:
        if not self.in_flight:
            self._last_progress = time.monotonic()
        self.in_flight[self._client.publish(topic, text, qos=1).mid] = topic, text

    def poll(self) -> bool:
        """Sends and receives for a moment, and returns whether the connection still stands."""
        try:
            return bool(self._client.loop(POLL_SECONDS) == paho.MQTT_ERR_SUCCESS)
        except Exception:
            # paho raises errors of many types on a packet that it cannot parse.
            return False

    def close(self) -> None:
        self._client.disconnect()
        if socket := self._client.socket():
            socket.close()
