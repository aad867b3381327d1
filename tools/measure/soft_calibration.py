# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the table of docs/research/soft-output.md: wrong frames against those predicted."""

import itertools

import numpy as np
from numpy.typing import NDArray

from fastpolar import Decoder, Encoder, PolarCode
from fastpolar.simulation import Channel

EDGES = (1e-4, 1e-3, 1e-2, 0.1, 0.5, 1.01)
FRAMES_AT_ONCE = 5000
# n, k, the CRC, the construction, the list size, Eb/N0 and the number of frames.
CASES = (
    (128, 64, None, "pac", 32, 1.5, 600_000),
    (256, 128, None, "subcode", 8, 1.5, 600_000),
    (64, 42, None, "ga", 8, 2.5, 600_000),
    (128, 64, "crc6", "ga", 8, 2, 800_000),
    (1024, 512, None, "subcode", 8, 1.2, 300_000),
    (1024, 512, None, "ga", 8, 1.5, 100_000),
)


def true_llrs(
    code: PolarCode, ebn0: float, count: int, seed: int = 0
) -> tuple[NDArray[np.uint8], NDArray[np.float32]]:
    bits = np.random.default_rng(seed).integers(0, 2, (count, code.k), np.uint8)
    return bits, Channel(seed=seed).send(Encoder(code).encode(bits), ebn0, code.rate)


def risks_and_errors(
    decoder: Decoder, ebn0: float, frames: int
) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    risks, errors = [], []
    for seed in range(frames // FRAMES_AT_ONCE):
        bits, llr = true_llrs(decoder.code, ebn0, FRAMES_AT_ONCE, seed)
        result = decoder.decode(llr, soft=True)
        risks.append(1 - np.asarray(result.probability))
        errors.append((result.bits != bits).any(axis=1))
    return np.concatenate(risks), np.concatenate(errors)


def main() -> None:
    for n, k, crc, construction, list_size, ebn0, frames in CASES:
        decoder = Decoder(PolarCode(n, k, crc, construction=construction), list_size, threads=2)
        risks, is_wrong = risks_and_errors(decoder, ebn0, frames)
        groups = ((risks >= low) & (risks < high) for low, high in itertools.pairwise(EDGES))
        cells = (f"{is_wrong[each].sum()} / {risks[each].sum():.0f} |" for each in groups)
        print(
            f"| ({n}, {k}), {construction}, {crc or 'no CRC'} | {list_size} | {ebn0} dB |",
            *cells,
            flush=True,
        )


if __name__ == "__main__":
    main()
