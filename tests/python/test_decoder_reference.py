# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoder against a plain one in NumPy, and against published error rates."""

import numpy as np
import pytest
from decoder_tools import frame_errors, noisy_frames, plain_list_decode, same
from published_rates import PUBLISHED

import fastpolar
from fastpolar import Decoder, PolarCode


@pytest.mark.parametrize("seed", range(44))
def test_exact_nodes_give_the_bits_of_plain_list_decoding(seed):
    rng = np.random.default_rng(seed)
    n = 1 << int(rng.integers(3, 9))
    crc = "crc6" if n > 8 and rng.random() < 0.7 else None
    k = int(rng.integers(1, n + 1 - 6 * bool(crc)))
    frozen = rng.permutation(n)[k + 6 * bool(crc) :] if seed % 2 else None
    code = PolarCode(n, k, crc, frozen=frozen, systematic=bool(rng.integers(2)))
    list_size = 1 << seed % 11
    for soft in noisy_frames(code, 2, 0.5, seed)[1]:
        bits, passed = plain_list_decode(code, soft, list_size)
        for nodes in ("exact", "none"):
            decoder = Decoder(code, list_size, adaptive=False, precision="float32", nodes=nodes)
            result = decoder.decode(soft)
            assert np.array_equal(result.bits, bits)
            assert result.crc_ok == passed


@pytest.mark.parametrize(
    ("k", "crc_bits", "list_size", "ebn0", "frames"),
    [
        (1723, 0, 1, 3.75, 10000),
        (1723, 32, 2, 3.75, 10000),
        (1723, 32, 8, 3.5, 10000),
        (1723, 32, 32, 3.5, 20000),
        (1723, 8, 32, 3.25, 10000),
        (1024, 32, 32, 1.3, 8000),
    ],
)
def test_int8_error_rate_matches_the_reference(k, crc_bits, list_size, ebn0, frames):
    wanted = (k, crc_bits, list_size, ebn0)
    reference = next(p for p in PUBLISHED if (p.k, p.crc_bits, p.list_size, p.ebn0_db) == wanted)
    code = PolarCode(2048, k, crc_bits or None, design_ebn0=ebn0)
    errors = frame_errors(Decoder(code, list_size), *noisy_frames(code, frames, ebn0))
    spread = np.sqrt(1 / errors + 1 / reference.frame_errors)
    assert abs(np.log(errors / frames / reference.fer)) < 3 * spread


@pytest.mark.parametrize(
    ("n", "k", "ebn0", "precision"),
    [(8192, 256, 0.7, "int16"), (2048, 16, 4, "int16"), (1024, 112, 1.5, "int8")],
)
def test_the_default_precision_makes_about_the_errors_of_float32(n, k, ebn0, precision):
    code = PolarCode(n, k)
    assert Decoder(code).precision == precision
    frames = noisy_frames(code, (1 << 25) // n, ebn0)
    exact = frame_errors(Decoder(code, precision="float32"), *frames)
    assert exact > 30
    assert frame_errors(Decoder(code), *frames) <= 1.12 * exact


@pytest.mark.parametrize(("k", "ebn0"), [(16384, 1.0), (20000, 1.5), (27568, 3.0)])
def test_long_codes_keep_their_range_in_int8(k, ebn0):
    code = PolarCode(32768, k)
    exact = frame_errors(Decoder(code, precision="float32"), *noisy_frames(code, 150, ebn0 - 0.05))
    assert 0 < exact < 120
    assert frame_errors(Decoder(code), *noisy_frames(code, 150, ebn0)) <= exact


@pytest.mark.parametrize(("n", "k"), [(256, 128), (512, 32)], ids=["int8", "int16"])
def test_wide_lists_in_integers_correct_as_well_as_in_floats(n, k):
    code = PolarCode(n, k)
    frames = noisy_frames(code, 1500, 1.0)
    errors = [frame_errors(Decoder(code, size), *frames) for size in (32, 128, 1024)]
    assert errors[0] > 1.3 * errors[1] > 1.69 * errors[2]
    assert errors[2] <= 1.1 * frame_errors(Decoder(code, 1024, precision="float32"), *frames)


def test_the_default_ladder_stays_near_the_full_list_with_a_short_crc():
    code = PolarCode(256, 200, "crc6")
    frames = noisy_frames(code, 60000, 4.0)
    fixed, default, two_stages = (
        frame_errors(Decoder(code, 32, adaptive=adaptive), *frames)
        for adaptive in (False, True, [1])
    )
    assert default <= 1.15 * fixed
    assert two_stages > 1.3 * fixed


@pytest.mark.parametrize("isa", sorted({*fastpolar.available_isas()} - {"generic", "sse4"}))
@pytest.mark.parametrize(
    ("code", "nodes", "list_sizes"),
    [
        *[
            (PolarCode(2048, 1723, "crc32", design_ebn0=4.0), nodes, (2, 8, 32))
            for nodes in ("exact", "spc4", "spc4+", "none")
        ],
        *[(PolarCode(1024, k, "crc8"), "exact", (1, 2, 8, 32)) for k in (512, 683, 768, 853)],
        (PolarCode(1024, 512), "exact", (1, 2, 4, 8, 16, 32)),
    ],
)
def test_built_in_unrolled_decoders_equal_the_run_time_engine(isa, code, nodes, list_sizes):
    soft = noisy_frames(code, 50, 5 * code.rate - 1.1)[1]
    for list_size in list_sizes:
        for adaptive in (False, True):
            options = {"adaptive": adaptive, "isa": isa, "nodes": nodes}
            unrolled = Decoder(code, list_size, **options)
            engine = Decoder(code, list_size, unroll=False, **options)
            assert not engine.unrolled
            assert unrolled.unrolled or (adaptive and nodes == "none")
            assert same(unrolled.decode(soft), engine.decode(soft))
