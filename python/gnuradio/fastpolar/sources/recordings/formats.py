# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells what kind of recording a path is, and reads it."""

from pathlib import Path

from fastpolar.support.arguments import one_of

from . import meta_sink
from .byte_stream import ByteStream
from .names import read_name
from .pieces import Pieces
from .plausibility import check_start
from .raw import read_raw
from .sample_types import OTHER_NAMES, RAW_FORMATS
from .sigmf_files import COLLECTION, DATA, META, existing, is_archive, read_sigmf
from .wav import is_wav, read_wav

STANDARD_INPUT = Path("-")
LEAST_BYTES = 16


def is_pipe(path: Path) -> bool:
    """Or a device: whatever can be read only once, and may keep its reader waiting."""
    return path == STANDARD_INPUT or (path.exists() and not path.is_file() and not path.is_dir())


def checked_format(name: str) -> str:
    name = name.lower()
    return one_of("the format", OTHER_NAMES.get(name, name), {each: each for each in RAW_FORMATS})


def _sigmf_path(path: Path, sample_format: str | None) -> Path | None:
    suffix = path.suffix.lower()
    if suffix in (META, COLLECTION) or is_archive(path):
        if sample_format is not None:
            raise ValueError("it is SigMF, which gives its own format")
        return path
    if sample_format is not None:
        return None
    if suffix == DATA:
        return path.with_suffix(META)
    return existing(Path(f"{path}{META}"))


def _require_samples(path: Path) -> None:
    if not path.is_file():
        raise ValueError("it is not a file" if path.exists() else "there is no such file")
    if path.stat().st_size < LEAST_BYTES:
        raise ValueError("it holds no samples")


def _has_headers(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return meta_sink.is_header(file.read(meta_sink.HEADER_BYTES))


def _read_detached(path: Path, headers: Path) -> Pieces:
    _require_samples(path)
    with path.open("rb") as samples_file, headers.open("rb") as headers_file:
        yield from meta_sink.read_meta_sink(ByteStream(samples_file), ByteStream(headers_file))


def _read_stream(stream: ByteStream, path: Path, sample_format: str | None) -> Pieces:
    suffix = path.suffix[1:].lower()
    if is_wav(stream.peek(12)):
        yield from read_wav(stream, path.name)
    elif meta_sink.is_header(stream.peek(meta_sink.HEADER_BYTES)):
        yield from meta_sink.read_meta_sink(stream, stream)
    elif suffix == "wav" and sample_format is None:
        causes = "".join(f"; {doubt.text}" for doubt in check_start(stream.peek_ready()))
        raise ValueError(f"its name says that it is a WAV file, but it has no WAV header{causes}")
    else:
        by_suffix = OTHER_NAMES.get(suffix, suffix if suffix in RAW_FORMATS else "cf32")
        yield from read_name(path.name)
        yield from read_raw(stream, sample_format or by_suffix)


def read_recording(path: Path, sample_format: str | None) -> Pieces:
    if is_pipe(path):
        is_stdin = path == STANDARD_INPUT
        with open(0 if is_stdin else path, "rb", buffering=0, closefd=not is_stdin) as pipe:
            yield from _read_stream(ByteStream(pipe), path, sample_format)
    elif sigmf := _sigmf_path(path, sample_format):
        if is_archive(path):
            _require_samples(path)
        yield from read_sigmf(sigmf)
    elif path.suffix.lower() == ".hdr" and _has_headers(path):
        yield from _read_detached(path.with_suffix(""), path)
    elif sample_format is None and _has_headers(headers := Path(f"{path}.hdr")):
        yield from _read_detached(path, headers)
    else:
        _require_samples(path)
        with path.open("rb") as file:
            yield from _read_stream(ByteStream(file, path.stat().st_size), path, sample_format)
