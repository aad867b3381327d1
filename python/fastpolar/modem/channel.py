# SPDX-License-Identifier: GPL-3.0-or-later
"""What the air and two unlike radios do to bursts, for simulations and tests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

BURST_POWER = 0.25
"""The mean power of `packet_tx`'s samples."""


@dataclass(frozen=True)
class Offsets:
    """How one burst differs from what was sent."""

    phase: float = 0.0
    """In radians."""
    frequency: float = 0.0
    """In cycles a sample."""
    delay: float = 0.0
    """In samples."""
    clock: float = 0.0
    """The share by which the transmitter's clock is fast."""

    @classmethod
    def random(cls, rng: np.random.Generator, sps: int) -> "Offsets":
        """Any phase and timing, within ±2% of the symbol rate and ±50 ppm."""
        return cls(
            phase=rng.uniform(0, 2 * np.pi),
            frequency=rng.uniform(-0.02, 0.02) / sps,
            delay=rng.uniform(0, sps),
            clock=rng.uniform(-50e-6, 50e-6),
        )

    def apply(self, burst: Samples) -> Samples:
        index = np.arange(int(len(burst) / (1 + self.clock) + self.delay))
        cycles = self.frequency * index + self.phase / (2 * np.pi)
        angle = (2 * np.pi * (cycles - np.floor(cycles))).astype(np.float32)
        moved = _interpolate(burst, (index - self.delay) * (1 + self.clock))
        moved *= np.cos(angle) + np.complex64(1j) * np.sin(angle)
        return moved


def _interpolate(samples: Samples, times: NDArray[np.float64]) -> Samples:
    """By the cubic through four neighbours."""
    whole = np.floor(times)
    t = (times - whole).astype(np.float32)
    padded = np.pad(samples, 4)
    first = whole.astype(np.intp) + 3
    a, b, c, d = (padded.take(first + i, mode="clip") for i in range(4))
    outer = t * (t - 1) / 6
    inner = (t + 1) * (t - 2) / 2
    result: Samples = outer * (d * (t + 1) - a * (t - 2)) + inner * (b * (t - 1) - c * t)
    return result


def noise(rng: np.random.Generator, count: int, snr_db: float, sps: float) -> Samples:
    """White noise over which `packet_tx`'s bursts have an Es/N0 of `snr_db`."""
    parts = rng.standard_normal(2 * count, np.float32)
    parts *= np.sqrt(BURST_POWER * sps / 2 / 10 ** (snr_db / 10))
    return parts.view(np.complex64)
