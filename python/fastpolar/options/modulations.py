# SPDX-License-Identifier: GPL-3.0-or-later
"""The modulations, as <fastpolar/modulation.h> declares them."""

from .._core import Modulation

MODULATIONS = dict(Modulation.__members__)
BITS_PER_SYMBOL = {name: each.bits_per_symbol for name, each in MODULATIONS.items()}
MODULATION_NAMES = " or ".join(MODULATIONS)
"""For help texts."""


GMSK = "gmsk"
"""That of sensor nodes. It has a format and blocks of its own, so it is not among the others."""


def is_gmsk(modulation: object) -> bool:
    return isinstance(modulation, str) and modulation.lower() == GMSK
