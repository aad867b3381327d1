# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures how many packets the receiver loses on air that is worse than white noise."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft, signal

from fastpolar import PolarCode
from fastpolar.modem import Receiver, Transmitter
from fastpolar.modem.channel import BURST_POWER, Offsets, noise

CODE = PolarCode(1024, 512)
SPS = 4
GAP = 50 * SPS
OPENING = (8 + 256) * SPS
"""The samples before a burst's body."""
BITS_A_SYMBOL = {"bpsk": 1, "qpsk": 2}

Signal = NDArray[np.complexfloating]
Effect = Callable[[Signal, Generator], Signal]


def amplitude(decibels: float) -> float:
    """Of something this much stronger than a burst."""
    return float(np.sqrt(BURST_POWER) * 10 ** (decibels / 20))


def phases(rng: Generator, count: int) -> Signal:
    return np.exp(2j * np.pi * rng.random(count))


def with_paths(burst: Signal, rng: Generator, gains: list[float], symbols: list[float]) -> Signal:
    """Each path has a phase of its own. Together they have the power of the burst."""
    size = fft.next_fast_len(len(burst) + int(max(symbols) * SPS) + 1)
    weights = gains * phases(rng, len(gains)) / np.linalg.norm(gains)
    response = np.exp(-2j * np.pi * SPS * np.outer(fft.fftfreq(size), symbols)) @ weights
    return np.asarray(fft.ifft(fft.fft(burst, size) * response))


def echo(gain: float, symbols: float) -> Effect:
    return lambda burst, rng: with_paths(burst, rng, [1, gain], [0, symbols])


def some_echoes(burst: Signal, rng: Generator) -> Signal:
    return with_paths(burst, rng, [1, *rng.uniform(0.3, 0.9, 3)], [0, *rng.uniform(1, 8, 3)])


def fading(doppler: float) -> Effect:
    """Rayleigh fading as a sum of rays from all around. `doppler` is in symbol rates."""

    def fade(burst: Signal, rng: Generator) -> Signal:
        shifts = doppler / SPS * phases(rng, 32).real
        times = np.arange(0, len(burst) + 16, 16)
        gains = np.exp(2j * np.pi * np.outer(times, shifts)) @ phases(rng, 32) / np.sqrt(32)
        return burst * np.interp(np.arange(len(burst)), times, gains)

    return fade


def moving_echo(gain: float, symbols: int, doppler: float) -> Effect:
    """Both paths fade, each in its own way."""

    def add(burst: Signal, rng: Generator) -> Signal:
        delay, fade = symbols * SPS, fading(doppler)
        paths = fade(np.pad(burst, (0, delay)), rng) + gain * fade(np.pad(burst, (delay, 0)), rng)
        return np.asarray(paths / np.hypot(1, gain))

    return add


def collision(burst: Signal, rng: Generator) -> Signal:
    """A piece of another burst, 20 dB stronger, lies somewhere on a tenth of the body."""
    body = len(burst) - OPENING - 16 * SPS
    size, start = body // 10, OPENING + rng.integers(body - body // 10)
    other = Offsets.random(rng, SPS).apply(Transmitter(CODE, "qpsk").burst(rng.bytes(60)))
    hit = burst.copy()
    hit[start : start + size] += 10 * other[OPENING : OPENING + size]
    return hit


def carriers(*tones: tuple[float, float]) -> Effect:
    """Each has its power in dB, and its frequency in symbol rates."""

    def add(stream: Signal, rng: Generator) -> Signal:
        turns = 2j * np.pi * np.arange(len(stream)) / SPS
        for decibels, frequency in tones:
            stream = stream + amplitude(decibels) * phases(rng, 1) * np.exp(turns * frequency)
        return stream

    return add


def impulses(stream: Signal, rng: Generator) -> Signal:
    hits = np.flatnonzero(rng.random(len(stream)) < 1e-3)
    struck = stream.copy()
    struck[hits] += amplitude(40) * phases(rng, len(hits))
    return struck


