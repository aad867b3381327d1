# SPDX-License-Identifier: GPL-3.0-or-later
"""Works out what a file's numbers say about a code, or asks.

Every sound polar code obeys the rules of `flaws.partial_order`. Of the ways to read a file, as a
rule just one obeys them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...support.text import LineError
from ..crc import width_of
from ..dynamic import as_pac
from ..layout import MAX_LENGTH, MIN_LENGTH, Layout
from ..recipe import build_layout
from .number_list import LENGTHS, TOO_MANY, NumberList
from .options import FILE_OPTIONS, MASKS, ORDERS, SETS, VALUES, Given, SeveralCodesError, ask
from .orders import read_order
from .sets import read_set
from .tables import columns_of

MAX_LISTS = 20
"""That are compared, or offered to choose from."""


@dataclass(frozen=True)
class Meaning:
    layout: Layout
    is_reversed: bool = field(compare=False)
    """Whether the file has its positions bit-reversed."""


def _kinds(numbers: NumberList, n: int | None) -> tuple[str, ...]:
    values, count = numbers.values, len(numbers)
    levels = len(np.unique(values))
    if numbers.packed_bits and values.max() > 1 and not numbers.is_permutation:
        return (*MASKS, *SETS)
    # A few stray numbers among positions are slips, which the error will point to.
    strays = np.count_nonzero(~numbers.is_position)
    are_measured = strays > 2 or (numbers.is_keyed and levels < count)
    if levels > 2 and are_measured and not numbers.is_rising:
        return VALUES
    is_mostly_bits = 2 * np.count_nonzero(np.isin(values, (0, 1))) > count + 1
    if count > 2 and (is_mostly_bits or (levels == 2 and count >= MIN_LENGTH)):
        return MASKS
    is_whole = count >= MIN_LENGTH and values.max() - values.min() + 1 == count
    is_long_enough = n is None or count in LENGTHS or n <= count
    is_order = is_whole and values.min() <= 1 and not numbers.is_rising and is_long_enough
    return ORDERS if is_order else SETS


def _of_list(numbers: NumberList, options: dict[str, Any]) -> Meaning:
    if len(numbers) > MAX_LENGTH:
        raise LineError(int(numbers.lines[MAX_LENGTH]), TOO_MANY)
    numbers.refuse_where(np.isnan(numbers.values), "'{}' is not a number")
    given = Given.checked(options)
    holds = given.holds or numbers.holds
    kinds = (holds,) if holds else _kinds(numbers, given.n)
    is_size_known = given.k is not None or (kinds[0] in MASKS and given.n is not None)
    if numbers.loose_end and not is_size_known:
        raise numbers.loose_end
    found: dict[str, Any]
    if kinds[0] in (*ORDERS, *VALUES):
        order, is_reversed = read_order(numbers, kinds, given)
        if given.k is None:
            raise ask("a reliability order fits any payload", "k", "the payload bits in a frame")
        found = {"n": given.n or len(order), "construction": order, "frozen": None}
    else:
        reading = read_set(numbers, kinds, given)
        is_reversed = reading.is_reversed
        found = {"n": given.n or len(reading.is_free), "k": reading.free - width_of(given.crc)}
        found |= {"construction": "ga", "frozen": reading.frozen}
    arguments = {name: value for name, value in options.items() if name not in FILE_OPTIONS}
    convolution = arguments.pop("convolution")
    layout, _ = build_layout(**(arguments | found), design_ebn0=None)
    return Meaning(layout if convolution is None else as_pac(layout, convolution), is_reversed)


def _attempt(read: Callable[..., Meaning], *arguments: Any) -> Meaning | None:
    try:
        return read(*arguments)
    except ValueError:
        return None


def _is_sound(numbers: NumberList, options: dict[str, Any]) -> bool:
    """With `holds`, any list is read; without it, only a sound one."""
    try:
        meaning_of([numbers], options | {"holds": None})
    except ValueError as error:
        return isinstance(error, SeveralCodesError)
    return True


def _after_a_title(numbers: NumberList, options: dict[str, Any]) -> Meaning:
    """The 5 of "Table 5" is no part of the list below it, but that of "bits: 5" may be."""
    line = int(numbers.lines[0])
    others = tuple(each for each in numbers.skipped_lines if each != line)
    whole = replace(numbers, doubtful=0, skipped_lines=others)
    rest = numbers.take(slice(numbers.doubtful, None))
    if rest.is_rising and not whole.is_rising:
        return meaning_of([rest], options)
    if numbers.doubtful > 1 and whole.is_permutation and not rest.is_permutation:
        return meaning_of([whole], options)  # No title fills the very gaps of a list.
    with_them, without = (_attempt(meaning_of, [each], options) for each in (whole, rest))
    if not without or with_them == without:
        return with_them or meaning_of([whole if whole.is_rising else rest], options)
    is_whole_sound, is_rest_sound = _is_sound(whole, options), _is_sound(rest, options)
    if is_whole_sound and not is_rest_sound:
        return meaning_of([whole], options)
    if is_whole_sound or (with_them and not is_rest_sound):
        raise LineError(
            line,
            "the numbers that end this line may belong to a title or to the list; put # before a "
            "title, or the list in brackets",
        )
    return without


def _after_its_sizes(numbers: NumberList, options: dict[str, Any]) -> Meaning | None:
    """A first line such as "64 32" is a title only if the list below it has those very sizes."""
    count = np.count_nonzero(numbers.lines == numbers.lines[0])
    if count > 2 or len(numbers) < count + MIN_LENGTH or numbers.is_rising:
        return None
    if numbers.name or (numbers.is_permutation and len(numbers) in LENGTHS):
        return None
    stated, rest = set(numbers.values[:count]), numbers.take(slice(count, None))
    may_be_sizes = not stated.isdisjoint([len(rest), *LENGTHS])
    if not may_be_sizes or not (meaning := _attempt(_of_list, rest, options)):
        return None
    layout = meaning.layout
    if not stated <= {len(rest), layout.length, layout.length - len(layout.frozen)}:
        return None
    whole = _attempt(_of_list, numbers, options)
    if whole and _is_sound(rest, options):
        raise LineError(
            int(numbers.lines[0]),
            "this may be the size of the code or a part of the list; put # before a size, or the "
            "list on one line",
        )
    return whole or meaning


def _of_only_list(numbers: NumberList, options: dict[str, Any]) -> Meaning:
    try:
        return _after_its_sizes(numbers, options) or _of_list(numbers, options)
    except ValueError as error:
        if numbers.loose_end:
            raise numbers.loose_end from None
        if isinstance(error, LineError) or not numbers.skipped_lines:
            raise
        note = f"line {numbers.skipped_lines[-1]} was taken for a title"
        raise ValueError(f"{error} ({note})") from None


def _of_variable(lists: list[NumberList], options: dict[str, Any]) -> Meaning:
    """Finds the one code among lists that share a name, as in a file that records several runs."""
    name, options = options["variable"], options | {"variable": None}
    exact = [each for each in lists if each.name == name] or lists
    distinct = list({each.values.tobytes(): each for each in exact}.values())
    if len(distinct) > 1:
        meanings = {_attempt(meaning_of, [each], options) for each in distinct[:MAX_LISTS]}
        codes = [meaning for meaning in meanings if meaning]
        if len(codes) > 1 or len(distinct) > MAX_LISTS:
            raise ValueError(f"it has {len(distinct)} different lists named {name!r}; keep one")
        if codes:
            return codes[0]
    return meaning_of(exact[:1], options)


def meaning_of(lists: list[NumberList], options: dict[str, Any]) -> Meaning:
    """Several variables or columns need no choice among them if all give the same code."""
    if lists[0].doubtful:
        return _after_a_title(lists[0], options)
    columns = columns_of(lists[0]) if len(lists) == 1 else lists
    names = tuple(dict.fromkeys(each.name for each in columns))[:MAX_LISTS]
    if (variable := options["variable"]) is not None:
        for candidates in (columns, lists):
            if named := [each for each in candidates if each.name.lower() == str(variable).lower()]:
                return _of_variable(named, options)
        raise ask(f"it has no list named {variable!r}", "variable", names)
    if len(columns) == 1:
        return _of_only_list(columns[0], options)
    meanings = {_attempt(meaning_of, [each], options) for each in columns[:MAX_LISTS]}
    if len(columns) <= MAX_LISTS and len(meanings) == 1 and (meaning := meanings.pop()):
        return meaning
    raise ask("it has several lists of numbers", "variable", names)
