# SPDX-License-Identifier: GPL-3.0-or-later
"""Results as CSV or JSON. Every row says in full what it is a result of."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from .._core import version
from .channel import Channel
from .point import Point
from .saved_text import UNDECODED, read_saved, write_saved
from .tables import CsvTable, JsonTable, Table

# Covers the columns, and the random numbers that a seed and a frame's number stand for.
FORMAT_VERSION = 1
COLUMNS = (
    *("code", "decoder", "ebn0_db", "frames", "frame_errors", "fer", "fer_low", "fer_high"),
    *("undetected_errors", "bit_errors", "ber", "ber_low", "ber_high", "bit_errors_squared"),
    *("seconds", "n", "k", "list_size", "channel", "modulation", "seed", "fingerprint", "format"),
)
# The first files of format 1 lack this column.
RELEASE = "fastpolar_version"
# In the order in which an absent one is reported.
REQUIRED = ("ebn0_db", *(name for name in COLUMNS if name != "ebn0_db"))
KEY_NAMES = ("code's fingerprint", "decoder", "channel", "modulation", "seed")
NOTHING_LOST = "It was left as it is: name another file, or remove it"

CurveKey = tuple[str, str, str, str, int]
PointKey = tuple[CurveKey, float]


def _key(point: Point) -> PointKey:
    return point.curve_key, point.ebn0_db


def _row(point: Point) -> dict[str, Any]:
    rates = (point.fer, *point.fer_interval, point.ber, *point.ber_interval)
    names = ("fer", "fer_low", "fer_high", "ber", "ber_low", "ber_high")
    row = asdict(point) | dict(zip(names, rates, strict=True))
    row |= {"seconds": round(point.seconds, 4), "format": FORMAT_VERSION}
    return {name: row[name] for name in COLUMNS}


def _releases(saved: Mapping[str, Any], point: Point) -> str:
    """Every release that has counted frames of this point."""
    earlier = str(saved.get(RELEASE) or "")
    if saved and _cell(saved, "frames", int) == point.frames:
        return earlier
    names = (earlier or "unknown").split(" + ") if saved else []
    return " + ".join(dict.fromkeys([*names, version]))


def _table(text: str) -> Table:
    # The title above a CSV header may start with a bracket too.
    is_json = re.search(r'"ebn0_db"\s*:', text) or re.match(
        r'\s*(\{\s*["}]|\[\s*([]\[{"]|\Z))', text
    )
    columns = (*COLUMNS, RELEASE)
    return JsonTable(text, columns) if is_json else CsvTable(text, columns, REQUIRED)


def _is_result(row: Mapping[str, Any]) -> bool:
    """A damaged result is one too. Any other row is the user's, such as a remark or a total."""
    names_code = re.match(r"\W*(polar|LDPC|uncoded) \(\d", str(row.get("code")))
    return bool(names_code or re.search(r"\d", str(row.get("fingerprint"))))