def meter(stream: Signal, rng: Generator) -> Signal:
    """Half of the time, FSK at +15 dB with an index of 1, at a tenth of the symbol rate."""
    bits = rng.choice([-1, 1], len(stream) // (10 * SPS) + 1).repeat(10 * SPS)[: len(stream)]
    is_on = np.arange(len(stream)) // 23456 % 2
    return np.asarray(
        stream + is_on * amplitude(15) * np.exp(1j * np.pi * bits.cumsum() / (10 * SPS))
    )


@dataclass(frozen=True)
class Air:
    ebn0_db: float
    on_bursts: tuple[Effect, ...] = ()
    on_stream: tuple[Effect, ...] = ()
    max_offset: float = 0.02
    """In symbol rates."""
    rate: tuple[int, int] = (1, 1)
    """The receiver's sample rate over the transmitter's."""
    recording: Path | None = None
    """A cu8 file to take the noise from."""


SPUR = (10, 0.001)
THREE_CARRIERS = carriers(SPUR, (20, 0.23), (15, -0.41))
AIRS = {
    "White noise": Air(3.5),
    "A carrier offset of up to ±35% of the symbol rate": Air(3.5, max_offset=0.35),
    "A spur at +10 dB, 0.1% of the symbol rate from 0 Hz": Air(6, on_stream=(carriers(SPUR),)),
    "A carrier in the band at +20 dB": Air(6, on_stream=(carriers((20, 0.23)),)),
    "That spur, that carrier, and another at +15 dB": Air(6, on_stream=(THREE_CARRIERS,)),
    "An echo of 0.7, two symbols late": Air(6, (echo(0.7, 2),)),
    "An echo of 0.9, four symbols late": Air(10, (echo(0.9, 4),)),
    "Three echoes of 0.3 to 0.9, one to eight symbols late": Air(10, (some_echoes,)),
    "Impulses at +40 dB on one sample in 1000": Air(6, on_stream=(impulses,)),
    "Another burst at +20 dB over a tenth of the body": Air(8, (collision,)),
    "FSK bursts at +15 dB and a tenth of the symbol rate, half of the time": Air(
        10, on_stream=(meter,)
    ),
    "Rayleigh fading, with a Doppler shift of 0.1% of the symbol rate": Air(20, (fading(1e-3),)),
    "That fading on two paths, the second at 0.7 and two symbols late": Air(
        24, (moving_echo(0.7, 2, 1e-3),)
    ),
    "4.096 samples per symbol": Air(3.5, rate=(128, 125)),
    "Echoes, carriers, impulses, the wide offset and that sample rate": Air(
        14, (some_echoes,), (THREE_CARRIERS, impulses), 0.35, (128, 125)
    ),
    "All of those, and fading too": Air(
        24, (some_echoes, fading(1e-3)), (THREE_CARRIERS, impulses), 0.35, (128, 125)
    ),
}


def read_cu8(path: Path) -> Signal:
    return (np.fromfile(path, np.uint8) - np.float32(127.5)).view(np.complex64)


def recorded_noise(path: Path, count: int, power: float) -> Signal:
    """Its median power is the noise's, so that the signals in it do not count."""
    samples = read_cu8(path)
    blocks = np.abs(samples[: len(samples) // 1024 * 1024].reshape(-1, 1024)) ** 2
    return np.asarray(np.resize(samples, count) * np.sqrt(power / np.median(blocks.mean(axis=1))))


def received(air: Air, modulation: str, payloads: list[bytes], rng: Generator) -> list[bytes]:
    sender = Transmitter(CODE, modulation, SPS)
    bursts = []
    for payload in payloads:
        frequency = rng.uniform(-air.max_offset, air.max_offset) / SPS
        offsets = replace(Offsets.random(rng, SPS), frequency=frequency)
        burst: Signal = offsets.apply(sender.burst(payload))
        for effect in air.on_bursts:
            burst = effect(burst, rng)
        bursts.append(np.pad(burst, (0, GAP)))
    stream = signal.resample_poly(np.concatenate(bursts), *air.rate)
    sps = SPS * air.rate[0] / air.rate[1]
    snr_db = air.ebn0_db + 10 * np.log10(CODE.rate * BITS_A_SYMBOL[modulation])
    if air.recording:
        stream += recorded_noise(air.recording, len(stream), sps * amplitude(-snr_db) ** 2)
    else:
        stream += noise(rng, len(stream), snr_db, sps)
    for effect in air.on_stream:
        stream = effect(stream, rng)
    receiver = Receiver(CODE, modulation, sps, max_offset=air.max_offset / sps)
    return [packet.payload for packet in receiver.receive(stream)]


def lost(air: Air, modulation: str, packets: int, repeats: int = 1, size: int = 60) -> int:
    """Of packets that are each sent `repeats` times. A wrong or extra packet raises an error."""
    rng = np.random.default_rng(0)
    payloads = [rng.bytes(size) for _ in range(packets)]
    got = received(air, modulation, [each for each in payloads for _ in range(repeats)], rng)
    if not all(each in payloads and got.count(each) <= repeats for each in got):
        raise RuntimeError("a packet came out that was not sent")
    return packets - len(set(got))


def percentages(air: Air, packets: int, repeats: int = 1) -> str:
    shares = (lost(air, modulation, packets, repeats) / packets for modulation in BITS_A_SYMBOL)
    return " / ".join(f"{100 * share:.1f}" for share in shares)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=1000, help="for each figure")
    parser.add_argument("--recording", type=Path, help="a cu8 file, for a row with it as the noise")
    arguments = parser.parse_args()
    airs = dict(AIRS)
    if arguments.recording:
        airs["The recording as the noise"] = Air(6, recording=arguments.recording)
    print("| The air | Eb/N0 | Lost, % (BPSK / QPSK) | Lost at 2 dB less |")
    for name, air in airs.items():
        weaker = replace(air, ebn0_db=air.ebn0_db - 2)
        losses = " | ".join(percentages(each, arguments.packets) for each in (air, weaker))
        print(f"| {name} | {air.ebn0_db:g} dB | {losses} |", flush=True)
    print("\n| Eb/N0 of each burst | Lost if sent once, % | Lost if sent twice, % |")
    for ebn0_db in (-1, -0.5, 0, 0.5, 1, 1.5, 2):
        losses = " | ".join(percentages(Air(ebn0_db), arguments.packets, each) for each in (1, 2))
        print(f"| {ebn0_db:g} dB | {losses} |", flush=True)


if __name__ == "__main__":
    main()
