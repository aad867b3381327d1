"""Bytes to bursts of samples, and back."""

import math
import numbers
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fastpolar.arguments import one_of, whole_number
from fastpolar.code import PolarCode, native_code
from fastpolar.options import native_options
from fastpolar.recipe import whole_numbers

from . import _blocks, _radio

MAX_SPS = 256
MAX_PAD_TO = 1 << 24
MODULATIONS = {"bpsk": _radio.Modulation.bpsk, "qpsk": _radio.Modulation.qpsk}


def checked_rate(rate: object) -> float:
    if not isinstance(rate, numbers.Real) or not 0 < float(rate) < math.inf:
        raise ValueError(f"sample_rate is {rate!r}; it must be a number above 0")
    return float(rate)


def _checked_offset(max_offset: object, rate: float) -> float:
    if max_offset is None:
        return 0
    if not isinstance(max_offset, numbers.Real) or not 0 <= float(max_offset) <= rate / 2:
        advice = "; for an offset in Hz, give the sample rate too" if rate == 1 else ""
        raise ValueError(
            f"max_offset is {max_offset!r}; it must be from 0 to {rate / 2:g}, which is half the "
            f"sample rate{advice}"
        )
    return float(max_offset)


def _waveform(modulation: str, sps: int) -> tuple[_radio.Modulation, int]:
    name = modulation.lower() if isinstance(modulation, str) else modulation
    return one_of("modulation", name, MODULATIONS), whole_number("sps", sps, 2, MAX_SPS)


def _as_bytes(payload: ArrayLike | bytes | bytearray) -> bytes:
    if isinstance(payload, bytes | bytearray):
        return bytes(payload)
    values = np.asarray(payload)
    if values.ndim != 1 or (values.dtype.kind not in "iuf" and values.size):
        advice = "; encode it first" if isinstance(payload, str) else ""
        raise ValueError(
            f"the payload is a {type(payload).__name__}; it must be bytes, or a row of numbers "
            f"from 0 to 255{advice}"
        )
    return bytes(whole_numbers("the payload", values, 255).tolist())


class packet_tx(_radio.packet_tx):
    """Sends each PDU of 1 to 1500 bytes, from port `in`, as a burst of complex samples.

    A burst's first sample has the tags `tx_sob`, `packet_len` and one for each entry of the PDU's
    metadata, such as `tx_time`; its last has `tx_eob`. Nothing comes out between bursts.

    Args:
        code: The code of the payload, which spans as many frames as it needs.
        modulation: "bpsk" or "qpsk".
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
        pad_to = whole_number("pad_to", pad_to, 0, MAX_PAD_TO)
        super().__init__(native_code(code), *_waveform(modulation, sps), limit, pad_to)

    def burst(self, payload: ArrayLike | bytes | bytearray) -> NDArray[np.complex64]:
        """The samples that `payload` would be sent as. It needs no running flowgraph."""
        return np.frombuffer(self._burst(_as_bytes(payload)), np.complex64)


class packet_rx(_radio.packet_rx):
    """Finds the bursts of `packet_tx` at any gain, and puts the packets that pass on port `out`.

    A packet's metadata has `snr_db` (Es/N0), `frequency_offset`, `list_size`, `time` and
    `sample_offset` (both of the burst's first sample), and the tags that lay on the burst.

    Args:
        code: The transmitter's code.
        modulation: The transmitter's: "bpsk" or "qpsk".
        sps: Samples a symbol, from 2 to 256. The transmitter may use another number.
        list_size: A power of two from 1 to 256; 1 is Fast-SSC.
        sample_rate: Puts `time` in seconds and `frequency_offset` in Hz. An `rx_rate` tag
            overrides it.
        max_offset: The largest carrier offset to search for, in Hz; in cycles a sample while
            `sample_rate` is 1. The search always reaches 4% of the symbol rate.
        **options: Those of `Decoder`: adaptive, precision, isa, nodes, threads, unroll. `positive`
            changes nothing here, since the receiver makes its own soft values.
    """

    def __init__(
        self,
        code: PolarCode,
        modulation: str = "bpsk",
        sps: int = 4,
        list_size: int = 8,
        *,
        sample_rate: float = 1.0,
        max_offset: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(
            native_code(code),
            *_waveform(modulation, sps),
            native_options(code, list_size, **options),
            checked_rate(sample_rate),
            _checked_offset(max_offset, float(sample_rate)),
        )
