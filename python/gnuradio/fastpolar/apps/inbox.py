# SPDX-License-Identifier: GPL-3.0-or-later
"""From a message port to ordinary Python code."""

import contextlib
import queue
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import pmt
from gnuradio import gr

from .outages import Outages

PORT = pmt.intern("in")
MOST_LETTERS = 1 << 14


@dataclass(frozen=True)
class Letter:
    """A message, and when it came."""

    message: Any
    arrival: float
    """In seconds of Unix time."""
    outages: Outages = field(default_factory=Outages)
    """For a base station's packet, the station's outages up to the packet's start."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (pmt.serialize_str(self.message), self.arrival, self.outages)

    @property
    def payload(self) -> bytes:
        """A PDU's bytes."""
        return bytes(pmt.u8vector_elements(pmt.cdr(self.message)))

    def number(self, key: str) -> float:
        """An entry of a PDU's metadata."""
        entry = pmt.dict_ref(pmt.car(self.message), pmt.intern(key), pmt.PMT_NIL)
        # pmt.to_python() would take longer than the packet took to decode.
        value: float = pmt.to_double(entry) if pmt.is_real(entry) else pmt.to_uint64(entry)
        return value

    def with_number(self, key: str, value: float) -> "Letter":
        """A copy of a PDU, with this entry in its metadata."""
        metadata = pmt.dict_add(pmt.car(self.message), pmt.intern(key), pmt.from_double(value))
        return replace(self, message=pmt.cons(metadata, pmt.cdr(self.message)))


def _unpickled(message: bytes, *rest: Any) -> Letter:
    return Letter(pmt.deserialize_str(message), *rest)


class Inbox(gr.basic_block):
    """Keeps the messages of its port `in` for another thread to take, or the newest 16384."""

    def __init__(self) -> None:
        super().__init__("inbox", None, None)
        # SimpleQueue.get never returns if a signal's handler ends after its timeout.
        self._letters: queue.Queue[Letter] = queue.Queue()
        self._taken = 0
        self.dropped = 0
        self.message_port_register_in(PORT)
        self.set_msg_handler(PORT, self._keep)

    def _keep(self, message: Any) -> None:
        self._letters.put(Letter(message, time.time()))
        if self._letters.qsize() > MOST_LETTERS:
            self._letters.get()
            self.dropped += 1

    @property
    def removed(self) -> int:
        """Letters that were taken or dropped."""
        return self._taken + self.dropped

    def take(self, timeout: float = 0) -> Iterator[Letter]:
        """What has come so far, or else what comes first within `timeout` seconds."""
        with contextlib.suppress(queue.Empty):
            for _ in range(max(1, self._letters.qsize())):
                letter = self._letters.get(timeout=timeout)
                self._taken += 1
                yield letter

    def take_rest(self) -> Iterator[Letter]:
        """For a flowgraph that has ended: stopping it leaves messages in GNU Radio's own queue."""
        while not self.empty_p(PORT):
            self._keep(self.delete_head_nowait(PORT))
        return self.take()
