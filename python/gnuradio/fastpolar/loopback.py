"""The flowgraph of `fastpolar loopback`: numbered packets through a USRP and back."""

import statistics
import time
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from fastpolar.code import PolarCode

from .inbox import Inbox, Letter
from .packets import packet_rx, packet_tx

NUMBER_BYTES = 4
START_SECONDS = 5.0
"""The longest wait for the radio's first samples."""
PATIENCE_SECONDS = 1.0
"""A packet that is not back this long after the last was sent is lost."""
LEAST_GAP_SECONDS = 0.002
UNDERFLOWS = {"underflow", "underflow_in_packet"}


@dataclass(frozen=True)
class Result:
    """Of the packets sent at one gain. SNR, offset and latency are medians, if any came back."""

    tx_gain_db: float
    sent: int
    received: int
    snr_db: float | None
    frequency_offset: float | None
    """In Hz."""
    latency_ms: float | None
    """From a PDU's entry into `packet_tx` to its exit from `packet_rx`."""
    underflows: int
    overflows: int

    @property
    def loss(self) -> float:
        return 1 - self.received / self.sent


class Loopback(gr.top_block):
    """Takes a tuned `uhd.usrp_sink` and `usrp_source`, and the options of `packet_rx`."""

    def __init__(
        self, sink: Any, source: Any, code: PolarCode, modulation: str, sps: int, **options: Any
    ) -> None:
        super().__init__("loopback")
        self.sink = sink
        self.sender = packet_tx(code, modulation, sps)
        self.receiver = packet_rx(
            code, modulation, sps, sample_rate=source.get_samp_rate(), **options
        )
        self.packets = Inbox()
        self.events = Inbox()
        # The source's messages about overflows are rate-limited. Its time tags are not.
        self.time_tags = blocks.tag_debug(gr.sizeof_gr_complex, "", "rx_time")
        self.time_tags.set_display(False)
        self.time_tags.set_save_all(True)
        self.connect(self.sender, sink)
        self.connect(source, self.receiver)
        self.connect(source, self.time_tags)
        self.msg_connect(self.receiver, "out", self.packets, "in")
        self.msg_connect(sink, "async_msgs", self.events, "in")
        self._rng = np.random.default_rng(0)
        self._next_number = 0

    def _await_samples(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        while not self.time_tags.current_tags():
            if time.monotonic() > deadline:
                raise OSError(f"the radio gave no samples in {START_SECONDS:g} seconds")
            time.sleep(0.01)

    def _send(self, size: int) -> bytes:
        number = (self._next_number % 256**NUMBER_BYTES).to_bytes(NUMBER_BYTES, "big")
        payload: bytes = number + self._rng.bytes(size - NUMBER_BYTES)
        self._next_number += 1
        pdu = pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(size, list(payload)))
        self.sender._post(pmt.intern("in"), pdu)
        return payload

    def _underflows(self) -> int:
        key = pmt.intern("event_code")
        codes = (
            pmt.dict_ref(pmt.cdr(each.message), key, pmt.PMT_NIL) for each in self.events.take()
        )
        return sum(
            any(pmt.list_has(code, pmt.intern(name)) for name in UNDERFLOWS) for code in codes
        )

    def measure(self, tx_gain: float, packets: int, size: int) -> Result:
        """Sends packets of `size` bytes, at least 4, half of the time. Start the graph first."""
        self._await_samples()
        self.sink.set_gain(tx_gain, 0)
        time_tags = len(self.time_tags.current_tags())
        air_time = len(self.sender.burst(bytes(size))) / self.sink.get_samp_rate()
        interval = air_time + max(air_time, LEAST_GAP_SECONDS)
        under_way: dict[bytes, float] = {}
        back: list[tuple[float, float, float]] = []

        def note(packet: Letter) -> None:
            if (sent := under_way.pop(packet.payload, None)) is not None:
                offset = packet.number("frequency_offset")
                back.append((packet.number("snr_db"), offset, 1e3 * (packet.arrival - sent)))

        for _ in range(packets):
            now = time.time()
            under_way[self._send(size)] = now
            time.sleep(interval)
            for packet in self.packets.take():
                note(packet)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while under_way and time.monotonic() < deadline:
            for packet in self.packets.take(timeout=0.05):
                note(packet)
        snr_db, offset, latency = [
            statistics.median(column) for column in zip(*back, strict=True)
        ] or [None] * 3
        return Result(
            tx_gain_db=self.sink.get_gain(0),
            sent=packets,
            received=len(back),
            snr_db=snr_db,
            frequency_offset=offset,
            latency_ms=latency,
            underflows=self._underflows(),
            overflows=len(self.time_tags.current_tags()) - time_tags,
        )
