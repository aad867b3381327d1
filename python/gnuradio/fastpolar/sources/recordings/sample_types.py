# SPDX-License-Identifier: GPL-3.0-or-later
"""The types of I and Q, and their conversion to complex float32."""

from typing import Any

import numpy as np

from fastpolar.modem.channel import Samples

RAW_FORMATS = {
    "cf32": "cf32_le",
    "cf64": "cf64_le",
    "ci32": "ci32_le",
    "ci16": "ci16_le",
    "cu16": "cu16_le",
    "ci8": "ci8",
    "cu8": "cu8",
}
"""Each raw format, with its name in SigMF."""
OTHER_NAMES = {
    **dict.fromkeys(("cfile", "complex", "fc32", "f32"), "cf32"),
    "fc64": "cf64",
    **dict.fromkeys(("cs32", "sc32"), "ci32"),
    **dict.fromkeys(("cs16", "sc16", "s16", "complex32s"), "ci16"),
    **dict.fromkeys(("cs8", "sc8", "s8", "complex16s"), "ci8"),
    **dict.fromkeys(("u8", "complex16u"), "cu8"),
    **{long: short for short, long in RAW_FORMATS.items()},
}
"""The raw formats as UHD, SoapySDR, SatDump, URH and others spell them."""


def part_type(name: str) -> np.dtype[Any]:
    """Returns the type of I and of Q in a format such as "ci16"."""
    return np.dtype(f"<{name[1]}{int(name[2:]) // 8}")


def as_samples(data: bytes, part: np.dtype[Any]) -> Samples:
    """Converts interleaved I and Q. Integers are scaled to a full scale of 1."""
    with np.errstate(over="ignore", invalid="ignore"):
        parts = np.frombuffer(data, part).astype(np.float32)
    if part.kind != "f":
        parts *= np.float32(2.0 ** (1 - 8 * part.itemsize))
        parts -= np.float32(part.kind == "u")
    return parts.view(np.complex64)
