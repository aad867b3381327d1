# SPDX-License-Identifier: GPL-3.0-or-later
"""Our own coders, ready to be timed."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..decoder import Decoder
from ..encoder import Encoder
from ..ldpc import LdpcCode, LdpcDecoder
from ..simulation import Channel
from .cases import Case

BATCH = 64
"""Frames in a batched call, which is about what GNU Radio hands a block."""
VALUES_IN_A_ROUND = 1 << 22


@dataclass(frozen=True)
class Round:
    """One turn of a contender."""

    seconds: NDArray[np.float64]
    """For each frame; for each call, over its frames, in a batch; or one mean, from a peer."""
    frames: int
    frame_errors: int | None = None


@dataclass(frozen=True)
class Contender:
    name: str
    run: Callable[[int], Round]
    """Takes the number of the round, which seeds the frames."""


def frames_for(n: int, list_size: int = 1) -> int:
    """Enough for rare slow frames to count, and few enough for a round to stay short."""
    return BATCH * max(1, VALUES_IN_A_ROUND // (n * BATCH * max(1, list_size // 16)))


def payloads(k: int, frames: int, seed: int) -> NDArray[np.uint8]:
    return np.random.default_rng(seed).integers(0, 2, (frames, k), dtype=np.uint8)


def _encoders(case: Case) -> Iterator[Contender]:
    encoder = Encoder(case.code, isa=case.options.get("isa", "auto"))

    def run(seed: int) -> Round:
        bits = payloads(case.code.k, frames_for(case.code.n), seed)
        return Round(encoder._native.time(bits, 1), len(bits))

    yield Contender("fastpolar", run)


def _as_bytes(soft: NDArray[Any]) -> NDArray[Any]:
    """As a fixed-point demodulator might give them, with a mean magnitude of 24."""
    return np.array(np.clip(np.rint(soft * (24 / np.abs(soft).mean())), -127, 127), np.int8)


def _decoder(
    name: str, case: Case, decoder: Decoder, batch: int, as_bytes: bool = False
) -> Contender:
    code = case.code
    frames = frames_for(code.n, 1 if case.is_adaptive else decoder.list_size)

    def run(seed: int) -> Round:
        bits = payloads(code.k, frames, seed)
        soft = Channel(seed=seed).send(Encoder(code).encode(bits), case.ebn0_db, code.rate)
        soft = _as_bytes(soft) if as_bytes else soft
        errors = int((decoder.decode(soft).bits != bits).any(axis=1).sum())
        size = min(batch, frames)
        return Round(decoder._native.time(soft, size) / size, frames, errors)

    return Contender(name, run)


def our_contenders(case: Case, threads: int = 1) -> Iterator[Contender]:
    """The first takes a frame at a time."""
    if case.list_size is None:
        yield from _encoders(case)
        return
    decoder = Decoder(case.code, case.list_size, **case.options)
    yield _decoder("fastpolar", case, decoder, 1)
    yield _decoder("fastpolar, batched", case, decoder, BATCH)
    if case.list_size == 1:
        yield _decoder("fastpolar, batched int8", case, decoder, BATCH, as_bytes=True)
    if decoder.unrolled:
        engine = Decoder(case.code, case.list_size, unroll=False, **case.options)
        yield _decoder("fastpolar, not unrolled", case, engine, 1)
    if threads > 1:
        threaded = Decoder(case.code, case.list_size, threads=threads, **case.options)
        yield _decoder(f"fastpolar, {threads} threads", case, threaded, VALUES_IN_A_ROUND)


def ldpc_contender(name: str, ebn0_db: float, isa: str) -> tuple[LdpcCode, Contender]:
    """The simulator's default decoder for a standard code, which only works in batches."""
    code = LdpcCode.standard(name)
    decoder = LdpcDecoder(code, isa=isa)

    def run(seed: int) -> Round:
        bits = payloads(code.k, 16 * BATCH, seed)
        soft = Channel(seed=seed).send(code.encode(bits), ebn0_db, code.rate)
        seconds, errors = [], 0
        for first in range(0, len(bits), BATCH):
            start = time.perf_counter()
            result = decoder.decode(soft[first : first + BATCH])
            seconds.append((time.perf_counter() - start) / BATCH)
            errors += int((result.bits != bits[first : first + BATCH]).any(axis=1).sum())
        return Round(np.array(seconds), len(bits), errors)

    return code, Contender(f"LDPC {name}, batched", run)
