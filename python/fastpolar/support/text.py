# SPDX-License-Identifier: GPL-3.0-or-later
"""Between files and text."""

import codecs
import os
import secrets
import shutil
from pathlib import Path

from .signatures import refuse_compressed

MAX_FILE_BYTES = 16 << 20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class LineError(ValueError):
    """A fault at one line of a file."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def _encoding(data: bytes) -> str:
    for mark, encoding in MARKED_ENCODINGS.items():
        if data.startswith(mark):
            return encoding
    if 4 * data.count(0) > len(data):
        return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    return "utf-8"


def read_bytes(path: Path) -> bytes:
    with path.expanduser().open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"it is larger than {MAX_FILE_BYTES >> 20} MB, the limit for such a file")
    return data


def decode(data: bytes) -> str:
    """With every line ending as a line feed."""
    refuse_compressed(data)
    # Numbers are the same in every code page, so a byte that will not decode can only spoil a word.
    text = data.decode(_encoding(data), errors="replace").replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError("it is not a text file; save the numbers as text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    return decode(read_bytes(path))


def write_atomically(path: Path, text: str | bytes) -> None:
    """Readers see the old file or the new one, never a part of either."""
    data = text.encode() if isinstance(text, str) else text
    path = path.expanduser()
    if path.exists() and not path.is_file():
        # A pipe or a device must not be replaced.
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".fastpolar-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
