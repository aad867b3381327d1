# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem of `packet_tx` and `packet_rx`."""

from typing import Any

from ..codes.polar_code import PolarCode, native_code
from ..options import native_options
from .settings import checked_offset, checked_padding, checked_rate, received_waveform, waveform
from .stream import BurstReceiver, BurstTransmitter, native


class Transmitter(BurstTransmitter):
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
        super().__init__(
            native.Transmitter(
                native_code(code), *waveform(modulation, sps), checked_padding(pad_to)
            )
        )


class Receiver(BurstReceiver):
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
        failures: Bursts that were found but gave no packet. Images and noise are left out.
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
        rate = checked_rate(sample_rate)
        receiver = native.Receiver(
            native_code(code),
            *received_waveform(modulation, sps),
            native_options(code, list_size, **options),
            checked_offset(max_offset, rate) / rate,
        )
        super().__init__(receiver, rate)
