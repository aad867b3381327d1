# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's tables of speed. Its figures, from an Intel i7-2600, stand in brackets."""

import time
from collections.abc import Sequence

import numpy as np

from ..benchmark.contenders import BATCH, Contender, Round, payloads
from ..benchmark.timing import time_in_turn
from ..codes.well_known import paper_code
from ..decoder import Decoder
from ..encoder import Encoder
from ..ldpc import LdpcCode, LdpcDecoder
from ..simulation import Channel
from . import codes
from .tables import Table, figure

AnyDecoder = Decoder | LdpcDecoder

EBN0S = (3.5, 4.0, 4.5)
EBN0_HEADINGS = [f"{ebn0} dB" for ebn0 in EBN0S]
# No frame decodes here, so each takes every stage or iteration.
HOPELESS_EBN0 = 1.0
WIFI_BITS = 524_280
NOT_UNROLLED = "† Not unrolled: this build has no generated decoder for it."


def _contender(decoder: AnyDecoder, ebn0: float, calls: int, batch: int) -> Contender:
    code = decoder.code
    encoder = code if isinstance(code, LdpcCode) else Encoder(code)

    def run(seed: int) -> Round:
        words = encoder.encode(payloads(code.k, batch, seed))
        seconds = []
        for call in range(calls):
            llr = Channel(seed=seed).send(words, ebn0, code.rate, first_frame=call * batch)
            # CPU time, so that other programs spoil less.
            start = time.thread_time()
            decoder.decode(llr, packed=True)
            seconds.append((time.thread_time() - start) / batch)
        return Round(np.array(seconds), calls * batch)

    return Contender("", run)


def _microseconds(
    decoders: Sequence[AnyDecoder], ebn0: float, rounds: int, calls: int = 1, batch: int = BATCH
) -> list[float]:
    """Each decoder's mean time for a frame. They take turns, so their ratios hold."""
    contenders = [_contender(decoder, ebn0, calls, batch) for decoder in decoders]
    return [timing.mean_us for timing in time_in_turn("", 1, contenders, rounds)]


def _throughputs(decoders: Sequence[AnyDecoder], rounds: int) -> list[list[float]]:
    """Each decoder's payload Mb/s at `EBN0S`."""
    columns = [_microseconds(decoders, ebn0, rounds, calls=4) for ebn0 in EBN0S]
    return [[d.code.k / column[i] for column in columns] for i, d in enumerate(decoders)]


def _cells(ours: Sequence[float], published: Sequence[float | None] = ()) -> list[str]:
    theirs = [*published, *[None] * len(ours)]
    return [figure(a) + (f" ({b:g})" if b else "") for a, b in zip(ours, theirs, strict=False)]


def latency_table(rounds: int) -> Table:
    sizes = (2, 8, 32)
    kinds: list[tuple[str, str, bool, Sequence[float | None]]] = [
        ("SC-list", "none", False, (558, 1450, 5145)),
        ("Unrolled SC-list", "none", True, (193, 564, 2294)),
        ("Unrolled Dec-SPC-4", "spc4", True, (30.4, 97.5, 433)),
        ("Unrolled Dec-SPC-4+", "spc4+", True, (26.3, 80.2, None)),
        ("Unrolled, exact nodes", "exact", True, ()),
    ]
    code = paper_code()
    decoders = [
        Decoder(code, size, adaptive=False, nodes=nodes, unroll=unroll and "auto")
        for _, nodes, unroll, _ in kinds
        for size in sizes
    ]
    times = _microseconds(decoders, 4.0, rounds)
    note = "With the full list on every frame, at 4 dB."
    rows = []
    for i, (name, _, unroll, published) in enumerate(kinds):
        own = slice(i * len(sizes), (i + 1) * len(sizes))
        if unroll and not all(decoder.unrolled for decoder in decoders[own]):
            name += " †"
        rows.append([name, *_cells(times[own], published)])
    if any(row[0].endswith("†") for row in rows):
        note += f" {NOT_UNROLLED}"
    headings = ["", *(f"L = {size}" for size in sizes)]
    return Table("Latency on (2048, 1723), in µs", headings, rows, note)


