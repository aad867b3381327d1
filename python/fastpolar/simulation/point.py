# SPDX-License-Identifier: GPL-3.0-or-later
"""The counts at one Eb/N0, and the rates that follow from them."""

import math
from dataclasses import dataclass, field

from ..codes.bec import erasures_at

Z_95 = 1.959964


def wilson_interval(hits: float, trials: float) -> tuple[float, float]:
    """The 95% interval for a probability. It stays sound with few hits, or none."""
    if trials == 0:
        return 0.0, 1.0
    centre = hits + Z_95**2 / 2
    reach = Z_95 * math.sqrt(hits * max(1 - hits / trials, 0) + Z_95**2 / 4)
    total = trials + Z_95**2
    low = (centre - reach) / total if hits > 0 else 0.0
    return low, (centre + reach) / total if hits < trials else 1.0


@dataclass(frozen=True)
class Point:
    """The outcome of frames 0 to `frames` - 1 for one code, decoder, channel, seed and Eb/N0."""

    code: str
    fingerprint: str
    n: int
    k: int
    decoder: str
    list_size: int | None
    channel: str
    modulation: str
    seed: int
    ebn0_db: float
    frames: int = 0
    frame_errors: int = 0
    """Frames whose payload came out wrong."""
    undetected_errors: int = 0
    """Those of the frame errors that the decoder believed were right."""
    bit_errors: int = 0
    bit_errors_squared: int = 0
    """The sum over frames of the square of their bit errors, for `ber_interval`."""
    seconds: float = field(default=0.0, compare=False)
    """Time spent on these frames, added up over the workers."""

    @property
    def curve_key(self) -> tuple[str, str, str, str, int]:
        """Everything but Eb/N0 that the counts depend on."""
        return self.fingerprint, self.decoder, self.channel, self.modulation, self.seed

    @property
    def erasure_probability(self) -> float | None:
        """On the erasure channel."""
        return erasures_at(self.ebn0_db, self.k / self.n) if self.channel == "bec" else None

    @property
    def fer(self) -> float:
        return self.frame_errors / max(self.frames, 1)

    @property
    def ber(self) -> float:
        return self.bit_errors / max(self.frames * self.k, 1)

    @property
    def fer_interval(self) -> tuple[float, float]:
        """At 95% confidence."""
        return wilson_interval(self.frame_errors, self.frames)

    @property
    def ber_interval(self) -> tuple[float, float]:
        """At 95% confidence. Bit errors come in bursts, so they count as fewer, larger trials."""
        if self.bit_errors == 0:
            return self.fer_interval
        spread = self.bit_errors_squared - self.bit_errors**2 / (self.frames + 1)
        burst = max(spread / (self.bit_errors * max(1 - self.ber, 0.5)), 1)
        return wilson_interval(self.bit_errors / burst, self.frames * self.k / burst)

    @property
    def frames_per_second(self) -> float:
        """Of one worker."""
        return self.frames / self.seconds if self.seconds else 0.0
