# SPDX-License-Identifier: GPL-3.0-or-later
"""The arrays in NumPy's .npy and .npz, and in MATLAB's .mat."""

import io
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from ...support.text import MAX_FILE_BYTES
from .number_list import MAX_NUMBERS, TOO_MANY, NumberList
from .tokens import MAX_TITLE_NUMBERS

Variables = Mapping[str, Any]

TOO_LARGE = f"it unpacks to more than {MAX_FILE_BYTES >> 20} MB, the limit"
MAT_HEADER_BYTES = 128
MAT_COMPRESSED = 15
"""The type of an element of a .mat file that holds one variable, compressed by zlib."""
MAT_COMPLEX = 0x800
"""A bit of the flags that follow a variable's first 16 bytes."""


def _npy(file: io.BytesIO) -> Variables:
    return {"": np.load(file, allow_pickle=False)}


def _npz(file: io.BytesIO) -> Variables:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        # Only the methods that NumPy uses let `read` stop at the size that a member declares.
        methods = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not all(m.filename.endswith(".npy") and m.compress_type in methods for m in members):
            raise ValueError("it is another kind of zip file; save a spreadsheet as CSV")
        if sum(member.file_size for member in members) > MAX_FILE_BYTES:
            raise ValueError(TOO_LARGE)
        arrays = {}
        for member in members:
            with archive.open(member) as packed:
                unpacked = io.BytesIO(packed.read(member.file_size))
            arrays[member.filename.removesuffix(".npy")] = np.load(unpacked, allow_pickle=False)
        return arrays


def _unpacked_mat(data: bytes) -> bytes:
    """The file without compression, which SciPy would undo with no limit on the size.

    Complex variables, such as a workspace's samples, hold no code and are left out unread.
    """
    order = "<" if data[126:128] == b"IM" else ">"
    unpacked, start = bytearray(data[:MAT_HEADER_BYTES]), MAT_HEADER_BYTES
    while start < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        element = data[start : start + 8 + size]
        start += 8 + size
        if kind == MAT_COMPRESSED:
            if start > len(data):
                raise ValueError("it is cut short")
            head = zlib.decompressobj().decompress(element[8:], 20)
            if struct.unpack_from(f"{order}I", head, 16)[0] & MAT_COMPLEX:
                continue
            element = zlib.decompressobj().decompress(element[8:], MAX_FILE_BYTES)
        unpacked += element
        if len(unpacked) > MAX_FILE_BYTES:
            raise ValueError(f"{TOO_LARGE}; save the code's variable alone")
    return bytes(unpacked)


def _mat(file: io.BytesIO) -> Variables:
    if file.getvalue().startswith(b"MATLAB 7.3"):
        raise ValueError("it has version 7.3; save it with save(name, '-v7')")
    from scipy.io import loadmat

    variables = loadmat(io.BytesIO(_unpacked_mat(file.getvalue())), simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _reader(data: bytes) -> tuple[str, Callable[[io.BytesIO], Variables]] | None:
    if data.startswith(b"\x93NUMPY"):
        return "NumPy's .npy", _npy
    if data.startswith(b"PK\3\4"):
        return "NumPy's .npz", _npz
    if data[126:128] in (b"IM", b"MI") and b"\0" in data[124:126]:
        return "MATLAB's .mat", _mat
    return None


def _lists(variables: Variables, prefix: str = "") -> Iterator[NumberList]:
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _lists(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and value.dtype.kind in "biuf":
            if value.size > MAX_NUMBERS:
                raise ValueError(TOO_MANY)
            if value.size > MAX_TITLE_NUMBERS or (value.size and len(variables) == 1):
                rows = np.arange(value.size) // (value.shape or (1,))[-1] + 1
                yield NumberList(value.astype(np.float64).ravel(), rows, prefix + name)


def lists_in_arrays(data: bytes) -> list[NumberList] | None:
    """None if the file is in none of these formats."""
    if (reader := _reader(data)) is None:
        return None
    kind, read = reader
    try:
        variables = read(io.BytesIO(data))
    # On a damaged file, these libraries raise errors of nearly every type.
    except Exception as error:
        raise ValueError(f"it is not a text file, and cannot be read as {kind}: {error}") from None
    if not (lists := list(_lists(variables))):
        raise ValueError("it has no array of real numbers")
    return lists
