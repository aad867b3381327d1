# SPDX-License-Identifier: GPL-3.0-or-later
"""Two rules that the positions of u obey on every symmetric channel.

A position gets more reliable if a bit of its index is set, and if a set bit moves up (Schürch, "A
partial order for the synthesized channels of a polar code", 2016). Reversing the bits of every
index keeps the first rule and breaks the second. Each function takes a reliability for each
position; a mask of the free positions will do.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_BREACHES = 0.05
"""Measured orders break the rules among positions too good or too bad to tell apart."""


def _bits(reliability: NDArray[Any]) -> int:
    return len(reliability).bit_length() - 1


def _share(tests: list[NDArray[np.bool_]]) -> float:
    return sum(map(np.count_nonzero, tests)) / sum(test.size for test in tests)


def setting_breaches(reliability: NDArray[Any]) -> float:
    """The share of positions and bits for which setting the bit lowers the reliability."""
    pairs = (reliability.reshape(-1, 2, 1 << bit) for bit in range(_bits(reliability)))
    return _share([pair[:, 0] > pair[:, 1] for pair in pairs])


def breaches(reliability: NDArray[Any]) -> float:
    """The sum of that share and its like for the second rule."""
    quads = (reliability.reshape(-1, 2, 2, 1 << bit) for bit in range(_bits(reliability) - 1))
    return setting_breaches(reliability) + _share([quad[:, 0, 1] > quad[:, 1, 0] for quad in quads])


def is_plainly_sounder(reliability: NDArray[Any], other: NDArray[Any]) -> bool:
    is_sound = setting_breaches(reliability) <= MAX_BREACHES
    return is_sound and 2 * breaches(reliability) < breaches(other)
