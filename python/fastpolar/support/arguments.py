# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks of users' arguments. Each refusal names the value and what would be valid."""

import numbers
from collections.abc import Mapping
from typing import Any, SupportsInt, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

T = TypeVar("T")

IMAGE_SUFFIXES = (".png", ".svg", ".pdf")


def whole_number(name: str, value: object, least: int, most: int) -> int:
    """Takes 1024.0 and NumPy's integers too, since GRC makes both."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value % 1 != 0:
        raise ValueError(f"{name} is {value!r}; it must be a whole number")
    number = int(cast(SupportsInt, value))
    if not least <= number <= most:
        raise ValueError(f"{name} is {number}; it must be from {least} to {most}")
    return number


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_ | numbers.Integral) or value not in (0, 1):
        raise ValueError(f"{name} is {value!r}; it must be True or False")
    return bool(value)


def one_of(name: str, value: object, choices: Mapping[Any, T]) -> T:
    if not isinstance(value, str | numbers.Real) or value not in choices:
        raise ValueError(f"{name} is {value!r}; it must be one of {', '.join(map(repr, choices))}")
    return choices[value]


def payload_bytes(payload: ArrayLike | bytes | bytearray) -> bytes:
    if isinstance(payload, bytes | bytearray):
        return bytes(payload)
    values = np.asarray(payload)
    if values.ndim != 1 or (values.dtype.kind not in "iuf" and values.size):
        advice = "; encode it first" if isinstance(payload, str) else ""
        raise ValueError(
            f"the payload is of type {type(payload).__name__}; it must be bytes, or a row of "
            f"numbers from 0 to 255{advice}"
        )
    return bytes(whole_number("an entry of the payload", each, 0, 255) for each in values.tolist())


def frames_of(name: str, values: ArrayLike, size: int, advice: str = "") -> NDArray[Any]:
    """An array of real numbers whose last axis has `size` entries."""
    array = np.asarray(values)
    if array.dtype.kind == "c":
        raise ValueError(
            f"{name} are {array.dtype}; they must be real, one for each bit: demap the samples "
            "first (for BPSK, take .real)"
        )
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} are {array.dtype}; they must be numbers")
    if array.shape == (0,):
        return array.reshape(0, size)
    if array.shape[-1:] != (size,):
        raise ValueError(
            f"{name} have shape {array.shape}; the last axis must have {size} entries{advice}"
        )
    return array
