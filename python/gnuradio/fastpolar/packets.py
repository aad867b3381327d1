# SPDX-License-Identifier: GPL-3.0-or-later
"""Bytes to bursts of samples, and back."""

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpolar.codes.polar_code import PolarCode, native_code
from fastpolar.modem.settings import (
    MAX_SPS,
    checked_offset,
    checked_padding,
    checked_rate,
    received_waveform,
    waveform,
)
from fastpolar.options import native_options
from fastpolar.options.modulations import MODULATIONS
from fastpolar.support.arguments import payload_bytes, whole_number

from . import _blocks, _radio

__all__ = ["MAX_SPS", "MODULATIONS", "checked_rate", "packet_rx", "packet_tx"]


class packet_tx(_radio.packet_tx):
    """Sends each PDU of 1 to 1500 bytes, from port `in`, as a burst of complex samples.

    A burst's first sample has the tags `tx_sob`, `packet_len` and one for each entry of the PDU's
    metadata, such as `tx_time`; its last has `tx_eob`. Nothing comes out between bursts.

    Args:
        code: The code of the payload, which spans as many frames as it needs.
        modulation: Its name, such as "qpsk".
        sps: Samples a symbol, from 2 to 256.
        max_queue_bytes: The oldest PDUs are dropped once about this much waits; 0 never drops.
        pad_to: Silence fills each burst up to a multiple of this many samples, for a radio that
            sends only whole buffers; 0 adds none.
    """

    def __init__(
        self,
        code: PolarCode,
        modulation: str = "bpsk",
        sps: int = 4,
        *,
        max_queue_bytes: int = _blocks.default_max_queue_bytes,
        pad_to: int = 0,
    ) -> None:
        limit = whole_number("max_queue_bytes", max_queue_bytes, 0, sys.maxsize)
        pad_to = checked_padding(pad_to)
        super().__init__(native_code(code), *waveform(modulation, sps), limit, pad_to)

    def burst(self, payload: ArrayLike | bytes | bytearray) -> NDArray[np.complex64]:
        """The samples that `payload` would be sent as. It needs no running flowgraph."""
        return np.frombuffer(self._burst(payload_bytes(payload)), np.complex64)


class packet_rx(_radio.packet_rx):
    """Finds the bursts of `packet_tx` at any gain, and puts the packets that pass on port `out`.

    A packet's metadata has `snr_db` (Es/N0), `frequency_offset`, `list_size`, `time` and
    `sample_offset` (both of the burst's first sample), and the tags that lay on the burst. Port
    `symbols` gives a PDU of complex symbols for each burst, for a constellation display.

    Args:
        code: The transmitter's code.
        modulation: The transmitter's.
        sps: Samples a symbol, any number from 2 to 4096. The transmitter may use another.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        sample_rate: Puts `time` in seconds and `frequency_offset` in Hz. An `rx_rate` tag
            overrides it.
        max_offset: The largest carrier offset to search for, in Hz; in cycles a sample while
            `sample_rate` is 1. The search always reaches 4% of the symbol rate.
        **options: Those of `Decoder`. `positive` changes nothing here, since the receiver makes its
            own soft values.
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
        super().__init__(
            native_code(code),
            *received_waveform(modulation, sps),
            native_options(code, list_size, **options),
            checked_rate(sample_rate),
            checked_offset(max_offset, float(sample_rate)),
        )
