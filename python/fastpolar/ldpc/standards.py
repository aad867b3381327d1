# SPDX-License-Identifier: GPL-3.0-or-later
"""The parity checks of the LDPC codes in IEEE 802.11n and IEEE 802.3an."""

from ..support.arguments import one_of

WIFI_BLOCK_SIZE = 81
# The codes of length 1944. A number is an identity matrix, rotated right by so many columns.
WIFI_SHIFTS = {
    "802.11n-1/2": """
        57  -  -  - 50  - 11  - 50  - 79  -  1  0  -  -  -  -  -  -  -  -  -  -
         3  - 28  -  0  -  -  - 55  7  -  -  -  0  0  -  -  -  -  -  -  -  -  -
        30  -  -  - 24 37  -  - 56 14  -  -  -  -  0  0  -  -  -  -  -  -  -  -
        62 53  -  - 53  -  -  3 35  -  -  -  -  -  -  0  0  -  -  -  -  -  -  -
        40  -  - 20 66  -  - 22 28  -  -  -  -  -  -  -  0  0  -  -  -  -  -  -
         0  -  -  -  8  - 42  - 50  -  -  8  -  -  -  -  -  0  0  -  -  -  -  -
        69 79 79  -  -  - 56  - 52  -  -  -  0  -  -  -  -  -  0  0  -  -  -  -
        65  -  -  - 38 57  -  - 72  - 27  -  -  -  -  -  -  -  -  0  0  -  -  -
        64  -  -  - 14 52  -  - 30  -  - 32  -  -  -  -  -  -  -  -  0  0  -  -
         - 45  - 70  0  -  -  - 77  9  -  -  -  -  -  -  -  -  -  -  -  0  0  -
         2 56  - 57 35  -  -  -  -  - 12  -  -  -  -  -  -  -  -  -  -  -  0  0
        24  - 61  - 60  -  - 27 51  -  - 16  1  -  -  -  -  -  -  -  -  -  -  0
    """,
    "802.11n-2/3": """
        61 75  4 63 56  -  -  -  -  -  -  8  -  2 17 25  1  0  -  -  -  -  -  -
        56 74 77 20  -  -  - 64 24  4 67  -  7  -  -  -  -  0  0  -  -  -  -  -
        28 21 68 10  7 14 65  -  -  - 23  -  -  - 75  -  -  -  0  0  -  -  -  -
        48 38 43 78 76  -  -  -  -  5 36  - 15 72  -  -  -  -  -  0  0  -  -  -
        40  2 53 25  - 52 62  - 20  -  - 44  -  -  -  -  0  -  -  -  0  0  -  -
        69 23 64 10 22  - 21  -  -  -  -  - 68 23 29  -  -  -  -  -  -  0  0  -
        12  0 68 20 55 61  - 40  -  -  - 52  -  -  - 44  -  -  -  -  -  -  0  0
        58  8 34 64 78  -  - 11 78 24  -  -  -  -  - 58  1  -  -  -  -  -  -  0
    """,
    "802.11n-3/4": """
        48 29 28 39  9 61  -  -  - 63 45 80  -  -  - 37 32 22  1  0  -  -  -  -
         4 49 42 48 11 30  -  -  - 49 17 41 37 15  - 54  -  -  -  0  0  -  -  -
        35 76 78 51 37 35 21  - 17 64  -  -  - 59  7  -  - 32  -  -  0  0  -  -
         9 65 44  9 54 56 73 34 42  -  -  - 35  -  -  - 46 39  0  -  -  0  0  -
         3 62  7 80 68 26  - 80 55  - 36  - 26  -  9  - 72  -  -  -  -  -  0  0
        26 75 33 21 69 59  3 38  -  -  - 35  - 62 36 26  -  -  1  -  -  -  -  0
    """,
    "802.11n-5/6": """
        13 48 80 66  4 74  7 30 76 52 37 60  - 49 73 31 74 73 23  -  1  0  -  -
        69 63 74 56 64 77 57 65  6 16 51  - 64  - 68  9 48 62 54 27  -  0  0  -
        51 15  0 80 24 25 42 54 44 71 71  9 67 35  - 58  - 29  - 53  0  -  0  0
        16 29 36 41 44 56 59 37 50 24  - 65  4 65 52  -  4  - 73 52  1  -  -  0
    """,
}
STANDARD_NAMES = (*WIFI_SHIFTS, "802.3an")

FIELD_SIZE = 64
FIELD_POLYNOMIAL = 0b1000011
ETHERNET_SYMBOLS = 32
ETHERNET_COSETS = 6


def quasi_cyclic_checks(shifts: str, size: int) -> tuple[int, list[list[int]]]:
    blocks = [line.split() for line in shifts.strip().splitlines()]
    return size * len(blocks[0]), [
        [size * j + (int(shift) + i) % size for j, shift in enumerate(row) if shift != "-"]
        for row in blocks
        for i in range(size)
    ]


def reed_solomon_checks() -> tuple[int, list[list[int]]]:
    """The (2048, 1723) code of 802.3an, up to the order of its bits and of its checks.

    Each check is a word of the (32, 2) Reed-Solomon code over GF(64): the values of a x + b at the
    first 32 powers of the primitive element. A symbol picks one of 64 bits. Two words agree in at
    most one symbol, so two checks share at most one bit. Six values of a, with every b, give 384.
    """
    powers = [1]
    while len(powers) < FIELD_SIZE - 1:
        doubled = powers[-1] << 1
        powers.append(doubled ^ FIELD_POLYNOMIAL if doubled >= FIELD_SIZE else doubled)
    coset_leaders = [[0] * ETHERNET_SYMBOLS] + [
        powers[i : i + ETHERNET_SYMBOLS] for i in range(ETHERNET_COSETS - 1)
    ]
    return FIELD_SIZE * ETHERNET_SYMBOLS, [
        [FIELD_SIZE * j + (symbol ^ b) for j, symbol in enumerate(leader)]
        for leader in coset_leaders
        for b in range(FIELD_SIZE)
    ]


def standard_checks(name: str) -> tuple[int, list[list[int]]]:
    """The length of the code, and the positions in each check."""
    shifts = one_of("the LDPC code", name, {**WIFI_SHIFTS, "802.3an": None})
    return quasi_cyclic_checks(shifts, WIFI_BLOCK_SIZE) if shifts else reed_solomon_checks()
