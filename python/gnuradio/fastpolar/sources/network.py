# SPDX-License-Identifier: GPL-3.0-or-later
"""A sensor network, as its base station's antenna would hear it."""

import math
import time

import numpy as np
from gnuradio import gr

from fastpolar.codes.polar_code import PolarCode
from fastpolar.gmsk.format import DEFAULT_BIT_RATE
from fastpolar.modem.addresses import SEQUENCE_MODULUS
from fastpolar.modem.channel import Samples
from fastpolar.modem.networks import GmskNetwork, PskNetwork
from fastpolar.modem.settings import checked_rate
from fastpolar.options.modulations import is_gmsk
from fastpolar.support.arguments import flag, whole_number


class simulated_network(gr.sync_block):
    """Nodes at ranges from near to barely in reach, each of which sends readings.

    Each has its own carrier and clock offset. Node 1 is the nearest. PSK nodes take turns on one
    channel. GMSK nodes have cheap chips, and use up to five channels at once.

    Args:
        code: That of PSK nodes. GMSK has its own, and takes None.
        modulation: Its name, such as "qpsk" or "gmsk".
        sps: Samples a symbol, for PSK.
        bit_rate: For GMSK.
        sensors: How many nodes there are.
        sample_rate: Samples a second.
        throttle: Whether to run in real time, or as fast as possible.
        seed: Of the offsets, the readings and the noise.
    """

    def __init__(
        self,
        code: PolarCode | None,
        modulation: str = "bpsk",
        sps: int = 4,
        *,
        bit_rate: float = DEFAULT_BIT_RATE,
        sensors: int = 8,
        sample_rate: float = 1e6,
        throttle: bool = True,
        seed: int = 0,
    ) -> None:
        super().__init__("simulated_network", None, [np.complex64])
        self._rate = checked_rate(sample_rate)
        self._throttle = flag("throttle", throttle)
        count = whole_number("sensors", sensors, 1, SEQUENCE_MODULUS - 1)
        if is_gmsk(modulation) != (code is None):
            raise ValueError(
                f"code is {code!r}; it must be a fastpolar.PolarCode for PSK, and None for GMSK"
            )
        network = (
            GmskNetwork(bit_rate, self._rate, count)
            if code is None
            else PskNetwork(code, modulation, sps, count)
        )
        self.snrs_db = network.snrs_db
        self._pieces = network.pieces(np.random.default_rng(whole_number("seed", seed, 0, 2**63)))
        self._rest: Samples = np.zeros(0, np.complex64)
        self._due = 0.0

    def work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if not len(self._rest):
            self._rest = next(self._pieces)
        count = min(len(outputs[0]), len(self._rest), math.ceil(self._rate / 10))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        if self._throttle:
            now = time.monotonic()
            self._due = max(self._due, now - 0.1) + count / self._rate
            time.sleep(max(0, self._due - now))
        return count
