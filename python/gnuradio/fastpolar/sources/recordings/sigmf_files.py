# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF: a pair of files, a collection of pairs, or an archive of them.

The SigMF library reads only one recording of an archive, and no headers among the samples, so it
serves here only for the sample types.
"""

import contextlib
import json
import lzma
import math
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import timezone
from gzip import BadGzipFile
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
from dateutil.parser import isoparse

from fastpolar.modem.settings import checked_rate
from fastpolar.support.text import decode

from .byte_stream import ByteStream
from .pieces import Mark, Note, Pieces, known
from .raw import RawReader

META, DATA, COLLECTION = ".sigmf-meta", ".sigmf-data", ".sigmf-collection"
ARCHIVE = re.compile(r"\.(sigmf(\.(?!sigmf-)[^.]+)?|tar(\.(gz|bz2|xz))?|tgz|zip)$", re.IGNORECASE)
DAMAGED = (tarfile.TarError, zipfile.BadZipFile, BadGzipFile, zlib.error, lzma.LZMAError, EOFError)
MALFORMED = (AttributeError, LookupError, TypeError, OverflowError)
"""The metadata's shape is taken on trust, so a wrong one raises any of these."""
LARGEST_PACKED_METADATA = 64 << 20
"""Metadata is parsed in memory, and a small archive can unpack to any size."""
LEAST_RECORDING_BYTES = 4096
"""A smaller file in an archive is taken for a note or a licence."""

Opener = Callable[[str], tuple[IO[bytes], int]]
"""From a file's name to its contents and its size."""


@dataclass(frozen=True)
class Capture:
    start: int
    """In samples, from the first in the file."""
    header_bytes: int
    facts: list[Mark | Note]


@dataclass(frozen=True)
class Recording:
    dataset: str
    part: np.dtype[Any]
    sample_rate: float | None
    captures: list[Capture]
    trailing_bytes: int


def _time(text: str) -> list[Mark | Note]:
    """SigMF allows only the zone Z, but programs write every form of ISO 8601."""
    spelt = re.sub(r"\s*(UTC|GMT)$", "Z", text.strip().upper())
    spelt = re.sub(r"\s+(?=[+-][\d:]+$)|(?<=[+-]\d\d:\d\d)Z$", "", spelt)
    spelt, leap_seconds = re.subn(r"(?<=\d\d:\d\d:)60", "59", spelt)
    with contextlib.suppress(ValueError, OverflowError):
        moment = isoparse(spelt)
        seconds = moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp() + leap_seconds
        note = Note("core:datetime has no zone, and was taken as UTC")
        if seconds >= 0:
            return [Mark(time=seconds), *([] if moment.tzinfo else [note])]
    raise ValueError(f"core:datetime is {text!r}; it must be like 2025-01-31T12:00:00.5Z")


def _number(fields: dict[str, Any], key: str) -> float | None:
    """Scripts write numbers as text, and 0 or NaN for one that they do not know."""
    value = fields.get(key)
    try:
        number = float(value or 0)
    except ValueError:
        raise ValueError(f"{key} is {value!r}; it must be a number") from None
    return number if number and not math.isnan(number) else None


def _captures(entries: list[dict[str, Any]], offset: int) -> list[Capture]:
    starts = [int(entry.get("core:sample_start", 0)) for entry in entries]
    # SigMF calls indices absolute in one place, and relative to the file in another.
    first = offset if min(starts, default=0) >= offset else 0
    captures: list[Capture] = []
    lead = 0  # Of the radio's count over the file's.
    for start, entry in sorted(zip(starts, entries, strict=True), key=lambda pair: pair[0]):
        earlier_lead, lead = lead, int(entry.get("core:global_index", start + lead)) - start
        lost = lead - earlier_lead if captures else 0
        frequency = None
        with contextlib.suppress(ValueError, TypeError):  # It is only shown.
            frequency = known(_number(entry, "core:frequency"))
        facts: list[Mark | Note] = [Mark(None, frequency, None, lost)]
        if entry.get("core:datetime"):
            facts += _time(entry["core:datetime"])
        captures.append(Capture(start - first, int(entry.get("core:header_bytes", 0)), facts))
    return captures


def _part_type(datatype: str) -> np.dtype[Any]:
    from sigmf.sigmffile import dtype_info

    if not re.fullmatch(r"[cr](f32|f64|[iu](8|16|32))(_[lb]e)?", name := datatype.lower()):
        raise TypeError(f"core:datatype is {datatype!r}; it must be like cf32_le or cu8")
    if name.startswith("r"):
        raise ValueError(f"it holds real samples ({datatype}); they must be complex")
    return np.dtype(dtype_info(name)["component_dtype"])


def _json(name: str, open_file: Opener) -> Any:
    file, size = open_file(name)
    with file:
        data = file.read(size)
        if not data.strip():
            raise ValueError(
                f"{PurePosixPath(name).name} is empty; give the file of samples, and their format"
            )
        try:
            return json.loads(decode(data))
        except (ValueError, RecursionError) as error:
            raise ValueError(f"{PurePosixPath(name).name} is not JSON: {error}") from None


