# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoders that the build unrolls into the library, in int8."""

from collections.abc import Iterator

from ..codes.polar_code import PolarCode
from ..codes.well_known import paper_code
from .unroll import BATCH

UP_TO_32 = (BATCH, 1, 2, 4, 8, 16, 32)
IN_THE_PAPER = (BATCH, 1, 2, 8, 32)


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
