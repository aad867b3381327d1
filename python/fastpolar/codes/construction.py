# SPDX-License-Identifier: GPL-3.0-or-later
"""Ranks the positions of u by reliability, with the same result on every machine."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..support.exact_math import LN_2, Floats, exp, from_db, log, to_db
from .layout import MAX_LENGTH, Positions
from .rate_matching import RateMatching, weakened_by_puncturing

CERTAIN = 1e30
FAINT = 1e-5
NEGLIGIBLE = 1e-100
# Up to each n, a factor on the default design point's distance from the limit.
DESIGN_SCALES = ((96, 0.4), (384, 0.7), (1536, 1.1), (6144, 0.9), (24576, 0.8), (MAX_LENGTH, 0.7))


@dataclass(frozen=True)
class ChannelMeasure:
    """A reliability that adds over two looks at one bit.

    Each maps to a doubt from 0 to 1, and the XOR of two bits has the doubt a + b - ab.
    """

    per_esn0: float
    log_doubt: Callable[[Floats], Floats]
    from_log_doubt: Callable[[Floats], Floats]

    def of_xor(self, a: Floats, b: Floats) -> Floats:
        weak, strong = np.minimum(a, b), np.maximum(a, b)
        log_weak, log_strong = self.log_doubt(weak), self.log_doubt(strong)
        strong_doubt = exp(log_strong)
        usual = self.from_log_doubt(log_weak + log(1 + exp(log_strong - log_weak) - strong_doubt))
        # A doubt near 1 has no digits left, so faint channels take the limit of the same rule.
        faint = weak * np.where(strong < FAINT, -log_strong, 1 - strong_doubt)
        result = np.where(strong >= CERTAIN, weak, np.where(weak < FAINT, faint, usual))
        return np.where(result < NEGLIGIBLE, 0, result)

    def reliabilities(self, matching: RateMatching, rate: float, ebn0_db: float) -> Floats:
        """At each position of u.

        Rate matching leaves x with a head of one reliability and a tail of another. Each node of
        the tree inherits that shape, so two numbers a node are enough.
        """
        head_copies, head_size, tail_copies = matching.copies()
        one_copy = self.per_esn0 * rate * from_db(ebn0_db)
        head: Floats = np.array([head_copies * one_copy])
        tail: Floats = np.array([min(tail_copies * one_copy, CERTAIN)])
        while len(tail) < matching.length:
            half = matching.length // len(tail) // 2
            if head_size == 0:
                tail = self._children(tail, tail)
            elif head_size < half:
                head, tail = self._children(head, tail), self._children(tail, tail)
            else:
                head, tail = self._children(head, head), self._children(head, tail)
                head_size -= half
        return tail

    def _children(self, first_half: Floats, second_half: Floats) -> Floats:
        pairs = [self.of_xor(first_half, second_half), first_half + second_half]
        children: Floats = np.stack(pairs, axis=1)
        return children.ravel()


def _log_phi(mean: Floats) -> Floats:
    power = exp(0.86 * log(np.maximum(mean, 0.5)))
    return np.where(mean < 0.867861, (0.0564 * mean - 0.485) * mean, 0.0218 - 0.4527 * power)


def _mean_of_log_phi(log_phi: Floats) -> Floats:
    near_zero = 4.304964539 * (1 - np.sqrt(np.maximum(1 + 0.9567131408 * log_phi, 0)))
    far = exp(log((0.0218 - np.minimum(log_phi, 0)) / 0.4527) / 0.86)
    return np.where(log_phi > -0.378447, np.maximum(near_zero, 0), far)


CHANNEL_MEASURES = {
    # The mean of a Gaussian LLR.
    "ga": ChannelMeasure(4, _log_phi, _mean_of_log_phi),
    # Minus the logarithm of the Bhattacharyya parameter.
    "bhattacharyya": ChannelMeasure(1, np.negative, np.negative),
}


def polarisation_weights(length: int) -> Floats:
    weights = np.zeros(1)
    step = 1.0
    while len(weights) < length:
        weights = np.concatenate([weights, weights + step])
        step *= math.sqrt(math.sqrt(2))
    return weights


def reliabilities_of_order(order: Positions, matching: RateMatching) -> Floats:
    """From an order, least reliable first, that was made with no thought of rate matching."""
    ranks = np.argsort(order[order < matching.length]).astype(np.float64)
    if matching.method == "puncture":
        ranks[: weakened_by_puncturing(matching.length, matching.n)] -= matching.length
    return ranks


def choose_frozen(reliabilities: Floats, matching: RateMatching, message_bits: int) -> Positions:
    """All but the `message_bits` best positions. Polarisation weight breaks ties."""
    is_usable = np.ones(matching.length, bool)
    is_usable[matching.dropped] = False
    order = np.lexsort((polarisation_weights(matching.length), reliabilities, is_usable))
    return np.sort(order[: matching.length - message_bits])


def limit_ebn0(n: int, k: int, crc_width: int) -> float:
    """About the least Eb/N0 in dB at which any code of this size loses one frame in 1000.

    This is the normal approximation, with the CRC as data and a dispersion of 2.7 C (1 - C).
    """
    rate = max(k + crc_width - float(log(n)) / LN_2 / 2, 0) / n
    spread = 3.09 * 3.09 * 2.7 / n
    reach = math.sqrt(spread * (rate * (1 - rate) + spread / 4))
    capacity = (rate + spread / 2 + reach) / (1 + spread)
    # A fit to the inverse of BPSK's capacity gives the variance of the LLR, which is 8 Es/N0.
    log_variance = log(-log(1 - exp(log(capacity) / 1.1064)) / LN_2 / 0.3073) / 0.8935
    return to_db(float(exp(log_variance)) / 8 * n / k)


def default_design_ebn0(n: int, k: int, crc_width: int) -> float:
    """Fitted to the best design points for lists of 8 to 64. It is part of the on-air format."""
    scale = next(scale for longest, scale in DESIGN_SCALES if n <= longest)
    above_limit = scale * (1.9 - 1.4 * (k + crc_width) / n)
    # With little or no CRC, light codewords cause the errors, and a higher point has fewer of them.
    for_weak_crc = max(1 - crc_width / 8, 0) * min(48 / math.sqrt(n), 2.5)
    return round(10 * (limit_ebn0(n, k, crc_width) + above_limit + for_weak_crc)) / 10
