# SPDX-License-Identifier: GPL-3.0-or-later
import ctypes
import shutil
import subprocess

import numpy as np
import pytest
from code_strategies import random_bits

from fastpolar import Crc, Encoder, PolarCode
from fastpolar.generator.c_encoder import c_encoder_source

STRICT_C99 = "-std=c99 -pedantic -Wall -Wextra -Wshadow -Wconversion -Werror".split()  # noqa: SIM905
RANDOM_SET = np.random.default_rng(0).permutation(128)[:70]
CODES = {
    "default": lambda: PolarCode(1024, 512),
    "tiny": lambda: PolarCode(8, 1, None),
    "full": lambda: PolarCode(32, 27, Crc(5, init=3, xor_out=9), systematic=False),
    "shortened": lambda: PolarCode(333, 201, "crc32"),
    "punctured": lambda: PolarCode(203, 30, "crc11"),
    "repeated": lambda: PolarCode(131, 20, "crc8"),
    "reversed": lambda: PolarCode(64, 20, bit_reversed=True, systematic=False),
    "reversed_shortened": lambda: PolarCode(50, 20, bit_reversed=True),
    "random_set": lambda: PolarCode(128, 42, frozen=RANDOM_SET, frozen_values=random_bits(0, 70)),
    "ones": lambda: PolarCode(64, 20, systematic=False, frozen_values=[1] * 28),
    "nr_checks": lambda: PolarCode.nr(240, 14),
    "nr_segments": lambda: PolarCode.nr(1201, 361),
    "nr_downlink": lambda: PolarCode.nr(108, 41, "downlink", 0xBEEF),
    "nr_short": lambda: PolarCode.nr(108, 5, "downlink", [9, 0x4601]),
    "nr_broadcast": lambda: PolarCode.nr(864, 32, "broadcast"),
    "pac": lambda: PolarCode(128, 64, None, construction="pac"),
    "pac_shortened": lambda: PolarCode(100, 60, "crc8", construction="pac"),
    "subcode": lambda: PolarCode(1000, 500, None, construction="subcode"),
    "qam": lambda: PolarCode(200, 100, design_modulation="256qam"),
    "longest": lambda: PolarCode(2**17, 100001, "crc24c"),
}


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
@pytest.mark.parametrize("name", CODES)
def test_the_c_encoder_equals_ours(name, tmp_path):
    code = CODES[name]()
    (tmp_path / "node.c").write_text(c_encoder_source(code, name))
    build = ["cc", *STRICT_C99, "-shared", "-fPIC", "-nostdlib", "node.c", "-o", "node.so"]
    subprocess.run(build, cwd=tmp_path, check=True)
    encode = ctypes.CDLL(str(tmp_path / "node.so"))[f"{name}_encode"]
    size = (code.n + 7) // 8
    for payload in np.random.default_rng(1).integers(0, 256, (8, (code.k + 7) // 8), np.uint8):
        out = ctypes.create_string_buffer(b"\xa5" * (size + 4), size + 4)
        encode(payload.tobytes(), out)
        expected = np.packbits(Encoder(code).encode(payload, packed=True))
        assert out.raw == expected.tobytes() + b"\xa5" * 4


@pytest.mark.parametrize("name", ["", "2fast", "my code", "a*/b", "a\n", "$n", "é", None])
def test_a_name_must_be_a_c_identifier(name):
    with pytest.raises(ValueError, match="name is"):
        c_encoder_source(PolarCode(64, 16), name)
