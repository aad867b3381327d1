# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a list or a mask of the frozen positions, or of the others."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..crc import describe_crc, width_of
from ..flaws.partial_order import MAX_BREACHES, is_plainly_sounder, setting_breaches
from ..layout import MIN_LENGTH, Positions
from ..rate_matching import bit_reversal
from .number_list import LENGTHS, NumberList
from .options import MASKS, SETS, Given, SeveralCodesError, ask

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Reading:
    """One way to take the numbers."""

    holds: str
    is_free: Mask
    """As the file numbers the positions."""
    is_reversed: bool = False
    is_unlikely: bool = False
    """Taken only if no other reading will do."""

    @property
    def free(self) -> int:
        return int(self.is_free.sum())

    @property
    def positions(self) -> Positions:
        """The position of u that each of the file's stands for."""
        length = len(self.is_free)
        return bit_reversal(length) if self.is_reversed else np.arange(length)

    @property
    def frozen(self) -> Positions:
        return self.positions[~self.is_free]

    def reliability(self, n: int | None) -> Mask:
        is_free = self.is_free[self.positions]
        if n is not None and not is_free[n:].any():
            is_free[n:] = True  # Shortened bits are frozen, but as reliable as can be.
        return is_free

    def in_its_index_order(self, given: Given) -> "Reading":
        is_reversed = given.is_reversed
        if is_reversed is None:
            unreversed = replace(self, is_reversed=True).reliability(given.n)
            is_reversed = is_plainly_sounder(unreversed, self.reliability(given.n))
            # A few positions break few rules wherever they are, so that proves nothing.
            rarer = min(np.mean(self.is_free), np.mean(~self.is_free))
            is_reversed &= bool(setting_breaches(unreversed) <= 2 * rarer * MAX_BREACHES)
        return replace(self, is_reversed=is_reversed)

    def is_sound(self, n: int | None) -> bool:
        return self.free > 0 and setting_breaches(self.reliability(n)) == 0


def _mother_lengths(n: int | None) -> list[int]:
    return [length for length in LENGTHS if n is None or length / 2 < n < 2 * length]


def _mask_readings(numbers: NumberList, kinds: tuple[str, ...]) -> Iterator[Reading]:
    levels, counts = np.unique(numbers.values, return_counts=True)
    # Two other values will do, as -1 and 1 or 0 and 255, unless one is a slip.
    if len(levels) != 2 or counts.min() == 1:
        numbers.refuse_where(numbers.whole_numbers() > 1, "{} is in a mask, which has only 0 and 1")
        levels = np.array([0, 1])
    numbers.require_whole_length("mask")
    for holds in kinds:
        yield Reading(holds, numbers.values == levels[int(holds == "information-mask")])


def _packed_readings(
    numbers: NumberList, kinds: tuple[str, ...], n: int | None
) -> Iterator[Reading]:
    """The first position is in the highest bit of the first word, or in its lowest."""
    words = numbers.packed_bits
    # One long number may have lost its leading zeros.
    lengths = _mother_lengths(n) if len(words) == 1 and n else [len(words) * len(words[0])]
    for length in lengths:
        width = length // len(words)
        if length not in LENGTHS or len(words[0].lstrip("0")) > width:
            continue
        digits = "".join(word.lstrip("0").zfill(width) for word in words)
        bits = (np.frombuffer(digits.encode(), np.uint8) == ord("1")).reshape(-1, width)
        orders = [bits, bits[:, ::-1], *[bits.reshape(-1, 8)[:, ::-1]] * numbers.is_dump]
        for holds in kinds:
            for order in orders:
                is_free = order.ravel() == (holds == "information-mask")
                yield Reading(holds, is_free, is_unlikely=numbers.is_dump and order is not bits)


