# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the arguments of `PolarCode` into a layout, and refuses those that make no code."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..support.arguments import flag, one_of, whole_number
from ..support.exact_math import Floats
from .construction import choose_frozen, polarisation_weights, reliabilities_of_order
from .crc import CrcLike, as_crc, describe_crc, width_of
from .design_point import MAX_DESIGN_DB as MAX_DESIGN_DB
from .design_point import MEASURE_OF, DesignPoint
from .dynamic import DYNAMIC, as_pac, as_subcode, choose_message
from .layout import MAX_LENGTH, MIN_LENGTH, Layout, Positions, as_tuple
from .nr_tables import RELIABILITY_ORDER
from .qam import symbol_order
from .rate_matching import METHODS, RateMatching, best_method
from .searched import searched_message

CONSTRUCTIONS = (*MEASURE_OF, "pw", "nr")


@dataclass(frozen=True)
class Origin:
    """How the frozen set was chosen. It is for people, and no part of the code."""

    construction: str | None = None
    design_ebn0: float | None = None
    design_modulation: str | None = None


def whole_numbers(name: str, values: object, most: int) -> Positions:
    """Any sequence of whole numbers from 0 to `most`."""
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise ValueError(f"{name} is {values!r:.60}; it must be a list of whole numbers")
    entry = f"an entry of {name}"
    checked = [
        value if type(value) is int and 0 <= value <= most else whole_number(entry, value, 0, most)
        for value in values
    ]
    return np.array(checked, np.intp)


def _distinct_positions(name: str, values: object, length: int) -> Positions:
    positions = whole_numbers(name, values, length - 1)
    repeated = np.flatnonzero(np.bincount(positions) > 1)
    if len(repeated):
        raise ValueError(f"{name} has position {repeated[0]} more than once")
    return positions


def _fixed_order(construction: object, length: int) -> Positions:
    if not isinstance(construction, str):
        order = _distinct_positions("construction", construction, MAX_LENGTH)
        missing = np.setdiff1d(np.arange(length), order)
        if len(missing):
            raise ValueError(
                f"construction lacks position {missing[0]}; an order must have all of 0 to "
                f"{length - 1}"
            )
        if order[-1] == 0:
            raise ValueError(
                "construction ends with position 0, the least reliable; an order must start with "
                "the least reliable, so reverse it"
            )
        return order
    one_of("construction", construction, dict.fromkeys(CONSTRUCTIONS))
    if construction == "pw":
        return np.argsort(polarisation_weights(length), kind="stable")
    if length > len(RELIABILITY_ORDER):
        raise ValueError(
            f"construction is 'nr', whose sequence ends at length {len(RELIABILITY_ORDER)}; this "
            f"code needs {length}, so use 'ga' or 'pw'"
        )
    return np.array(RELIABILITY_ORDER)


def _matchings(
    n: int, message_bits: int, rate_matching: str, has_fixed_order: bool
) -> list[RateMatching]:
    """The ways to reach n bits that the user allows, the best first."""
    choices = {"auto": METHODS} | {method: (method,) for method in METHODS}
    methods = one_of("rate_matching", rate_matching, choices)
    if n.bit_count() == 1:
        return [RateMatching(n, None)]
    best = best_method(n, message_bits, has_fixed_order)
    matchings = [RateMatching(n, method) for method in sorted(methods, key=lambda m: m != best)]
    if matchings[0].length < message_bits:
        raise ValueError(
            f"rate_matching is 'repeat', whose mother code of {matchings[0].length} bits cannot "
            f"hold {message_bits} bits of payload and CRC; use 'shorten'"
        )
    return matchings


def _matching_of_frozen(
    frozen: Positions, matchings: list[RateMatching], message_bits: int
) -> RateMatching:
    sized = [each for each in matchings if each.length == len(frozen) + message_bits]
    if not sized:
        length = max(each.length for each in matchings)
        raise ValueError(
            f"frozen has {len(frozen)} positions; {length - message_bits} are needed, since "
            f"payload and CRC take {message_bits} of {length}"
        )
    whole_numbers("frozen", frozen, sized[0].length - 1)
    # A frozen end marks a shortened code, whereas most codes have a frozen start.
    for matching in sorted(sized, key=lambda each: each.method != "shorten"):
        if np.isin(matching.dropped, frozen).all():
            return matching
    needs = " or ".join(
        f"{each.dropped[0]} to {each.dropped[-1]} (to {each.method})" for each in sized
    )
    raise ValueError(f"n is {sized[0].n}, so frozen must have all the positions from {needs}")


