# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks that a file holds samples, and of the stated type.

What cannot be right raises a `ValueError`. What is only unlikely gives a `Doubt`, and is played.
"""

import re
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastpolar.support.signatures import container_of, refuse_compressed
from fastpolar.support.text import decode

from .pieces import Doubt, Note
from .sample_types import RAW_FORMATS, as_samples, part_type

LEAST_VALUES = 64
"""Fewer values than this show nothing about their type."""
FLOATS = {"cf32": "complex float32", "cf64": "complex float64"}
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b\x0e-\x1a\x1c-\x1f\x7f-\x9f]")
LEAST_LETTERS = 10
"""A signal without noise may happen to spell text, but with fewer different letters than this."""


def _as_text(data: bytes) -> str:
    """Returns an empty string unless the data are plainly text, in any usual encoding."""
    try:
        text = decode(data)
    except ValueError:
        return ""
    if len(text) < LEAST_LETTERS or CONTROL_CHARACTERS.search(text):
        return ""
    is_varied = len(set(text)) >= LEAST_LETTERS
    if "\n" not in text:
        return text if is_varied and text.isascii() and 0 not in data else ""
    has_much_ascii = 4 * len(text.encode("ascii", "ignore")) > len(text)
    return text if text.isascii() or (is_varied and has_much_ascii) else ""


def check_start(data: bytes) -> Iterator[Doubt]:
    """Checks the first bytes of a file for signs of another format."""
    refuse_compressed(data)
    if text := _as_text(data):
        cause = f"it is text, not binary samples: it starts with {text.lstrip()[:40]!r}"
        # Quiet samples on a large DC offset can all be letters, but have no line feed among them.
        if "\n" in text:
            raise ValueError(cause)
        yield Doubt(cause)
    elif container := container_of(data):
        # Its samples may well be stored as they are, behind a header that only sounds like a click.
        yield Doubt(f"it is {container}; save its samples as a raw file or as WAV")


def _are_float32(words: np.ndarray[Any, Any]) -> bool | None:
    """Whether the words are floats, or None if that cannot be told.

    Other bytes, read as floats, have exponents all over the range.
    """
    # Zero, 2.0 and NaN are left out: silence and the low words of doubles are made of them.
    words = words[(words << 2 != 0) & (words << 1 != 0xFF800000)]
    if len(words) < LEAST_VALUES:
        return None
    exponents = (words >> 23) & 0xFF
    wild = np.mean((exponents < 64) | (exponents > 190))
    low, high = np.percentile(exponents, [10, 90])
    if wild > 0.25 and high - low > 64:
        return False
    return True if wild == 0 and high - low < 24 and 0.2 < np.mean(words >> 31) < 0.8 else None


def _float_format(data: bytes) -> str | None:
    """Returns "cf32" or "cf64" if the data plainly are such floats.

    The high word of a double looks like a float32. Its low word, in the place of I, does not.
    """
    in_phase, quadrature = map(_are_float32, np.frombuffer(data, "<u4").reshape(-1, 2).T)
    if in_phase is False:
        return "cf64" if quadrature else None
    return "cf32" if in_phase and quadrature is not False else None


def _are_float16(data: bytes) -> bool:
    """Any other type has words with the exponent of NaN, if it has many values of both signs."""
    words = np.frombuffer(data, "<u2")
    is_varied = len(np.unique(words[::2])) > LEAST_VALUES and 0.2 < np.mean(words >> 15) < 0.8
    return bool(is_varied and np.isfinite(words.view("<f2")).all())


def _is_incompressible(data: bytes) -> bool:
    """The most significant bytes of samples favour some values, unlike compressed data."""
    top_bytes = data[3::4]
    return len(zlib.compress(top_bytes)) > len(top_bytes) > 16 * LEAST_VALUES


def _unreadable_type(data: bytes) -> str | None:
    """Describes data that no raw format fits, and what to do about them."""
    if _are_float16(data):
        return "it looks like 16-bit floats; convert them to cf32"
    if _float_format(data[::-1]):
        return "it looks like big-endian floats; convert them to cf32, which is little-endian"
    if _is_incompressible(data):
        return "its bytes look random, as if it were compressed or encrypted; unpack it first"
    return None


def _magnitudes(data: bytes, name: str) -> np.ndarray[Any, Any]:
    return np.abs(as_samples(data, part_type(name)).view(np.float32))


def _level(data: bytes, name: str) -> float:
    return float(_magnitudes(data, name).mean())


def _likeliest_integers(data: bytes) -> str:
    """Misread, a signal of fair level is near full scale, or as loud as uniform noise."""
    levels = {name: _level(data, name) for name in ("cu8", "ci8", "ci16", "cu16", "ci32")}
    likeliest = min("cu8", "ci8", key=levels.__getitem__)
    for wider in ("ci16", "cu16", "ci32"):
        if levels[wider] < 0.75 * levels[likeliest]:
            likeliest = wider
    return likeliest


def _check_floats(data: bytes, name: str) -> Iterator[Doubt]:
    low, high = np.frombuffer(data, "<u4").reshape(-1, 2).T
    if _are_float32(high) is False or (name == "cf32" and _are_float32(low) is False):
        likeliest = "cf64" if _are_float32(high) is None else _likeliest_integers(data)
        raise ValueError(
            f"it does not look like {FLOATS[name]}, but like {likeliest}; give its format: "
            f"{', '.join(RAW_FORMATS)}"
        )
    # Doubles that were made from integers have nothing in their low words.
    if name == "cf32" and high.any() and not (low << 2).any():
        yield Doubt("as cf32 its samples have no I; their format may be cf64")


def _are_halves_of_integers(data: bytes, name: str) -> bool:
    """Whether I and Q are the low and high halves of wider integers.

    Then I is random, or Q only repeats its sign. A weak Q is no proof, as real samples have one.
    """
    part = part_type(name.replace("u", "i"))
    low, high = np.frombuffer(data, part).reshape(-1, 2).T
    is_random = np.mean(np.abs(np.diff(low / np.iinfo(part).max))) > 0.6
    return bool(is_random or np.mean(high == -1 * (low < 0)) > 0.75)


def _check_integers(data: bytes, name: str) -> Iterator[Note | Doubt]:
    likeliest = _likeliest_integers(data)
    level, other = _level(data, name), _magnitudes(data, likeliest)
    # Samples that clip look quiet with the other sign convention, except for those near zero.
    if other.mean() >= 0.4 * level or other.max() > 0.9:
        return
    if level > 0.7:
        yield Note(f"as {name} the samples are near full scale; their format may be {likeliest}")
    if level > 0.7 or _are_halves_of_integers(data, name):
        yield Doubt(f"its samples look less like {name} than like {likeliest}; give that format")


def check_samples(data: bytes, part: np.dtype[Any]) -> Iterator[Note | Doubt]:
    """Checks that some bytes from anywhere in a file are samples of this type."""
    name = f"c{part.kind}{8 * part.itemsize}"
    data = data[: len(data) // 16 * 16]
    if len(data) < LEAST_VALUES or part != part_type(name):
        return
    if floats := _float_format(data):
        if floats != name:
            raise ValueError(
                f"it does not look like {name}, but like {FLOATS[floats]}: the format {floats}"
            )
        return
    if cause := _unreadable_type(data):
        yield Doubt(cause)
    yield from _check_floats(data, name) if name in FLOATS else _check_integers(data, name)
