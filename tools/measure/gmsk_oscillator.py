# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures how the carrier of a real FSK transmitter wanders, and what that costs the receiver.

It takes one strong burst from a recording, and removes its modulation. What is left of the phase
is then put on our own bursts.
"""

import argparse
from pathlib import Path

import numpy as np
from gmsk_air import SPS, Case, Rng, Sender, lost
from radio_air import read_cu8
from scipy import signal

from fastpolar.gmsk.waveform import Radio
from fastpolar.modem.channel import Samples

TIMING_BITS = 96
SMOOTHED_BITS = 8
"""This takes out most of the recording's own noise."""
PULSE_REACH = 3


def read(path: Path) -> Samples:
    if path.suffix == ".wav":
        import soundfile

        return soundfile.read(path, dtype="float32")[0].ravel().view(np.complex64)
    if path.suffix == ".cu8":
        return read_cu8(path)
    return np.fromfile(path, np.complex64)


def phase_at_bit_edges(burst: Samples, sps: float) -> np.ndarray:
    """`sps` need only be within 0.5%."""
    centre = np.angle(np.vdot(burst[:-1], burst[1:]))
    centred = burst * np.exp(-1j * centre * np.arange(len(burst)))
    cutoff = 2 * np.median(np.abs(np.angle(centred[1:] * centred[:-1].conj()))) / np.pi + 1 / sps
    taps = signal.firwin(int(2 * sps) | 1, min(cutoff, 0.45), fs=1)
    phase = np.unwrap(np.angle(signal.convolve(centred, taps, "valid")))
    # Over a span of one bit, the phase moves the most when the span lies on a bit.
    steps = phase[round(sps) :] - phase[: -round(sps)]
    swing = np.abs(steps - np.mean(np.percentile(steps, [10, 90])))
    cycles = np.arange(len(swing)) / sps
    line = (swing - swing.mean()) * np.exp(-2j * np.pi * cycles)
    # A meter's clock drifts during its burst, so the timing is followed.
    local = signal.oaconvolve(line, np.hanning(int(TIMING_BITS * sps)), "same")
    bits = cycles + np.unwrap(np.angle(local)) / (2 * np.pi)
    return np.interp(np.arange(np.ceil(bits[0]), bits[-1]), bits, phase[: len(bits)])


def without_modulation(phase: np.ndarray) -> tuple[np.ndarray, float]:
    """The phase that its bits do not explain, and the modulation index."""
    steps = np.diff(phase)
    bits = np.sign(steps - np.mean(np.percentile(steps, [10, 90])))
    around = np.lib.stride_tricks.sliding_window_view(bits, 2 * PULSE_REACH + 1)
    terms = np.c_[around, np.ones(len(around))]
    steps = steps[PULSE_REACH:-PULSE_REACH]
    weights = np.linalg.lstsq(terms, steps, rcond=None)[0]
    return np.cumsum(steps - terms @ weights), float(weights[:-1].sum() / np.pi)


def wander_degrees(phase: np.ndarray) -> float:
    """The step of the random walk that would bend the phase as much between 4 and 16 bits. The
    recording's own noise adds the same at both lags, and drops out."""

    def bend(lag: int) -> float:
        return float(np.mean((phase[2 * lag :] - 2 * phase[lag:-lag] + phase[: -2 * lag]) ** 2))

    return float(np.degrees(np.sqrt(max(bend(16) - bend(4), 0) / (2 * (16 - 4)))))


def sender_with(phase: np.ndarray) -> Sender:
    """A short recording plays forth and back."""

    def send(air: bytes, rng: Rng) -> Samples:
        burst = Radio().send(air, SPS, rng)
        played = np.pad(phase, (0, 2 * len(phase) + 8 * len(air)), "reflect", reflect_type="odd")
        bits = rng.uniform(0, 2 * len(phase) - 2) + np.arange(len(burst)) / SPS
        return burst * np.exp(1j * np.interp(bits, np.arange(len(played)), played))

    return send


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path, help="a cf32, cu8 or wav file")
    parser.add_argument("first", type=int, help="the burst's first sample")
    parser.add_argument("end", type=int, help="the sample after its last")
    parser.add_argument("sps", type=float, help="its samples a bit")
    parser.add_argument("--packets", type=int, default=500, help="for each figure")
    arguments = parser.parse_args()
    burst = read(arguments.recording)[arguments.first : arguments.end]
    phase, index = without_modulation(phase_at_bit_edges(burst, arguments.sps))
    print(f"{len(phase)} bits, index {index:.3f}, wander {wander_degrees(phase):.1f}° a bit")
    smoothed = np.convolve(phase, np.ones(SMOOTHED_BITS) / SMOOTHED_BITS, "valid")
    for ebn0_db in (4, 6, 10):
        count = lost(Case(ebn0_db, sender_with(smoothed)), arguments.packets)
        print(f"{count / arguments.packets:.1%} lost at {ebn0_db} dB")


if __name__ == "__main__":
    main()
