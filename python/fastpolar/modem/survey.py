# SPDX-License-Identifier: GPL-3.0-or-later
"""Says what a stream holds, when the receiver hears no packet in it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _modem
from ..codes.polar_code import PolarCode, native_code
from ..options import native_options
from .channel import Samples
from .settings import MAX_RECEIVER_SPS, checked_offset, checked_rate, received_waveform

LOUDEST_KEPT = 3
LEAST_SEARCH = 0.04
"""Of the symbol rate. Every receiver searches this far."""
USUAL_SPS = (2, 3, 4, 5, 6, 8, 10, 16, 20, 32)
LEAST_HEADER_SNR_DB = -4
"""Noise that passes for a header is weaker."""
STRONG_SNR_DB = 8
CLIPPED_SHARE = 0.05
"""Of the loudest block. A sine spends 1% of its time at its very peak."""
OWN_SPUR_DB = 30
"""Over the noise. Radios have DC and spurs of up to this beside the frequency that they tune to."""
LEAST_BURST = 2
"""The loudest block's power over the median block's. A dongle's noise varies by less."""


def _powers(samples: NDArray[Any]) -> NDArray[np.float64]:
    return np.asarray(np.abs(samples), np.float64) ** 2


def _decibels(power: float) -> float:
    return float(10 * np.log10(max(power, 1e-30)))


