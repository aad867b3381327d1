"""The CRCs that a code can carry."""

import numbers
import re
from dataclasses import dataclass

from .arguments import whole_number


@dataclass(frozen=True)
class Crc:
    """A CRC that takes and gives the most significant bit first.

    `poly` may have its top term or not. `init` is the register's first value, and `xor_out` is
    added to its last.
    """

    width: int
    poly: int
    init: int
    xor_out: int

    def __init__(self, width: int, poly: int, init: int | None = None, xor_out: int = 0) -> None:
        """By default the register starts at all ones, so that all zeros is not a valid frame."""
        width = whole_number("the CRC's width", width, 1, 32)
        ones = (1 << width) - 1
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


# The 6, 11, 16 and 24-bit polynomials are those of 3GPP TS 38.212, 5.1.
NAMED_CRCS = {
    "crc6": Crc(6, 0x21),
    "crc8": Crc(8, 0x9B),
    "crc11": Crc(11, 0x621),
    "crc16": Crc(16, 0x1021),
    "crc24c": Crc(24, 0xB2B117),
    "crc32": Crc(32, 0x04C11DB7),
}

CrcLike = Crc | str | int | None


def as_crc(crc: CrcLike) -> Crc | None:
    """Takes a `Crc`, None, or a name however it is spelt: "crc16", "CRC-16", "16" or 16."""
    if crc is None or isinstance(crc, Crc):
        return crc
    spelling = f"{crc:g}" if isinstance(crc, numbers.Real) else str(crc)
    suffix = re.sub(r"^\s*crc|[\s_-]", "", spelling.lower())
    if suffix in ("none", "0"):
        return None
    name = "crc24c" if suffix == "24" else f"crc{suffix}"
    if name not in NAMED_CRCS or isinstance(crc, bool):
        raise ValueError(
            f"crc is {crc!r}; it must be None, {', '.join(map(repr, NAMED_CRCS))} "
            "or a fastpolar.Crc"
        )
    return NAMED_CRCS[name]
