# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: segments, each with a header inline or in a .hdr file."""

import contextlib
import math
from dataclasses import replace
from typing import Any

import numpy as np
import pmt

from .byte_stream import ByteStream
from .pieces import Mark, Pieces, known
from .plausibility import check_start
from .raw import read_samples

HEADER_BYTES = 149
HEADER_STARTS = (b"\x09\x07\x02\x00", b"\x07\x07\x02\x00")
"""A dictionary, or the plain list of pairs that GNU Radio 3.7 wrote for one."""
KEYS = ("type", "size", "cplx", "bytes", "strt", "rx_rate", "rx_time")
LARGEST_EXTRA_BYTES = 1 << 20
PART_TYPES = ("i1", "<i2", "<i4", "<i4", "<i8", "<f4", "<f8")
"""In the order of `gr_file_types`."""
DAMAGE = (RuntimeError, ValueError, TypeError, LookupError)
"""What PMT raises on bytes that it did not write, and what a missing or odd field raises."""


def is_header(start: bytes) -> bool:
    return start.startswith(HEADER_STARTS) and b"strt" in start and b"rx_rate" in start


def _fields(data: bytes, *keys: str) -> dict[str, Any]:
    entries = pmt.deserialize_str(data)
    return {key: pmt.to_python(pmt.dict_ref(entries, pmt.intern(key), pmt.PMT_NIL)) for key in keys}


def _read_header(headers: ByteStream) -> tuple[Mark, np.dtype[Any], int, int]:
    """Also the type of I and Q, and the bytes of an item and of the segment."""
    start, data = headers.position, headers.read(HEADER_BYTES)
    try:
        if not is_header(data):
            raise ValueError("no header")
        fields = _fields(data, *KEYS)
        part, item_bytes = np.dtype(PART_TYPES[fields["type"]]), int(fields["size"])
        is_complex, size, extra = fields["cplx"], int(fields["bytes"]), fields["strt"] - len(data)
        rate, time = known(fields["rx_rate"]), float(sum(fields["rx_time"]))
    except DAMAGE:
        raise ValueError(f"the File Meta Sink's header at byte {start} is damaged") from None
    # GRC can write pairs of integers only as real vectors of two.
    if item_bytes % (2 * part.itemsize) or not (is_complex or item_bytes == 2 * part.itemsize):
        kind = "complex" if is_complex else "real"
        raise ValueError(f"it holds {kind} {part.name} in items of {item_bytes} bytes, not I and Q")
    frequency = None
    if 0 < extra <= LARGEST_EXTRA_BYTES:
        with contextlib.suppress(*DAMAGE):
            frequency = known(_fields(headers.peek(extra), "rx_freq")["rx_freq"])
    headers.skip(max(extra, 0))
    return Mark(rate, frequency, time), part, item_bytes, size


def read_meta_sink(samples: ByteStream, headers: ByteStream) -> Pieces:
    """The two are one stream if the headers are inline."""
    # The sink's clock stands still over a segment that a tag ends, and counts a vector as one
    # sample. So a time that the sink could have worked out itself is no news, and lags.
    ends: dict[float, float] = {}  # From each such time to the true one.
    slack = 0.0
    is_detached = samples is not headers
    if is_detached:
        yield from check_start(samples.peek_ready())
    while len(headers.peek(HEADER_BYTES)) == HEADER_BYTES:
        mark, part, item_bytes, size = _read_header(headers)
        stated = mark.time or 0
        time = next((true for own, true in ends.items() if abs(stated - own) <= slack), stated)
        yield replace(mark, time=time)
        if rate := mark.sample_rate:
            end = time + size / (2 * part.itemsize) / rate
            ends = dict.fromkeys((stated, stated + size / item_bytes / rate), end)
            slack = 0.5 / rate + 2 * math.ulp(stated)
        # The sink fills in a segment's size when it ends, which a killed one never does.
        is_unfinished = size == 0 and not is_header(headers.peek(HEADER_BYTES))
        # Its last detached headers may also be missing, while their samples are there.
        is_last = is_detached and len(headers.peek(HEADER_BYTES)) < HEADER_BYTES
        yield from read_samples(samples, part, math.inf if is_unfinished or is_last else size)
