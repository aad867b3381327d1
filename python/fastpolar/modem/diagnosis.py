# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what some samples hold, when the receiver hears no packet in them."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from .. import _modem
from ..codes.polar_code import PolarCode, native_code
from ..options import native_options
from .channel import Samples
from .measures import (
    block_powers,
    burstiness,
    carriers_in,
    decibels_of,
    in_blocks,
    preamble_samples,
    spectrum_of,
    symbol_rate_lines,
)
from .settings import checked_offset, checked_rate, received_waveform

LEAST_SEARCH = 0.04
"""Of the symbol rate. Every receiver searches this far."""
USUAL_SPS = (2, 3, 4, 5, 6, 8, 10, 16, 20, 32)
LEAST_HEADER_SNR_DB = -4
"""Noise that passes for a header is weaker."""
STRONG_SNR_DB = 8
CLIPPED_SHARE = 0.05
"""Of the loudest block. A sine spends 1% of its time at its very peak."""
STRONG_CARRIER_DB = 6
OWN_SPUR_DB = 30
"""Over the noise. Radios have DC and spurs of up to this beside the frequency that they tune to."""
LEAST_BURST = 2
"""As `burstiness` gives it. A dongle's noise varies by less."""
LEAST_HUMP = 10
"""The same for the blocks of the spectrum, which shows bursts that seldom pause."""


@dataclass(frozen=True)
class Sought:
    """What the receiver listens for. Frequencies are in the units of `sample_rate`."""

    code: PolarCode
    modulation: str = "bpsk"
    sps: float = 4
    sample_rate: float = 1
    max_offset: float | None = None
    centre: float = 0
    """Where in the stream the bursts' nominal frequency lies."""

    def __post_init__(self) -> None:
        native_code(self.code)
        received_waveform(self.modulation, self.sps)
        checked_offset(self.max_offset, checked_rate(self.sample_rate))

    @classmethod
    def by_receiver(cls, code: PolarCode, centre: float = 0, **options: Any) -> "Sought":
        """From the options of `packet_rx`."""
        names = {field.name for field in fields(cls)} & options.keys()
        return cls(code, centre=centre, **{name: options[name] for name in names})


class Diagnosis:
    def __init__(self, sought: Sought) -> None:
        self._sought = sought
        self._block = preamble_samples(sought.sps)

    def of(self, stretches: list[Samples]) -> str:
        """One line, which names causes and what to do. The likeliest stretch comes first."""
        if not stretches:
            return "the source has given no samples"
        if all((each == each[0]).all() for each in stretches):
            return "there is silence, with every sample the same; check the source and its format"
        loudest = stretches[0]
        causes = self._clipping(loudest), self._bursts(stretches), self._carrier(loudest)
        return "; also, ".join(filter(None, causes)) or self._level(stretches)

    def _frequency(self, cycles_a_sample: float, sign: str = "+") -> str:
        rate = self._sought.sample_rate
        if rate == 1:
            return f"{cycles_a_sample:{sign}.4f} cycles a sample"
        return f"{cycles_a_sample * rate / 1e3:{sign}.1f} kHz"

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
            f"a strong carrier lies at {self._frequency(offset)}, {decibels[peak]:.0f} dB over the "
            "noise: try another frequency"
        )

    def _headers(self, samples: Samples, sps: float) -> list[_modem.Reception]:
        """The bursts anywhere in the band that have this many samples a symbol."""
        sought = self._sought
        waveform = received_waveform(sought.modulation, sps)
        options = native_options(sought.code, 8)
        receiver = _modem.Receiver(native_code(sought.code), *waveform, options, 0.5)
        turns = -2j * np.pi * sought.centre / sought.sample_rate * np.arange(len(samples))
        # The silence ends a burst that the stretch has cut short.
        tail = min(int(sps * (sought.code.n + 1024)), len(samples))
        tuned = np.pad(samples * np.exp(turns), (0, tail)).astype(np.complex64)
        return [each for each in receiver.receive(tuned) if each.snr_db > LEAST_HEADER_SNR_DB]

    def _guesses(self, stretches: list[Samples]) -> Iterator[tuple[Samples, float]]:
        own = self._sought.sps
        yield from ((stretch, own) for stretch in stretches)
        for stretch in stretches:
            yield from ((stretch, sps) for sps in symbol_rate_lines(stretch, own))
        yield from ((stretches[0], sps) for sps in USUAL_SPS)

    def _is_own(self, sps: float) -> bool:
        return abs(sps / self._sought.sps - 1) < 5e-4

    def _bursts(self, stretches: list[Samples]) -> str | None:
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
        rate = self._sought.sample_rate
        symbols = "" if rate == 1 else f", {rate / sps / 1e3:.4g} kBd"
        return (
            f"there are preambles at another symbol rate{symbols}, with {sps:.4g} samples a symbol "
            f"and not {self._sought.sps:.4g}: check --sps and --rate"
        )

    def _why_lost(self, burst: _modem.Reception) -> str:
        sought = self._sought
        reach = max((sought.max_offset or 0) / sought.sample_rate, LEAST_SEARCH / sought.sps)
        offset = (burst.frequency_offset + 0.5) % 1 - 0.5
        if abs(offset) > reach:
            return (
                f"bursts lie at {self._frequency(offset)}, outside the search of "
                f"±{self._frequency(reach, '')}: raise --max-offset, or correct --freq or --ppm"
            )
        if burst.outcome == _modem.Outcome.other_modulation:
            return f"bursts arrive that are not in {sought.modulation}: check --modulation"
        if burst.outcome == _modem.Outcome.other_version:
            return "bursts arrive in another version of the format: upgrade the receiver"
        level = f"an Es/N0 of {burst.snr_db:.0f} dB"
        if burst.outcome == _modem.Outcome.received:
            return f"a burst has arrived, with {level}"
        if burst.snr_db > STRONG_SNR_DB:
            return f"bursts arrive with {level}, but fail: both ends need the same code"
        return f"bursts arrive with only {level}: raise the gains, or check the code"

    def _has_signal(self, samples: Samples) -> bool:
        spectrum = spectrum_of(samples)
        humps = np.median(in_blocks(spectrum, 32), axis=1) / np.median(spectrum)
        return burstiness(samples, self._block) > LEAST_BURST or bool(humps.max() > LEAST_HUMP)

    def _level(self, stretches: list[Samples]) -> str:
        samples = stretches[0]
        if len(np.unique(samples.real)) <= 5:
            return "there is silence, with hardly any noise: raise the gain, or check the source"
        if any(map(self._has_signal, stretches)):
            return (
                "something is sent, but it has no preamble of ours: check the frequency, the rate "
                "and the sample format"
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
