"""From a message port to ordinary Python code."""

import contextlib
import queue
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pmt
from gnuradio import gr

PORT = pmt.intern("in")


@dataclass(frozen=True)
class Letter:
    """A message, and when it came."""

    message: Any
    arrival: float
    """In seconds of Unix time."""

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


class Inbox(gr.basic_block):
    """Keeps the messages of its port `in` for another thread to take."""

    def __init__(self) -> None:
        super().__init__("inbox", None, None)
        self._letters: queue.SimpleQueue[Letter] = queue.SimpleQueue()
        self.message_port_register_in(PORT)
        self.set_msg_handler(PORT, self._keep)

    def _keep(self, message: Any) -> None:
        self._letters.put(Letter(message, time.time()))

    def take(self, timeout: float = 0) -> Iterator[Letter]:
        """What has come so far, or else what comes first within `timeout` seconds."""
        with contextlib.suppress(queue.Empty):
            for _ in range(max(1, self._letters.qsize())):
                yield self._letters.get(timeout=timeout)

    def take_rest(self) -> Iterator[Letter]:
        """For a flowgraph that has ended: stopping it leaves messages in GNU Radio's own queue."""
        while not self.empty_p(PORT):
            self._keep(self.delete_head_nowait(PORT))
        return self.take()
