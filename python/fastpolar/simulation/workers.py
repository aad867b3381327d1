# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs chunks of frames on threads or on a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._core import version
from ..support.arguments import whole_number
from .channel import Channel
from .curves import Curve

MAX_WORKERS = 1024
CODECS_KEPT = 4
CONNECT_SECONDS = 10

_thread_state = threading.local()


@dataclass(frozen=True)
class Chunk:
    """Frames to run. Its outcome is the same wherever, and however often, it runs."""

    curve: Curve
    channel: Channel
    ebn0_db: float
    first: int
    count: int
    most_errors: int
    version: str


@dataclass(frozen=True)
class Outcome:
    frames: int
    """Fewer than asked for if `most_errors` came first."""
    errors: NDArray[np.int64]
    """A row for each wrong frame: its number, its bit errors, and 1 if undetected."""
    seconds: float


def run_chunk(chunk: Chunk) -> Outcome:
    if chunk.version != version:
        raise ValueError(f"a worker has fastpolar {version}; this run needs {chunk.version}")
    curve = chunk.curve
    codecs = vars(_thread_state).setdefault("codecs", {})
    key = (curve.key, curve.isa, curve.options.get("unroll"))
    if key not in codecs:
        if len(codecs) == CODECS_KEPT:
            del codecs[next(iter(codecs))]
        codecs[key] = curve.codec()
    channel = chunk.channel.to_native(chunk.ebn0_db, curve.code.k / curve.code.n)
    start = time.perf_counter()
    errors = codecs[key].run(channel, chunk.first, chunk.count, chunk.most_errors, curve.isa)
    seconds = time.perf_counter() - start
    cut_short = len(errors) == chunk.most_errors
    frames = int(errors[-1, 0]) + 1 - chunk.first if cut_short else chunk.count
    return Outcome(frames, errors, seconds)


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: Callable[[], int]
    """How many there are now: a cluster grows and shrinks."""
    chunk_seconds: float
    """Long enough to hide the cost of handing a chunk over, and short enough to lose."""


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def local_workers(count: int | None) -> Iterator[Workers]:
    """Threads are enough, since a chunk runs without the GIL."""
    threads = _usable_cores() if count is None else whole_number("workers", count, 1, MAX_WORKERS)
    executor = ThreadPoolExecutor(threads, "fastpolar")
    try:
        yield Workers(executor, lambda: threads, chunk_seconds=0.1)
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm.core import CommClosedError
    except ImportError:
        raise ValueError("a scheduler needs Dask: pip install 'gr-fastpolar[dask]'") from None
    # Given no address, Dask would start a cluster of its own or take one from its settings.
    if not isinstance(address, str) or not address.strip():
        raise ValueError(f"scheduler is {address!r}; it must be an address, as tcp://HOST:8786")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except OSError as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}") from error

    def count() -> int:
        # A lost connection cancels every task, even if the client finds the scheduler again.
        if client.status != "running":
            raise CancelledError
        return sum(client.nthreads().values())  # type: ignore[no-untyped-call]

    # Closing the client makes the scheduler drop the chunks that are left. A chunk carries its
    # own code: data scattered beforehand would be lost with the worker that held it.
    with client:
        executor = client.get_executor(pure=False)  # type: ignore[no-untyped-call]
        try:
            yield Workers(executor, count, chunk_seconds=0.5)
        except (CancelledError, CommClosedError):
            raise ConnectionError(f"lost the Dask scheduler at {address}") from None
        except KilledWorker:
            raise ConnectionError(
                "worker after worker died on the same frames; if they are only being preempted, "
                "raise Dask's distributed.scheduler.allowed-failures"
            ) from None