def _blocks(values: NDArray[Any], size: int) -> NDArray[Any]:
    """A row for each whole block, or one row if there is none."""
    size = min(size, len(values))
    return values[: len(values) // size * size].reshape(-1, size)


def _symbol_rate_lines(samples: Samples, sps: float) -> list[float]:
    """Shaped pulses make the power ripple at the symbol rate. Gives samples a symbol."""
    size = 1 << max(len(samples).bit_length(), 12)
    spectrum = _powers(np.fft.rfft(_powers(samples - samples.mean()), size))[1:].reshape(-1, 512)
    heights = (spectrum / (np.median(spectrum, axis=1, keepdims=True) + 1e-300)).ravel()
    heights[: int(size / min(16 * sps, MAX_RECEIVER_SPS))] = 0
    lines: list[float] = []
    while len(lines) < 4 and heights[peak := int(heights.argmax())] > 20:
        lines.append(size / (peak + 1))
        heights[int(peak * 0.996) : int(peak * 1.004) + 1] = 0
    return lines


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


class Survey:
    """Keeps the latest stretch of a stream, and the few that have the most striking bursts."""

    def __init__(self, sought: Sought) -> None:
        self._sought = sought
        self._block = int(128 * sought.sps)
        self._length = min(max(1 << 17, 32 * self._block), 1 << 21)
        self._latest: list[Samples] = []
        self._count = 0
        self._loudest: list[tuple[float, Samples]] = []

    def add(self, samples: Samples) -> None:
        """Takes the stream's next samples. Another thread may call `describe` meanwhile."""
        for first in range(0, len(samples), self._length):
            self._latest.append(samples[first : first + self._length].copy())
            self._count += len(self._latest[-1])
            if self._count >= self._length:
                stretch = self._joined()
                ranked = [*self._loudest, (self._burstiness(stretch), stretch)]
                self._loudest = sorted(ranked, key=lambda each: -each[0])[:LOUDEST_KEPT]
                # The overlap holds a whole preamble and header.
                self._latest = [stretch[-3 * self._block :]]
                self._count = len(self._latest[0])

    def _joined(self) -> Samples:
        joined: Samples = np.concatenate([np.zeros(0, np.complex64), *self._latest])
        parts = joined.view(np.float32)
        parts[~(np.abs(parts) < 1e15)] = 0
        return joined

    def _block_powers(self, samples: Samples) -> NDArray[np.float64]:
        powers: NDArray[np.float64] = _blocks(_powers(samples), self._block).mean(axis=1)
        return powers

    def _burstiness(self, samples: Samples) -> float:
        powers = self._block_powers(samples - samples.mean())
        return float(powers.max() / (np.median(powers) + 1e-300))

    def describe(self) -> str:
        """One line, which names the causes that it finds and what to do about them."""
        kept = [stretch for _, stretch in self._loudest] + [self._joined()]
        stretches = sorted(filter(len, kept), key=self._burstiness, reverse=True)
        if not stretches:
            return "the source has given no samples"
        if all((each == each[0]).all() for each in stretches):
            return "there is silence, with every sample the same; check the source and its format"
        loudest = stretches[0]
        causes = self._clipping(loudest), self._bursts(stretches), self._carrier(loudest)
        return "; also, ".join(filter(None, causes)) or self._level(loudest)

    def _frequency(self, cycles_a_sample: float, sign: str = "+") -> str:
        rate = self._sought.sample_rate
        if rate == 1:
            return f"{cycles_a_sample:{sign}.4f} cycles a sample"
        return f"{cycles_a_sample * rate / 1e3:{sign}.1f} kHz"

    def _clipping(self, samples: Samples) -> str | None:
        block = _blocks(samples, self._block)[self._block_powers(samples).argmax()]
        parts = np.abs(block.view(np.float32))
        share = np.mean(parts >= 0.9999 * parts.max())
        if share < CLIPPED_SHARE or len(parts) < 256:
            return None
        if len(np.unique(parts)) <= 4 and 0 < parts.max() < 0.1:  # A converter's least steps.
            return None
        return f"the input is clipping, in {share:.0%} of its loudest samples: lower the gain"

    def _carrier(self, samples: Samples) -> str | None:
        rows = _blocks(samples, 4096)
        size = rows.shape[1]
        spectrum = _powers(np.fft.fft(rows * np.hanning(size + 2)[1:-1])).mean(axis=0)
        frequencies = (np.arange(size) / size + 0.5) % 1 - 0.5
        # A Hann window spreads a carrier over one and a half bins.
        over_noise = 1.5 * spectrum / (size * np.median(spectrum) + 1e-300)
        least = np.where(np.abs(frequencies) < 0.002, 10 ** (OWN_SPUR_DB / 10), 1)
        peak = int((over_noise / least).argmax())
        # A strong burst is also above the noise, but it is wide.
        beside = np.median(spectrum.take(range(peak - 16, peak + 17), mode="wrap"))
        if over_noise[peak] < least[peak] or spectrum[peak] < 30 * beside:
            return None
        offset = frequencies[peak] - self._sought.centre / self._sought.sample_rate
        return (
            f"a strong carrier lies at {self._frequency(offset)}, "
            f"{_decibels(over_noise[peak]):.0f} dB over the noise: try another frequency"
        )

    def _headers(self, samples: Samples, sps: float) -> list[_modem.Reception]:
        """The bursts anywhere in the band that have this many samples a symbol."""
        sought = self._sought
        waveform = received_waveform(sought.modulation, sps)
        options = native_options(sought.code, 8)
        receiver = _modem.Receiver(native_code(sought.code), *waveform, options, 0.5)
        turns = -2j * np.pi * sought.centre / sought.sample_rate * np.arange(len(samples))
        # The silence ends a burst that the stretch has cut short.
        tail = min(int(sps * (sought.code.n + 1024)), self._length)
        tuned = np.pad(samples * np.exp(turns), (0, tail)).astype(np.complex64)
        return [each for each in receiver.receive(tuned) if each.snr_db > LEAST_HEADER_SNR_DB]

    def _guesses(self, stretches: list[Samples]) -> Iterator[tuple[Samples, float]]:
        own = self._sought.sps
        yield from ((stretch, own) for stretch in stretches)
        for stretch in stretches[:2]:
            yield from ((stretch, sps) for sps in _symbol_rate_lines(stretch, own))
        yield from ((stretches[0], sps) for sps in USUAL_SPS if sps != own)

    def _bursts(self, stretches: list[Samples]) -> str | None:
        own = self._sought.sps
        for stretch, sps in self._guesses(stretches):
            if not (bursts := self._headers(stretch, sps)):
                continue
            if sps == own:
                return self._why_lost(max(bursts, key=lambda each: each.snr_db))
            rate = self._sought.sample_rate
            symbols = "" if rate == 1 else f", {rate / sps / 1e3:.4g} kBd"
            return (
                f"there are preambles at another symbol rate{symbols}, with {sps:.4g} samples a "
                f"symbol and not {own:.4g}: check --sps and --rate"
            )
        return None

    def _why_lost(self, burst: _modem.Reception) -> str:
        sought = self._sought
        reach = max((sought.max_offset or 0) / sought.sample_rate, LEAST_SEARCH / sought.sps)
        offset = (burst.frequency_offset + 0.5) % 1 - 0.5
        if abs(offset) > reach:
            return (
                f"bursts lie at {self._frequency(offset)}, outside the search of "
                f"±{self._frequency(reach, '')}: correct --freq or --ppm, or raise --max-offset"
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

    def _level(self, samples: Samples) -> str:
        floor = _decibels(float(np.median(self._block_powers(samples - samples.mean()))))
        if (burstiness := self._burstiness(samples)) > LEAST_BURST:
            return (
                f"something is sent, {_decibels(burstiness):.0f} dB over the noise, but it has no "
                "preamble of ours: check the frequency and the sample format"
            )
        return (
            f"there is silence, with only noise at {floor:.0f} dB of full scale: check the cable "
            "or the antenna, the frequency and the gains"
        )
