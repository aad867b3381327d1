# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds, or makes, the unrolled libraries that a decoder can use."""

import contextlib
import functools
import logging
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import _core
from . import cache
from .compiler import Library, compile_into_cache

MAX_NODES = 2000
"""Larger trees take minutes to compile, and no longer fit any instruction cache."""


def wanted_libraries(code: _core.Code, options: _core.DecoderOptions) -> list[Library]:
    """One for each stage that the library has no built-in decoder for. Wide lists need none."""
    needs = _core.unrolling_needs(code, options)
    is_float = needs.precision == _core.Precision.float32
    is_int16 = needs.precision == _core.Precision.int16
    return [
        Library(needs.plan, needs.length, size, is_float, target, is_int16)
        for size, target in needs.stages
    ]


def _provide(library: Library) -> Path:
    with contextlib.suppress(OSError):
        if path := cache.lookup(library.name):
            return path
    if len(library.plan) > MAX_NODES:
        raise OSError(
            f"the code's tree has {len(library.plan)} nodes, and at most {MAX_NODES} are unrolled"
        )
    return compile_into_cache(library)


def provide(libraries: Sequence[Library]) -> Iterator[Path]:
    """Compiles what the cache lacks or has damaged, on all cores. Raises OSError."""
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        yield from pool.map(_provide, libraries)


@functools.cache
def _warn_once(cause: str) -> None:
    logging.getLogger("fastpolar").warning(
        "fastpolar: decoding with the run-time engine, because %s", cause
    )


def attach_libraries(code: _core.Code, options: _core.DecoderOptions, may_compile: bool) -> None:
    """Names in `options` the libraries that load. Any trouble leaves it to the run-time engine."""
    wanted = wanted_libraries(code, options)
    try:
        found = provide(wanted) if may_compile else (cache.lookup(each.name) for each in wanted)
        options.unrolled_libraries = [str(path) for path in found if path]
        if options.unrolled_libraries:
            _core.unrolling_needs(code, options)
    except (OSError, RuntimeError) as error:
        options.unrolled_libraries = []
        _warn_once(str(error))
