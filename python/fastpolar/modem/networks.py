# SPDX-License-Identifier: GPL-3.0-or-later
"""Sensor networks, as a base station's antenna would hear them: endless pieces of one stream."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..codes.polar_code import PolarCode
from ..gmsk import air_bytes
from ..gmsk.waveform import Radio
from ..options.modulations import BITS_PER_SYMBOL
from .addresses import ADDRESS, SEQUENCE_MODULUS
from .channel import BURST_POWER, Offsets, Samples, noise
from .psk import Transmitter
from .settings import samples_a_bit

RANGE_DB = 26.7
"""From the nearest node to the farthest."""
FARTHEST_EBN0_DB = 1.3
"""Where the default code loses some of its PSK packets."""
LOWEST_SNR_DB = -3.0
FARTHEST_GMSK_SNR_DB = -2.0
READING_BYTES = 16
NOISE_SNR_DB = 40.0
"""Sets the noise floor: a node with this Es/N0 would arrive at the level at which it sends."""

CHANNEL_SPACING = 2.5
"""In bit rates, as is the next."""
CRYSTAL_ERROR = 0.25
MOST_SIDE_CHANNELS = 2


def _snrs_db(count: int, farthest: float) -> list[float]:
    """Even steps in range, with the power falling as its cube."""
    ranges = np.linspace(1, 10 ** (RANGE_DB / 30), count)
    snrs: list[float] = (farthest + RANGE_DB - 30 * np.log10(ranges)).tolist()
    return snrs


def _turns(indices: range, rng: np.random.Generator) -> Iterator[tuple[int, bytes]]:
    """Each node's index with its next payload, round after round."""
    for sequence in itertools.count():
        for index in indices:
            address = ADDRESS.pack(index + 1, sequence % SEQUENCE_MODULUS)
            yield index, address + rng.bytes(READING_BYTES)


class PskNetwork:
    """Nodes on one channel, which take turns."""

    def __init__(self, code: PolarCode, modulation: str, sps: int, count: int) -> None:
        self._sender, self._sps = Transmitter(code, modulation, sps), int(sps)
        bits = code.rate * BITS_PER_SYMBOL[modulation.lower()]
        self.snrs_db = _snrs_db(count, max(FARTHEST_EBN0_DB + 10 * math.log10(bits), LOWEST_SNR_DB))

    def pieces(self, rng: np.random.Generator) -> Iterator[Samples]:
        sps = self._sps
        crystals = [Offsets.random(rng, sps) for _ in self.snrs_db]
        for index, payload in _turns(range(len(crystals)), rng):
            offsets = replace(
                crystals[index], phase=rng.uniform(0, 2 * np.pi), delay=rng.uniform(0, sps)
            )
            burst = offsets.apply(self._sender.burst(payload))
            heard = np.pad(burst, (int(rng.integers(50, 5000)) * sps, 0))
            heard *= 10 ** ((self.snrs_db[index] - NOISE_SNR_DB) / 20)
            yield heard + noise(rng, len(heard), NOISE_SNR_DB, sps)


class GmskNetwork:
    """Nodes with cheap chips on up to five channels, so that their bursts overlap in time."""

    def __init__(self, bit_rate: float, sample_rate: float, count: int) -> None:
        self._bit_rate, self._sps = bit_rate, samples_a_bit(bit_rate, sample_rate)
        self.snrs_db = _snrs_db(count, FARTHEST_GMSK_SNR_DB)

    def _channel(
        self, centre: float, indices: range, rng: np.random.Generator
    ) -> Iterator[Samples]:
        """Its nodes take turns, with pauses."""
        offsets = (centre + rng.uniform(-1, 1, len(indices)) * CRYSTAL_ERROR) * self._bit_rate
        radios = [Radio.cheap(rng, self._bit_rate, offset) for offset in offsets]
        for index, payload in _turns(indices, rng):
            burst = radios[indices.index(index)].send(air_bytes(payload), self._sps, rng)
            burst *= math.sqrt(BURST_POWER * 10 ** ((self.snrs_db[index] - NOISE_SNR_DB) / 10))
            yield np.pad(burst, (int(rng.integers(100, 6000) * self._sps), 0))

    def pieces(self, rng: np.random.Generator) -> Iterator[Samples]:
        count = len(self.snrs_db)
        side = min(int((0.4 * self._sps - CRYSTAL_ERROR) / CHANNEL_SPACING), MOST_SIDE_CHANNELS)
        centres = sorted(CHANNEL_SPACING * np.arange(-side, side + 1), key=abs)[:count]
        channels = [
            self._channel(centre, range(first, count, len(centres)), rng)
            for first, centre in enumerate(centres)
        ]
        rests = [next(channel) for channel in channels]
        while True:
            length = min(1 << 16, *map(len, rests))
            heard = noise(rng, length, NOISE_SNR_DB, self._sps)
            for i, rest in enumerate(rests):
                heard += rest[:length]
                rests[i] = rest[length:] if len(rest) > length else next(channels[i])
            yield heard
