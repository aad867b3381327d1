# SPDX-License-Identifier: GPL-3.0-or-later
"""Why GMSK bursts that are in the samples do not come out as packets."""

from .. import _modem
from .channel import Samples
from .gmsk import LIST_SIZE, decoder_options
from .settings import MAX_SAMPLES_A_BIT
from .sought import Sought

USUAL_BIT_RATES = (15625, 15869.14, 9521.48, 38085.94, 7812.5, 31250, 3906.25, 62500, 4800, 19200)
"""Those at which chips have an index of 0.5, and their own defaults. Each stands for ±2%."""
STRONG_SNR_DB = 4


class GmskClues:
    def __init__(self, sought: Sought) -> None:
        self._sought = sought
        self._check_rates = f"check {sought.names.bit_rate} and {sought.names.sample_rate}"

    def _bursts(self, samples: Samples, sps: float) -> list[_modem.Reception]:
        """Those anywhere in the band, with the decoded ones first."""
        receiver = _modem.GmskReceiver(sps, 0.5, decoder_options(LIST_SIZE))
        bursts = receiver.receive(self._sought.centred(samples)) + receiver.finish()
        return sorted(bursts, key=lambda burst: (not burst.payload, -burst.snr_db))

    def _other_rate(self, samples: Samples) -> str | None:
        rate = self._sought.sample_rate
        for bit_rate in USUAL_BIT_RATES:
            sps = rate / bit_rate
            if abs(sps / self._sought.sps - 1) < 0.01 or not 2 <= sps <= MAX_SAMPLES_A_BIT:
                continue
            if any(burst.payload for burst in self._bursts(samples, sps)):
                return (
                    f"there are packets at about {bit_rate:.7g} b/s, and not "
                    f"{rate / self._sought.sps:.7g}: {self._check_rates}"
                )
        return None

    def _why_lost(self, burst: _modem.Reception) -> str:
        sought = self._sought
        reach = (sought.max_offset or 0) / sought.sample_rate
        if abs(burst.frequency_offset) > reach:
            return sought.beyond_search(burst.frequency_offset, reach)
        if burst.outcome == _modem.Outcome.other_version:
            return "bursts arrive in another version of the format: upgrade the receiver"
        level = f"an Es/N0 of {burst.snr_db:.0f} dB"
        if burst.payload:
            return f"a burst has arrived, with {level}"
        if burst.snr_db > STRONG_SNR_DB:
            return (
                f"bursts arrive with {level}, but fail: {self._check_rates}; the node must "
                "send its whole body, with a deviation of a quarter of the bit rate"
            )
        return (
            f"bursts arrive with only {level}: raise the gain or the node's power, and check that "
            "its deviation is a quarter of the bit rate"
        )

    def describe(self, stretches: list[Samples]) -> str | None:
        own = [burst for each in stretches for burst in self._bursts(each, self._sought.sps)[:1]]
        best = max(own, key=lambda burst: (bool(burst.payload), burst.snr_db), default=None)
        if best and best.payload:
            return self._why_lost(best)
        return self._other_rate(stretches[0]) or (self._why_lost(best) if best else None)
