# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the fading table of docs/research/performance.md: the default against float32."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fastpolar import Decoder, Encoder, PolarCode
from fastpolar.simulation import Channel

Floats = NDArray[np.floating]
Gains = Callable[[np.random.Generator, tuple[int, int]], Floats]
"""Draws the power gain of each bit, for a number of frames and their length."""
Link = Callable[[NDArray[np.uint8], float], Floats]
"""Turns codewords into LLRs, at an energy for each bit sent, in dB over N0."""

FRAMES = 20_000
FRAME_ERROR_RATE = 0.02
CODES = ((1024, 512, "crc16", 8), (2048, 1723, "crc32", 8), (1024, 980, None, 1))


def rician(rng: np.random.Generator, shape: tuple[int, int], k_factor: float = 4) -> Floats:
    scattered = rng.standard_normal((2, *shape), np.float32) / np.float32(2**0.5)
    return np.asarray(((k_factor**0.5 + scattered[0]) ** 2 + scattered[1] ** 2) / (k_factor + 1))


def carriers(rng: np.random.Generator, shape: tuple[int, int], k_factor: float) -> Floats:
    """The bits are dealt to 64 carriers in turn."""
    frames, n = shape
    return rician(rng, (frames, 64), k_factor)[:, np.arange(n) % 64]


def shadowing(rng: np.random.Generator, shape: tuple[int, int]) -> Floats:
    frames, n = shape
    decibels = 8 * rng.standard_normal((frames, 16), np.float32)
    return np.asarray(10 ** (decibels[:, np.arange(n) * 16 // n] / 10))


def weak_half(_rng: np.random.Generator, shape: tuple[int, int], decibels: float) -> Floats:
    gains = np.ones(shape, np.float32)
    gains[:, : shape[1] // 2] = 10 ** (-decibels / 10)
    return gains


def with_gains(draw: Gains) -> Link:
    def send(words: NDArray[np.uint8], ecn0_db: float) -> Floats:
        rng = np.random.default_rng(0)
        means = np.float32(4 * 10 ** (ecn0_db / 10)) * draw(rng, (len(words), words.shape[1]))
        noise = np.random.default_rng(1).standard_normal(words.shape, np.float32)
        return np.asarray(means * (2 * words.astype(np.float32) - 1) + np.sqrt(2 * means) * noise)

    return send


def simulated(channel: Channel) -> Link:
    return lambda words, ecn0_db: channel.send(words, ecn0_db, rate=1)


LINKS: dict[str, Link] = {
    "Steady noise": simulated(Channel()),
    "Rayleigh, each bit": simulated(Channel("rayleigh")),
    "Rician (K = 4), each bit": with_gains(rician),
    "Rayleigh, 4 blocks": simulated(Channel("block", blocks=4)),
    "Rayleigh, 16 blocks": simulated(Channel("block", blocks=16)),
    "Rayleigh, 64 carriers": with_gains(partial(carriers, k_factor=0)),
    "Rician (K = 4), 64 carriers": with_gains(partial(carriers, k_factor=4)),
    "Shadowing of 8 dB, 16 blocks": with_gains(shadowing),
    "Half the frame 6 dB weaker": with_gains(partial(weak_half, decibels=6)),
    "Half the frame 20 dB weaker": with_gains(partial(weak_half, decibels=20)),
    "16-QAM": simulated(Channel("awgn", "16qam")),
    "256-QAM": simulated(Channel("awgn", "256qam")),
    "256-QAM over Rayleigh": simulated(Channel("rayleigh", "256qam")),
}


class Trial:
    """The same payloads, gains and noise at any SNR."""

    def __init__(self, code: PolarCode, link: Link, frames: int) -> None:
        self.bits = np.random.default_rng(2).integers(0, 2, (frames, code.k), np.uint8)
        self._words = Encoder(code).encode(self.bits)
        self._link = link

    def llrs(self, ecn0_db: float, frames: int | None = None) -> Floats:
        return self._link(self._words[:frames], ecn0_db)

    def is_wrong(self, decoder: Decoder, soft: NDArray[np.number]) -> NDArray[np.bool_]:
        return np.asarray((decoder.decode(soft).bits != self.bits[: len(soft)]).any(axis=1))

    def ecn0_for(self, decoder: Decoder, error_rate: float, errors: int = 10) -> float:
        """Roughly where the decoder has this frame error rate."""
        low, high = -20.0, 60.0
        while high - low > 0.1:
            middle = (low + high) / 2
            soft = self.llrs(middle, round(errors / error_rate))
            is_too_low = self.is_wrong(decoder, soft).mean() > error_rate
            low, high = (middle, high) if is_too_low else (low, middle)
        return high


def seconds_for(decoder: Decoder, soft: Floats) -> float:
    start = time.perf_counter()
    decoder.decode(soft)
    return time.perf_counter() - start


def cell(code: PolarCode, list_size: int, link: Link) -> str:
    default, floats = (Decoder(code, list_size, precision=each) for each in ("int8", "float32"))
    trial = Trial(code, link, FRAMES)
    ecn0_db = trial.ecn0_for(floats, FRAME_ERROR_RATE, errors=30)
    soft = trial.llrs(ecn0_db)
    ours, exact = (trial.is_wrong(decoder, soft).sum() for decoder in (default, floats))
    allowed = trial.is_wrong(floats, trial.llrs(ecn0_db - 0.05)).sum()
    shares = [seconds_for(default, part) / seconds_for(floats, part) for part in np.split(soft, 20)]
    return f"{ours} / {exact} / {allowed}, {np.median(shares):.1f}"


def main() -> None:
    for name, link in LINKS.items():
        cells = (cell(PolarCode(n, k, crc), list_size, link) for n, k, crc, list_size in CODES)
        print(f"| {name} |", *(f"{each} |" for each in cells), flush=True)


if __name__ == "__main__":
    main()
