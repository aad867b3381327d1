"""The decoders that the build unrolls into the library, in int8."""

from collections.abc import Iterator
from typing import Any

from ..code import PolarCode
from .unroll import BATCH

UP_TO_32 = (BATCH, 1, 2, 4, 8, 16, 32)
IN_THE_PAPER = (BATCH, 1, 2, 8, 32)
PAPER_CODE: dict[str, Any] = {"n": 2048, "k": 1723, "crc": "crc32", "design_ebn0": 4.0}


def paper_code() -> PolarCode:
    return PolarCode(**PAPER_CODE)


def built_in_decoders() -> Iterator[tuple[PolarCode, str, tuple[int, ...]]]:
    """Each code, with a choice of nodes and the list sizes for it."""
    paper = paper_code()
    yield paper, "exact", UP_TO_32
    yield paper, "spc4", IN_THE_PAPER
    yield paper, "spc4+", IN_THE_PAPER
    yield paper, "none", (2, 8, 32)
    for k in (512, 683, 768, 853):
        yield PolarCode(1024, k, "crc8"), "exact", IN_THE_PAPER
    yield PolarCode(1024, 512), "exact", UP_TO_32  # GRC's default.
