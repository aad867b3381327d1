# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of the arguments that the modem and its blocks share."""

import math
import numbers

from .._core import Modulation
from ..options.modulations import MODULATIONS, is_gmsk
from ..support.arguments import one_of, whole_number

MAX_SPS = 256
MAX_RECEIVER_SPS = 4096
MAX_SAMPLES_A_BIT = 1 << 15
MAX_PPM = 1000
MAX_PAD_TO = 1 << 24


def checked_rate(rate: object, name: str = "sample_rate") -> float:
    if not isinstance(rate, numbers.Real) or not 0 < float(rate) < math.inf:
        raise ValueError(f"{name} is {rate!r}; it must be a number above 0")
    return float(rate)


def samples_a_bit(bit_rate: float, sample_rate: float) -> float:
    sps = checked_rate(sample_rate) / checked_rate(bit_rate, "bit_rate")
    if not 2 <= sps <= MAX_SAMPLES_A_BIT:
        raise ValueError(
            f"sample_rate is {sample_rate:.9g} and bit_rate is {bit_rate:.9g}; the sample rate "
            f"must be from 2 to {MAX_SAMPLES_A_BIT} times the bit rate"
        )
    return sps


def checked_offset(max_offset: object, rate: float) -> float:
    if max_offset is None:
        return 0
    if not isinstance(max_offset, numbers.Real) or not 0 <= float(max_offset) <= rate / 2:
        advice = "; for an offset in Hz, give the sample rate too" if rate == 1 else ""
        raise ValueError(
            f"max_offset is {max_offset!r}; it must be from 0 to {rate / 2:g}, which is half the "
            f"sample rate{advice}"
        )
    return float(max_offset)


def crystal_factor(ppm: float) -> float:
    """Of a crystal that is fast by so many parts in a million."""
    if not abs(ppm) <= MAX_PPM:
        raise ValueError(f"ppm is {ppm:g}; it must be from -{MAX_PPM} to {MAX_PPM}")
    return 1 + ppm * 1e-6


def checked_padding(pad_to: int) -> int:
    return whole_number("pad_to", pad_to, 0, MAX_PAD_TO)


def _checked_modulation(modulation: str) -> Modulation:
    if is_gmsk(modulation):
        raise ValueError(
            "modulation is 'gmsk', which has blocks and classes of its own: see gmsk_packet_rx"
        )
    name = modulation.lower() if isinstance(modulation, str) else modulation
    return one_of("modulation", name, MODULATIONS)


def waveform(modulation: str, sps: int) -> tuple[Modulation, int]:
    return _checked_modulation(modulation), whole_number("sps", sps, 2, MAX_SPS)


def received_waveform(modulation: str, sps: float) -> tuple[Modulation, float]:
    if not isinstance(sps, numbers.Real) or not 2 <= float(sps) <= MAX_RECEIVER_SPS:
        raise ValueError(f"sps is {sps!r}; it must be a number from 2 to {MAX_RECEIVER_SPS}")
    return _checked_modulation(modulation), float(sps)
