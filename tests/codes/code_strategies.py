# SPDX-License-Identifier: GPL-3.0-or-later
"""Random codes for property tests, and a slow encoder written from the definition."""

import numpy as np
from hypothesis import strategies as st

from fastpolar import Crc, PolarCode


@st.composite
def crcs(draw, widest):
    width = draw(st.integers(0, min(widest, 32)))
    if width == 0:
        return None
    words = st.integers(0, 2**width - 1)
    custom = st.builds(Crc, st.just(width), words.map(lambda poly: poly | 1), words, words)
    return draw(st.just(Crc(width)) | custom)


@st.composite
def constructed_codes(draw):
    n = draw(st.integers(8, 700) | st.sampled_from([8, 16, 32, 64, 256, 1024]))
    crc = draw(crcs(n - 1))
    width = crc.width if crc else 0
    k = draw(st.integers(1, n - width))
    can_repeat = k + width <= 1 << (n.bit_length() - 1)
    arguments = {
        "design_ebn0": draw(st.none() | st.floats(-10, 20)),
        "construction": draw(st.sampled_from(["ga", "bhattacharyya", "pw", "nr"])),
        "systematic": draw(st.booleans()),
        "bit_reversed": draw(st.booleans()),
        "rate_matching": draw(
            st.sampled_from(["auto", "shorten", "puncture"] + ["repeat"] * can_repeat)
        ),
    }
    code = PolarCode(n, k, crc, **arguments)
    if draw(st.booleans()):
        values = random_bits(draw(st.integers(0, 99)), len(code.frozen))
        code = PolarCode(n, k, crc, frozen_values=values, **arguments)
    return code


@st.composite
def codes_with_random_frozen_sets(draw):
    n = draw(st.sampled_from([8, 32, 128, 512]))
    k = draw(st.integers(1, n))
    seed = draw(st.integers(0, 999))
    return PolarCode(
        n,
        k,
        None,
        frozen=np.random.default_rng(seed).permutation(n)[k:],
        systematic=draw(st.booleans()),
        frozen_values=random_bits(seed, n - k) if draw(st.booleans()) else None,
    )


@st.composite
def nr_codes(draw):
    if draw(st.booleans()):
        k = draw(st.integers(12, 140))
        return PolarCode.nr(
            draw(st.integers(k + 24, 1728)), k, "downlink", draw(st.integers(0, 65535))
        )
    k = draw(st.integers(12, 19) | st.integers(20, 1706))
    return PolarCode.nr(draw(st.integers(k + 23, 3 * k + 300)), k)


@st.composite
def dynamic_codes(draw):
    n = draw(st.integers(8, 300) | st.sampled_from([8, 64, 256, 1024]))
    crc = draw(st.none() | crcs(n - 1))
    width = crc.width if crc else 0
    k = draw(st.integers(1, n - width))
    options = {"construction": "subcode", "bit_reversed": draw(st.booleans())}
    if draw(st.booleans()):
        options |= {"construction": "pac", "convolution": 2 * draw(st.integers(1, 2**63 - 1)) + 1}
    if n.bit_count() == 1 and draw(st.booleans()):
        options["frozen"] = np.random.default_rng(draw(st.integers(0, 99))).permutation(n)[
            k + width :
        ]
    return PolarCode(n, k, crc, **options)


any_codes = constructed_codes() | codes_with_random_frozen_sets() | nr_codes()


def random_bits(seed, *shape):
    return np.random.default_rng(seed).integers(0, 2, shape, dtype=np.uint8)


def times_polar_matrix(bits):
    if len(bits) == 1:
        return list(bits)
    first, second = bits[: len(bits) // 2], bits[len(bits) // 2 :]
    summed = [a ^ b for a, b in zip(first, second, strict=True)]
    return times_polar_matrix(summed) + times_polar_matrix(second)


def with_crc(payload, crc):
    message = [int(bit) for bit in payload]
    if crc is None:
        return message
    register = crc.init
    for bit in message:
        feedback = (register >> (crc.width - 1)) ^ bit
        register = (register << 1) % 2**crc.width ^ (crc.poly if feedback else 0)
    return message + [int(bit) for bit in f"{register ^ crc.xor_out:0{crc.width}b}"]
