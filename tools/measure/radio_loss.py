# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures packet loss against Eb/N0, beside the ideal and the uncoded link, and plots it."""

import argparse
import math
from pathlib import Path

import numpy as np
from gnuradio import fastpolar, gr
from gnuradio.fastpolar.apps.base_station import BaseStation
from matplotlib.figure import Figure

from fastpolar.modem.channel import Offsets, Samples, noise

CODE = fastpolar.PolarCode(1024, 512)
SPS = 4
GAP_SYMBOLS = 50
POINTS = {120: (1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 3.3), 1500: (1.5, 1.75, 2.0, 2.25, 2.5, 4.0)}
ENOUGH_LOSSES = 50


class Air(gr.sync_block):
    """Bursts with their own offsets, each with its noise at its own gain within 40 dB."""

    def __init__(self, modulation: str, payloads: list[bytes], ebn0_db: float, seed: int) -> None:
        super().__init__("air", None, [np.complex64])
        self.sender = fastpolar.packet_tx(CODE, modulation, SPS)
        self.snr_db = ebn0_db + 10 * math.log10(CODE.rate * (2 if modulation == "qpsk" else 1))
        self.payloads = iter(payloads)
        self.rng = np.random.default_rng(seed)
        self.rest = np.zeros(0, np.complex64)

    def work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if not len(self.rest) and (payload := next(self.payloads, None)):
            burst = Offsets.random(self.rng, SPS).apply(self.sender.burst(payload))
            self.rest = np.pad(burst, (GAP_SYMBOLS * SPS, 0))
            self.rest += noise(self.rng, len(self.rest), self.snr_db, SPS)
            self.rest *= 10 ** self.rng.uniform(-2, 0)
        count = min(len(outputs[0]), len(self.rest))
        outputs[0][:count], self.rest = self.rest[:count], self.rest[count:]
        return count or int(gr.WORK_DONE)


def link_loss(modulation: str, size: int, ebn0_db: float, most: int) -> tuple[int, int]:
    """Packets lost, and packets sent. Stops the program if a wrong or repeated one comes out."""
    rng = np.random.default_rng([size, round(100 * ebn0_db), ord(modulation[0])])
    lost = sent = 0
    while sent < most and lost < ENOUGH_LOSSES:
        payloads = [rng.bytes(size) for _ in range(min(most - sent, max(50, sent // 2)))]
        air = Air(modulation, payloads, ebn0_db, int(rng.integers(2**32)))
        got = [each.payload for each in BaseStation(air, CODE, modulation=modulation).packets()]
        if len(set(got) & set(payloads)) != len(got):
            raise SystemExit("a wrong or repeated packet came out")
        lost, sent = lost + len(payloads) - len(got), sent + len(payloads)
    return lost, sent


def ideal_frame_loss(ebn0_db: float) -> float:
    """With perfect synchronisation, and the receiver's default decoder."""
    rng = np.random.default_rng(round(100 * ebn0_db))
    encoder, decoder = fastpolar.Encoder(CODE), fastpolar.Decoder(CODE)
    errors = frames = 0
    while errors < 2 * ENOUGH_LOSSES and frames < 150_000:
        bits = rng.integers(0, 2, (1000, CODE.k), np.uint8)
        soft = rng.standard_normal((len(bits), CODE.n), np.float32)
        soft += (encoder.encode(bits) - np.float32(0.5)) * math.sqrt(
            8 * CODE.rate * 10 ** (ebn0_db / 10)
        )
        errors += int(np.any(decoder.decode(soft).bits != bits, axis=1).sum())
        frames += len(bits)
    return errors / frames


def uncoded_loss(ebn0_db: float, size: int) -> float:
    return 1 - (1 - math.erfc(math.sqrt(10 ** (ebn0_db / 10))) / 2) ** (8 * size)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot", type=Path, help="the picture to write")
    parser.add_argument("--packets", type=int, default=2400, help="at most, of 120 bytes a point")
    arguments = parser.parse_args()

    ideal = {point: ideal_frame_loss(point) for point in POINTS[120][:-1]}
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    for axes, (size, points) in zip(
        figure.subplots(1, 2, sharey=True), POINTS.items(), strict=True
    ):
        most = arguments.packets if size == 120 else arguments.packets // 6
        frames = math.ceil(8 * (size + 4) / CODE.k)
        best = [1 - (1 - loss) ** frames for loss in ideal.values()]
        print(size, "bytes, ideal:", *(f"{x}: {y:.1e}" for x, y in zip(ideal, best, strict=True)))
        axes.semilogy(list(ideal), best, "k-", label="ideal receiver")
        for modulation, marker in ("bpsk", "o"), ("qpsk", "s"):
            curve = {}
            for point in points:
                lost, sent = link_loss(modulation, size, point, most)
                print(f"{size} bytes, {modulation}, {point} dB: {lost} of {sent} lost", flush=True)
                if lost:
                    curve[point] = lost / sent
            label = f"packet_rx, {modulation.upper()}"
            axes.semilogy(list(curve), list(curve.values()), marker=marker, ms=4, lw=1, label=label)
        grid = np.linspace(0, 12, 100)
        uncoded = [uncoded_loss(point, size) for point in grid]
        axes.semilogy(grid, uncoded, "--", color="grey", label="uncoded, ideal receiver")
        axes.set(title=f"{size}-byte packets", xlabel="Eb/N0 (dB)", xlim=(0, 12), ylim=(5e-4, 1.2))
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("share of packets lost")
    figure.axes[0].legend(loc="lower center")
    figure.savefig(arguments.plot, dpi=90)


if __name__ == "__main__":
    main()
