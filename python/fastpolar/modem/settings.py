# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of the arguments that the modem and its blocks share."""

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._core import Modulation
from ..codes.recipe import whole_numbers
from ..options.modulations import MODULATIONS
from ..support.arguments import one_of, whole_number

MAX_SPS = 256
MAX_RECEIVER_SPS = 4096
MAX_PPM = 1000
MAX_PAD_TO = 1 << 24


def checked_rate(rate: object) -> float:
    if not isinstance(rate, numbers.Real) or not 0 < float(rate) < math.inf:
        raise ValueError(f"sample_rate is {rate!r}; it must be a number above 0")
    return float(rate)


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
    name = modulation.lower() if isinstance(modulation, str) else modulation
    return one_of("modulation", name, MODULATIONS)


def waveform(modulation: str, sps: int) -> tuple[Modulation, int]:
    return _checked_modulation(modulation), whole_number("sps", sps, 2, MAX_SPS)


def received_waveform(modulation: str, sps: float) -> tuple[Modulation, float]:
    if not isinstance(sps, numbers.Real) or not 2 <= float(sps) <= MAX_RECEIVER_SPS:
        raise ValueError(f"sps is {sps!r}; it must be a number from 2 to {MAX_RECEIVER_SPS}")
    return _checked_modulation(modulation), float(sps)


def payload_bytes(payload: ArrayLike | bytes | bytearray) -> bytes:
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
