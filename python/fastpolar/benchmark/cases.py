# SPDX-License-Identifier: GPL-3.0-or-later
"""What to time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..codes.polar_code import PolarCode
from ..codes.well_known import paper_code
from ..decoder import Decoder

# n, k, Eb/N0, CRC width and list size of the AFF3CT team's entry in the ISTC 2025 software decoder
# contest (github.com/aff3ct/istc25_contest).
ISTC_POINTS = (
    (256, 64, 2.15, 11, 64),
    (512, 128, 1.6, 12, 64),
    (1024, 256, 1.25, 12, 64),
    (2048, 512, 1.1, 12, 32),
    (128, 64, 3.15, 7, 32),
    (256, 128, 2.55, 12, 64),
    (512, 256, 2.15, 12, 64),
    (1024, 512, 1.9, 16, 64),
    (80, 64, 5.05, 8, 32),
    (160, 128, 4.4, 10, 32),
    (320, 256, 4.1, 10, 32),
    (640, 512, 3.75, 12, 32),
)


@dataclass(frozen=True)
class Case:
    """A decoder at one Eb/N0, or the encoder if `list_size` is None."""

    code: PolarCode
    list_size: int | None = None
    ebn0_db: float = 0.0
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def is_adaptive(self) -> bool:
        has_stages = self.list_size not in (None, 1) and self.code.crc is not None
        return has_stages and self.options.get("adaptive", True) not in (False, [])

    @property
    def has_floor(self) -> bool:
        """Whether it is the decoder that floor.py counts the operations of."""
        if self.list_size != 32 or self.is_adaptive:
            return False
        return Decoder(self.code, 1, **self.options).precision == "int8"

    @property
    def name(self) -> str:
        size = f"({self.code.n}, {self.code.k})"
        if self.list_size is None:
            return f"{size} encoder"
        kind = f"adaptive to {self.list_size}" if self.is_adaptive else f"L = {self.list_size}"
        name = f"{size} {'Fast-SSC' if self.list_size == 1 else kind}, {self.ebn0_db:g} dB"
        precision = self.options.get("precision", "int8")
        return name if precision == "int8" else f"{name}, {precision}"


FIXED: dict[str, Any] = {"adaptive": False}


def paper_cases() -> list[Case]:
    code = paper_code()
    return [
        *(Case(code, list_size, 3.5, FIXED) for list_size in (256, 128, 64, 32, 8, 4, 2, 1)),
        Case(code, 32, 3.5, FIXED | {"precision": "float32"}),
        *(Case(code, 32, ebn0) for ebn0 in (3.5, 4.0, 4.5)),
        Case(code),
        Case(PolarCode(256, 128, "crc16"), 8, 2.5, FIXED),
        Case(PolarCode(2048, 1024, "crc32"), 128, 1.5, FIXED),
    ]


def list_cases() -> list[Case]:
    code = paper_code()
    return [
        *(Case(code, 1 << exponent, 3.5, FIXED) for exponent in range(1, 11)),
        Case(code, 32, 3.5, FIXED | {"precision": "float32"}),
    ]


def istc_cases() -> list[Case]:
    return [Case(PolarCode(n, k, crc), size, ebn0) for n, k, ebn0, crc, size in ISTC_POINTS]


def length_cases() -> list[Case]:
    lengths = (2048, 4096, 8192, 16384, 32768)
    return [Case(PolarCode(n, n // 2048 * 1723, "crc32"), 32, 3.5, FIXED) for n in lengths]


SUITES: dict[str, Callable[[], list[Case]]] = {
    "paper": paper_cases,
    "lists": list_cases,
    "istc": istc_cases,
    "lengths": length_cases,
}
