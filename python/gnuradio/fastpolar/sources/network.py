# SPDX-License-Identifier: GPL-3.0-or-later
"""A sensor network, as its base station's antenna would hear it."""

import itertools
import math
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from gnuradio import gr

from fastpolar.codes.polar_code import PolarCode
from fastpolar.modem import Transmitter
from fastpolar.modem.addresses import ADDRESS, SEQUENCE_MODULUS
from fastpolar.modem.channel import Offsets, Samples, noise
from fastpolar.modem.settings import checked_rate
from fastpolar.options.modulations import BITS_PER_SYMBOL
from fastpolar.support.arguments import flag, whole_number

NEAREST_EBN0_DB = 28.0
FARTHEST_EBN0_DB = 1.3
"""Where the default code loses some of its packets."""
LOWEST_SNR_DB = -3.0
READING_BYTES = 16
NOISE_SNR_DB = 40.0
"""Sets the noise floor: a node with this Es/N0 would arrive at the level at which it sends."""


class simulated_network(gr.sync_block):
    """Nodes at ranges from near to barely in reach, which take turns to send a reading.

    Each has its own carrier and clock offset. Node 1 is the nearest.

    Args:
        code: The nodes' code.
        modulation: Its name, such as "qpsk".
        sps: Samples a symbol.
        sensors: How many nodes there are.
        sample_rate: Samples a second.
        throttle: Whether to run in real time, or as fast as possible.
        seed: Of the offsets, the readings and the noise.
    """

    def __init__(
        self,
        code: PolarCode,
        modulation: str = "bpsk",
        sps: int = 4,
        *,
        sensors: int = 8,
        sample_rate: float = 1e6,
        throttle: bool = True,
        seed: int = 0,
    ) -> None:
        super().__init__("simulated_network", None, [np.complex64])
        self._sender = Transmitter(code, modulation, sps)
        self._sps = int(sps)
        self._rate = checked_rate(sample_rate)
        self._throttle = flag("throttle", throttle)
        self._rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63))
        count = whole_number("sensors", sensors, 1, SEQUENCE_MODULUS - 1)
        bits = code.rate * BITS_PER_SYMBOL[modulation.lower()]
        farthest = max(FARTHEST_EBN0_DB + 10 * math.log10(bits), LOWEST_SNR_DB)
        nearest = farthest + NEAREST_EBN0_DB - FARTHEST_EBN0_DB
        # Even steps in range, with the power falling as its cube.
        ranges = np.linspace(1, 10 ** ((nearest - farthest) / 30), count)
        self.snrs_db: list[float] = (nearest - 30 * np.log10(ranges)).tolist()
        self._turns = self._take_turns()
        self._rest: Samples = np.zeros(0, np.complex64)
        self._due = 0.0

    def _take_turns(self) -> Iterator[Samples]:
        rng, sps = self._rng, self._sps
        crystals = [Offsets.random(rng, sps) for _ in self.snrs_db]
        for turn in itertools.count():
            sequence, index = divmod(turn, len(crystals))
            payload = ADDRESS.pack(index + 1, sequence % SEQUENCE_MODULUS)
            burst = self._sender.burst(payload + rng.bytes(READING_BYTES))
            offsets = replace(
                crystals[index], phase=rng.uniform(0, 2 * np.pi), delay=rng.uniform(0, sps)
            )
            heard = np.pad(offsets.apply(burst), (int(rng.integers(50, 5000)) * sps, 0))
            heard *= 10 ** ((self.snrs_db[index] - NOISE_SNR_DB) / 20)
            yield heard + noise(rng, len(heard), NOISE_SNR_DB, sps)

    def work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if not len(self._rest):
            self._rest = next(self._turns)
        count = min(len(outputs[0]), len(self._rest), math.ceil(self._rate / 10))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        if self._throttle:
            now = time.monotonic()
            self._due = max(self._due, now - 0.1) + count / self._rate
            time.sleep(max(0, self._due - now))
        return count
