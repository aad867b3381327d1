# SPDX-License-Identifier: GPL-3.0-or-later
"""What the modems of every modulation share."""

import threading
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..support.arguments import payload_bytes
from .channel import Samples

try:
    from .. import _modem as native
except ImportError as error:
    raise ImportError(
        "the modem was not built: install the headers of VOLK, FFTW and Boost, and build again"
    ) from error

__all__ = ["BurstReceiver", "BurstTransmitter", "Packet", "native"]


@dataclass(frozen=True)
class Packet:
    """A payload that passed every CRC, and what was measured of its burst."""

    payload: bytes
    sample_offset: int
    """Of the burst's first sample, among all that the receiver was given."""
    snr_db: float
    """Es/N0."""
    frequency_offset: float
    """In Hz; in cycles a sample while the sample rate is 1."""
    list_size: int
    """The largest that a frame needed."""


class BurstTransmitter:
    def __init__(self, transmitter: native.Transmitter | native.GmskTransmitter) -> None:
        self._native = transmitter

    def burst(self, payload: ArrayLike | bytes | bytearray) -> Samples:
        """Takes bytes, or a row of numbers from 0 to 255."""
        return self._native.burst(payload_bytes(payload))


class BurstReceiver:
    def __init__(self, receiver: native.Receiver | native.GmskReceiver, sample_rate: float) -> None:
        self._native, self._rate = receiver, sample_rate
        self._lock = threading.Lock()
        self.failures = 0

    def receive(self, samples: ArrayLike) -> list[Packet]:
        """Takes the next samples of the stream, and returns the packets whose bursts they end."""
        stream = np.asarray(samples)
        if stream.ndim != 1 or (stream.dtype.kind != "c" and stream.size):
            raise ValueError(
                f"the samples are {stream.dtype} of shape {stream.shape}; they must be one row of "
                "complex numbers"
            )
        with self._lock:
            return self._packets(self._native.receive(np.require(stream, np.complex64, ["C", "A"])))

    def _packets(self, bursts: list[native.Reception]) -> list[Packet]:
        self.failures += sum(not burst.payload for burst in bursts)
        return [
            Packet(
                burst.payload,
                max(burst.first_sample, 0),
                burst.snr_db,
                burst.frequency_offset * self._rate,
                burst.list_size,
            )
            for burst in bursts
            if burst.payload
        ]
