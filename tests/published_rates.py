# SPDX-License-Identifier: GPL-3.0-or-later
"""The points of AFF3CT's reference curves that the tests use: BPSK over AWGN.

The figures are the AFF3CT team's, from github.com/aff3ct/error_rate_references.
"""

from typing import NamedTuple


class Published(NamedTuple):
    family: str
    n: int
    k: int
    crc_bits: int
    list_size: int
    decoder: str
    ebn0_db: float
    frame_errors: int
    fer: float


# fmt: off
CURVES = {
    ("polar", 2048, 1723, 32, 2, "adaptive, doubling; SPC-4"): [
        (3.5, 115, 0.183), (3.75, 104, 0.0505), (4.0, 102, 0.0124),
    ],
    ("polar", 2048, 1723, 32, 8, "adaptive, doubling; SPC-4"): [
        (3.25, 127, 0.189), (3.5, 105, 0.0355),
    ],
    ("polar", 2048, 1723, 32, 8, "adaptive, doubling; SPC-4+"): [
        (3.5, 105, 0.0369),
    ],
    ("polar", 2048, 1723, 32, 32, "fixed list; SPC-4"): [
        (3.25, 106, 0.0865), (3.5, 102, 0.0118),
    ],
    ("polar", 2048, 1723, 32, 32, "adaptive, doubling; SPC-4+"): [
        (3.25, 125, 0.104), (3.5, 117, 0.0144),
    ],
    ("polar", 2048, 1723, 8, 32, "fixed list; SPC-4"): [
        (3.0, 104, 0.137), (3.25, 101, 0.0176),
    ],
    ("polar", 2048, 1723, 8, 32, "adaptive, two stages; SPC-4"): [
        (3.0, 210, 0.136), (3.25, 205, 0.0257),
    ],
    ("polar", 2048, 1723, 0, 1, "Fast-SSC"): [
        (3.5, 509, 0.17), (3.75, 506, 0.0668), (4.0, 502, 0.0199),
    ],
    ("polar", 2048, 1024, 32, 32, "adaptive, doubling; SPC-4"): [
        (1.1, 232, 0.129), (1.2, 227, 0.0711), (1.3, 217, 0.0371), (1.4, 206, 0.017),
    ],
    ("polar", 320, 136, 24, 32, "shortened; adaptive, doubling; SPC-4"): [
        (1.0, 506, 0.518), (1.25, 506, 0.344), (1.5, 505, 0.238), (1.75, 501, 0.141),
        (2.0, 504, 0.0706), (2.25, 502, 0.0281), (2.5, 501, 0.00961), (2.75, 501, 0.00332),
        (3.0, 500, 0.000941),
    ],
    ("ldpc-802.3an", 2048, 1723, 0, 0, "flooding normalised min-sum; 30 iterations"): [
        (3.5, 120, 0.0753),
    ],
    ("ldpc-802.11n", 648, 540, 0, 0, "layered normalised min-sum; 10 iterations"): [
        (3.6, 208, 0.179), (3.7, 115, 0.144), (3.8, 105, 0.0768), (3.9, 104, 0.0461),
        (4.0, 127, 0.0363), (4.1, 102, 0.0156), (4.2, 104, 0.0109), (4.3, 102, 0.00611),
        (4.4, 101, 0.0032), (4.5, 100, 0.00184), (4.6, 101, 0.000745),
    ],
}
# fmt: on
PUBLISHED = [Published(*curve, *point) for curve, points in CURVES.items() for point in points]
