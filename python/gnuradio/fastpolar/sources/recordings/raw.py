# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples with no header: I and Q in turn."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastpolar.modem.channel import Samples

from .byte_stream import ByteStream
from .pieces import Note, Pieces

RAW_FORMATS = {
    "cf32": "cf32_le",
    "cf64": "cf64_le",
    "ci32": "ci32_le",
    "ci16": "ci16_le",
    "cu16": "cu16_le",
    "ci8": "ci8",
    "cu8": "cu8",
}
"""Their names in SigMF."""
OTHER_NAMES = {
    **dict.fromkeys(("cfile", "complex", "fc32", "f32"), "cf32"),
    "fc64": "cf64",
    **dict.fromkeys(("cs32", "sc32"), "ci32"),
    **dict.fromkeys(("cs16", "sc16", "s16", "complex32s"), "ci16"),
    **dict.fromkeys(("cs8", "sc8", "s8", "complex16s"), "ci8"),
    **dict.fromkeys(("u8", "complex16u"), "cu8"),
    **{long: short for short, long in RAW_FORMATS.items()},
}
"""As UHD, SoapySDR, SatDump, URH and others spell them."""
SNIFFED_BYTES = 1 << 16


def part_type(name: str) -> np.dtype[Any]:
    """Of I, and of Q."""
    return np.dtype(f"<{name[1]}{int(name[2:]) // 8}")


def as_samples(data: bytes, part: np.dtype[Any]) -> Samples:
    """With integers scaled to a full scale of 1."""
    with np.errstate(over="ignore", invalid="ignore"):
        parts = np.frombuffer(data, part).astype(np.float32)
    if part.kind != "f":
        parts *= np.float32(2.0 ** (1 - 8 * part.itemsize))
        parts -= np.float32(part.kind == "u")
    return parts.view(np.complex64)


def read_samples(
    stream: ByteStream, part: np.dtype[Any], size: float = math.inf
) -> Iterator[Samples]:
    """The next `size` bytes."""
    return (as_samples(block, part) for block in stream.blocks(2 * part.itemsize, size))


def _holds_floats(data: bytes) -> bool | None:
    """Integers, read as floats, have exponents all over the range. None if it does not show."""
    words = np.frombuffer(data, "<u4")
    words = words[words & 0xFFFF != 0]  # Not silence, and not NaN as programs write it.
    if len(words) < 64:
        return None
    exponents = (words >> 23) & 0xFF
    wild = np.mean((exponents < 64) | (exponents > 190))
    low, high = np.percentile(exponents, [10, 90])
    if wild > 0.25 and high - low > 64:
        return False
    return True if wild == 0 and high - low < 16 and 0.2 < np.mean(words >> 31) < 0.8 else None


def _level(data: bytes, name: str) -> float:
    return float(np.mean(np.abs(as_samples(data, part_type(name)).view(np.float32))))


def _likeliest_integers(data: bytes) -> str:
    """Misread, a signal of fair level is near full scale, or as loud as uniform noise."""
    levels = {name: _level(data, name) for name in ("cu8", "ci8")}
    if _level(data, "ci16") < 0.75 * levels["ci8"]:
        levels["ci16"] = _level(data, "ci16")
    return min(levels, key=levels.__getitem__)


def read_raw(stream: ByteStream, name: str) -> Pieces:
    data = stream.peek_ready()
    data = data[: min(SNIFFED_BYTES, len(data) // 8 * 8)]
    holds_floats, part = _holds_floats(data), part_type(name)
    if name == "cf32" and holds_floats is False:
        raise ValueError(
            f"it does not look like complex float32, but like {_likeliest_integers(data)}; give "
            f"its format: {', '.join(RAW_FORMATS)}"
        )
    if part.kind != "f" and holds_floats:
        raise ValueError(f"it does not look like {name}, but like complex float32: the format cf32")
    if part.kind != "f" and data and _level(data, name) > 0.7:
        likeliest = _likeliest_integers(data)
        if _level(data, likeliest) < 0.3:
            yield Note(
                f"as {name} the samples are near full scale; their format may be {likeliest}"
            )
    yield from read_samples(stream, part)