def _cell(row: Mapping[str, Any], name: str, kind: object) -> Any:
    if name not in row:
        raise ValueError(f"{name} is missing")
    text = "" if row[name] is None else str(row[name])
    if kind is str:
        if UNDECODED.search(text):
            raise ValueError(f"{name} has bytes of another encoding; save the file as UTF-8")
        text = " ".join(text.split())
        return text.lower() if name in ("channel", "modulation", "fingerprint") else text
    if kind is float:
        decimal = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", text)
        if decimal and math.isfinite(number := float(text.replace(",", "."))):
            return number
        raise ValueError(f"{name} is {text!r}; it must be a number")
    if not text and kind is not int:
        return None
    # 1.93E+09 has lost digits, and a run would go on from the wrong frame.
    if whole := re.fullmatch(r"(\d{1,30})([.,]0{1,2})?", text):
        return int(whole[1])
    # Thousands may be set apart, but 1.000 could as well be 1.
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}([.,'\s])\d{3}(\1\d{3}){0,8}", text)
    if is_grouped and not re.fullmatch(r"\d+[.,]000", text):
        return int(re.sub(r"\D", "", text))
    raise ValueError(f"{name} is {text!r}; it must be a whole number, with digits only")


def _point(row: Mapping[str, Any]) -> Point:
    if (found := _cell(row, "format", int)) != FORMAT_VERSION:
        raise ValueError(f"its format is {found}, and this release reads {FORMAT_VERSION}")
    point = Point(**{field.name: _cell(row, field.name, field.type) for field in fields(Point)})
    Channel(point.channel, point.modulation, point.seed)
    wrong = point.frame_errors
    if not (
        0 < point.k <= point.n
        and point.undetected_errors <= wrong <= point.frames
        and wrong <= point.bit_errors <= wrong * point.k
        and point.bit_errors <= point.bit_errors_squared <= point.bit_errors * point.k
    ):
        raise ValueError("its counts contradict each other")
    return point


class _Contents:
    """The points of a file, among whatever the user has added to it."""

    def __init__(self, text: str, encoding: str = "utf-8") -> None:
        self._table = _table(text)
        self._encoding = encoding
        self.points: dict[PointKey, Point] = {}
        self._rows: list[tuple[PointKey | None, Any]] = []
        self._rows_by_key: dict[PointKey | None, list[Any]] = {}
        for number, row in enumerate(self._table.rows, 1):
            try:
                self._add_row(self._take(self._table.read(row)), row)
            except ValueError as error:
                raise ValueError(f"in result {number}, {error}") from None
        if self._rows and not self.points:
            raise ValueError("none of its rows is a result")

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "_Contents":
        try:
            text, encoding = read_saved(Path(path))
            return cls(text, encoding) if text.strip() else cls.empty(path)
        except (ValueError, RecursionError) as error:
            raise ValueError(f"{path} is not a results file: {error}") from None

    @classmethod
    def empty(cls, path: str | os.PathLike[str]) -> "_Contents":
        return cls("[]" if Path(path).suffix.lower() == ".json" else ",".join(COLUMNS))

    def _take(self, values: Mapping[str, Any]) -> PointKey | None:
        if not _is_result(values):
            return None
        point = _point(values)
        if self.points.setdefault(_key(point), point) != point:
            raise ValueError("a point stands for the second time, with other counts")
        return _key(point)

    def _add_row(self, key: PointKey | None, row: Any) -> None:
        self._rows.append((key, row))
        self._rows_by_key.setdefault(key, []).append(row)

    def put(self, point: Point) -> None:
        if _key(point) not in self.points:
            self._add_row(_key(point), self._table.new_row())
        self.points[_key(point)] = point
        for row in self._rows_by_key[_key(point)]:
            releases = _releases(self._table.read(row), point)
            self._table.write(row, _row(point) | {RELEASE: releases})

    def write(self, path: Path, curve_ranks: Mapping[CurveKey, int]) -> None:
        """In the order of the curves, then of Eb/N0. A row of the user's stays below its result."""
        ranked, rank = [], (-1, 0.0)
        for key, row in self._rows:
            rank = (curve_ranks[key[0]], key[1]) if key else rank
            ranked.append((rank, row))
        rows = [row for _, row in sorted(ranked, key=lambda each: each[0])]
        write_saved(path, self._table.text(rows), self._encoding)


def read_results(path: str | os.PathLike[str]) -> list[Point]:
    """Reads a file that `simulate` wrote, also after a spreadsheet or an editor has saved it."""
    return list(_Contents.read(path).points.values())


class ResultsFile:
    """The file of a run. It may hold other values of Eb/N0, which stay, but no other curves."""

    def __init__(self, path: str | os.PathLike[str], planned: Iterable[Point]) -> None:
        self._name = os.fspath(path)
        if Path(path).suffix.lower() not in (".csv", ".json"):
            raise ValueError(f"out is {self._name!r}; its name must end in .csv or .json")
        self._path = Path(path).expanduser().resolve()
        if not self._path.parent.is_dir():
            raise ValueError(f"out is {self._name!r}, but there is no folder {self._path.parent}")
        curves = dict.fromkeys(point.curve_key for point in planned)
        self._curve_ranks = {key: rank for rank, key in enumerate(curves)}
        self._stamp = self._current_stamp()
        self._contents = _Contents.empty(path) if self._stamp is None else self._saved_contents()

    def resumed(self, start: Point) -> Point:
        saved = self._contents.points.get(_key(start), start)
        return replace(saved, code=start.code)

    def save(self, points: Iterable[Point]) -> None:
        """Replaces the file in one step, so that a kill leaves the old one or the new one."""
        fresh = [p for p in points if p.frames > 0 and p != self._contents.points.get(_key(p))]
        if self._stamp is not None and not fresh:
            return
        if self._current_stamp() not in (self._stamp, None):
            raise ValueError(f"something else wrote {self._name} during the run. {NOTHING_LOST}")
        for point in fresh:
            self._contents.put(point)
        self._contents.write(self._path, self._curve_ranks)
        self._stamp = self._current_stamp()

    def _current_stamp(self) -> tuple[int, int, int] | None:
        if not self._path.exists():
            return None
        status = self._path.stat()
        return status.st_ino, status.st_mtime_ns, status.st_size

    def _saved_contents(self) -> _Contents:
        try:
            contents = _Contents.read(self._path)
        except ValueError as error:
            raise ValueError(f"{error}. {NOTHING_LOST}") from None
        for point in contents.points.values():
            if point.curve_key not in self._curve_ranks:
                raise ValueError(
                    f"{self._name} was made with other parameters: for {point.code}, "
                    f"{self._least_difference(point)}. {NOTHING_LOST}"
                )
        return contents

    def _least_difference(self, point: Point) -> str:
        differences = [
            [
                f"the {name} is {saved!r} there and {wanted!r} here"
                for name, saved, wanted in zip(KEY_NAMES, point.curve_key, key, strict=True)
                if saved != wanted
            ]
            for key in self._curve_ranks
        ]
        fewest = min(differences, key=len)
        return "; ".join(fewest)
