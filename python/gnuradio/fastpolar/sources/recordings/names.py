# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate, frequency and time that recorders write into a file's name."""

import contextlib
import re
from datetime import datetime, timezone

from .pieces import Mark, Note, Pieces, known

GQRX = re.compile(r"gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc", re.IGNORECASE)
QUANTITY = re.compile(r"(?<![\d.a-z])(\d+(?:\.\d+)?)([kmg]?)(sps|hz|)(?![a-z\d])", re.IGNORECASE)
PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
UTC_TIMES = {
    r"gqrx_(\d{8}_\d{6})_": "%Y%m%d_%H%M%S",
    r"_(\d{8}_\d{6})Z": "%Y%m%d_%H%M%S",  # SDR#, SDRuno and HDSDR.
    r"(\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d)(?:-\d+)?_\d+SPS": "%Y-%m-%d_%H-%M-%S",  # SatDump.
}
LOCAL_TIMES = {r"Hz_(\d\d-\d\d-\d\d_\d\d-\d\d-\d{4})": "%H-%M-%S_%d-%m-%Y"}  # SDR++.


def _time(name: str, spellings: dict[str, str]) -> float | None:
    for pattern, layout in spellings.items():
        if found := re.search(pattern, name, re.IGNORECASE):
            with contextlib.suppress(ValueError):
                moment = datetime.strptime(found[1], layout).replace(tzinfo=timezone.utc)
                return known(moment.timestamp())
    return None


def _rate_and_frequency(name: str) -> tuple[float | None, float | None]:
    if gqrx := GQRX.search(name):
        return known(int(gqrx[2])), known(int(gqrx[1]))
    found = {}
    for number, prefix, unit in QUANTITY.findall(name.lower()):
        # To rtl_433, a bare k marks the rate, and a bare M the frequency.
        found[unit or {"k": "sps", "m": "hz"}.get(prefix)] = float(number) * PREFIXES[prefix]
    return known(found.get("sps")), known(found.get("hz"))


def read_name(name: str, has_time: bool = False) -> Pieces:
    """`has_time` if the file's header has a better one."""
    time = None if has_time else _time(name, UTC_TIMES)
    if not has_time and time is None and (time := _time(name, LOCAL_TIMES)):
        yield Note("the time in the file's name has no zone, and was taken as UTC")
    yield Mark(*_rate_and_frequency(name), time)
