# SPDX-License-Identifier: GPL-3.0-or-later
"""`simulate`: keeps the workers busy, and the results file and the display up to date."""

import numbers
import os
import time
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from typing import Any

from ..support.arguments import whole_number
from .channel import MAX_COUNT, Channel, Ebn0Like, ebn0_values, ebn0_values_of_erasures
from .curves import AnyCode, Curve, curves_of
from .plot import check_plot_path, plot_results
from .point import Point
from .results_file import ResultsFile
from .tally import Goal, Tally, link_curves
from .workers import Chunk, Outcome, Workers, cluster_workers, local_workers, run_chunk

REPORT_SECONDS = 0.5

Report = Callable[[list[Point], int], None]
"""Takes the points so far, and the number of workers."""


def simulate(
    codes: AnyCode | Curve | Iterable[AnyCode | Curve],
    ebn0: Ebn0Like | None = None,
    *,
    list_size: int | Iterable[int] = 8,
    channel: str = "awgn",
    blocks: int | None = None,
    erasures: Ebn0Like | None = None,
    modulation: str = "bpsk",
    errors: int = 100,
    max_frames: int = 10_000_000,
    min_fer: float = 0.0,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    plot: str | os.PathLike[str] | None = None,
    progress: bool = False,
    **decoder_options: Any,
) -> list[Point]:
    """Measures error rates, and returns a `Point` for each code, list size and Eb/N0, in order.

    The totals depend on the seed, and not on the workers, the CPU or any interruption.

    Args:
        codes: One or more of `PolarCode`, `LdpcCode`, `Uncoded` and `Curve`.
        ebn0: In dB for each payload bit: a value, a list, or "start:stop:step".
        list_size: One or more; each `PolarCode` is run with each.
        channel: "awgn", "rayleigh", "block", "bsc" or "bec".
        blocks: For "block", the number of fading blocks in a frame. None is 4.
        erasures: For "bec", erasure probabilities in place of `ebn0`.
        modulation: "bpsk", "qpsk", "16qam", "64qam" or "256qam".
        errors: A point ends at this many frame errors,
        max_frames: or at this many frames.
        min_fer: A curve ends with its first point below this; higher Eb/N0 are left out.
        seed: Picks the payloads and the noise.
        workers: Threads on this machine. None is one for each core.
        scheduler: The address of a Dask scheduler, whose workers then do the work.
        out: A .csv or .json file, kept up to date. If it exists, the run goes on from it.
        plot: A .png, .svg or .pdf file to draw.
        progress: Whether to show a live table.
        decoder_options: Those of `Decoder` and `LdpcDecoder`, for each code that is not a `Curve`.
    """
    link = Channel(channel, modulation, seed, blocks)
    goal = Goal(
        whole_number("errors", errors, 1, MAX_COUNT),
        whole_number("max_frames", max_frames, 1, MAX_COUNT),
        min_fer,
    )
    if not isinstance(min_fer, numbers.Real) or not 0 <= min_fer <= 1:
        raise ValueError(f"min_fer is {min_fer!r}; it must be from 0 to 1")
    if erasures is not None and (link.kind != "bec" or ebn0 is not None):
        raise ValueError("erasures needs the channel 'bec', and takes the place of ebn0")
    if scheduler is not None and workers is not None:
        raise ValueError("with a scheduler, the cluster decides on the workers; leave workers out")
    if plot is not None:
        check_plot_path(plot)
    starts = _empty_points(curves_of(codes, list_size, decoder_options), ebn0, erasures, link)
    results = None if out is None else ResultsFile(out, starts)
    tallies = [
        Tally(curve, link.for_code(curve.code), goal, results.resumed(start) if results else start)
        for start, curve in starts.items()
    ]
    link_curves(tallies)
    with ExitStack() as stack:
        pool = stack.enter_context(
            local_workers(workers) if scheduler is None else cluster_workers(scheduler)
        )
        reports: list[Report] = []
        if results:
            reports.append(lambda points, _workers: results.save(points))
        if progress:
            from .display import live_table

            reports.append(stack.enter_context(live_table(goal)))
        _run(tallies, pool, reports)
    points = _points(tallies)
    if plot is not None:
        plot_results(points, plot)
    return points


def _empty_points(
    curves: list[Curve], ebn0: Ebn0Like | None, erasures: Ebn0Like | None, link: Channel
) -> dict[Point, Curve]:
    common = () if ebn0 is None else ebn0_values(ebn0)
    points = {}
    for curve in curves:
        modulation = link.for_code(curve.code).modulation
        if erasures is not None:
            common = ebn0_values_of_erasures(erasures, curve.code.k / curve.code.n)
        if not (curve.ebn0 or common):
            raise ValueError("ebn0 is missing; give a value in dB, a list, or 'start:stop:step'")
        for value in curve.ebn0 or common:
            point = Point(
                code=curve.code_name,
                fingerprint=curve.code.fingerprint,
                n=curve.code.n,
                k=curve.code.k,
                decoder=curve.decoder_name,
                list_size=curve.list_size,
                channel=link.name,
                modulation=modulation,
                seed=link.seed,
                ebn0_db=value,
            )
            points[point] = curve
    return points


def _points(tallies: list[Tally]) -> list[Point]:
    return [tally.point for tally in tallies if not tally.is_left_out]


def _run(tallies: list[Tally], pool: Workers, reports: list[Report]) -> None:
    def report() -> None:
        for each in reports:
            each(_points(tallies), worker_count)

    running: dict[Future[Outcome], tuple[Tally, Chunk]] = {}
    worker_count = 0
    next_report = 0.0
    try:
        while unfinished := [tally for tally in tallies if tally.is_open]:
            if time.monotonic() >= next_report:
                worker_count = pool.count()
                report()
                next_report = time.monotonic() + REPORT_SECONDS
            slots = max(worker_count, 1)
            for tally in unfinished:
                # A chunk waits behind each one that runs, so that no worker waits for us.
                while len(running) < 2 * slots and (
                    chunk := tally.next_chunk(pool.chunk_seconds, slots)
                ):
                    running[pool.executor.submit(run_chunk, chunk)] = tally, chunk
            for future in wait(running, REPORT_SECONDS, FIRST_COMPLETED).done:
                tally, chunk = running.pop(future)
                tally.add(chunk, future.result())
    finally:
        report()
