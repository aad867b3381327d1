# SPDX-License-Identifier: GPL-3.0-or-later
"""The erasure channel. Here it has an Eb/N0 too: a bit is erased with probability exp(-Ec/N0).

That is the Bhattacharyya parameter of BPSK at the same Eb/N0. For erasures the recursion on that
parameter is exact, and no mere bound.
"""

import math
import numbers

from ..support.exact_math import log, to_db

DEVIATIONS = 3.09
"""Beyond which a Gaussian value lies once in 1000."""
SHARE_OF_LIMIT = 0.9
"""Fitted to the best design points for lists of 8 to 32. It is part of the on-air format."""


def ebn0_of_erasures(name: str, probability: object, rate: float) -> float:
    """In dB."""
    if not isinstance(probability, numbers.Real) or not 1e-9 <= float(probability) <= 0.9999:
        raise ValueError(f"{name} is {probability!r}; it must be a probability from 1e-9 to 0.9999")
    return to_db(-float(log(float(probability))) / rate)


def erasures_at(ebn0_db: float, rate: float) -> float:
    return math.exp(-rate * 10 ** (ebn0_db / 10))


def default_design_erasure(n: int, message_bits: int) -> float:
    """Near the most erasures at which any code of this size loses one frame in 1000."""
    rate, spread = message_bits / n, DEVIATIONS * DEVIATIONS / n
    reach = math.sqrt(spread * (rate * (1 - rate) + spread / 4))
    limit = 1 - (rate + spread / 2 + reach) / (1 + spread)
    return max(round(1000 * limit * SHARE_OF_LIMIT) / 1000, 0.001)
