# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a reliability order, or a reliability for each position."""

from typing import NamedTuple

import numpy as np

from ...support.exact_math import Floats
from ..construction import polarisation_weights
from ..flaws.partial_order import MAX_BREACHES, breaches, is_plainly_sounder, setting_breaches
from ..layout import Positions
from ..rate_matching import bit_reversal
from .number_list import NumberList
from .options import ORDERS, VALUES, Given, ask

RISING = ("worst-first", "reliability")


class Ranking(NamedTuple):
    """One way to take the numbers."""

    holds: str
    reliability: Floats
    is_reversed: bool


def _ranks(numbers: NumberList, counts_from: int | None) -> Floats:
    """The place of each position in an order."""
    positions = numbers.distinct_positions()
    numbers.require_whole_length("order")
    first = min(int(positions.min()), 1) if counts_from is None else counts_from
    outside = f"position {{}} is outside {first} to {len(numbers) - 1 + first}"
    numbers.refuse_where((positions < first) | (positions >= len(numbers) + first), outside)
    return np.argsort(positions).astype(np.float64)


def _ranking(numbers: NumberList, holds: str, given: Given) -> Ranking:
    values = _ranks(numbers, given.counts_from) if holds in ORDERS else numbers.values
    numbers.require_whole_length("list of reliabilities")
    natural = values if holds in RISING else -values
    unreversed = natural[bit_reversal(len(natural))]
    is_reversed = given.is_reversed
    if is_reversed is None:
        is_reversed = is_plainly_sounder(unreversed, natural)
    return Ranking(holds, unreversed if is_reversed else natural, is_reversed)


def _soundest(numbers: NumberList, kinds: tuple[str, ...], given: Given) -> Ranking:
    rankings = [_ranking(numbers, holds, given) for holds in kinds]
    return min(rankings, key=lambda ranking: breaches(ranking.reliability))


def _settle(numbers: NumberList, kinds: tuple[str, ...], given: Given) -> Ranking:
    best = _soundest(numbers, kinds, given)
    if kinds[0] in ORDERS and numbers.holds is None:
        # The same numbers may be the rank of each position.
        as_values = tuple(VALUES[ORDERS.index(holds)] for holds in kinds)
        ranks = _soundest(numbers, as_values, given)
        if is_plainly_sounder(ranks.reliability, best.reliability):
            if numbers.is_keyed:
                return ranks
            if given.holds is None:
                doubt = "this seems to be the rank of each position, and not an order of positions"
                raise ask(doubt, "holds", (ranks.holds,))
    if len(kinds) > 1 and setting_breaches(best.reliability) > MAX_BREACHES:
        raise ask("neither end of these numbers is plainly the reliable one", "holds", kinds)
    return best


def read_order(numbers: NumberList, kinds: tuple[str, ...], given: Given) -> tuple[Positions, bool]:
    """The positions from the least reliable to the most, and whether the file reversed their bits.

    Polarisation weight settles ties.
    """
    ranking = _settle(numbers, kinds, given)
    weights = polarisation_weights(len(numbers))
    return np.lexsort((weights, ranking.reliability)), ranking.is_reversed
