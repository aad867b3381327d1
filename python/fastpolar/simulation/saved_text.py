# SPDX-License-Identifier: GPL-3.0-or-later
"""Text that goes back into its file in the encoding that it came in."""

import codecs
import re
from pathlib import Path

from ..support.text import read_text, write_atomically

# Bytes of a code page pass through unchanged, so nobody has to guess which page it is.
KEEP_BYTES = "surrogateescape"
UNDECODED = re.compile("[\ufffd\udc80-\udcff]")


def read_saved(path: Path) -> tuple[str, str]:
    """The text, and the encoding to write it in."""
    path = path.expanduser()
    text = read_text(path)
    # A pipe can be read only once.
    data = path.read_bytes().rstrip(b"\x1a\0") if path.is_file() else text.encode()
    if b"\0" in data:
        return text, "utf-16"
    text = data.decode("utf-8", KEEP_BYTES).replace("\ufeff", "")
    text = re.sub("\r+\n", "\r\n", text) if "\n" in text else text.replace("\r", "\n")
    return text, "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"


def write_saved(path: Path, text: str, encoding: str) -> None:
    write_atomically(path, text.encode(encoding, KEEP_BYTES))
