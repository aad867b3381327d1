# SPDX-License-Identifier: GPL-3.0-or-later
"""Message positions that did better in simulation than those of the general construction.

`tools/search_codes.py` finds such. Each mask has a bit for each position of u, MSB first. They are
part of the on-air format, so none may change, and none may be added for a size that has a code.
"""

import numpy as np

from .layout import Positions

# By construction, n and k. The codes have no CRC.
MASKS = {
    # The rows of weight 16 or more, which are those of the Reed-Muller code.
    ("pac", 128, 64): "000101170117177f0117177f177f7fff",
    ("subcode", 256, 64): ("0000000000000000000000010001017f000000010007177f0017177f177f777f"),
    ("subcode", 256, 128): ("00000000000101170001013f037f7fff0001077f177f7fff177f7fff577f7fff"),
    ("subcode", 1024, 512): (
        "000000000000000000000000000000010000000000000001000000070117177f"
        "000000000000000700010117011f3fff0001013f037f7fff177f7fffffffffff"
        "00000000000101170001037f077f7fff0007177f177fffff1fffffffffffffff"
        "011717ff3fffffff3fffffffffffffff177f7fff7fffffff7fffffffffffffff"
    ),
}


def searched_message(construction: str, n: int, k: int) -> Positions | None:
    mask = MASKS.get((construction, n, k))
    return (
        None
        if mask is None
        else np.flatnonzero(np.unpackbits(np.frombuffer(bytes.fromhex(mask), np.uint8)))
    )
