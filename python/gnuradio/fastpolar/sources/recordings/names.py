# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate, frequency and time that recorders write into a file's name."""

import contextlib
import re
from datetime import datetime, timezone

from .pieces import Mark, Note, Pieces, known

URH_NUMBER = r"\d{1,3}(?:[_.,]\d{1,3})?[kKMG]"
"""Universal Radio Hacker writes an underscore for the decimal point."""
RECORDERS = (
    r"(?i)gqrx_\d{8}_\d{6}_(?P<frequency>\d+)_(?P<rate>\d+)_fc",
    r"_(?P<rate>\d+)SPS_(?P<frequency>\d+)Hz",  # SatDump.
    rf"(?:^|-)(?P<frequency>{URH_NUMBER})Hz-(?P<rate>{URH_NUMBER})Sps",
)
QUANTITY = re.compile(
    r"(?<![\d.a-z+])(?:(?P<label>bw|bandwidth|span|fs|sr|rate|samp(?:le)?rate)[-_= ])?"
    r"(?:(?<!\d-)(?P<before>[1-9]\d{0,2})[_,](?!\d+\.\d))?"
    r"(?P<number>\d+(?:\.\d+)?)(?P<prefix>[kmg]?)(?P<unit>sps|hz|)(?![a-z\d])"
    r"(?P<is_bandwidth>[-_ ]bw(?![a-z]|[-_= ]?\d))?"
)
BANDWIDTH_LABELS = ("bw", "bandwidth", "span")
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


def _value(text: str) -> float:
    number = text.lower().rstrip("kmg")
    return float(re.sub("[_,]", ".", number)) * PREFIXES[text.lower()[len(number) :]]


def _may_be_a_fraction(quantity: re.Match[str], is_rate: bool) -> bool:
    """Whether it is one number like 868_3MHz or 2_4Msps, and not two like 2_868MHz or 433_250k."""
    before, number, prefix = quantity["before"], quantity["number"], quantity["prefix"]
    if not before or not prefix:
        return False
    if prefix == "k" and is_rate and len(number) >= 3:
        return number.startswith("0")
    is_too_large = prefix == "g" or (prefix == "m" and is_rate)
    return is_too_large or number.startswith("0") or len(before) >= len(number)


def _quantities(name: str) -> dict[str, set[float]]:
    """The values in a name by their unit: "sps", "hz", or "k" for rtl_433's mark of a rate."""
    found: dict[str, set[float]] = {"sps": set(), "hz": set(), "k": set()}
    for each in QUANTITY.finditer(name.lower()):
        # To rtl_433, a bare M marks the frequency.
        unit = each["unit"] or {"k": "k", "m": "hz"}.get(each["prefix"])
        if not unit or each["is_bandwidth"] or each["label"] in BANDWIDTH_LABELS:
            continue
        unit = "sps" if each["label"] and unit == "hz" else unit
        if not _may_be_a_fraction(each, is_rate=unit != "hz"):
            found[unit].add(_value(each["number"] + each["prefix"]))
    return found


def _rate_and_frequency(name: str) -> tuple[float | None, float | None]:
    """Each is None unless the name leaves no doubt about it."""
    for pattern in RECORDERS:
        if recorder := re.search(pattern, name):
            return known(_value(recorder["rate"])), known(_value(recorder["frequency"]))
    found = _quantities(name)
    rates = found["sps"] or found["k"]
    # A value in hertz that is no more than the rate, or than half of another, is a bandwidth.
    least = max([*rates, max(found["hz"], default=0) / 2])
    frequencies = {value for value in found["hz"] if value > least}
    rate, frequency = (each.pop() if len(each) == 1 else None for each in (rates, frequencies))
    return known(rate), known(frequency)


def read_name(name: str, has_time: bool = False) -> Pieces:
    """`has_time` if the file's header has a better one."""
    time = None if has_time else _time(name, UTC_TIMES)
    if not has_time and time is None and (time := _time(name, LOCAL_TIMES)):
        yield Note("the time in the file's name has no zone, and was taken as UTC")
    yield Mark(*_rate_and_frequency(name), time)
