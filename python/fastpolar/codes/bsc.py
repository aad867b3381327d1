# SPDX-License-Identifier: GPL-3.0-or-later
"""A reliability order for hard decisions, which the Gaussian approximation serves badly.

On a binary symmetric channel a min-sum decoder sees only whole multiples of one LLR, so density
evolution can follow their distribution. Its sums run in a fixed order, the same on every machine.
"""

import numbers

import numpy as np

from ..support.arguments import whole_number
from ..support.exact_math import Floats
from .construction import NEGLIGIBLE, polarisation_weights
from .layout import MAX_LENGTH, MIN_LENGTH, Positions

# Densities have a column for each node, and a row for each value from -LIMIT to LIMIT.
LIMIT = 48
NODES_AT_ONCE = 256


def _of_min_sum(density: Floats) -> Floats:
    right, wrong = density[LIMIT + 1 :], density[LIMIT - 1 :: -1]
    # A value is the smaller of the two if the other is larger; an equal one counts half.
    right_from, wrong_from = (np.cumsum(side[::-1], axis=0)[::-1] for side in (right, wrong))
    right_twice, wrong_twice = 2 * right_from - right, 2 * wrong_from - wrong
    zero = density[LIMIT] * (2 - density[LIMIT])
    positive = right * right_twice + wrong * wrong_twice
    negative = right * wrong_twice + wrong * right_twice
    return np.vstack([negative[::-1], zero, positive])


def _of_sum(density: Floats) -> Floats:
    size = len(density)
    sums = np.zeros((2 * size - 1, density.shape[1]))
    for value, chance in enumerate(density):
        sums[value : value + size] += chance * density
    below, within, above = np.split(sums, [LIMIT + 1, 3 * LIMIT])
    return np.vstack([np.cumsum(below, axis=0)[-1], within, np.cumsum(above, axis=0)[-1]])


def _error_rates(density: Floats, levels: int) -> Floats:
    """At the positions that lie `levels` below each node."""
    if levels == 0:
        rates: Floats = np.cumsum(density[:LIMIT], axis=0)[-1] + density[LIMIT] / 2
        return rates
    if density.shape[1] > NODES_AT_ONCE:
        return np.concatenate([_error_rates(half, levels) for half in np.hsplit(density, 2)])
    children = np.stack([_of_min_sum(density), _of_sum(density)], axis=2).reshape(len(density), -1)
    children[children < NEGLIGIBLE] = 0
    return _error_rates(children, levels - 1)


def bsc_order(n: int, error_rate: float) -> Positions:
    """For `PolarCode(n, k, construction=...)`, on a channel that flips this share of the bits."""
    levels = (whole_number("n", n, MIN_LENGTH, MAX_LENGTH) - 1).bit_length()
    if not isinstance(error_rate, numbers.Real) or not 0 < float(error_rate) < 0.5:
        raise ValueError(f"error_rate is {error_rate!r}; it must be between 0 and 0.5")
    channel = np.zeros((2 * LIMIT + 1, 1))
    channel[LIMIT - 1], channel[LIMIT + 1] = error_rate, 1 - float(error_rate)
    # The cap lets the weights settle ties among the positions that carry nothing.
    rates = np.minimum(_error_rates(channel, levels), 0.5 - 1e-9)
    return np.lexsort((polarisation_weights(1 << levels), -rates))
