# SPDX-License-Identifier: GPL-3.0-or-later
"""Fits a mother code, whose length is a power of two, to any number of bits sent."""

from dataclasses import dataclass

import numpy as np

from .layout import Positions

METHODS = ("shorten", "puncture", "repeat")


@dataclass(frozen=True)
class RateMatching:
    """Shortening drops the end of x, puncturing drops its start, and repetition resends its end.

    What is left of a shortened or punctured word is one run of x, which decodes fastest.
    """

    n: int
    method: str | None
    """One of `METHODS`, or None if n is a power of two."""

    @property
    def length(self) -> int:
        """Of the mother code."""
        above = 1 << (self.n - 1).bit_length()
        return above // 2 if self.method == "repeat" else above

    @property
    def dropped(self) -> Positions:
        """Positions of x that are not sent. The same positions of u must be frozen."""
        if self.method == "puncture":
            return np.arange(self.length - self.n)
        return np.arange(self.n, self.length)

    def sent(self, bit_reversed: bool) -> Positions:
        """The position in x of each bit sent."""
        order = bit_reversal(self.length) if bit_reversed else np.arange(self.length)
        if self.method == "repeat":
            return np.concatenate([order, order[order >= 2 * self.length - self.n]])
        return order[~np.isin(order, self.dropped)]

    def copies(self) -> tuple[float, int, float]:
        """How often the first bits of x are heard, how many they are, and how often the rest are.

        A shortened bit is known, as if it were heard without end.
        """
        if self.method == "shorten":
            return 1, self.n, np.inf
        if self.method == "repeat":
            return 1, 2 * self.length - self.n, 2
        return 0, self.length - self.n, 1


def bit_reversal(length: int) -> Positions:
    order = np.zeros(1, np.intp)
    while len(order) < length:
        order = np.concatenate([2 * order, 2 * order + 1])
    return order


def weakened_by_puncturing(length: int, n: int) -> int:
    """How many leading positions of u puncturing spoils, by TS 38.212, 5.4.1.1."""
    if 4 * n >= 3 * length:
        return -((2 * n - 3 * length) // 4)
    return -((4 * n - 9 * length) // 16)


def best_method(n: int, message_bits: int, has_fixed_order: bool) -> str:
    """By simulation, shortening wins from rate 1/2 up, or from 3/8 with a fixed order."""
    if 2 * message_bits >= n:
        return "shorten"
    # Repetition halves the decoder's work, and costs under 0.1 dB while the shorter mother code's
    # rate is within 1/50 of the frame's.
    below = 1 << (n.bit_length() - 1)
    if 50 * message_bits * (n - below) <= n * below:
        return "repeat"
    return "shorten" if has_fixed_order and 8 * message_bits >= 3 * n else "puncture"
