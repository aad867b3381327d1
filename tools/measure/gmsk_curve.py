# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots the GMSK receiver's packet loss against Eb/N0, beside LoRa and uncoded GFSK."""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
from gmsk_air import PAYLOAD_BYTES, SPS, Case, cheap_chip, gmsk_mod, lost, through, white_noise
from gnuradio import blocks, digital
from matplotlib.figure import Figure
from scipy import signal

LORA_EBN0_DB = -7.5 + 10 * np.log10(125e3 * 56.6e-3 / (8 * PAYLOAD_BYTES))
"""SF7 at 125 kHz: the SNR that the SX1276's data sheet asks for, and the burst's length."""
UNCODED_HEAD = bytes.fromhex("aaaaaaaa 2dd4")
UNCODED_CRC_BYTES = 2
UNCODED_CUTOFF = 0.55
"""In bit rates. It is the channel filter that loses the fewest packets."""


def lost_uncoded(ebn0_db: float, packets: int, cutoff: float = UNCODED_CUTOFF) -> int:
    """Through GNU Radio's `gfsk_demod`. It is given the frequency, and bursts with no gaps."""
    rng = np.random.default_rng(0)
    frames = [UNCODED_HEAD + rng.bytes(PAYLOAD_BYTES + UNCODED_CRC_BYTES) for _ in range(packets)]
    samples = gmsk_mod(b"".join(frames) + UNCODED_HEAD, rng)
    noise_power = SPS * len(frames[0]) / PAYLOAD_BYTES / 10 ** (ebn0_db / 10)
    samples += np.float32(np.sqrt(noise_power)) * white_noise(rng, len(samples))
    filtered = signal.oaconvolve(samples, signal.firwin(4 * SPS + 1, cutoff, fs=SPS))
    demodulator = digital.gfsk_demod(SPS, sensitivity=np.pi / 2 / SPS)
    bits = through(demodulator, blocks.vector_source_c(filtered), blocks.vector_sink_b())
    heard = bits.astype(np.uint8).tobytes()
    wanted = (np.unpackbits(np.frombuffer(frame[4:], np.uint8)).tobytes() for frame in frames)
    return sum(each not in heard for each in wanted)


def curve(name: str, levels: np.ndarray, count: Callable[[float], int], packets: int) -> np.ndarray:
    losses = np.array([count(level) for level in levels]) / packets
    seen = losses > 0
    crossing = np.interp(np.log(100), -np.log(losses[seen]), levels[seen])
    print(f"{name}: 1% at {crossing:.1f} dB;", dict(zip(levels, losses, strict=True)), flush=True)
    return np.array([levels[seen], losses[seen]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot", type=Path)
    parser.add_argument("--packets", type=int, default=4000, help="for each point")
    arguments = parser.parse_args()
    packets, coded = arguments.packets, np.array([2, 2.5, 3, 3.25, 3.5, 3.75, 4])
    curves = {
        "fastpolar, from gmsk_mod": (coded, lambda db: lost(Case(db, gmsk_mod), packets)),
        "fastpolar, from a cheap chip": (coded, lambda db: lost(Case(db, cheap_chip), packets)),
        "Uncoded GFSK, gfsk_demod": (np.arange(12.0, 21), lambda db: lost_uncoded(db, packets)),
    }
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, (levels, count) in curves.items():
        axes.semilogy(*curve(name, levels, count, packets), "o-", markersize=4, label=name)
    axes.plot(LORA_EBN0_DB, 0.01, "kD", label="LoRa SF7, from the SX1276's data sheet")
    axes.set(xlabel="Eb/N0 in dB: the burst's energy over the payload's 160 bits", ylim=(5e-4, 1))
    axes.set(ylabel="Packets lost", xticks=range(0, 22, 2), title="A payload of 20 bytes")
    axes.grid(alpha=0.4)
    axes.legend(loc="lower left", bbox_to_anchor=(0.22, 0.01), fontsize="small")
    figure.savefig(arguments.plot, dpi=110)


if __name__ == "__main__":
    main()
