# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the tables of docs/research/5g-nr.md: what an unknown RNTI costs."""

import numpy as np

from fastpolar import Decoder, Encoder, PolarCode
from fastpolar.simulation import Channel

FRAMES = 100_000
RNTI = 0x4601
# n, k and Eb/N0.
CASES = ((108, 40, 4.5), (108, 60, 5), (216, 40, 3.5), (864, 40, 3))


def print_neighbouring_sizes() -> None:
    """The share of frames that pass as a DCI of 1 or 4 bits more or fewer."""
    rng = np.random.default_rng(0)
    for n, k, ebn0 in CASES:
        code = PolarCode.nr(n, k, "downlink", RNTI)
        words = Encoder(code).encode(rng.integers(0, 2, (FRAMES // 20, k), np.uint8))
        others = [PolarCode.nr(n, k + more, "downlink", "any") for more in (-4, -1, 1, 4)]
        shares = (
            np.mean([Decoder(other, list_size).decode(llr).crc_ok for other in others])
            for list_size in (8, 256)
            for llr in (Channel().send(words, ebn0 + more, code.rate) for more in (10, 3, 0))
        )
        print(f"| {n} | {k} |", *(f"{share:.1%} |" for share in shares))


def print_losses() -> None:
    rng = np.random.default_rng(0)
    for n, k, ebn0 in CASES:
        code = PolarCode.nr(n, k, "downlink", RNTI)
        blind = Decoder(PolarCode.nr(n, k, "downlink", "any"))
        bits = rng.integers(0, 2, (FRAMES, k), np.uint8)
        llr = Channel().send(Encoder(code).encode(bits), ebn0, code.rate)
        result = blind.decode(llr)
        is_right = (result.rnti == RNTI) & (result.bits == bits).all(axis=1)
        shares = (~Decoder(code).decode(llr).crc_ok, ~is_right, result.crc_ok & ~is_right)
        passes = blind.decode(rng.standard_normal((FRAMES, n), np.float32)).crc_ok.sum()
        print(
            f"| {n} | {k} | {ebn0} dB |", *(f"{each.mean():.2%} |" for each in shares), passes, "|"
        )


if __name__ == "__main__":
    print_losses()
    print_neighbouring_sizes()