def _set_readings(numbers: NumberList, kinds: tuple[str, ...], given: Given) -> Iterator[Reading]:
    values, lengths = numbers.distinct_positions(), _mother_lengths(given.n)
    firsts = [0] if 0 in values else [0, 1]
    if given.counts_from is not None:
        firsts = [given.counts_from]
    low, high = firsts[0], lengths[-1] - 1 + firsts[-1]
    numbers.refuse_where(values < low, f"position {{}} is below {low}")
    numbers.refuse_where(values > high, f"position {{}} is beyond a code of {lengths[-1]} bits")
    for length in lengths:
        for first in firsts:
            if values.max() - first < length:
                is_listed = np.zeros(length, bool)
                is_listed[values - first] = True
                for holds in kinds:
                    yield Reading(holds, is_listed == (holds == "information"))


def _readings(numbers: NumberList, kinds: tuple[str, ...], given: Given) -> list[Reading]:
    sets, masks = (tuple(kind for kind in kinds if kind in group) for group in (SETS, MASKS))
    is_packed = bool(masks and numbers.packed_bits) and numbers.values.max() > 1
    if not is_packed:
        return list(_set_readings(numbers, sets, given) if sets else _mask_readings(numbers, masks))
    readings = list(_packed_readings(numbers, masks, given.n))
    # A few bare bytes, such as FF FE, are a mask.
    are_enough = len(numbers) > MIN_LENGTH if numbers.is_dump else len(numbers) > 1 or not readings
    if sets and are_enough:
        try:
            readings += _set_readings(numbers, sets, given)
        except ValueError:
            if not readings and not numbers.has_repeats and numbers.is_position.all():
                raise
    if not readings:
        bits = sum(map(len, numbers.packed_bits))
        raise ValueError(f"its mask has {bits} bits, which is not the length of the mother code")
    return readings


def _of_the_size(readings: list[Reading], given: Given) -> list[Reading]:
    if given.k is None:
        return readings
    needed = given.k + width_of(given.crc)
    nearest = min(readings, key=lambda reading: abs(reading.free - needed))
    if nearest.free != needed:
        raise ValueError(
            f"it leaves {nearest.free} of {len(nearest.is_free)} positions free, but "
            f"k = {given.k} with {describe_crc(given.crc)} needs {needed}; change k or crc"
        )
    return [reading for reading in readings if reading.free == needed]


def _likeliest(readings: list[Reading], numbers: NumberList) -> list[Reading]:
    readings = [reading for reading in readings if not reading.is_unlikely] or readings
    if numbers.packed_bits:
        # Read backwards, a mask of frozen bits is one of the dual code's information bits.
        named = [each for each in readings if each.holds[:4] in numbers.name.lower()]
        readings = named or readings
    return list(
        {reading.is_free[reading.positions].tobytes(): reading for reading in readings}.values()
    )


def read_set(numbers: NumberList, kinds: tuple[str, ...], given: Given) -> Reading:
    readings = [each.in_its_index_order(given) for each in _readings(numbers, kinds, given)]
    sound = [reading for reading in readings if reading.is_sound(given.n)]
    if not sound and len(kinds) > 1:
        raise ask("the numbers do not show which positions are the frozen ones", "holds", kinds)
    readings = _likeliest(_of_the_size(sound or readings, given), numbers)
    if len({len(reading.is_free) for reading in readings}) > 1:
        doubt = "a list of positions does not show the length of its mother code"
        if given.n is None:
            raise ask(doubt, "n", "the bits sent in a frame", SeveralCodesError)
        raise ask(doubt, "k", "the payload bits in a frame", SeveralCodesError)
    if len(fitting := tuple(dict.fromkeys(reading.holds for reading in readings))) > 1:
        raise ask("the numbers fit two codes", "holds", fitting, SeveralCodesError)
    if len(readings) > 1 and fitting[0] in MASKS:
        raise ValueError("its numbers do not show the order of their bits; write them as 0 and 1")
    if len(readings) > 1:
        raise ask(
            "the numbers do not show where they start", "counts_from", "0 or 1", SeveralCodesError
        )
    if readings[0].free <= width_of(given.crc):
        raise ValueError(
            f"it leaves {readings[0].free} positions free, too few for a payload with "
            f"{describe_crc(given.crc)}; give a shorter crc"
        )
    return readings[0]
