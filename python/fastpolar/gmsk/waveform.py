# SPDX-License-Identifier: GPL-3.0-or-later
"""What a node's radio chip makes of its bytes, for simulations and tests."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import signal

BT = 0.5
FINE_STEPS = 32
"""In a bit. The phase is computed on this grid, and interpolated to the samples."""
SETTLING_BITS = 100
"""The time constant of the carrier's settling."""


@dataclass(frozen=True)
class Radio:
    """A GFSK transmitter. The defaults make it a perfect one."""

    index: float = 0.5
    wander: float = 0.0
    """The random step of the carrier's phase in each bit, in degrees rms."""
    clock: float = 0.0
    """The share by which the bit clock is fast."""
    settling: float = 0.0
    """How far from its final frequency the carrier starts, in bit rates."""
    offset: float = 0.0
    """That final frequency, in bit rates."""

    @classmethod
    def cheap(cls, rng: np.random.Generator, bit_rate: float, offset: float = 0) -> "Radio":
        """One with an index of 0.497 to 0.5, 2° of wander, ±100 ppm, and 40 Hz of settling."""
        return cls(
            index=rng.uniform(0.497, 0.5),
            wander=2,
            clock=rng.uniform(-100e-6, 100e-6),
            settling=rng.choice([-40, 40]) / bit_rate,
            offset=offset / bit_rate,
        )

    def send(self, air: bytes, sps: float, rng: np.random.Generator) -> NDArray[np.complex64]:
        """Samples of power 1, from the first bit's start to the last bit's end."""
        levels = 2.0 * np.unpackbits(np.frombuffer(air, np.uint8)) - 1
        spread = np.sqrt(np.log(2)) / (2 * np.pi * BT) * FINE_STEPS
        gaussian = np.exp(-0.5 * (np.arange(-2 * FINE_STEPS, 2 * FINE_STEPS + 1) / spread) ** 2)
        shaped = signal.oaconvolve(np.repeat(levels, FINE_STEPS), gaussian / gaussian.sum(), "same")
        steps = np.pi * self.index / FINE_STEPS * shaped
        steps += rng.normal(0, np.radians(self.wander) / np.sqrt(FINE_STEPS), len(steps))

        time = np.arange(int(len(levels) * sps / (1 + self.clock))) / sps
        fine_times = np.arange(len(steps) + 1) / FINE_STEPS / (1 + self.clock)
        phase = np.interp(time, fine_times, np.cumsum(np.r_[rng.uniform(0, 2 * np.pi), steps]))
        cycles = self.offset * time - self.settling * SETTLING_BITS * np.exp(-time / SETTLING_BITS)
        samples: NDArray[np.complex64] = np.exp(1j * (phase + 2 * np.pi * cycles)).astype(
            np.complex64
        )
        return samples
