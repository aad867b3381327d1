"""Ranks the positions of u by reliability.

A code is an on-air format, so this uses only arithmetic that IEEE 754 defines to the last bit: no
exp, log or pow from a maths library.
"""

import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LN_2 = 0.6931471805599453
LN_10 = 2.302585092994046


def _exp(x: Floats) -> Floats:
    twos = np.rint(x / LN_2)
    rest = x - twos * LN_2
    series = np.ones_like(x)
    for term in range(14, 0, -1):
        series = 1 + series * rest / term
    return np.ldexp(series, np.clip(twos, -2000, 2000).astype(np.int32))


def _log(x: Floats) -> Floats:
    fraction, twos = np.frexp(x)
    ratio = (fraction - 1) / (fraction + 1)
    series = np.zeros_like(x)
    for term in range(35, 0, -2):
        series = 1 / term + series * ratio * ratio
    return 2 * ratio * series + twos * LN_2


def _log_phi(mean: Floats) -> Floats:
    power = _exp(0.86 * _log(np.maximum(mean, 0.5)))
    return np.where(mean < 0.867861, (0.0564 * mean - 0.485) * mean, 0.0218 - 0.4527 * power)


def _mean_of_log_phi(log_phi: Floats) -> Floats:
    near_zero = 4.304964539 * (1 - np.sqrt(np.maximum(1 + 0.9567131408 * log_phi, 0)))
    far = _exp(_log((0.0218 - np.minimum(log_phi, 0)) / 0.4527) / 0.86)
    return np.where(log_phi > -0.378447, np.maximum(near_zero, 0), far)


def gaussian_means(length: int, rate: float, ebn0_db: float) -> Floats:
    """The mean LLR at each position of u, by Gaussian approximation."""
    means = 4 * rate * _exp(np.array([ebn0_db / 10 * LN_10]))
    while len(means) < length:
        log_phi = _log_phi(means)
        worse = _mean_of_log_phi(log_phi + _log(2 - _exp(log_phi)))
        means = np.stack([worse, 2 * means], axis=1).ravel()
    return means


def polarisation_weights(length: int) -> Floats:
    weights = np.zeros(1)
    step = 1.0
    while len(weights) < length:
        weights = np.concatenate([weights, weights + step])
        step *= math.sqrt(math.sqrt(2))
    return weights


def least_reliable(reliability: Floats, count: int) -> tuple[int, ...]:
    """Rising positions. Polarisation weight breaks ties."""
    order = np.lexsort((polarisation_weights(len(reliability)), reliability))
    return tuple(np.sort(order[:count]).tolist())


def default_design_ebn0(length: int, rate: float) -> float:
    return 0.5 + 4 * rate
