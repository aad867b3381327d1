# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a file, a pipe or a member of an archive in the same way."""

import math
from collections.abc import Iterator
from typing import IO

READ_BYTES = 1 << 16


class ByteStream:
    """It never seeks, and never waits for more than it needs."""

    def __init__(self, file: IO[bytes], size: int | None = None) -> None:
        self._file = file
        self._ahead = b""
        self.position = 0
        self.size = size
        """None for a pipe."""

    def peek(self, count: int) -> bytes:
        """Fewer only at the end."""
        while len(self._ahead) < count and (more := self._file.read(READ_BYTES)):
            self._ahead += more
        return self._ahead[:count]

    def peek_ready(self) -> bytes:
        """What one read gives: much of a file, but of a pipe only what has come."""
        self.peek(1)
        return self._ahead

    def read(self, count: int) -> bytes:
        data = self.peek(count)
        self._ahead = self._ahead[len(data) :]
        self.position += len(data)
        return data

    def blocks(self, item_bytes: int, total: float = math.inf) -> Iterator[bytes]:
        """The next `total` bytes as they come, in whole items. A killed recorder leaves a part."""
        while total >= item_bytes and len(self.peek(item_bytes)) == item_bytes:
            count = int(min(len(self._ahead), total))
            total -= count - count % item_bytes
            yield self.read(count - count % item_bytes)
        if total < item_bytes:
            self.read(int(total))

    def skip(self, count: int) -> None:
        for _ in self.blocks(1, count):
            pass