def _two_stage_decoder(list_size: int) -> Decoder:
    return Decoder(paper_code(), list_size, adaptive=[1], nodes="spc4")


def adaptive_table(rounds: int) -> Table:
    entries = [
        ("L = 8, two stages", _two_stage_decoder(8), (32.8, 92.1, 196)),
        ("L = 32, two stages", _two_stage_decoder(32), (8.6, 33.0, 196)),
        ("L = 8, our defaults", Decoder(paper_code(), 8), ()),
        ("L = 32, our defaults", Decoder(paper_code(), 32), ()),
    ]
    names, decoders, published = zip(*entries, strict=True)
    measured = _throughputs(decoders, rounds)
    return Table(
        "Adaptive throughput on (2048, 1723), in payload Mb/s",
        ["", *EBN0_HEADINGS],
        [[name, *_cells(*both)] for name, *both in zip(names, measured, published, strict=True)],
        f"Two stages are the paper's: Fast-SSC, then Dec-SPC-4. A call takes {BATCH} frames.",
    )


def ethernet_table(rounds: int) -> Table:
    rival = LdpcCode.standard("802.3an")
    entries = [
        ("LDPC, flooding", LdpcDecoder(rival, schedule="flooding", **codes.ETHERNET_SCALED)),
        ("LDPC, layered", LdpcDecoder(rival, **codes.ETHERNET_SCALED)),
        ("Polar, L = 32, two stages", _two_stage_decoder(32)),
        ("Polar, L = 32, our defaults", Decoder(paper_code(), 32)),
    ]
    published = [(1600, 1.1, 2.0, 2.5), (), (440, 8.6, 33.0, 196), ()]
    names, decoders = zip(*entries, strict=True)
    latencies = _microseconds(decoders, HOPELESS_EBN0, rounds, calls=8, batch=1)
    rows = zip(names, latencies, _throughputs(decoders, rounds), published, strict=True)
    return Table(
        "Speed against the 802.3an LDPC code",
        ["", "worst latency, µs", *(f"Mb/s at {heading}" for heading in EBN0_HEADINGS)],
        [[name, *_cells([latency, *rates], theirs)] for name, latency, rates, theirs in rows],
        "LDPC is scaled min-sum, with up to 10 iterations. Latency is that of a lone frame that "
        f"fails. For throughput a call takes {BATCH} frames.",
    )


def wifi_table(rounds: int) -> Table:
    # The paper's total time and throughput, for LDPC and then for polar.
    published = {
        "1/2": (17.4, 30.1, 13.8, 38.0),
        "2/3": (12.7, 41.0, 10.0, 52.4),
        "3/4": (11.2, 46.6, 8.78, 59.6),
        "5/6": (9.3, 56.4, 6.2, 84.5),
    }
    rows = []
    for (rate, theirs), ebn0 in zip(published.items(), (2.5, 3.0, 3.5, 4.25), strict=True):
        rival = LdpcCode.standard(f"802.11n-{rate}")
        decoders: list[AnyDecoder] = [
            LdpcDecoder(rival, early_stop=False, **codes.WIFI_LAYERED),
            Decoder(codes.wifi_rival(rate), 2, adaptive=False),
        ]
        times = _microseconds(decoders, ebn0, rounds, calls=4)
        ours = []
        for decoder, micros in zip(decoders, times, strict=True):
            frames = -(-WIFI_BITS // decoder.code.k)
            ours += [frames * micros / 1000, decoder.code.k / micros]
        rows.append([rate, *_cells(ours, theirs), figure(times[1])])
    return Table(
        f"Speed against the 802.11n LDPC codes, for {WIFI_BITS:,} payload bits",
        ["rate", "LDPC, ms", "LDPC, Mb/s", "polar, ms", "polar, Mb/s", "polar, µs a frame"],
        rows,
        "LDPC is offset min-sum with 5 layered iterations, and polar has n = 1024, CRC-8 and "
        "L = 2. Neither stops early. The paper's polar frames take 10 to 14 µs.",
    )


def speed_tables(rounds: int) -> list[Table]:
    return [table(rounds) for table in (latency_table, adaptive_table, ethernet_table, wifi_table)]
