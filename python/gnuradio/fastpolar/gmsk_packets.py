# SPDX-License-Identifier: GPL-3.0-or-later
"""The bursts of sensor nodes that have an FSK radio chip: bytes to samples, and back."""

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpolar.modem.gmsk import LIST_SIZE, decoder_options, search_reach
from fastpolar.modem.settings import checked_padding, samples_a_bit
from fastpolar.support.arguments import payload_bytes, whole_number

from . import _blocks, _radio

__all__ = ["gmsk_packet_rx", "gmsk_packet_tx"]


class gmsk_packet_tx(_radio.gmsk_packet_tx):
    """Sends each PDU of 1 to 112 bytes, from port `in`, as a sensor node would.

    It has the tags of `packet_tx`. Each burst ends in enough silence to bring it out of a receiver.

    Args:
        bit_rate: Bits a second on the air.
        sample_rate: Any rate from twice the bit rate up.
        max_queue_bytes: As in `packet_tx`.
        pad_to: As in `packet_tx`.
    """

    def __init__(
        self,
        bit_rate: float,
        sample_rate: float,
        *,
        max_queue_bytes: int = _blocks.default_max_queue_bytes,
        pad_to: int = 0,
    ) -> None:
        samples_a_bit(bit_rate, sample_rate)
        limit = whole_number("max_queue_bytes", max_queue_bytes, 0, sys.maxsize)
        super().__init__(float(bit_rate), float(sample_rate), limit, checked_padding(pad_to))

    def burst(self, payload: ArrayLike | bytes | bytearray) -> NDArray[np.complex64]:
        """The samples that `payload` would be sent as. It needs no running flowgraph."""
        return np.frombuffer(self._burst(payload_bytes(payload)), np.complex64)


class gmsk_packet_rx(_radio.gmsk_packet_rx):
    """Finds sensor nodes' bursts anywhere in the band, several at once, and decodes them.

    It has the ports and the metadata of `packet_rx`, and needs no tuning, AGC or threshold.

    Args:
        bit_rate: The nodes'.
        sample_rate: Any rate from twice the bit rate up.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        max_offset: The largest carrier offset to search for, in Hz. By default it is 40% of the
            sample rate, but at most 2 MHz.
        **options: Those of `Decoder`.
    """

    def __init__(
        self,
        bit_rate: float,
        sample_rate: float,
        list_size: int = LIST_SIZE,
        *,
        max_offset: float | None = None,
        **options: Any,
    ) -> None:
        samples_a_bit(bit_rate, sample_rate)
        rate = float(sample_rate)
        reach = search_reach(max_offset, rate)
        super().__init__(float(bit_rate), rate, decoder_options(list_size, **options), reach)
