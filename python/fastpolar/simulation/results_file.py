"""Results as CSV or JSON. Every row says in full what it is a result of."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from ..code_files.text import read_text, write_atomically
from .channel import Channel
from .point import Point

# Covers the columns, and the random numbers that a seed and a frame's number stand for.
FORMAT_VERSION = 1
COLUMNS = (
    *("code", "decoder", "ebn0_db", "frames", "frame_errors", "fer", "fer_low", "fer_high"),
    *("undetected_errors", "bit_errors", "ber", "ber_low", "ber_high", "bit_errors_squared"),
    *("seconds", "n", "k", "list_size", "channel", "modulation", "seed", "fingerprint", "format"),
)
KEY_NAMES = ("code's fingerprint", "decoder", "channel", "modulation", "seed")
NOTHING_LOST = "It was left as it is: name another file, or remove it"


def _row(point: Point) -> dict[str, Any]:
    rates = (point.fer, *point.fer_interval, point.ber, *point.ber_interval)
    names = ("fer", "fer_low", "fer_high", "ber", "ber_low", "ber_high")
    row = asdict(point) | dict(zip(names, rates, strict=True))
    row |= {"seconds": round(point.seconds, 4), "format": FORMAT_VERSION}
    return {name: row[name] for name in COLUMNS}


def _as_csv(points: Iterable[Point]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(map(_row, points))
    return text.getvalue()


def _as_json(points: Iterable[Point]) -> str:
    return json.dumps(list(map(_row, points)), indent=1) + "\n"


def _csv_rows(text: str) -> list[Any]:
    # Spreadsheets choose their own separator, and people put a title above the header.
    header = re.search(r"^.*\bebn0_db\W*?([,;\t|]).*", text, re.MULTILINE | re.IGNORECASE)
    if header is None:
        raise ValueError("it has no column ebn0_db")
    lines = csv.reader(
        io.StringIO(text[header.start() :]), delimiter=header[1], skipinitialspace=True
    )
    names, *rows = [[cell.strip() for cell in line] for line in lines]
    names = [name.lower() for name in names]
    if absent := [name for name in COLUMNS if name not in names]:
        raise ValueError(f"it has no column {absent[0]}")
    return [dict(zip(names, row, strict=False)) for row in rows if any(row)]


def _json_rows(text: str) -> list[Any]:
    rows = json.loads(text)
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise ValueError("it is not a list of results")
    return rows


def _cell(row: Mapping[str, Any], name: str, kind: object) -> Any:
    if name not in row:
        raise ValueError(f"{name} is missing")
    text = "" if row[name] is None else str(row[name])
    if kind is str:
        if "\ufffd" in text:
            raise ValueError(f"{name} has bytes of another encoding; save the file as UTF-8")
        return " ".join(text.split())
    if kind is float:
        decimal = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", text)
        if decimal and math.isfinite(number := float(text.replace(",", "."))):
            return number
        raise ValueError(f"{name} is {text!r}; it must be a number")
    if not text and kind is not int:
        return None
    # 1.93E+09 has lost digits, and a run would go on from the wrong frame.
    if whole := re.fullmatch(r"(\d{1,30})(\.0{1,2})?", text):
        return int(whole[1])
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


def read_results(path: str | os.PathLike[str]) -> list[Point]:
    """Reads a file that `simulate` wrote, also after a spreadsheet or an editor has saved it."""
    return _read(path)[0]


def _read(path: str | os.PathLike[str]) -> tuple[list[Point], list[str]]:
    """The points, and the names of any columns that are not ours."""
    place = ""
    try:
        text = read_text(Path(path)).strip()
        rows = (_json_rows if text[:1] in "[{" else _csv_rows)(text or "[]")
        points: dict[object, Point] = {}
        for number, row in enumerate(rows, 1):
            place = f"in result {number}, "
            point = _point(row)
            if points.setdefault((point.curve_key, point.ebn0_db), point) != point:
                raise ValueError("a point stands for the second time, with other counts")
    except (ValueError, csv.Error, RecursionError) as error:
        raise ValueError(f"{path} is not a results file: {place}{error}") from None
    return list(points.values()), [
        name for row in rows for name in row if name and name not in COLUMNS
    ]


class ResultsFile:
    """The file of a run. It may hold other values of Eb/N0, which stay, but no other curves."""

    def __init__(self, path: str | os.PathLike[str], planned: Iterable[Point]) -> None:
        self._name = os.fspath(path)
        suffix = Path(path).suffix.lower()
        if suffix not in (".csv", ".json"):
            raise ValueError(f"out is {self._name!r}; its name must end in .csv or .json")
        self._render = _as_csv if suffix == ".csv" else _as_json
        self._path = Path(path).expanduser().resolve()
        if not self._path.parent.is_dir():
            raise ValueError(f"out is {self._name!r}, but there is no folder {self._path.parent}")
        self._curves = list(dict.fromkeys(point.curve_key for point in planned))
        self._stamp = self._current_stamp()
        self._points = {(p.curve_key, p.ebn0_db): p for p in self._saved_points()}

    def resumed(self, start: Point) -> Point:
        saved = self._points.get((start.curve_key, start.ebn0_db), start)
        return replace(saved, code=start.code)

    def save(self, points: Iterable[Point]) -> None:
        """Replaces the file in one step, so that a kill leaves the old one or the new one."""
        fresh = {(p.curve_key, p.ebn0_db): p for p in points if p.frames > 0}
        if self._stamp is not None and fresh.items() <= self._points.items():
            return
        self._points.update(fresh)
        order = sorted(self._points, key=lambda key: (self._curves.index(key[0]), key[1]))
        if self._current_stamp() not in (self._stamp, None):
            raise ValueError(f"something else wrote {self._name} during the run. {NOTHING_LOST}")
        write_atomically(self._path, self._render(self._points[key] for key in order))
        self._stamp = self._current_stamp()

    def _current_stamp(self) -> tuple[int, int, int] | None:
        if not self._path.exists():
            return None
        status = self._path.stat()
        return status.st_ino, status.st_mtime_ns, status.st_size

    def _saved_points(self) -> list[Point]:
        try:
            points, added = ([], []) if self._stamp is None else _read(self._path)
        except ValueError as error:
            raise ValueError(f"{error}. {NOTHING_LOST}") from None
        if added:
            raise ValueError(f"{self._name} would lose its column {added[0]!r}. {NOTHING_LOST}")
        for point in points:
            if point.curve_key not in self._curves:
                raise ValueError(
                    f"{self._name} was made with other parameters: for {point.code}, "
                    f"{self._least_difference(point)}. {NOTHING_LOST}"
                )
        return points

    def _least_difference(self, point: Point) -> str:
        differences = [
            [
                f"the {name} is {saved!r} there and {wanted!r} here"
                for name, saved, wanted in zip(KEY_NAMES, point.curve_key, key, strict=True)
                if saved != wanted
            ]
            for key in self._curves
        ]
        fewest = min(differences, key=len)
        return "; ".join(fewest)
