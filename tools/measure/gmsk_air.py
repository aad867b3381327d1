# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures the table of docs/sensors/gmsk-receiver.md: the GMSK packets lost in each case."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, gr
from radio_air import read_cu8
from scipy import signal

from fastpolar import gmsk
from fastpolar.gmsk.waveform import Radio
from fastpolar.modem import GmskReceiver
from fastpolar.modem.channel import Samples

BIT_RATE = 15625
SAMPLE_RATE = 250e3
SPS = 16
WIDEST_OFFSET = 80e3
RECORDING_RATE = 1.6e6
PAYLOAD_BYTES = 20

Rng = np.random.Generator
Sender = Callable[[bytes, Rng], Samples]
"""Gives a burst of power 1 at `SPS`, on no carrier offset."""


def through(block: gr.basic_block, source: gr.basic_block, sink: gr.basic_block) -> np.ndarray:
    graph = gr.top_block()
    graph.connect(source, block, sink)
    graph.run()
    return np.array(sink.data())


def gmsk_mod(air: bytes, _: Rng) -> Samples:
    """GNU Radio's modulator, less the delay of its filter."""
    source = blocks.vector_source_b(list(air + bytes(1)))
    samples = through(digital.gmsk_mod(SPS, bt=0.5), source, blocks.vector_sink_c())
    return samples[2 * SPS - 2 :][: 8 * len(air) * SPS].astype(np.complex64)


def cheap_chip(air: bytes, rng: Rng) -> Samples:
    return Radio.cheap(rng, BIT_RATE).send(air, SPS, rng)


def chip_with(**extremes: tuple[float, float]) -> Sender:
    """A cheap chip, with one of the two given values for some of its traits."""

    def send(air: bytes, rng: Rng) -> Samples:
        traits = {name: rng.choice(values) for name, values in extremes.items()}
        return replace(Radio.cheap(rng, BIT_RATE), **traits).send(air, SPS, rng)

    return send


@dataclass(frozen=True)
class Case:
    ebn0_db: float
    sender: Sender = cheap_chip
    neighbours_db: tuple[float, ...] = ()
    """The power, over the burst's, of those that overlap it. They lie 30 kHz apart."""
    dc_db: float | None = None
    """Over the burst, which then lies within 10 kHz of it."""
    payload_bytes: int = PAYLOAD_BYTES


WRONG_INDEX, WRONG_CLOCK = (0.47, 0.53), (-0.006, 0.006)
CASES = {
    "GNU Radio's `gmsk_mod`": Case(4.0, gmsk_mod),
    "A cheap chip": Case(4.0),
    "An index of 0.47 or 0.53": Case(8, chip_with(index=WRONG_INDEX)),
    "A clock that is off by 0.6%": Case(6, chip_with(clock=WRONG_CLOCK)),
    "Both of those": Case(8, chip_with(index=WRONG_INDEX, clock=WRONG_CLOCK)),
    "A CC1101's bit rate, which is off by 1.6%": Case(10, chip_with(clock=(-0.0156, 0.0156))),
    "Four equal bursts at the same time, 30 kHz apart": Case(4.0, neighbours_db=(0, 0, 0)),
    "A burst 30 dB stronger, 30 kHz away": Case(4.0, neighbours_db=(30,)),
    "One of those on each side": Case(4.0, neighbours_db=(30, 30)),
    "DC that is 30 dB stronger, within 10 kHz": Case(4.5, dc_db=30),
}


def at_offset(burst: Samples, cycles_a_sample: float) -> Samples:
    turns = np.exp(2j * np.pi * cycles_a_sample * np.arange(len(burst)))
    return (burst * turns).astype(np.complex64)


def amplitude_for(ebn0_db: float, burst: Samples, payload_bytes: int) -> float:
    """Over noise of power 1. The whole burst's energy counts, over the payload's bits."""
    return float(np.sqrt(10 ** (ebn0_db / 10) * 8 * payload_bytes / len(burst)))


def white_noise(rng: Rng, count: int) -> Samples:
    return (rng.standard_normal(2 * count, np.float32) * np.float32(0.5**0.5)).view(np.complex64)


