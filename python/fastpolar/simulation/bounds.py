# SPDX-License-Identifier: GPL-3.0-or-later
"""The normal approximation to the least frame error rate of any (n, k) code.

It is that of Polyanskiy, Poor and Verdú: k = n C - sqrt(n V) Q^-1(FER) + log2(n) / 2, where C and V
are the mean and the variance of the information that one use of the channel carries.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..options.modulations import BITS_PER_SYMBOL
from .channel import Channel

Floats = NDArray[np.float64]


def gaussian_tail(x: float) -> float:
    return 0.5 * math.erfc(x / math.sqrt(2))


def _information_moments(ecn0: Floats) -> tuple[Floats, Floats]:
    """The mean and the variance, in bits, for BPSK over AWGN."""
    noise = np.linspace(-10, 10, 401)
    weights = np.exp(-(noise**2) / 2)
    weights /= weights.sum()
    llr = 4 * ecn0[:, None] + np.sqrt(8 * ecn0)[:, None] * noise
    information = 1 - np.logaddexp(0, -llr) / math.log(2)
    mean = information @ weights
    return mean, (information - mean[:, None]) ** 2 @ weights


def capacity_and_dispersion(channel: Channel, ecn0: float) -> tuple[float, float]:
    """For each bit sent, with `ecn0` its energy over N0."""
    if channel.kind == "bsc":
        p = max(gaussian_tail(math.sqrt(2 * ecn0)), 1e-300)
        entropy = -p * math.log2(p) - (1 - p) * math.log2(1 - p)
        return 1 - entropy, p * (1 - p) * math.log2((1 - p) / p) ** 2
    if channel.kind == "awgn":
        mean, variance = _information_moments(np.array([ecn0]))
        return float(mean[0]), float(variance[0])
    gains = np.geomspace(1e-9, 40, 200)
    weights = gains * np.exp(-gains)
    weights /= weights.sum()
    mean, variance = _information_moments(ecn0 * gains)
    capacity = float(mean @ weights)
    # The bits of a symbol fade together.
    fading = BITS_PER_SYMBOL[channel.modulation] * (mean - capacity) ** 2
    return capacity, float((variance + fading) @ weights)


def normal_approximation(n: int, k: int, ebn0_db: float, channel: Channel) -> float:
    capacity, dispersion = capacity_and_dispersion(channel, k / n * 10 ** (ebn0_db / 10))
    spare_bits = n * capacity - k + math.log2(n) / 2
    return gaussian_tail(spare_bits / math.sqrt(max(n * dispersion, 1e-300)))
