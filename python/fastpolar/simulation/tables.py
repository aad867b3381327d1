# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV and JSON tables in which some columns are ours, and all else is kept as the user wrote it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Protocol

SEPARATORS = ",;\t|"
MOST_TITLE_LINES = 1000


class Table(Protocol):
    """Only its table knows what a row is made of."""

    rows: list[Any]

    def read(self, row: Any) -> dict[str, Any]:
        """The cells of our columns."""

    def write(self, row: Any, values: Mapping[str, Any]) -> None: ...

    def new_row(self) -> Any: ...

    def text(self, rows: Sequence[Any]) -> str:
        """The file, with these rows."""


def _folded(name: str) -> str:
    return re.sub("[ -]", "_", name.strip().lower())


def _places(names: Iterable[str], columns: Sequence[str]) -> dict[str, int]:
    """Where our columns are. Beside our `n`, a column `N` is the user's."""
    spelt = [name.strip() for name in names]
    by_folded_name: dict[str, list[int]] = {}
    for i, name in enumerate(spelt):
        by_folded_name.setdefault(_folded(name), []).append(i)
    places = {}
    for column in columns:
        alike = by_folded_name.get(column, [])
        found = [i for i in alike if spelt[i] == column] or alike
        if len(found) > 1:
            raise ValueError(f"it has {len(found)} columns named {column}; rename your own")
        if found:
            places[column] = found[0]
    return places


def _records(text: str, start: int, separator: str) -> Iterator[tuple[list[str], int]]:
    """The cells of each row with their quotes and spaces, which `csv` would drop, and its end."""
    mark = re.escape(separator)
    cell = re.compile(rf'( *"[^"]*(?:""[^"]*)*" *|[^{mark}\n]*?)({mark}|\r?\n|\Z)')
    cells = []
    for found in cell.finditer(text, start):
        cells.append(found[1])
        if found[2] != separator:
            yield cells, found.end()
            cells = []


def _unquoted(cell: str) -> str:
    quoted = re.fullmatch(r'"(.*)"', cell.strip(), re.DOTALL)
    return (quoted[1].replace('""', '"') if quoted else cell).strip()


def _find_header(text: str, required: Sequence[str]) -> tuple[int, str]:
    """Its start and separator: spreadsheets choose their own, and people put a title above."""
    fewest_absent = list(required)
    for line in islice(re.finditer("^", text, re.MULTILINE), MOST_TITLE_LINES):
        for separator in SEPARATORS:
            cells, _ = next(_records(text, line.start(), separator))
            names = {_folded(_unquoted(cell)) for cell in cells}
            absent = [name for name in required if name not in names]
            if not absent:
                return line.start(), separator
            fewest_absent = min(fewest_absent, absent, key=len)
    raise ValueError(f"it has no column {fewest_absent[0]}")


class CsvTable:
    """`columns` are ours. Those that are not `required` are added at the right if absent."""

    def __init__(self, text: str, columns: Sequence[str], required: Sequence[str]) -> None:
        start, self._separator = _find_header(text, required)
        (self._header, end), *records = _records(text, start, self._separator)
        self._title = text[:start]
        self._newline = "\r\n" if text.endswith("\r\n", 0, end) else "\n"
        self.rows = [cells for cells, _ in records if any(map(_unquoted, cells))]
        # A cell to the right of the last name is the user's too.
        self._header += [""] * (max(map(len, self.rows), default=0) - len(self._header))
        present = _places(map(_unquoted, self._header), columns)
        self._header += [name for name in columns if name not in present]
        self._places = _places(map(_unquoted, self._header), columns)
        ours = (cell for row in self.rows for cell in self.read(row).values())
        # 1,998 may be a count.
        has_commas = any(re.fullmatch(r"-?\d+,(?!\d{3}$)\d+([eE].*)?", cell) for cell in ours)
        self._decimal_mark = "," if has_commas else "."

    def read(self, row: list[str]) -> dict[str, Any]:
        return {name: _unquoted(row[i]) for name, i in self._places.items() if i < len(row)}

    def write(self, row: list[str], values: Mapping[str, Any]) -> None:
        row += [""] * (len(self._header) - len(row))
        for name, value in values.items():
            cell = "" if value is None else str(value)
            if isinstance(value, float):
                cell = cell.replace(".", self._decimal_mark)
            if {self._separator, '"', "\n"} & set(cell):
                cell = '"{}"'.format(cell.replace('"', '""'))
            row[self._places[name]] = cell

    def new_row(self) -> list[str]:
        return []

    def text(self, rows: Sequence[list[str]]) -> str:
        lines = (row + [""] * (len(self._header) - len(row)) for row in (self._header, *rows))
        return self._title + "".join(self._separator.join(line) + self._newline for line in lines)


class JsonTable:
    """A list of objects, whose keys in `columns` are ours."""

    def __init__(self, text: str, columns: Sequence[str]) -> None:
        try:
            rows = json.loads(text)
        except json.JSONDecodeError as error:
            raise ValueError(f"it is not valid JSON: {error}") from None
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            raise ValueError("it is not a list of results")
        self.rows: list[dict[str, Any]] = rows
        self._columns = columns
        self._is_ascii = text.isascii()

    def _keys(self, row: dict[str, Any]) -> dict[str, str]:
        keys = list(row)
        return {name: keys[i] for name, i in _places(keys, self._columns).items()}

    def read(self, row: dict[str, Any]) -> dict[str, Any]:
        return {name: row[key] for name, key in self._keys(row).items()}

    def write(self, row: dict[str, Any], values: Mapping[str, Any]) -> None:
        keys = self._keys(row)
        row.update({keys.get(name, name): value for name, value in values.items()})

    def new_row(self) -> dict[str, Any]:
        return {}

    def text(self, rows: Sequence[dict[str, Any]]) -> str:
        return json.dumps(rows, indent=1, ensure_ascii=self._is_ascii) + "\n"
