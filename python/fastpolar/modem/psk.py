# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem of `packet_tx` and `packet_rx`."""

import threading
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..codes.polar_code import PolarCode, native_code
from ..options import native_options
from .channel import Samples
from .settings import (
    checked_offset,
    checked_padding,
    checked_rate,
    payload_bytes,
    received_waveform,
    waveform,
)

try:
    from .. import _modem
except ImportError as error:
    raise ImportError(
        "the modem was not built: install the headers of VOLK, FFTW and Boost, and build again"
    ) from error


class Transmitter:
    """Turns payloads of 1 to 1500 bytes into bursts.

    Args:
        code: The code of the payload, which spans as many frames as it needs.
        modulation: Its name, such as "qpsk".
        sps: Samples a symbol, from 2 to 256.
        pad_to: Silence fills each burst up to a multiple of this many samples; 0 adds none.
    """

    def __init__(
        self, code: PolarCode, modulation: str = "bpsk", sps: int = 4, *, pad_to: int = 0
    ) -> None:
        self._native = _modem.Transmitter(
            native_code(code), *waveform(modulation, sps), checked_padding(pad_to)
        )

    def burst(self, payload: ArrayLike | bytes | bytearray) -> Samples:
        """Takes bytes, or a row of numbers from 0 to 255."""
        return self._native.burst(payload_bytes(payload))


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


class Receiver:
    """Finds and decodes bursts in a stream of complex samples, at any gain.

    Args:
        code: The transmitter's code.
        modulation: The transmitter's.
        sps: Samples a symbol, any number from 2 to 4096. The transmitter may use another.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        sample_rate: Puts frequencies in Hz.
        max_offset: The largest carrier offset to search for. The search always reaches 4% of the
            symbol rate.
        **options: Those of `Decoder`.

    Attributes:
        failures: Bursts whose header was decoded and whose payload was not.
    """

    def __init__(
        self,
        code: PolarCode,
        modulation: str = "bpsk",
        sps: float = 4,
        list_size: int = 8,
        *,
        sample_rate: float = 1.0,
        max_offset: float | None = None,
        **options: Any,
    ) -> None:
        self._rate = checked_rate(sample_rate)
        self._native = _modem.Receiver(
            native_code(code),
            *received_waveform(modulation, sps),
            native_options(code, list_size, **options),
            checked_offset(max_offset, self._rate) / self._rate,
        )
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
            bursts = self._native.receive(np.require(stream, np.complex64, ["C", "A"]))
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
