# SPDX-License-Identifier: GPL-3.0-or-later
"""Watches a link whose two ends are in one flowgraph."""

import collections
import textwrap
import threading
import time
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from fastpolar.codes.polar_code import PolarCode
from fastpolar.modem.setting_names import GRC_FIELDS
from fastpolar.modem.sought import Sought
from fastpolar.modem.survey import Survey

RECENT_PACKETS = 50
PATIENCE_SECONDS = 1.0
"""A packet that is not back after this long is lost."""
TELLING_LOSSES = 10
"""After this many in a row, the samples are surveyed."""
SURVEY_SECONDS = 5.0


class link_monitor(gr.sync_block):
    """Compares the PDUs at its ports `sent` and `received`, and says why if none comes back.

    Its stream input takes the receiver's samples. The arguments are those of `packet_rx`, and
    its advice calls them by the names of their fields in GNU Radio Companion.
    """

    def __init__(
        self,
        code: PolarCode,
        modulation: str = "bpsk",
        sps: float = 4,
        *,
        sample_rate: float = 1.0,
        max_offset: float | None = None,
    ) -> None:
        super().__init__("link_monitor", [np.complex64], None)
        self._sought = Sought(code, modulation, sps, sample_rate, max_offset, names=GRC_FIELDS)
        self._survey: Survey | None = Survey(self._sought)
        self._cause, self._surveyed = "", -SURVEY_SECONDS
        self._lock = threading.Lock()
        self._under_way: collections.deque[tuple[bytes, float]] = collections.deque()
        self._are_lost: collections.deque[bool] = collections.deque(maxlen=RECENT_PACKETS)
        for port, handler in ("sent", self._note_sent), ("received", self._note_received):
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        if survey := self._survey:
            survey.add(inputs[0])
        return len(inputs[0])

    @staticmethod
    def _payload(pdu: Any) -> bytes | None:
        is_bytes = pmt.is_pair(pdu) and pmt.is_u8vector(pmt.cdr(pdu))
        return bytes(pmt.u8vector_elements(pmt.cdr(pdu))) if is_bytes else None

    def _note_sent(self, pdu: Any) -> None:
        if (payload := self._payload(pdu)) is not None:
            with self._lock:
                self._under_way.append((payload, time.monotonic()))
            self._give_up_on_late()

    def _note_received(self, pdu: Any) -> None:
        payload = self._payload(pdu)
        with self._lock:
            if not any(payload == sent for sent, _ in self._under_way):
                return
            # Packets keep their order, so those that were sent before this one are lost.
            while self._under_way.popleft()[0] != payload:
                self._are_lost.append(True)
            self._are_lost.append(False)
            self._survey = None

    def _give_up_on_late(self) -> None:
        with self._lock:
            while self._under_way and time.monotonic() > self._under_way[0][1] + PATIENCE_SECONDS:
                self._under_way.popleft()
                self._are_lost.append(True)
                self._survey = self._survey or Survey(self._sought)

    def summary(self) -> str:
        """The share of the last 50 packets that were lost, or why none comes back."""
        self._give_up_on_late()
        with self._lock:
            are_lost, survey = list(self._are_lost), self._survey
        if not are_lost:
            return "Waiting for packets"
        if survey is None or sum(are_lost[-TELLING_LOSSES:]) < TELLING_LOSSES:
            return f"{np.mean(are_lost):.0%} of the last {len(are_lost)} packets were lost"
        if time.monotonic() > self._surveyed + SURVEY_SECONDS:
            self._survey = Survey(self._sought)
            self._cause, self._surveyed = survey.describe(), time.monotonic()
        # A QT GUI Label hides a line that is too long for it.
        return textwrap.fill(f"No packet comes back: {self._cause}", 90)
