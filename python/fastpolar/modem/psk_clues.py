# SPDX-License-Identifier: GPL-3.0-or-later
"""Why PSK bursts that are in the samples do not come out as packets."""

from collections.abc import Iterator

import numpy as np

from .. import _modem
from ..codes.polar_code import PolarCode, native_code
from ..options import native_options
from .channel import Samples
from .measures import symbol_rate_lines
from .settings import received_waveform
from .sought import Sought

LEAST_SEARCH = 0.04
"""Of the symbol rate. Every receiver searches this far."""
USUAL_SPS = (2, 3, 4, 5, 6, 8, 10, 16, 20, 32)
LEAST_HEADER_SNR_DB = -4
"""Noise that passes for a header is weaker."""
STRONG_SNR_DB = 8


class PskClues:
    def __init__(self, sought: Sought, code: PolarCode) -> None:
        self._sought, self._code = sought, code

    def _headers(self, samples: Samples, sps: float) -> list[_modem.Reception]:
        """The bursts anywhere in the band that have this many samples a symbol."""
        sought = self._sought
        waveform = received_waveform(sought.modulation, sps)
        options = native_options(self._code, 8)
        receiver = _modem.Receiver(native_code(self._code), *waveform, options, 0.5)
        # The silence ends a burst that the stretch has cut short.
        tail = min(int(sps * (self._code.n + 1024)), len(samples))
        tuned = np.pad(sought.centred(samples), (0, tail))
        return [
            burst
            for burst in receiver.receive(tuned)
            if burst.outcome != _modem.Outcome.no_header and burst.snr_db > LEAST_HEADER_SNR_DB
        ]

    def _guesses(self, stretches: list[Samples]) -> Iterator[tuple[Samples, float]]:
        own = self._sought.sps
        yield from ((stretch, own) for stretch in stretches)
        for stretch in stretches:
            yield from ((stretch, sps) for sps in symbol_rate_lines(stretch, own))
        yield from ((stretches[0], sps) for sps in USUAL_SPS)

    def _is_own(self, sps: float) -> bool:
        return abs(sps / self._sought.sps - 1) < 5e-4

    def describe(self, stretches: list[Samples]) -> str | None:
        """A header also decodes at a symbol rate that is slightly wrong, but with less SNR."""
        best: tuple[_modem.Reception, float] | None = None
        for stretch, sps in self._guesses(stretches):
            if best and not (0 < abs(sps / best[1] - 1) < 0.02 and not self._is_own(sps)):
                continue
            for burst in self._headers(stretch, sps):
                if not best or burst.snr_db > best[0].snr_db + (sps != best[1]):
                    best = burst, sps
        if not best:
            return None
        burst, sps = best
        if self._is_own(sps):
            return self._why_lost(burst)
        rate, names = self._sought.sample_rate, self._sought.names
        symbols = "" if rate == 1 else f", {rate / sps / 1e3:.4g} kBd"
        return (
            f"there are preambles at another symbol rate{symbols}, with {sps:.4g} samples a symbol "
            f"and not {self._sought.sps:.4g}: check {names.sps} and {names.sample_rate}"
        )

    def _why_lost(self, burst: _modem.Reception) -> str:
        sought = self._sought
        reach = max((sought.max_offset or 0) / sought.sample_rate, LEAST_SEARCH / sought.sps)
        offset = (burst.frequency_offset + 0.5) % 1 - 0.5
        if abs(offset) > reach:
            return sought.beyond_search(offset, reach)
        if burst.outcome == _modem.Outcome.other_modulation:
            setting = sought.names.modulation
            return f"bursts arrive that are not in {sought.modulation}: check {setting}"
        if burst.outcome == _modem.Outcome.other_version:
            return "bursts arrive in another version of the format: upgrade the receiver"
        level = f"an Es/N0 of {burst.snr_db:.0f} dB"
        if burst.outcome == _modem.Outcome.received:
            return f"a burst has arrived, with {level}"
        if burst.snr_db > STRONG_SNR_DB:
            return f"bursts arrive with {level}, but fail: both ends need the same code"
        return f"bursts arrive with only {level}: raise the gains, or check the code"
