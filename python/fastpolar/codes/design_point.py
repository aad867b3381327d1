# SPDX-License-Identifier: GPL-3.0-or-later
"""The channel that a code is built for, and what it makes of each position of u."""

import numbers
from dataclasses import dataclass

from ..support.arguments import one_of
from ..support.exact_math import Floats
from .bec import default_design_erasure, ebn0_of_erasures
from .construction import CHANNEL_MEASURES, default_design_ebn0
from .dynamic import DYNAMIC, dynamic_design_ebn0
from .qam import QAM_BITS, modulation_name, qam_design_ebn0, qam_reliabilities
from .rate_matching import RateMatching

MAX_DESIGN_DB = 50
MEASURE_OF = {"ga": "ga", "bhattacharyya": "bhattacharyya", "bec": "bhattacharyya"} | dict.fromkeys(
    DYNAMIC, "ga"
)
"""For each construction that is built for a channel."""


@dataclass(frozen=True)
class DesignPoint:
    """The arguments of `PolarCode` whose names begin with `design_`."""

    ebn0: float | None = None
    erasure: float | None = None
    modulation: str | None = None

    def checked(self, construction: object, rate: float) -> "DesignPoint":
        """With erasures as an Eb/N0, and with no modulation unless it is QAM."""
        name, ebn0 = construction if isinstance(construction, str) else None, self.ebn0
        if self.erasure is not None:
            if name != "bec" or ebn0 is not None:
                raise ValueError("design_erasure needs construction='bec', and no design_ebn0")
            ebn0 = ebn0_of_erasures("design_erasure", self.erasure, rate)
        elif ebn0 is not None and not (
            isinstance(ebn0, numbers.Real) and abs(float(ebn0)) <= MAX_DESIGN_DB
        ):
            raise ValueError(
                f"design_ebn0 is {ebn0!r}; it must be None or from -{MAX_DESIGN_DB} to "
                f"{MAX_DESIGN_DB} dB"
            )
        choices = dict.fromkeys(["bpsk", "qpsk"]) | {each: each for each in QAM_BITS}
        modulation = one_of(
            "design_modulation",
            modulation_name("bpsk" if self.modulation is None else self.modulation),
            choices,
        )
        if modulation and MEASURE_OF.get(name or "") != "ga":
            raise ValueError("a design for QAM needs the construction 'ga', 'pac' or 'subcode'")
        return DesignPoint(None if ebn0 is None else float(ebn0), None, modulation)

    def chosen_ebn0(self, construction: str, n: int, k: int, crc_width: int) -> float:
        if self.ebn0 is not None:
            return self.ebn0
        if construction == "bec":
            return ebn0_of_erasures("the default", default_design_erasure(n, k + crc_width), k / n)
        usual = (dynamic_design_ebn0 if construction in DYNAMIC else default_design_ebn0)(
            n, k, crc_width
        )
        return qam_design_ebn0(usual, k / n, self.modulation) if self.modulation else usual

    def reliabilities(
        self, construction: str, matching: RateMatching, rate: float, ebn0: float
    ) -> Floats:
        if self.modulation:
            return qam_reliabilities(matching, rate, ebn0, self.modulation)
        return CHANNEL_MEASURES[MEASURE_OF[construction]].reliabilities(matching, rate, ebn0)
