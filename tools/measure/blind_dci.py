# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the table of docs/research/5g-nr.md: what an unknown RNTI costs."""

import numpy as np

from fastpolar import Decoder, Encoder, PolarCode
from fastpolar.simulation import Channel

FRAMES = 100_000
RNTI = 0x4601
# n, k and Eb/N0.
CASES = ((108, 40, 4.5), (108, 60, 5), (216, 40, 3.5), (864, 40, 3))


def main() -> None:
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
    main()
