# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets from sensor nodes that have an ordinary FSK radio chip. It needs no GNU Radio.

>>> air = air_bytes(b"twenty bytes of data")
>>> air.startswith(PREAMBLE + SYNC_WORD), len(air) - len(PREAMBLE + SYNC_WORD)
(True, 64)
"""

from .format import MAX_PAYLOAD, PREAMBLE, SYNC_WORD, air_bytes

__all__ = ["MAX_PAYLOAD", "PREAMBLE", "SYNC_WORD", "air_bytes"]
