# SPDX-License-Identifier: GPL-3.0-or-later
"""What a radio is asked for, and what follows from it for the receiver."""

import math
from dataclasses import dataclass, replace
from typing import Any

from fastpolar.modem.settings import crystal_factor

BURST_WIDTH = 1.35
"""In symbol rates."""
FLAT_SHARE = 0.84
"""Of the sample rate. A dongle's filters spoil the rest."""
LEAST_SHIFT = 0.1
"""The GMSK receiver's default search leaves this share of the sample rate free on each side."""


@dataclass(frozen=True)
class Tuning:
    """The settings of one direction of a radio."""

    frequency: float
    sample_rate: float
    gain: float | None = None
    """In dB."""
    antenna: str | None = None
    ppm: float = 0
    """By how much the radio's crystal is fast."""
    band: float | None = None
    """The width in which bursts may lie. If given, the local oscillator goes beside it, and
    another sample rate will do."""
    burst_width: float | None = None
    """The width of one burst, in Hz."""

    def __post_init__(self) -> None:
        for name, value in ("frequency", self.frequency), ("sample rate", self.sample_rate):
            if not (math.isfinite(value) and value > 0):
                raise ValueError(f"the {name} is {value:g} Hz; it must be above 0")
        crystal_factor(self.ppm)

    @property
    def crystal(self) -> float:
        """Each frequency and rate of the radio is really this many times what it says."""
        return crystal_factor(self.ppm)

    @property
    def setting(self) -> float:
        """The frequency to ask for."""
        return self.frequency / self.crystal

    def symbol_rate(self, options: dict[str, Any]) -> float:
        """From the options of either receiver."""
        return float(options.get("bit_rate") or self.sample_rate / options["sps"])

    def for_bursts(self, symbol_rate: float, max_offset: float | None) -> "Tuning":
        width = BURST_WIDTH * symbol_rate
        return replace(self, band=width + 2 * (max_offset or 0), burst_width=width)

    def accepts(self, rate: float) -> bool:
        if self.band:
            return rate > self.sample_rate / 2
        return math.isclose(rate, self.sample_rate, rel_tol=0.01)

    def shift(self, rate: float) -> float:
        """How far to tune beside the band, in Hz, if the host shifts it back.

        It takes the radio's DC out of the band, as far as the band stays within the flat part of
        what the radio delivers at `rate`. A wide search for narrow bursts leaves no room for that.
        One edge of the search then goes onto the filter's slope, so that the DC at least clears
        the bursts near the nominal frequency.
        """
        if not self.band:
            return 0
        width = self.burst_width or self.band
        room = (FLAT_SHARE * rate - self.band) / 2
        room_on_slope = min(LEAST_SHIFT * rate, (rate - self.band + width) / 2)
        if room_on_slope > width / 2:
            room = max(room, room_on_slope)
        return round(max(min(0.55 * self.band, room), 0))

    def receiver_options(
        self, rate: float, symbol_rate: float, asked: dict[str, Any]
    ) -> dict[str, Any]:
        """Those options of the receiver that depend on the rate that the radio says it has."""
        true_rate = rate * self.crystal
        sps = true_rate / symbol_rate
        if sps < 1.999:
            raise ValueError(
                f"--rate is {self.sample_rate:g}; the nearest that this radio has is {rate:.9g}, "
                "which is under 2 samples a symbol"
            )
        max_offset = min(asked.get("max_offset") or 0, true_rate / 2)
        pace = {"sps": max(sps, 2)} if "sps" in asked else {"bit_rate": true_rate / max(sps, 2)}
        return {"sample_rate": true_rate, "max_offset": max_offset} | pace
