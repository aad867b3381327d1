# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of `fastpolar loopback`: numbered packets through a USRP and back."""

import math
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from fastpolar.codes.polar_code import PolarCode
from fastpolar.modem.sought import Sought
from fastpolar.modem.survey import Survey

from ..gmsk_packets import gmsk_packet_tx
from ..packets import packet_tx
from ..sources import watchdog
from ..sources.radios import uhd_ends
from .base_station import receiver_for
from .inbox import Inbox

NUMBER_BYTES = 4
PATIENCE_SECONDS = 1.0
"""A packet is lost if it is not back this long after the last was sent, on the radio's clock."""
LEAST_GAP_SECONDS = 0.002
UNDERFLOWS = {"underflow", "underflow_in_packet"}
REPORT_SECONDS = 0.25
"""The USRP Sink naps for 0.1 s between its polls for underflows."""
PROBE_PACKETS = 4
PROBE_PATIENCE_SECONDS = 0.3
GOOD_SNR_DB = 12.0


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


class _Tap(gr.sync_block):
    """Gives its samples to a survey, while it has one."""

    def __init__(self) -> None:
        super().__init__("tap", [np.complex64], None)
        self.survey: Survey | None = None

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        if survey := self.survey:
            survey.add(inputs[0])
        return len(inputs[0])


class Loopback(gr.top_block):
    """Takes a tuned `uhd.usrp_sink` and `usrp_source`, and the options of `packet_rx`.

    With no code it sends GMSK, and takes the options of `gmsk_packet_rx`.
    """

    def __init__(
        self,
        sink: Any,
        source: Any,
        code: PolarCode | None,
        modulation: str = "bpsk",
        sps: int = 4,
        **options: Any,
    ) -> None:
        super().__init__("loopback")
        self.sink, self.source = sink, source
        rate = source.get_samp_rate()
        self.sender: packet_tx | gmsk_packet_tx
        if code is None:
            self.sender = gmsk_packet_tx(options["bit_rate"], sink.get_samp_rate())
        else:
            self.sender = packet_tx(code, modulation, sps)
            options |= {"modulation": modulation, "sps": max(sps * rate / sink.get_samp_rate(), 2)}
        self.receiver = receiver_for(code, sample_rate=rate, **options)
        self._sought = Sought.by_receiver(code, sample_rate=rate, **options)
        self._tap = _Tap()
        self.packets = Inbox()
        self.events = Inbox()
        # The source's messages about overflows are rate-limited. Its time tags are not.
        self.time_tags = blocks.tag_debug(gr.sizeof_gr_complex, "", "rx_time")
        self.time_tags.set_display(False)
        self.time_tags.set_save_all(True)
        self.connect(self.sender, sink)
        self.connect(source, self.receiver)
        self.connect(source, self.time_tags)
        self.connect(source, self._tap)
        self.msg_connect(self.receiver, "out", self.packets, "in")
        self.msg_connect(sink, "async_msgs", self.events, "in")
        self._rng = np.random.default_rng(0)
        self._next_number = 0
        self._samples_sent = 0
        self._listening = watchdog.Watchdog()

    def _heard(self) -> int:
        samples: int = self.time_tags.nitems_read(0)
        self._listening.check(samples)
        return samples

    def _await(self, seconds: float, is_done: Callable[[], bool] = lambda: False) -> None:
        """Until the radio has taken every burst, and then for this long on the radio's clock."""
        sending = watchdog.Watchdog()
        while (taken := self.sink.nitems_read(0)) < self._samples_sent:
            self._heard()
            sending.check(taken, "the radio does not take the samples to send")
            time.sleep(0.0005)
        end = self._heard() + seconds * self.source.get_samp_rate()
        while not is_done() and self._heard() <= end:
            time.sleep(0.0005)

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

    def measure(
        self, tx_gain: float, packets: int, size: int, patience: float = PATIENCE_SECONDS
    ) -> Result:
        """Sends packets of `size` bytes, at least 4, half of the time. Start the graph first."""
        self._await(0)
        self.sink.set_gain(tx_gain, 0)
        time_tags = len(self.time_tags.current_tags())
        burst_samples = len(self.sender.burst(bytes(size)))
        air_time = burst_samples / self.sink.get_samp_rate()
        under_way: dict[bytes, float] = {}
        back: list[tuple[float, float, float]] = []

        def are_all_back() -> bool:
            for packet in self.packets.take():
                if (sent := under_way.pop(packet.payload, None)) is not None:
                    offset = packet.number("frequency_offset")
                    back.append((packet.number("snr_db"), offset, 1e3 * (packet.arrival - sent)))
            return not under_way

        underflows = 0
        for _ in range(packets):
            now = time.time()
            under_way[self._send(size)] = now
            self._samples_sent += burst_samples
            self._await(air_time + max(air_time, LEAST_GAP_SECONDS))
            are_all_back()
            # A USRP also reports each burst's end, which would crowd these out of the inbox.
            underflows += self._underflows()
        reported = time.monotonic() + REPORT_SECONDS
        self._await(patience, are_all_back)
        time.sleep(max(0, reported - time.monotonic()))
        # On a busy host, a packet may be decoded long before it reaches the inbox.
        while not are_all_back() and self.packets.removed < self.receiver.packets():
            self._await(0)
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
            underflows=underflows + self._underflows(),
            overflows=len(self.time_tags.current_tags()) - time_tags,
        )

    def diagnosis(self, size: int) -> str:
        """Sends a few more packets at the present gains, and says what arrives."""
        self._tap.survey = survey = Survey(self._sought)
        self.measure(self.sink.get_gain(0), PROBE_PACKETS, size, PROBE_PATIENCE_SECONDS)
        self._tap.survey = None
        return survey.describe()

    def find_gains(self, size: int, step: float, raises_tx: bool, raises_rx: bool) -> float:
        """Raises the gains from where they are until the link is good, or gets no better.

        It leaves the receiver at the best gain, and returns the transmitter's.
        """
        tried = []
        for tx_gain, rx_gain in self._rising_gains(step, raises_tx, raises_rx):
            self.source.set_gain(rx_gain, 0)
            probe = self.measure(tx_gain, PROBE_PACKETS, size, PROBE_PATIENCE_SECONDS)
            snr_db = probe.snr_db if probe.snr_db is not None and probe.loss < 0.5 else -math.inf
            tried.append((snr_db, tx_gain, rx_gain))
            if snr_db >= GOOD_SNR_DB or snr_db < max(tried)[0] - 1:
                break
        _, tx_gain, rx_gain = max(tried)
        self.source.set_gain(rx_gain, 0)
        return tx_gain

    def _rising_gains(
        self, step: float, raises_tx: bool, raises_rx: bool
    ) -> Iterator[tuple[float, float]]:
        """The receiver's stops in the middle of its range, where its noise is near the least."""
        tx_gain, rx_gain = self.sink.get_gain(0), self.source.get_gain(0)
        last_tx = self.sink.get_gain_range(0).stop() if raises_tx else tx_gain
        last_rx = statistics.mean(uhd_ends(self.source.get_gain_range(0))) if raises_rx else rx_gain
        yield tx_gain, rx_gain
        while tx_gain < last_tx or rx_gain < last_rx:
            tx_gain, rx_gain = min(tx_gain + step, last_tx), min(rx_gain + step, last_rx)
            yield tx_gain, rx_gain
