# SPDX-License-Identifier: GPL-3.0-or-later
"""MacKay's alist format.

It gives the counts of columns and rows, their largest weights, the weight of each column and of
each row, then the ones of each column and of each row, counted from 1. Zeros may pad the lists.
"""

import re
from itertools import islice

from ..codes.layout import MAX_LENGTH

# NumPy's savetxt and MATLAB's save write 3 as 3.0000000e+00.
NUMBER = re.compile(r"[0-9]{1,9}(\.[0-9]{0,30})?([eE]\+?0{0,2}[0-9])?")


def _is_whole(word: str) -> bool:
    return bool(NUMBER.fullmatch(word)) and float(word).is_integer()


def _numbers(text: str) -> list[int]:
    numbers: list[int] = []
    for line_number, line in enumerate(text.split("\n"), 1):
        words = re.findall(r"[^\s,;\"']+", re.split("#|%|//", line, maxsplit=1)[0])
        others = [word for word in words if not _is_whole(word)]
        if not others:
            numbers += [int(float(word)) for word in words]
        elif numbers or not re.search(r"[^\W\d]", NUMBER.sub("", line)):
            # Only a title above the numbers is passed over.
            word = others[0][:20]
            raise ValueError(f"line {line_number} holds {word!r}; an alist has whole numbers only")
    return numbers


def _lists(ones: list[int], weights: list[int], kind: str, most: int) -> list[list[int]]:
    remaining = iter(ones)
    lists = [[one - 1 for one in islice(remaining, weight)] for weight in weights]
    for number, entries in enumerate(lists, 1):
        if max(entries, default=0) >= most:
            raise ValueError(f"{kind} {number} lists {max(entries) + 1}, and the last is {most}")
        if len(set(entries)) < len(entries):
            raise ValueError(f"{kind} {number} lists an entry twice")
    return lists


def parse_alist(text: str) -> tuple[int, list[list[int]]]:
    """The length of the code, and the positions in each check."""
    numbers = _numbers(text)
    if len(numbers) < 4:
        raise ValueError("it is no alist: that starts with the counts of columns and of rows")
    columns, rows = numbers[:2]
    if not (0 < columns <= MAX_LENGTH and 0 < rows <= MAX_LENGTH):
        raise ValueError(
            f"it has {columns} columns and {rows} rows; the limit is 1 to {MAX_LENGTH}"
        )
    lists_start = 4 + columns + rows
    if len(numbers) < lists_start:
        raise ValueError(f"it ends before the weights of its {columns} columns and {rows} rows")
    column_weights, row_weights = numbers[4 : 4 + columns], numbers[4 + columns : lists_start]
    count = sum(column_weights)
    if sum(row_weights) != count:
        raise ValueError(f"its columns weigh {count} in all, but its rows {sum(row_weights)}")
    ones = [number for number in numbers[lists_start:] if number != 0]
    if len(ones) != 2 * count:
        raise ValueError(
            f"its weights call for {2 * count} entries, and it has {len(ones)}; it may be cut "
            "short, or count from 0 where an alist counts from 1"
        )
    by_column = _lists(ones[:count], column_weights, "column", rows)
    by_row = _lists(ones[count:], row_weights, "row", columns)
    in_rows = {(row, column) for row, entries in enumerate(by_row) for column in entries}
    for column, entries in enumerate(by_column):
        for row in entries:
            if (row, column) not in in_rows:
                raise ValueError(f"column {column + 1} lists row {row + 1}, which does not list it")
    # Some programs write the transpose. A code has more bits than checks.
    return (columns, by_row) if columns >= rows else (rows, by_column)
