# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares a frozen set with the best of its size, by the Bhattacharyya bound on SC decoding."""

from collections.abc import Callable

import numpy as np

from ...support.exact_math import Floats
from ..layout import Layout
from ..rate_matching import bit_reversal
from .partial_order import is_plainly_sounder

FAR_WORSE_DB = 2.0
"""The bound is loose, so sets from sound constructions can seem to lose over 1 dB."""
WORSE_DB = 0.5
"""Enough for a warning, if bit reversal explains it."""
ERROR_BOUND = 0.1
ESN0_RANGE_DB = (-60.0, 20.0)
BISECTIONS = 11


def _doubts(layout: Layout) -> Callable[[float], Floats]:
    """From Es/N0 in dB to the Bhattacharyya parameter of each position of u."""
    copies = np.bincount(layout.sent_positions, minlength=layout.length).astype(np.float64)
    copies[list(layout.shortened)] = np.inf

    def at(esn0_db: float) -> Floats:
        doubts: Floats = np.exp(-copies * 10 ** (esn0_db / 10))
        for stage in range(layout.length.bit_length() - 1):
            first, second = doubts.reshape(1 << stage, 2, -1).swapaxes(0, 1)
            both = first * second
            first += second - both
            second[:] = both
        return doubts

    return at


def _needed_db(bound: Callable[[float], float]) -> float:
    low, high = ESN0_RANGE_DB
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if bound(middle) > ERROR_BOUND else (low, middle)
    return high


def loss_db(layout: Layout) -> float:
    """How much more signal the message needs than it would in the best positions."""
    doubts, free = _doubts(layout), layout.message_positions
    usable = np.delete(np.arange(layout.length), list(layout.shortened))
    best = _needed_db(lambda esn0: np.sort(doubts(esn0)[usable])[: len(free)].sum())
    return _needed_db(lambda esn0: doubts(esn0)[free].sum()) - best


def weakness_warning(layout: Layout) -> str | None:
    with np.errstate(under="ignore"):
        loss = loss_db(layout)
    is_free = np.isin(np.arange(layout.length), layout.message_positions)
    is_reversed = is_plainly_sounder(is_free[bit_reversal(layout.length)], is_free)
    if loss < (WORSE_DB if is_reversed else FAR_WORSE_DB):
        return None
    advice = (
        "its positions seem to be bit-reversed, and must be those of u in natural order"
        if is_reversed
        else "check that it has the frozen positions of u, all of them, counted from 0"
    )
    return (
        f"the frozen set of the ({layout.sent_bits}, {layout.payload_bits}) code is far worse than "
        f"a sound one of its size, by about {loss:.1f} dB under SC decoding; {advice}"
    )
