# SPDX-License-Identifier: GPL-3.0-or-later
"""Compares polar codes with GNU Radio's convolutional code at the same payload and bits sent.

It plots the packet error rate of BPSK over AWGN, and prints the Eb/N0 that each code needs.
"""

import argparse
import math
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path

import numpy as np
from gnuradio import blocks, fec, gr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.special import erfc, erfcinv

import fastpolar

PAYLOAD_BYTES = (16, 64)
LIST_SIZES = (1, 8, 32)
TARGETS = (1e-2, 1e-3)
LOWEST_RATE = 3e-4
"""A curve ends with its first point below this."""
ERRORS = 200
STEP_DB = 0.25
SEED = 0

CONSTRAINT_LENGTH = 7
POLYNOMIALS = [109, 79]
"""Those of CCSDS and Voyager, 133 and 171 in octal, in GNU Radio's bit order."""
BATCH_BITS = 2_000_000
TEXTBOOK_EBN0_DB = (4.2, 4.4)
"""This code is known to reach a bit error rate of 1e-5 between these."""

Curve = dict[float, float]
"""The packet error rate at each Eb/N0."""


def bits_sent(k: int) -> int:
    """At rate 1/2, with the tail that returns the encoder to state 0."""
    return 2 * (k + CONSTRAINT_LENGTH - 1)


def through(source: gr.basic_block, coder: gr.basic_block) -> NDArray[np.uint8]:
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(source, coder, sink)
    graph.run()
    return np.frombuffer(bytes(sink.data()), np.uint8)


def convolutional_errors(k: int, ebn0_db: float) -> Iterator[NDArray[np.intp]]:
    """The wrong bits in each packet, a batch at a time, from the FEC Extended blocks."""
    rng = np.random.default_rng([SEED, k, round(100 * ebn0_db)])
    shape = (k, CONSTRAINT_LENGTH, 2, POLYNOMIALS)
    sigma = math.sqrt(bits_sent(k) / (2 * k * 10 ** (ebn0_db / 10)))
    bits = rng.integers(0, 2, (BATCH_BITS // k, k), np.uint8)
    encoder = fec.cc_encoder.make(*shape, 0, fec.CC_TERMINATED, False)
    words = through(
        blocks.vector_source_b(bits.ravel().tolist()), fec.extended_encoder(encoder, None, "11")
    )
    assert len(words) == len(bits) * bits_sent(k)
    while True:
        soft = 2.0 * words - 1 + rng.normal(0, sigma, len(words))
        # The decoder looks ahead, and would otherwise hold the last packet back.
        source = blocks.vector_source_f(np.pad(soft, (0, bits_sent(k))).tolist())
        # Without the end state of 0, it would ignore the termination and lose twice the packets.
        decoder = fec.cc_decoder.make(*shape, 0, 0, fec.CC_TERMINATED, False)
        decoded = through(source, fec.extended_decoder(decoder, None, None, "11"))
        yield (decoded[: bits.size].reshape(bits.shape) != bits).sum(axis=1)


def convolutional_rates(k: int, ebn0_db: float) -> tuple[float, float]:
    """The packet error rate and the bit error rate."""
    packets = packet_errors = bit_errors = 0
    batches = convolutional_errors(k, ebn0_db)
    while packet_errors < ERRORS:
        wrong = next(batches)
        packets += len(wrong)
        packet_errors += np.count_nonzero(wrong)
        bit_errors += int(wrong.sum())
    return packet_errors / packets, bit_errors / (packets * k)


def convolutional_curve(k: int) -> Curve:
    curve = {}
    for ebn0_db in count(0.0, 2 * STEP_DB):
        curve[ebn0_db], _ = convolutional_rates(k, ebn0_db)
        if curve[ebn0_db] < min(TARGETS):
            break
    return curve


def polar_curve(k: int, list_size: int) -> Curve:
    points = fastpolar.simulate(
        fastpolar.PolarCode(bits_sent(k), k),
        f"0:6:{STEP_DB}",
        list_size=list_size,
        errors=ERRORS,
        min_fer=LOWEST_RATE,
        seed=SEED,
        workers=1,
    )
    return {point.ebn0_db: point.fer for point in points if point.frame_errors}


def needed_db(curve: Curve, target: float) -> float:
    """Interpolates the logarithm of the error rate."""
    for (left, high), (right, low) in pairwise(curve.items()):
        if high >= target > low:
            return left + (right - left) * math.log(high / target) / math.log(high / low)
    raise ValueError(f"the curve does not cross {target}")


def uncoded_needed_db(k: int, target: float) -> float:
    return 20 * math.log10(erfcinv(2 * (1 - (1 - target) ** (1 / k))))


def draw(axes: Axes, k: int, curves: dict[str, Curve]) -> None:
    grid = np.linspace(0, 11.5, 100)
    uncoded = 1 - (1 - erfc(10 ** (grid / 20)) / 2) ** k
    axes.semilogy(grid, uncoded, "--", color="grey", label="uncoded BPSK")
    for (label, curve), marker in zip(curves.items(), "s^oD", strict=True):
        axes.semilogy(list(curve), list(curve.values()), marker=marker, ms=4, lw=1.2, label=label)
    axes.set(
        title=f"{k // 8}-byte packets, sent in {bits_sent(k)} bits",
        xlabel="Eb/N0 (dB)",
        xlim=(0, 11.5),
        ylim=(LOWEST_RATE, 1.2),
        xticks=range(12),
    )
    axes.grid(alpha=0.3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plot", type=Path, help="the picture to write")
    plot = parser.parse_args().plot

    for ebn0_db in TEXTBOOK_EBN0_DB:
        _, rate = convolutional_rates(8 * max(PAYLOAD_BYTES), ebn0_db)
        print(f"convolutional, bit error rate at {ebn0_db} dB: {rate:.1e}", flush=True)

    figure = Figure(figsize=(10, 4.6), layout="constrained")
    for axes, size in zip(figure.subplots(1, 2, sharey=True), PAYLOAD_BYTES, strict=True):
        k = 8 * size
        curves = {"convolutional, K = 7": convolutional_curve(k)}
        curves |= {f"polar, list of {each}": polar_curve(k, each) for each in LIST_SIZES}
        print(f"{size} bytes: Eb/N0 in dB for packet error rates of", *TARGETS)
        print("  uncoded BPSK:", *(f"{uncoded_needed_db(k, target):.2f}" for target in TARGETS))
        for label, curve in curves.items():
            print(f"  {label}:", *(f"{needed_db(curve, target):.2f}" for target in TARGETS))
        draw(axes, k, curves)
    figure.axes[0].set_ylabel("packet error rate")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), ncols=5, loc="lower center")
    figure.get_layout_engine().set(rect=(0, 0.08, 1, 0.92))
    figure.savefig(plot, dpi=90)


if __name__ == "__main__":
    main()