def _recording(name: str, open_file: Opener) -> Recording | None:
    """None if it has only metadata."""
    metadata = _json(name, open_file)
    if not isinstance(metadata, dict) or "core:datatype" not in metadata.get("global", ()):
        raise ValueError("it is not SigMF: it has no global core:datatype")
    fields = metadata["global"]
    if fields.get("core:metadata_only") and not fields.get("core:dataset"):
        return None
    if (channels := _number(fields, "core:num_channels") or 1) != 1:
        raise ValueError(f"it has {channels:g} channels; it must have one")
    path, rate = PurePosixPath(name), _number(fields, "core:sample_rate")
    return Recording(
        str(path.parent / (fields.get("core:dataset") or path.with_suffix(DATA).name)),
        _part_type(fields["core:datatype"]),
        checked_rate(rate) if rate else None,
        _captures(metadata.get("captures") or [], int(fields.get("core:offset", 0))),
        int(fields.get("core:trailing_bytes", 0)),
    )


def _play(recording: Recording, open_file: Opener) -> Pieces:
    file, size = open_file(recording.dataset)
    with file:
        stream, end, done = ByteStream(file, size), size - recording.trailing_bytes, 0
        reader = RawReader(stream, recording.part)
        yield Mark(recording.sample_rate)
        for capture in recording.captures:
            before = 2 * recording.part.itemsize * (capture.start - done)
            yield from reader.read(min(before, end - stream.position))
            stream.skip(capture.header_bytes)
            yield from capture.facts
            done = capture.start
        yield from reader.read(end - stream.position)


def _play_all(names: list[str], open_file: Opener, large_files: Iterable[str] = ()) -> Pieces:
    """Names those of an archive's `large_files` that belong to no recording."""
    found = {name: _recording(name, open_file) for name in names}
    recordings = [recording for recording in found.values() if recording]
    if not recordings:
        raise ValueError("it has no samples, but at most SigMF's metadata")
    for recording in recordings:
        open_file(recording.dataset)[0].close()
    used = {*names, *(recording.dataset.lower() for recording in recordings)}
    for name in large_files:
        if name not in used:
            yield Note(f"{name} in the archive has no SigMF metadata, and was not played")
    for name, each in found.items():
        if each is None:
            yield Note(f"{name} has only metadata")
            continue
        try:
            yield from _play(each, open_file)
        except ValueError as error:
            raise ValueError(f"{PurePosixPath(each.dataset).name}: {error}") from None


def existing(path: Path) -> Path | None:
    """In whichever letter case, since Windows keeps none."""
    if path.is_file():
        return path
    others = path.parent.iterdir() if path.parent.is_dir() else ()
    return next((other for other in others if other.name.lower() == path.name.lower()), None)


def _open_on_disk(name: str) -> tuple[IO[bytes], int]:
    if (path := existing(Path(name))) is None:
        advice = "; for samples without metadata, give their format" * name.endswith(META)
        raise ValueError(f"there is no file {name}{advice}")
    return path.open("rb"), path.stat().st_size


@contextlib.contextmanager
def _archive(path: Path) -> Iterator[tuple[dict[str, int], Opener]]:
    """Gives the sizes of its files by name. They are read where they are, and never unpacked."""
    members: dict[str, Any]
    is_zip = path.suffix.lower() == ".zip"
    with zipfile.ZipFile(path) if is_zip else tarfile.open(path) as archive:
        if isinstance(archive, zipfile.ZipFile):
            members = {
                info.filename: (archive.open, info, info.file_size) for info in archive.infolist()
            }
        else:
            # Archives that were joined end to end have blocks of zeros between them.
            archive.ignore_zeros = True
            files = (info for info in archive if info.isfile())
            members = {info.name: (archive.extractfile, info, info.size) for info in files}
        members = {str(PurePosixPath(name)).lower(): member for name, member in members.items()}

        def open_member(name: str) -> tuple[IO[bytes], int]:
            if name.lower() not in members:
                raise ValueError(f"it has no file {name}")
            open_entry, entry, size = members[name.lower()]
            if name.endswith(META) and size > LARGEST_PACKED_METADATA:
                limit = LARGEST_PACKED_METADATA >> 20
                raise ValueError(f"{name} unpacks to more than {limit} MB; unpack the archive")
            return open_entry(entry), size

        # macOS adds a file of its own, starting with ._, for each of ours.
        sizes = {name: size for name, (*_, size) in members.items() if "/._" not in f"/{name}"}
        yield sizes, open_member


def _in_counting_order(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(20), name)


def is_archive(path: Path) -> bool:
    return ARCHIVE.search(path.name) is not None


def read_sigmf(path: Path) -> Pieces:
    """Takes an archive, a collection, or a recording's metadata. Several play one after another."""
    try:
        if is_archive(path):
            with _archive(path) as (sizes, open_member):
                if not (names := [name for name in sizes if name.endswith(META)]):
                    raise ValueError("it is an archive with no SigMF recording in it; unpack it")
                large = [name for name, size in sizes.items() if size >= LEAST_RECORDING_BYTES]
                yield from _play_all(sorted(names, key=_in_counting_order), open_member, large)
        elif path.suffix.lower() == COLLECTION:
            streams = _json(str(path), _open_on_disk)["collection"]["core:streams"]
            stems = (each["name"] if isinstance(each, dict) else each[0] for each in streams)
            yield from _play_all([f"{path.parent / stem}{META}" for stem in stems], _open_on_disk)
        else:
            yield from _play_all([str(path)], _open_on_disk)
    except DAMAGED + MALFORMED as error:
        cause = str(error).partition("\n")[0] or "it ends early"
        raise ValueError(f"it cannot be read as SigMF: {cause}") from error
