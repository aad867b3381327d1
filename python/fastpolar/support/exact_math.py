# SPDX-License-Identifier: GPL-3.0-or-later
"""exp and log that give the same bits on every machine.

A code is an on-air format, and maths libraries round differently. These use only operations that
IEEE 754 defines to the last bit.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

LN_2 = 0.6931471805599453
LN_10 = 2.302585092994046
# Far from subnormal numbers, which some libraries make the processor flush to zero.
LEAST_EXPONENT = -300.0


def exp(x: ArrayLike) -> Floats:
    power = np.maximum(np.asarray(x, np.float64), LEAST_EXPONENT)
    twos = np.rint(power / LN_2)
    rest = power - twos * LN_2
    series = np.ones_like(rest)
    for term in range(14, 0, -1):
        series = 1 + series * rest / term
    result: Floats = np.ldexp(series, twos.astype(np.int32))
    return result


def log(x: ArrayLike) -> Floats:
    fraction, twos = np.frexp(np.asarray(x, np.float64))
    ratio = (fraction - 1) / (fraction + 1)
    series = np.zeros_like(ratio)
    for term in range(35, 0, -2):
        series = 1 / term + series * ratio * ratio
    result: Floats = 2 * ratio * series + twos * LN_2
    return result


def from_db(decibels: float) -> float:
    return float(exp(decibels / 10 * LN_10))


def to_db(ratio: float) -> float:
    return float(log(ratio)) * 10 / LN_10
