# SPDX-License-Identifier: GPL-3.0-or-later
"""Where a base station's records go: JSON Lines, and ZeroMQ."""

import contextlib
import json
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TextIO

from .radio_options import reserve_stdout

Outlet = Callable[[str], object]

LINGER_MS = 2000
QUEUED_RECORDS = 100_000
"""For each subscriber. ZeroMQ drops what a slow one has no room for."""


def _ends_mid_line(path: Path) -> bool:
    if not path.is_file() or path.stat().st_size == 0:
        return False
    with path.open("rb") as file:
        if file.read(1) != b"{":
            raise ValueError(f"{path} exists and is not JSON Lines; give another --output")
        file.seek(-1, os.SEEK_END)
        return file.read(1) != b"\n"


@contextlib.contextmanager
def json_lines(path: Path, stdout: TextIO | None = None) -> Iterator[Outlet]:
    """Appends, and flushes each line. The path "-" is standard output."""
    is_stdout = str(path) == "-"
    needs_break = not is_stdout and _ends_mid_line(path)
    with (stdout or reserve_stdout()) if is_stdout else path.open("a", encoding="utf-8") as file:
        if needs_break:
            file.write("\n")
        yield lambda line: print(line, file=file, flush=True)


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
