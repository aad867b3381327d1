# SPDX-License-Identifier: GPL-3.0-or-later
"""The normal approximation to the least frame error rate of any (n, k) code.

It is that of Polyanskiy, Poor and Verdú: k = n C - sqrt(n V) Q^-1(FER) + log2(n) / 2, where C and V
are the mean and the variance of the information that one use of the channel carries.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..codes.qam import information_densities
from .channel import SYMBOL_BITS, Channel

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


def _of_qam(axis_bits: int, ecn0: float, fades: bool) -> tuple[float, float]:
    """For a decoder that takes the LLRs of a symbol's bits as independent."""
    gains = np.geomspace(1e-4, 15, 14) if fades else np.ones(1)
    weights = gains * np.exp(-gains)
    weights /= weights.sum()
    each = [information_densities(axis_bits, ecn0 * gain) for gain in gains]
    means, squares = (
        np.array([values**power @ chances for values, chances in each]) for power in (1, 2)
    )
    mean = means @ weights
    # The two axes of a symbol fade together.
    variance = (squares - means**2 + 2 * (means - mean) ** 2) @ weights
    return float(mean / axis_bits), float(variance / axis_bits)


def capacity_and_dispersion(channel: Channel, ecn0: float) -> tuple[float, float]:
    """For each bit sent, with `ecn0` its energy over N0."""
    if channel.kind == "block":
        raise ValueError("the normal approximation does not hold for a few fading blocks")
    if channel.kind == "bsc":
        p = max(gaussian_tail(math.sqrt(2 * ecn0)), 1e-300)
        entropy = -p * math.log2(p) - (1 - p) * math.log2(1 - p)
        return 1 - entropy, p * (1 - p) * math.log2((1 - p) / p) ** 2
    if channel.kind == "bec":
        erasures = math.exp(-ecn0)
        return 1 - erasures, erasures * (1 - erasures)
    if (bits := SYMBOL_BITS[channel.modulation]) > 2:
        return _of_qam(bits // 2, ecn0, channel.kind == "rayleigh")
    if channel.kind == "awgn":
        mean, variance = _information_moments(np.array([ecn0]))
        return float(mean[0]), float(variance[0])
    gains = np.geomspace(1e-9, 40, 200)
    weights = gains * np.exp(-gains)
    weights /= weights.sum()
    mean, variance = _information_moments(ecn0 * gains)
    capacity = float(mean @ weights)
    # The bits of a symbol fade together.
    fading = bits * (mean - capacity) ** 2
    return capacity, float((variance + fading) @ weights)


def normal_approximation(n: int, k: int, ebn0_db: float, channel: Channel) -> float:
    capacity, dispersion = capacity_and_dispersion(channel, k / n * 10 ** (ebn0_db / 10))
    # The erasure channel has no such third term.
    spare_bits = n * capacity - k + (channel.kind != "bec") * math.log2(n) / 2
    return gaussian_tail(spare_bits / math.sqrt(max(n * dispersion, 1e-300)))
