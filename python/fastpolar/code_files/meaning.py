"""Works out what a list of numbers says about a code, or asks.

Every sound polar code obeys one rule: setting a bit in a position of u makes it more reliable.
Of the ways to read a file, as a rule just one obeys it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arguments import one_of, whole_number
from ..crc import Crc, CrcLike, as_crc, describe_crc, width_of
from ..layout import MAX_LENGTH, MIN_LENGTH, Positions
from .number_list import NumberList
from .text import LineError

SETS = ("frozen", "information")
MASKS = ("frozen-mask", "information-mask")
ORDERS = ("worst-first", "best-first")
LENGTHS = [1 << power for power in range(MIN_LENGTH.bit_length() - 1, MAX_LENGTH.bit_length())]
# Measured orders break the rule here and there, among positions too good or too bad to tell apart.
MAX_ORDER_BREACHES = 0.05


@dataclass(frozen=True)
class Reading:
    """One way to take a list or a mask."""

    holds: str
    counts_from: int
    is_free: NDArray[np.bool_]

    @property
    def free(self) -> int:
        return int(self.is_free.sum())

    def is_sound(self, n: int | None) -> bool:
        is_free = self.is_free.copy()
        if n is not None and not is_free[n:].any():
            is_free[n:] = True  # Shortened bits are frozen, but as reliable as can be.
        return self.free > 0 and _breaches(is_free) == 0


def _breaches(reliability: NDArray[Any]) -> float:
    """The share of positions and bits for which setting the bit lowers the reliability."""
    length = len(reliability)
    pairs = (reliability.reshape(-1, 2, 1 << bit) for bit in range(length.bit_length() - 1))
    return float(np.mean([np.mean(pair[:, 0] > pair[:, 1]) for pair in pairs]))


def _ask(doubt: str, option: str, choices: str) -> ValueError:
    flag = {"holds": "--code-holds", "counts_from": "--code-counts-from"}.get(option, f"--{option}")
    return ValueError(f"{doubt}; give {option} ({flag} on the command line): {choices}")


def _ask_holds(doubt: str, choices: tuple[str, ...]) -> ValueError:
    return _ask(doubt, "holds", " or ".join(map(repr, choices)))


def _refuse_where(numbers: NumberList, is_wrong: NDArray[np.bool_], cause: str) -> None:
    if is_wrong.any():
        index = int(is_wrong.argmax())
        raise LineError(int(numbers.lines[index]), cause.format(numbers.values[index]))


def _refuse_repeats(numbers: NumberList) -> None:
    is_repeat = np.ones(len(numbers.values), bool)
    is_repeat[np.unique(numbers.values, return_index=True)[1]] = False
    _refuse_where(numbers, is_repeat, "position {} is given twice")


def _require_whole_length(numbers: NumberList, what: str) -> None:
    if len(numbers.values) not in LENGTHS:
        raise LineError(
            int(numbers.lines[-1]),
            f"the {what} ends after {len(numbers.values)} entries; it must have a power of two "
            f"from {MIN_LENGTH} to {MAX_LENGTH}",
        )


def _kinds(values: Positions, n: int | None) -> tuple[str, ...]:
    if len(values) > 2 and 2 * np.count_nonzero(values <= 1) > len(values) + 1:
        return MASKS
    is_whole = len(values) >= MIN_LENGTH and values.max() - values.min() + 1 == len(values)
    is_rising = bool((np.diff(values) > 0).all())
    is_long_enough = n is None or len(values) in LENGTHS or n <= len(values)
    return ORDERS if is_whole and values.min() <= 1 and not is_rising and is_long_enough else SETS


def _order(numbers: NumberList, kinds: tuple[str, ...], counts_from: int | None) -> Positions:
    """From the least reliable position to the most."""
    _refuse_repeats(numbers)
    _require_whole_length(numbers, "order")
    length = len(numbers.values)
    first = min(int(numbers.values.min()), 1) if counts_from is None else counts_from
    order = numbers.values - first
    outside = f"position {{}} is outside {first} to {length - 1 + first}"
    _refuse_where(numbers, (order < 0) | (order >= length), outside)
    for holds in kinds:
        rising = order if holds == "worst-first" else order[::-1]
        if len(kinds) == 1 or _breaches(np.argsort(rising)) <= MAX_ORDER_BREACHES:
            return rising
    raise _ask_holds("neither end of this order is plainly the reliable one", ORDERS)


def _mask_readings(numbers: NumberList, kinds: tuple[str, ...]) -> Iterator[Reading]:
    _refuse_where(numbers, numbers.values > 1, "{} is in a mask, which has only 0 and 1")
    _require_whole_length(numbers, "mask")
    for holds in kinds:
        yield Reading(holds, 0, numbers.values == (holds == "information-mask"))


def _set_readings(
    numbers: NumberList, kinds: tuple[str, ...], counts_from: int | None, n: int | None
) -> Iterator[Reading]:
    _refuse_repeats(numbers)
    values = numbers.values
    lengths = [length for length in LENGTHS if n is None or length / 2 < n < 2 * length]
    firsts = [counts_from] if counts_from is not None else [0] if 0 in values else [0, 1]
    low, high = firsts[0], lengths[-1] - 1 + firsts[-1]
    _refuse_where(numbers, values < low, f"position {{}} is below {low}")
    _refuse_where(numbers, values > high, f"position {{}} is beyond a code of {lengths[-1]} bits")
    for length in lengths:
        for first in firsts:
            if values.max() - first < length:
                is_listed = np.zeros(length, bool)
                is_listed[values - first] = True
                for holds in kinds:
                    yield Reading(holds, first, is_listed == (holds == "information"))


def _settle(
    readings: list[Reading], kinds: tuple[str, ...], n: int | None, k: int | None, crc: Crc | None
) -> Reading:
    sound = [reading for reading in readings if reading.is_sound(n)]
    if not sound and len(kinds) > 1:
        raise _ask_holds("the numbers do not show which positions are the frozen ones", kinds)
    readings = sound or readings
    if k is not None:
        needed = k + width_of(crc)
        nearest = min(readings, key=lambda reading: abs(reading.free - needed))
        if nearest.free != needed:
            raise ValueError(
                f"it leaves {nearest.free} of {len(nearest.is_free)} positions free, but k = {k} "
                f"with {describe_crc(crc)} needs {needed}; change k or crc"
            )
        readings = [reading for reading in readings if reading.free == needed]
    if len({len(reading.is_free) for reading in readings}) > 1:
        doubt = "a list of positions does not show the length of its mother code"
        if n is None:
            raise _ask(doubt, "n", "the bits sent in a frame")
        raise _ask(doubt, "k", "the payload bits in a frame")
    if len({reading.holds for reading in readings}) > 1:
        raise _ask_holds("the numbers fit two codes", kinds)
    if len(readings) > 1:
        raise _ask("the numbers do not show where they start", "counts_from", "0 or 1")
    return readings[0]


def code_arguments(
    numbers: NumberList,
    holds: str | None,
    counts_from: int | None,
    n: int | None,
    k: int | None,
    crc: CrcLike,
) -> dict[str, Any]:
    """n, k, construction and frozen, as `PolarCode` takes them."""
    crc = as_crc(crc)
    n = None if n is None else whole_number("n", n, MIN_LENGTH, MAX_LENGTH)
    k = None if k is None else whole_number("k", k, 1, MAX_LENGTH)
    counts_from = None if counts_from is None else whole_number("counts_from", counts_from, 0, 1)
    if holds is None and numbers.holds is None:
        kinds = _kinds(numbers.values, n)
    else:
        choices = {kind: (kind,) for kind in (*SETS, *MASKS, *ORDERS)}
        kinds = one_of("holds", holds or numbers.holds, choices)

    if kinds[0] in ORDERS:
        order = _order(numbers, kinds, counts_from)
        if k is None:
            raise _ask("a reliability order fits any payload", "k", "the payload bits in a frame")
        return {"n": n or len(order), "k": k, "construction": order, "frozen": None}

    if kinds[0] in MASKS:
        readings = list(_mask_readings(numbers, kinds))
    else:
        readings = list(_set_readings(numbers, kinds, counts_from, n))
    reading = _settle(readings, kinds, n, k, crc)
    if reading.free <= width_of(crc):
        raise ValueError(
            f"it leaves {reading.free} positions free, too few for a payload with "
            f"{describe_crc(crc)}; give a shorter crc"
        )
    return {
        "n": n or len(reading.is_free),
        "k": reading.free - width_of(crc),
        "construction": "ga",
        "frozen": np.flatnonzero(~reading.is_free),
    }
