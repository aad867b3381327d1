# SPDX-License-Identifier: GPL-3.0-or-later
"""The code of Sarkis et al., "Fast List Decoders for Polar Codes", on which speed is compared."""

from typing import Any

from .polar_code import PolarCode

PAPER_CODE: dict[str, Any] = {"n": 2048, "k": 1723, "crc": "crc32", "design_ebn0": 4.0}


def paper_code() -> PolarCode:
    return PolarCode(**PAPER_CODE)
