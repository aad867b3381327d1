# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a base station's records go: JSON Lines, and ZeroMQ."""

import contextlib
import json
import os
import stat
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TextIO

from .radio_options import reserve_stdout

Outlet = Callable[[str], object]

LINGER_MS = 2000
QUEUED_RECORDS = 100_000
"""For each subscriber. ZeroMQ drops what a slow one has no room for."""
RECORD_START = b'{"format": '
TAIL_BYTES = 1 << 16
"""A record is much shorter than this."""


def distribute(lines: Iterable[str], outlets: list[Outlet], stop: Callable[[], object]) -> None:
    """Gives each line to each outlet.

    If one fails, `stop` is called, and the others still get the remaining lines before the error
    is raised.
    """
    failures: dict[Outlet, OSError] = {}
    for line in lines:
        for outlet in outlets:
            try:
                if outlet not in failures:
                    outlet(line)
            except OSError as error:
                failures[outlet] = error
                stop()
    if failures:
        raise next(iter(failures.values()))


def _size_if_regular(descriptor: int) -> int:
    status = os.fstat(descriptor)
    return status.st_size if stat.S_ISREG(status.st_mode) else 0


def _shorten(descriptor: int, count: int) -> None:
    """Removes a file's last bytes, and goes on writing from its new end."""
    size = _size_if_regular(descriptor) - count
    os.ftruncate(descriptor, size)
    os.lseek(descriptor, size, os.SEEK_SET)


def _append(descriptor: int, data: bytes) -> None:
    """A regular file gets all of `data`, or none of it if the disk is full."""
    written = 0
    try:
        while written < len(data):
            written += os.write(descriptor, data[written:])
    except OSError:
        with contextlib.suppress(OSError):
            if written and os.lseek(descriptor, 0, os.SEEK_CUR) == _size_if_regular(descriptor):
                _shorten(descriptor, written)
        raise


def _unfinished_line(descriptor: int) -> bytes:
    """Returns what follows a regular file's last line feed, as far as the file can be read."""
    if size := _size_if_regular(descriptor):
        with contextlib.suppress(OSError), open(f"/dev/fd/{descriptor}", "rb") as file:
            file.seek(max(size - TAIL_BYTES, 0))
            return file.read().rpartition(b"\n")[2]
    return b""


def _start_new_line(descriptor: int, name: str, warn: Callable[[str], object]) -> None:
    """Removes a record that an earlier run left unfinished. Any other text is kept."""
    line = _unfinished_line(descriptor)
    # A power cut can leave zeros in place of the last bytes that were written.
    kept = line.rstrip(b"\0")
    is_record = kept and RECORD_START.startswith(kept[: len(RECORD_START)])
    if is_record and not kept.rstrip().endswith(b"}"):
        warn(f"Removed an unfinished record from {name}: {kept.decode(errors='replace')!r}")
        kept = b""
    if kept != line:
        _shorten(descriptor, len(line) - len(kept))
    if kept:
        _append(descriptor, b"\n")


def _require_json_lines(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            if file.read(1) not in (b"", b"{"):
                raise ValueError(f"{path} exists and is not JSON Lines; give another --output")


@contextlib.contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, f"cannot write to {name}: {error.strerror}") from None


@contextlib.contextmanager
def json_lines(
    path: Path, stdout: TextIO | None = None, warn: Callable[[str], object] = warnings.warn
) -> Iterator[Outlet]:
    """Appends each line at once, and whole. The path "-" is standard output."""
    is_stdout = str(path) == "-"
    name = "standard output" if is_stdout else str(path)
    if not is_stdout:
        _require_json_lines(path)
    with (stdout or reserve_stdout()) if is_stdout else path.open("a", encoding="utf-8") as file:

        def write(line: str) -> None:
            with _naming(name):
                _append(file.fileno(), f"{line}\n".encode())

        with _naming(name):
            _start_new_line(file.fileno(), name, warn)
        yield write


def zmq_address(text: str) -> str:
    """A bare port is on this machine alone."""
    if text.isdecimal() and not 0 < int(text) < 65536:
        raise ValueError(f"the ZeroMQ port is {text}; it must be from 1 to 65535")
    return f"tcp://127.0.0.1:{text}" if text.isdecimal() else text


def as_pdu(line: str) -> bytes:
    """A record as GNU Radio's ZMQ SUB Message Source reads it: the payload, with the rest on it."""
    import pmt

    record = json.loads(line)
    payload = bytes.fromhex(record.pop("payload"))
    metadata = pmt.to_pmt({key: value for key, value in record.items() if value is not None})
    pdu: bytes = pmt.serialize_str(pmt.cons(metadata, pmt.init_u8vector(len(payload), [*payload])))
    return pdu


@contextlib.contextmanager
def zmq_publisher(address: str, encode: Callable[[str], bytes] = str.encode) -> Iterator[Outlet]:
    import zmq

    with zmq.Context() as context, context.socket(zmq.PUB) as socket:
        socket.linger = LINGER_MS
        socket.sndhwm = QUEUED_RECORDS
        try:
            socket.bind(address)
        except zmq.ZMQError as error:
            raise OSError(
                f"cannot publish on {address}: {zmq.strerror(error.errno or 0)}; give a "
                "free port, or an address such as tcp://127.0.0.1:5555"
            ) from error
        yield lambda line: socket.send(encode(line))