def slot(case: Case, rng: Rng) -> tuple[list[bytes], Samples]:
    """Noise with one burst and its neighbours, and their payloads."""
    places = 30e3 * np.array([0, 1, -1, 2][: 1 + len(case.neighbours_db)])
    reach = WIDEST_OFFSET if case.dc_db is None else 10e3
    offsets = places + rng.uniform(-reach - places.min(), reach - places.max())
    payloads = [rng.bytes(case.payload_bytes) for _ in offsets]
    samples = white_noise(rng, (8 * len(gmsk.air_bytes(payloads[0])) + 300) * SPS)
    for payload, offset, excess in zip(payloads, offsets, (0, *case.neighbours_db), strict=True):
        burst = at_offset(case.sender(gmsk.air_bytes(payload), rng), offset / SAMPLE_RATE)
        amplitude = amplitude_for(case.ebn0_db + excess, burst, case.payload_bytes)
        samples[rng.integers(250 * SPS) :][: len(burst)] += amplitude * burst
    if case.dc_db is not None:
        samples += 10 ** (case.dc_db / 20) * np.sqrt(10 ** (case.ebn0_db / 10) / 3.4 / SPS)
    return payloads, samples


def missed(slots: Iterator[tuple[list[bytes], Samples]], rate: float) -> set[bytes]:
    """A wrong or repeated packet raises an error."""
    receiver, sent, packets = GmskReceiver(BIT_RATE, rate), set(), []
    for payloads, samples in slots:
        sent.update(payloads)
        packets += receiver.receive(samples)
    got = [packet.payload for packet in packets + receiver.finish()]
    if len(set(got) & sent) < len(got):
        raise RuntimeError("a packet came out that was not sent")
    return sent - set(got)


def lost(case: Case, packets: int) -> int:
    """Only the first burst of each slot counts."""
    rng, counted = np.random.default_rng(0), set()

    def slots() -> Iterator[tuple[list[bytes], Samples]]:
        for _ in range(packets):
            payloads, samples = slot(case, rng)
            counted.add(payloads[0])
            yield payloads, samples

    return len(missed(slots(), SAMPLE_RATE) & counted)


def lost_in_recording(path: Path, ebn0_db: float, packets: int) -> int:
    """Bursts at random times in a cu8 file, which plays again and again."""
    recording = read_cu8(path)
    frequencies, _, spectra = signal.spectrogram(recording, return_onesided=False, detrend=False)
    # The median leaves out the recording's own bursts. For noise it is ln 2 times the mean.
    level = np.sqrt(
        np.median(spectra[abs(frequencies) < WIDEST_OFFSET / RECORDING_RATE]) / np.log(2)
    )
    rng = np.random.default_rng(0)

    def slots() -> Iterator[tuple[list[bytes], Samples]]:
        played = 0
        for _ in range(packets):
            payload = rng.bytes(PAYLOAD_BYTES)
            burst = signal.resample_poly(cheap_chip(gmsk.air_bytes(payload), rng), 32, 5)
            burst = at_offset(burst, rng.uniform(-1, 1) * WIDEST_OFFSET / RECORDING_RATE)
            burst *= level * amplitude_for(ebn0_db, burst, PAYLOAD_BYTES)
            burst = np.pad(burst, (rng.integers(1000, 30000), 0))
            yield [payload], burst + recording.take(played + np.arange(len(burst)), mode="wrap")
            played = (played + len(burst)) % len(recording)

    return len(missed(slots(), RECORDING_RATE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=2000, help="for each figure")
    parser.add_argument("--recording", type=Path, help="a cu8 file at 1.6 Msample/s, for a row")
    arguments = parser.parse_args()

    def row(name: str, ebn0_db: float, count: Callable[[float], int]) -> None:
        shares = (100 * count(ebn0_db - less) / arguments.packets for less in (0, 0.5))
        print(f"| {name} | {ebn0_db:g} dB |", *(f"{each:.1f}% |" for each in shares), flush=True)

    print("| The air | Eb/N0 | Lost | Lost at 0.5 dB less |")
    for name, case in CASES.items():
        row(name, case.ebn0_db, lambda db, c=case: lost(replace(c, ebn0_db=db), arguments.packets))
    if path := arguments.recording:
        row("The recording", 10, lambda db: lost_in_recording(path, db, arguments.packets))


if __name__ == "__main__":
    main()
