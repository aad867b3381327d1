# SPDX-License-Identifier: GPL-3.0-or-later
"""The bands in which a node may send without a licence, and their limits."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Band:
    region: str
    low_megahertz: float
    high_megahertz: float
    milliwatts: float
    duty_cycle: float
    """The share of each hour for which one node may send."""
    measure: str = "e.r.p."
    """Radiated power is relative to a dipole for e.r.p., and to an isotropic antenna for EIRP."""

    def __str__(self) -> str:
        return f"{self.low_megahertz:g} to {self.high_megahertz:g} MHz"

    @property
    def dbm(self) -> float:
        """The power limit to a tenth of a dB, so that 25 mW is the customary 14 dBm."""
        return round(10 * math.log10(self.milliwatts), 1)

    @property
    def power(self) -> str:
        return f"{self.milliwatts:g} mW {self.measure}"

    @property
    def limits(self) -> str:
        duty = f" and a duty cycle of {100 * self.duty_cycle:g}%" if self.duty_cycle < 1 else ""
        return f"In {self.region}, {self} allows {self.power}{duty}"

    def distance_from(self, frequency: float) -> float:
        """From a frequency to the nearer edge, both in Hz."""
        return min(
            abs(frequency - 1e6 * edge) for edge in (self.low_megahertz, self.high_megahertz)
        )

    def holds(self, frequency: float, margin: float = 0) -> bool:
        """Whether a frequency lies at least `margin` inside both edges. Both are in Hz."""
        low, high = (frequency - margin) / 1e6, (frequency + margin) / 1e6
        return self.low_megahertz <= low and high <= self.high_megahertz


# The European limits are those for non-specific short-range devices in annex 1 of ERC
# Recommendation 70-03. The USA's is the 50 mV/m at 3 m of 47 CFR 15.249.
BANDS = (
    Band("Europe", 433.05, 434.79, 10, 0.1),
    Band("Europe", 863, 865, 25, 0.001),
    Band("Europe", 865, 868, 25, 0.01),
    Band("Europe", 868, 868.6, 25, 0.01),
    Band("Europe", 868.7, 869.2, 25, 0.001),
    Band("Europe", 869.4, 869.65, 500, 0.1),
    Band("Europe", 869.7, 870, 25, 0.01),
    Band("the USA", 902, 928, 0.75, 1, "EIRP"),
)


def band_at(frequency: float) -> Band | None:
    """On the edge between two bands, the one with the lower duty cycle."""
    bands = (band for band in BANDS if band.holds(frequency))
    return min(bands, key=lambda band: band.duty_cycle, default=None)
