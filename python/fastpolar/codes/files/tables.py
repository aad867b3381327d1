# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes the lists out of a table, which a column of ranks, positions or row numbers marks."""

from dataclasses import replace

import numpy as np

from ...support.text import LineError
from ..layout import MIN_LENGTH
from .number_list import NumberList


def _split(numbers: NumberList) -> list[list[NumberList]]:
    """The ways to take the numbers as columns: in pairs, by lines, and as two long rows."""
    counts = np.unique(numbers.lines, return_counts=True)[1]
    if len(counts) > 1 and (counts[1:] == counts[0] + 1).all():
        heading = numbers.values[: counts[0]]
        # As pandas numbers its columns, and then its rows.
        if np.array_equal(heading, np.arange(len(heading))) and numbers.values[counts[0]] == 0:
            return _split(numbers.take(slice(counts[0], None)))
    widths = dict.fromkeys([2, int(counts[0]) if (counts == counts[0]).all() else 2])
    ways = [
        [numbers.take(slice(column, None, width)) for column in range(width)]
        for width in widths
        if width > 1 and len(numbers) % width == 0
    ]
    if len(counts) == 2 and counts[0] == counts[1]:
        ways.append([numbers.take(numbers.lines == line) for line in np.unique(numbers.lines)])
    return [columns for columns in ways if len(columns[0]) >= MIN_LENGTH]


def _named(columns: list[NumberList]) -> list[NumberList]:
    headings = columns[0].headings
    if len(headings) != len(columns):
        headings = tuple(str(number + 1) for number in range(len(columns)))
    return [replace(column, name=name) for column, name in zip(columns, headings, strict=True)]


def _keyed(columns: list[NumberList]) -> list[NumberList] | None:
    keys = [column for column in columns if column.is_permutation]
    if not keys:
        return None
    # Of rank, position and value, the rank only repeats the order of the values.
    if len(keys) == 2 < len(columns) and keys[0].is_rising:
        others = [column for column in columns if column is not keys[0] and column is not keys[1]]
        if all(np.ptp(np.sign(np.diff(column.values))) <= 1 for column in others):
            columns = [keys[0], keys[1]]
    key = next((column for column in keys if column.is_rising), keys[0])
    order = np.argsort(key.values)
    return [replace(each.take(order), is_keyed=True) for each in columns if each is not key]


def _refuse_short_rows(numbers: NumberList) -> None:
    """In a table whose full rows are numbered."""
    lines, starts, counts = np.unique(numbers.lines, return_index=True, return_counts=True)
    is_full = counts == counts.max()
    keys = numbers.take(starts[is_full])
    if is_full.all() or len(keys) < MIN_LENGTH or not keys.is_position.all():
        return
    if keys.is_rising and np.ptp(keys.values) < len(lines):
        line = int(lines[is_full.argmin()])
        raise LineError(line, "this row of the table has fewer numbers than the others")


def columns_of(numbers: NumberList) -> list[NumberList]:
    """Each column in the order of the table's key; or the list itself, if it is no table."""
    # A list of positions that is wrapped in rows has no number twice.
    if numbers.holds is None and (numbers.has_repeats or not numbers.is_position.all()):
        for columns in _split(numbers):
            if keyed := _keyed(_named(columns)):
                return keyed
        _refuse_short_rows(numbers)
    return [numbers]
