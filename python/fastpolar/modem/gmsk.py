# SPDX-License-Identifier: GPL-3.0-or-later
"""The modem of `gmsk_packet_tx` and `gmsk_packet_rx`."""

from typing import Any

from .. import _core
from ..gmsk.format import size_for
from ..options import native_options
from .settings import checked_offset, checked_padding, checked_rate, samples_a_bit
from .stream import BurstReceiver, BurstTransmitter, Packet, native

LIST_SIZE = 32


def search_reach(max_offset: float | None, sample_rate: float) -> float:
    """The largest carrier offset to search for, in Hz. None and 0 give the default."""
    return checked_offset(max_offset, sample_rate) or native.default_gmsk_reach(sample_rate)


def decoder_options(list_size: int, **options: Any) -> _core.DecoderOptions:
    """They serve the codes of every size. Only that of the 64-byte FIFO can be unrolled."""
    return native_options(size_for(20).code, list_size, **options)


class GmskTransmitter(BurstTransmitter):
    """Turns payloads of 1 to 112 bytes into the bursts that a sensor node would send.

    Args:
        bit_rate: Bits a second on the air.
        sample_rate: Any rate from twice the bit rate up.
        pad_to: Silence fills each burst up to a multiple of this many samples; 0 adds none.
    """

    def __init__(self, bit_rate: float, sample_rate: float, *, pad_to: int = 0) -> None:
        sps = samples_a_bit(bit_rate, sample_rate)
        super().__init__(native.GmskTransmitter(sps, checked_padding(pad_to)))


class GmskReceiver(BurstReceiver):
    """Finds and decodes sensor nodes' bursts anywhere in a band, several at once, at any gain.

    Args:
        bit_rate: The nodes'.
        sample_rate: Any rate from twice the bit rate up.
        list_size: A power of two from 1 to 1024; 1 is Fast-SSC.
        max_offset: The largest carrier offset to search for, in Hz. By default it is 40% of the
            sample rate, but at most 2 MHz.
        **options: Those of `Decoder`.

    Attributes:
        failures: Bursts that were found but gave no packet. Images and noise are left out.
    """

    _native: native.GmskReceiver

    def __init__(
        self,
        bit_rate: float,
        sample_rate: float,
        list_size: int = LIST_SIZE,
        *,
        max_offset: float | None = None,
        **options: Any,
    ) -> None:
        sps, rate = samples_a_bit(bit_rate, sample_rate), checked_rate(sample_rate)
        reach = search_reach(max_offset, rate) / rate
        super().__init__(
            native.GmskReceiver(sps, reach, decoder_options(list_size, **options)), rate
        )

    def finish(self) -> list[Packet]:
        """Ends the stream, and returns the packets that were still waiting for samples."""
        with self._lock:
            return self._packets(self._native.finish())
