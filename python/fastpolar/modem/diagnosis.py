# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what some samples hold, when the receiver hears no packet in them."""

import numpy as np

from .channel import Samples
from .gmsk_clues import GmskClues
from .measures import (
    block_powers,
    burstiness,
    carriers_in,
    decibels_of,
    in_blocks,
    preamble_samples,
    spectrum_of,
)
from .psk_clues import PskClues
from .sought import Sought

CLIPPED_SHARE = 0.05
"""Of the loudest block. A sine spends 1% of its time at its very peak."""
STRONG_CARRIER_DB = 6
OWN_SPUR_DB = 30
"""Over the noise. Radios have DC and spurs of up to this beside the frequency that they tune to."""
LEAST_BURST = 2
"""As `burstiness` gives it. A dongle's noise varies by less."""
LEAST_HUMP = 10
"""The same for the blocks of the spectrum, which shows bursts that seldom pause."""
NODE_ADVICE = ", and that the node's chip adds no length byte, whitening or Manchester coding"


class Diagnosis:
    def __init__(self, sought: Sought) -> None:
        self._sought = sought
        self._clues = GmskClues(sought) if sought.code is None else PskClues(sought, sought.code)
        self._block = preamble_samples(sought.sps)

    def of(self, stretches: list[Samples]) -> str:
        """One line, which names causes and what to do. The likeliest stretch comes first."""
        if not stretches:
            return "the source has given no samples"
        if all((each == each[0]).all() for each in stretches):
            return "there is silence, with every sample the same; check the source and its format"
        loudest = stretches[0]
        causes = self._clipping(loudest), self._clues.describe(stretches), self._carrier(loudest)
        return "; also, ".join(filter(None, causes)) or self._level(stretches)

    def _clipping(self, samples: Samples) -> str | None:
        block = in_blocks(samples, self._block)[block_powers(samples, self._block).argmax()]
        parts = np.abs(block.view(np.float32))
        share = np.mean(parts >= 0.9999 * parts.max())
        # A few steps of a converter, on top of its DC, also keep coming back to one value.
        is_at_rail = parts.max() > 0.9 or len(np.unique(parts)) > 64
        if share < CLIPPED_SHARE or len(parts) < 256 or not is_at_rail:
            return None
        return f"the input is clipping, in {share:.0%} of its loudest samples: lower the gain"

    def _carrier(self, samples: Samples) -> str | None:
        frequencies, decibels = carriers_in(samples)
        least = np.where(np.abs(frequencies) < 0.002, OWN_SPUR_DB, STRONG_CARRIER_DB)
        peak = int((decibels - least).argmax())
        if decibels[peak] < least[peak]:
            return None
        offset = frequencies[peak] - self._sought.centre / self._sought.sample_rate
        return (
            f"a strong carrier lies at {self._sought.spelt(offset)}, {decibels[peak]:.0f} dB "
            "over the noise: try another frequency"
        )

    def _has_signal(self, samples: Samples) -> bool:
        spectrum = spectrum_of(samples)
        humps = np.median(in_blocks(spectrum, 32), axis=1) / np.median(spectrum)
        return burstiness(samples, self._block) > LEAST_BURST or bool(humps.max() > LEAST_HUMP)

    def _level(self, stretches: list[Samples]) -> str:
        samples = stretches[0]
        if len(np.unique(samples.real)) <= 5:
            return "there is silence, with hardly any noise: raise the gain, or check the source"
        if any(map(self._has_signal, stretches)):
            psk_advice = f"; sensor nodes with an FSK chip need {self._sought.names.gmsk}"
            return (
                "something is sent, but it has no preamble of ours: check the frequency, the rate "
                f"and the sample format{NODE_ADVICE if self._sought.code is None else psk_advice}"
            )
        spectrum = spectrum_of(samples)
        floor = decibels_of(len(spectrum) * float(np.median(spectrum)))
        spur = carriers_in(samples)[1].max()
        beside = f" and a carrier {spur:.0f} dB over it, most likely the radio's own"
        return (
            f"there is silence, with only noise at {floor:.0f} dB of full scale"
            f"{beside if spur > 0 else ''}: check the cable or the antenna, the frequency and "
            "the gains"
        )
