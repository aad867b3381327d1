# SPDX-License-Identifier: GPL-3.0-or-later
"""What can be measured of samples without decoding them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .channel import Samples
from .settings import MAX_RECEIVER_SPS

FULL_SCALE = (0.99, 1.01)
"""The extreme values of a converter of 8 bits or more have a magnitude within these limits."""
LEAST_CLIPPED_SHARE = 0.05
LEAST_CLIPPED_VALUES = 16


def powers_of(samples: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(np.abs(samples), np.float64) ** 2


def decibels_of(power: float) -> float:
    return float(10 * np.log10(max(power, 1e-30)))


def is_clipped(samples: Samples) -> bool:
    """Whether I or Q rests at full scale in a part of the samples, longer than a click."""
    parts = samples.view(np.float32)
    extremes = {parts.min(initial=0), parts.max(initial=0)}
    rails = [value for value in extremes if FULL_SCALE[0] <= abs(value) <= FULL_SCALE[1]]
    clipped = sum(np.count_nonzero(parts == rail) for rail in rails)
    return bool(clipped >= max(LEAST_CLIPPED_VALUES, LEAST_CLIPPED_SHARE * len(samples)))


def in_blocks(values: NDArray[Any], size: int) -> NDArray[Any]:
    """A row for each whole block, or one row if there is none."""
    size = min(size, len(values))
    return values[: len(values) // size * size].reshape(-1, size)


def preamble_samples(sps: float) -> int:
    """About as many as a preamble has, and a multiple of 16."""
    return 16 * int(8 * sps)


def block_powers(samples: Samples, block: int) -> NDArray[np.float64]:
    """Each is the median over its sixteenths, so that clicks do not count."""
    pieces = in_blocks(powers_of(samples), block // 16).mean(axis=1)
    return np.asarray(np.median(in_blocks(pieces, 16), axis=1))


def burstiness(samples: Samples, block: int) -> float:
    """The loudest block's power over the median block's."""
    powers = block_powers(samples - samples.mean(), block)
    return float(powers.max() / (np.median(powers) + 1e-300))


def spectrum_of(samples: Samples) -> NDArray[np.float64]:
    """The bins of noise add up to its power. A carrier's bin has two thirds of the carrier's."""
    rows = in_blocks(samples, 4096)
    window = np.hanning(rows.shape[1] + 2)[1:-1]
    powers = powers_of(np.fft.fft(rows * window)).mean(axis=0)
    return np.asarray(powers / (len(window) * np.sum(window**2)) + 1e-300)


def carriers_in(samples: Samples) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Frequencies, and by how many dB a carrier at each lies over the whole band's noise."""
    spectrum = spectrum_of(samples)
    size = len(spectrum)
    # A strong burst is also above the noise, but it is wide.
    beside = np.median([np.roll(spectrum, shift) for shift in range(-16, 17)], axis=0)
    over_noise = 1.5 * spectrum / (size * np.median(spectrum))
    frequencies = (np.arange(size) / size + 0.5) % 1 - 0.5
    return frequencies, np.where(spectrum > 30 * beside, 10 * np.log10(over_noise), -np.inf)


def symbol_rate_lines(samples: Samples, sps: float) -> list[float]:
    """Shaped pulses make the power ripple at the symbol rate. Gives samples a symbol."""
    size = 1 << max(len(samples).bit_length(), 12)
    spectrum = powers_of(np.fft.rfft(powers_of(samples - samples.mean()), size))[1:].reshape(
        -1, 512
    )
    heights = (spectrum / (np.median(spectrum, axis=1, keepdims=True) + 1e-300)).ravel()
    heights[: int(size / min(64 * sps, MAX_RECEIVER_SPS))] = 0
    lines: list[float] = []
    while len(lines) < 4 and heights[peak := int(heights.argmax())] > 20:
        lines.append(size / (peak + 1))
        heights[int(peak * 0.996) : int(peak * 1.004) + 1] = 0
    return lines