def _frozen_values(values: Iterable[int] | None, count: int) -> tuple[int, ...]:
    if values is None:
        return ()
    if isinstance(values, Iterable) and not isinstance(values, str):
        values = [int(bit) if isinstance(bit, bool | np.bool_) else bit for bit in values]
    bits = whole_numbers("frozen_values", values, 1)
    if len(bits) != count:
        raise ValueError(
            f"frozen_values has {len(bits)} bits; it must have one for each of the {count} frozen "
            "positions"
        )
    return as_tuple(bits)


def _dynamic_frozen(
    name: str, ranks: Floats, matching: RateMatching, k: int, crc_width: int, point: DesignPoint
) -> Positions:
    is_usual = point == DesignPoint() and crc_width == 0
    message = searched_message(name, matching.n, k) if is_usual else None
    if message is None:
        message = choose_message(ranks, matching, k, crc_width)
    return np.setdiff1d(np.arange(matching.length), message)


def build_layout(
    n: int,
    k: int,
    crc: CrcLike,
    *,
    design_ebn0: float | None,
    construction: str | Iterable[int],
    frozen: Iterable[int] | None,
    systematic: bool,
    bit_reversed: bool,
    frozen_values: Iterable[int] | None,
    rate_matching: str,
    design_erasure: float | None = None,
    design_modulation: str | None = None,
    convolution: int | Iterable[int] | None = None,
) -> tuple[Layout, Origin]:
    n = whole_number("n", n, MIN_LENGTH, MAX_LENGTH)
    k = whole_number("k", k, 1, n)
    crc = as_crc(crc)
    message_bits = k + width_of(crc)
    if message_bits > n:
        raise ValueError(
            f"k is {k}, and with {describe_crc(crc)} that makes {message_bits} bits, but n is only "
            f"{n}; k + CRC must be at most n"
        )
    point = DesignPoint(design_ebn0, design_erasure, design_modulation).checked(construction, k / n)
    name = construction if isinstance(construction, str) else ""
    if convolution is not None and name != "pac":
        raise ValueError("convolution needs construction='pac'")
    if flag("bit_reversed", bit_reversed) and point.modulation:
        raise ValueError("a design for QAM has an order of its own; leave out bit_reversed")
    matchings = _matchings(n, message_bits, rate_matching, name not in MEASURE_OF)
    matching = matchings[0]

    if frozen is not None:
        positions = _distinct_positions("frozen", frozen, max(each.length for each in matchings))
        matching = _matching_of_frozen(positions, matchings, message_bits)
        origin = Origin(design_modulation=point.modulation)
    elif name not in MEASURE_OF:
        ranks = reliabilities_of_order(_fixed_order(construction, matching.length), matching)
        positions = choose_frozen(ranks, matching, message_bits)
        origin = Origin(name or None)
    else:
        ebn0 = point.chosen_ebn0(name, n, k, width_of(crc))
        ranks = point.reliabilities(name, matching, k / n, ebn0)
        if name in DYNAMIC:
            positions = _dynamic_frozen(name, ranks, matching, k, width_of(crc), point)
        else:
            positions = choose_frozen(ranks, matching, message_bits)
        origin = Origin(name, ebn0, point.modulation)

    layout = Layout(
        matching.length,
        k,
        crc,
        as_tuple(positions),
        flag("systematic", systematic),
        _frozen_values(frozen_values, len(positions)),
        as_tuple(
            symbol_order(matching, point.modulation)
            if point.modulation
            else matching.sent(bit_reversed)
        ),
        as_tuple(matching.dropped) if matching.method == "shorten" else (),
    )
    if name in DYNAMIC:
        if layout.frozen_values:
            raise ValueError(
                f"construction is {name!r}, which sets the frozen bits; leave out frozen_values"
            )
        layout = as_pac(layout, convolution) if name == "pac" else as_subcode(layout)
    return layout, origin
