# SPDX-License-Identifier: GPL-3.0-or-later
"""The CRCs that a code can carry."""

import numbers
import re
from dataclasses import dataclass

from ..support.arguments import whole_number

# For widths 1 to 32, without the top term. Those of 6, 11, 16 and 24 bits are from 3GPP TS 38.212,
# 5.1. Those of widths without a name are primitive, with about half their terms set.
DEFAULT_POLYS = (
    0x1, 0x3, 0x5, 0x9, 0x17, 0x21, 0x53, 0x9B, 0x14F, 0x279, 0x621, 0x9E7, 0x13C7, 0x27A3,
    0x4F1F, 0x1021, 0x13C9B, 0x2790F, 0x4F1E7, 0x9E39B, 0x13C6F1, 0x278E03, 0x4F1BBF, 0xB2B117,
    0x13C6F0D, 0x278DE0B, 0x4F1BBCF, 0x9E377BF, 0x13C6EF65, 0x278DDE7B, 0x4F1BBCED, 0x4C11DB7,
)  # fmt: skip


@dataclass(frozen=True)
class Crc:
    """A CRC that takes and gives the most significant bit first.

    `poly` may have its top term or not; without one, `Crc(width)` takes a good polynomial. `init`
    is the register's first value, and `xor_out` is added to its last.
    """

    width: int
    poly: int
    init: int
    xor_out: int

    def __init__(
        self, width: int, poly: int | None = None, init: int | None = None, xor_out: int = 0
    ) -> None:
        """By default the register starts at all ones, so that all zeros is not a valid frame."""
        width = whole_number("the CRC's width", width, 1, 32)
        ones = (1 << width) - 1
        if poly is None:
            poly = DEFAULT_POLYS[width - 1]
        poly = whole_number("the CRC's poly", poly, 1, 2 * ones + 1) & ones
        if poly % 2 == 0:
            raise ValueError(f"the CRC's poly is {poly:#x}; it must be odd")
        fields = {
            "width": width,
            "poly": poly,
            "init": ones if init is None else whole_number("the CRC's init", init, 0, ones),
            "xor_out": whole_number("the CRC's xor_out", xor_out, 0, ones),
        }
        self.__dict__.update(fields)

    @property
    def name(self) -> str | None:
        """Its name, if it is one of the named CRCs."""
        return next((name for name, crc in NAMED_CRCS.items() if crc == self), None)

    def __repr__(self) -> str:
        return f"Crc({self.width}, {self.poly:#x}, init={self.init:#x}, xor_out={self.xor_out:#x})"


NAMED_CRCS = {
    "crc6": Crc(6),
    "crc8": Crc(8),
    "crc11": Crc(11),
    "crc16": Crc(16),
    "crc24c": Crc(24),
    "crc32": Crc(32),
}

CrcLike = Crc | str | int | None


def as_crc(crc: CrcLike) -> Crc | None:
    """Takes a `Crc`, None, a width in bits, or a name however it is spelt: "crc16" or "CRC-16"."""
    if crc is None or isinstance(crc, Crc):
        return crc
    spelling = re.sub(r"[\s_-]", "", crc.lower()) if isinstance(crc, str) else ""
    if spelling == "none":
        return None
    # "crc12" is left out on purpose: elsewhere it names a polynomial that is not that of Crc(12).
    for name, named in NAMED_CRCS.items():
        if spelling in (name, name.removeprefix("crc"), f"crc{named.width}"):
            return named
    for width in range(len(DEFAULT_POLYS) + 1):
        is_number = isinstance(crc, numbers.Real) and not isinstance(crc, bool)
        if crc == width if is_number else str(crc).strip() == str(width):
            return Crc(width) if width else None
    raise ValueError(
        f"crc is {crc!r}; it must be None, {', '.join(map(repr, NAMED_CRCS))}, "
        "a width from 1 to 32 or a fastpolar.Crc"
    )


def width_of(crc: Crc | None) -> int:
    return crc.width if crc else 0


def describe_crc(crc: Crc | None) -> str:
    if crc is None:
        return "no CRC"
    return crc.name or (f"Crc({crc.width})" if crc == Crc(crc.width) else repr(crc))
