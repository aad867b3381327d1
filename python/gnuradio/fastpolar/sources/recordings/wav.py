# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64, with I on the left channel and Q on the right.

libsndfile reads the format and the samples. The chunks are walked here, since it skips the one
with the time, and believes the length of 0 that a killed recorder leaves.
"""

import contextlib
import io
import math
import re
import struct
from datetime import datetime, timezone
from typing import Any

import numpy as np

from .byte_stream import ByteStream
from .names import read_name
from .pieces import Mark, Note, Pieces, known

RIFF_NAMES = (b"RIFF", b"RF64", b"BW64")
CHUNK = struct.Struct("<4sI")
AUXI = struct.Struct("<8H16xI")
"""SpectraVue's chunk, which SDR#, SDRuno and HDSDR write too: the start time and the frequency."""
LARGEST_KEPT_CHUNK = 1 << 16
PART_BYTES = {"PCM_U8": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4, "DOUBLE": 8}


def is_wav(start: bytes) -> bool:
    return start[:4] in RIFF_NAMES and start[8:12] == b"WAVE"


def _chunks_before_samples(stream: ByteStream) -> tuple[dict[bytes, bytes], int]:
    """And the bytes of samples that the header declares."""
    stream.skip(12)
    chunks: dict[bytes, bytes] = {}
    while len(head := stream.read(CHUNK.size)) == CHUNK.size:
        name, size = CHUNK.unpack(head)
        if name == b"data":
            long_size = chunks.get(b"ds64", b"")[8:16]
            return chunks, int.from_bytes(long_size, "little") if long_size else size
        if name in (b"fmt ", b"auxi", b"ds64") and size <= LARGEST_KEPT_CHUNK:
            chunks[name] = stream.peek(size)
        stream.skip(size + size % 2)
    raise ValueError("it is a WAV file that ends before its samples begin")


def _format(fmt: bytes) -> Any:
    import soundfile

    body = b"WAVE" + CHUNK.pack(b"fmt ", len(fmt)) + fmt + CHUNK.pack(b"data", 16) + bytes(16)
    try:
        info = soundfile.info(io.BytesIO(CHUNK.pack(b"RIFF", len(body)) + body))
    except soundfile.LibsndfileError as error:
        raise ValueError(f"it cannot be read as a WAV file: {error.error_string}") from None
    if info.channels == 1:
        raise ValueError("it is a WAV file with one channel of audio; record I and Q, the baseband")
    if info.channels != 2:
        raise ValueError(f"it is a WAV file with {info.channels} channels; it must have I and Q")
    if info.subtype not in PART_BYTES:
        raise ValueError(f"it is a WAV file of {info.subtype_info}; it must be PCM or floats")
    return info


def _auxi(chunk: bytes) -> Mark:
    # SDR Console has XML here, which makes no date.
    with contextlib.suppress(struct.error, ValueError):
        year, month, _, day, hour, minute, second, ms, frequency = AUXI.unpack_from(chunk)
        start = datetime(year, month, day, hour, minute, second, 1000 * ms, timezone.utc)
        return Mark(frequency=known(frequency), time=known(start.timestamp()))
    return Mark()


def _is_at_a_chunk(stream: ByteStream) -> bool:
    head = stream.peek(CHUNK.size)
    if len(head) < CHUNK.size or not re.fullmatch(rb"[A-Za-z_][\w ]{3}", head[:4]):
        return False
    name, size = CHUNK.unpack(head)
    room = LARGEST_KEPT_CHUNK if stream.size is None else stream.size - stream.position
    return bool(size <= room or name == b"data" or name in RIFF_NAMES)


def _samples(stream: ByteStream, subtype: str, declared: int) -> Pieces:
    """Reads the body of one data chunk."""
    import soundfile

    layout = {"channels": 2, "samplerate": 1, "subtype": subtype, "endian": "LITTLE"}
    sample_bytes = 2 * PART_BYTES[subtype]
    # The declared length falls short if the recorder was killed, or wrote more than 4 GB.
    for size in (declared - declared % sample_bytes, math.inf):
        for block in stream.blocks(sample_bytes, size):
            parts, _ = soundfile.read(io.BytesIO(block), dtype="float32", format="RAW", **layout)
            yield parts.view(np.complex64).ravel()
        if _is_at_a_chunk(stream):
            return


def _later_chunks(stream: ByteStream, subtype: str) -> Pieces:
    """A KiwiSDR, for one, writes a data chunk for every 512 samples, with others between them."""
    while _is_at_a_chunk(stream) and not is_wav(stream.peek(12)):
        name, size = CHUNK.unpack(stream.read(CHUNK.size))
        if name == b"data":
            yield from _samples(stream, subtype, size)
            continue
        if size > LARGEST_KEPT_CHUNK:
            yield Note(f"{size} bytes in the WAV file's chunk {name.decode()!r} were not played")
        elif name == b"fmt ":
            info = _format(stream.peek(size))
            subtype = info.subtype
            yield Mark(sample_rate=known(info.samplerate))
        stream.skip(size)
        # Not every writer pads a chunk to an even length.
        if size % 2 and stream.peek(1) == b"\0":
            stream.skip(1)


def read_wav(stream: ByteStream, name: str) -> Pieces:
    """Files that were joined end to end play one after another."""
    while is_wav(stream.peek(12)):
        is_first = stream.position == 0
        chunks, declared = _chunks_before_samples(stream)
        info, auxi = _format(chunks.get(b"fmt ", b"")), _auxi(chunks.get(b"auxi", b""))
        if is_first:
            yield from read_name(name, has_time=auxi.time is not None)
        yield auxi
        yield Mark(sample_rate=known(info.samplerate))
        yield from _samples(stream, info.subtype, declared)
        yield from _later_chunks(stream, info.subtype)
    if len(stream.peek(CHUNK.size)) == CHUNK.size:
        count = "the last" if stream.size is None else stream.size - stream.position
        yield Note(f"{count} bytes after the WAV file's chunks were not played")
