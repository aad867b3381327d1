# SPDX-License-Identifier: GPL-3.0-or-later
"""The decoder on soft values as they really come, and on bad arguments."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from decoder_tools import frame_errors, noisy_frames, same

import fastpolar
from fastpolar import Decoder, Encoder, PolarCode

CODE = PolarCode(512, 256)
BITS, SOFT = noisy_frames(CODE, 40, 4.0)


@pytest.fixture(params=["int8", "float32"])
def decoder(request):
    return Decoder(CODE, precision=request.param)


def decodes(decoder, soft):
    result = decoder.decode(soft)
    return result.crc_ok.all() and np.array_equal(result.bits, BITS)


@pytest.mark.parametrize("scale", [1e-41, 1e-30, 1e-6, 1, 1e6, 1e30, 3e37])
def test_any_float32_scale(decoder, scale):
    assert decodes(decoder, (SOFT.astype(float) * scale).astype(np.float32))


@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_any_float64_scale(decoder, scale):
    assert decodes(decoder, SOFT.astype(float) * scale)


@pytest.mark.parametrize("precision", ["int8", "float32"])
@pytest.mark.parametrize("scale", [1e-33, 1e-20, 1e-3, 1e6, 1e30])
def test_the_scale_changes_no_bit_even_where_frames_fail(precision, scale):
    decoder = Decoder(CODE, precision=precision)
    soft = noisy_frames(CODE, 200, 1.0)[1]
    expected = decoder.decode(soft)
    assert 0 < expected.crc_ok.sum() < len(soft)
    assert same(decoder.decode(soft * np.float32(scale)), expected)


def test_each_frame_has_its_own_scale(decoder):
    assert decodes(decoder, SOFT * np.logspace(-20, 20, len(SOFT), dtype=np.float32)[:, None])


def test_hard_decisions_and_clipped_values(decoder):
    signs = 2.0 * Encoder(CODE).encode(BITS) - 1
    signs[:, ::50] *= -1
    assert decodes(decoder, signs)
    assert decodes(decoder, np.clip(2 * SOFT, -2, 2))
    assert decodes(decoder, np.clip(100 * SOFT, -128, 127).astype(np.int8))
    assert decodes(decoder, np.where(signs > 0, 127, -128).astype(np.int8))


@pytest.mark.parametrize("step", [1, 2, 3, 16])
@pytest.mark.parametrize("size", [1e6, np.inf])
def test_certain_bits(decoder, step, size):
    soft = SOFT.copy()
    soft[:, ::step] = size * (2.0 * Encoder(CODE).encode(BITS)[:, ::step] - 1)
    assert decodes(decoder, soft)


def test_one_huge_value_leaves_the_rest_their_resolution(decoder):
    bits, soft = noisy_frames(CODE, CODE.n, 1.5)
    plain = frame_errors(decoder, bits, soft)
    np.fill_diagonal(soft, 1e6 * (2.0 * Encoder(CODE).encode(bits).diagonal() - 1))
    assert 0 < frame_errors(decoder, bits, soft) <= plain


def test_nan_is_an_erasure(decoder):
    erased = np.random.default_rng(1).random(SOFT.shape) < 0.05
    assert decodes(decoder, np.where(erased, np.nan, SOFT))
    assert same(*(decoder.decode(np.where(erased, value, SOFT)) for value in (0, np.nan)))


@pytest.mark.parametrize("weak", [slice(0, 512), slice(512, None), slice(None, None, 2)])
def test_int8_keeps_its_resolution_in_a_fade(weak):
    code = PolarCode(1024, 512)

    def errors(precision, ebn0):
        bits, soft = noisy_frames(code, 4000, ebn0)
        soft[:, weak] *= 0.1
        return frame_errors(Decoder(code, precision=precision), bits, soft)

    ebn0 = next(ebn0 for ebn0 in np.arange(2, 12, 0.5) if errors("float32", ebn0) < 600)
    assert errors("int8", ebn0 + 0.1) <= errors("float32", ebn0)


@pytest.mark.parametrize("crc", [None, "crc6", "crc8", "crc32", fastpolar.Crc(8, 7, init=0)])
@pytest.mark.parametrize("value", [0.0, -0.0, np.nan])
def test_a_frame_without_information_never_passes(crc, value):
    result = Decoder(PolarCode(64, 16, crc), 256).decode(np.full((17, 64), value))
    assert not result.crc_ok.any()


@pytest.mark.parametrize("positive", [0, 1, "auto"])
@pytest.mark.parametrize("precision", ["int8", "float32"])
def test_no_kind_of_code_passes_a_frame_without_information(precision, positive):
    crcs = ("crc11", "crc16", "crc24c")
    codes = [PolarCode(n, 80, crc) for n in (128, 130, 150, 220) for crc in crcs]
    codes += [PolarCode.nr(64, 14), PolarCode.nr(1201, 361), PolarCode.nr(216, 40, "downlink")]
    for code in codes:
        decoder = Decoder(code, precision=precision, positive=positive)
        for value in (np.float32(0), np.nan, np.int8(0)):
            assert not decoder.decode(np.full((17, code.n), value)).crc_ok.any(), code


@pytest.mark.parametrize("crc", ["crc16", "crc24c", "crc32"])
@pytest.mark.parametrize("positive", [1, "auto"])
def test_a_stuck_demodulator_never_passes_a_rate_matched_or_non_systematic_code(crc, positive):
    for n, k, systematic in itertools.product((128, 130, 150, 220), range(1, 97, 5), (True, False)):
        decoder = Decoder(PolarCode(n, k, crc, systematic=systematic), positive=positive)
        assert not decoder.decode(np.repeat([[1.0], [-1.0]], n, axis=1)).crc_ok.any(), decoder.code


@pytest.mark.parametrize("crc", ["crc16", "crc24c", "crc32"])
@pytest.mark.parametrize("value", [1.0, -1.0, np.inf, -3e-9])
def test_a_stuck_demodulator_never_passes(crc, value):
    for k in range(1, 97):
        decoder = Decoder(PolarCode(128, k, crc), 32)
        assert not decoder.decode(np.full(128, value)).crc_ok


def test_noise_passes_as_often_as_the_crc_allows():
    noise = np.random.default_rng(1).standard_normal((20000, 128), dtype=np.float32)
    passed = Decoder(PolarCode(128, 64, "crc8"), 8).decode(noise).crc_ok.mean()
    assert passed == pytest.approx(8 / 256, rel=0.2)


def test_sign_conventions():
    assert decodes(Decoder(CODE, positive=0), -SOFT)
    assert not Decoder(CODE).decode(-SOFT).crc_ok.any()
    inverted = np.where(np.arange(len(SOFT)) % 3 == 0, -1, 1)[:, None]
    assert decodes(Decoder(CODE, positive="auto"), SOFT * inverted)


def test_either_sign_with_a_punctured_code():
    code = PolarCode(200, 80, frozen=None, systematic=False)
    bits, soft = noisy_frames(code, 20, 5.0)
    assert frame_errors(Decoder(code, positive="auto"), bits, -soft) == 0


@pytest.mark.parametrize("precision", ["int8", "float32"])
@pytest.mark.parametrize("list_size", [1, 8])
def test_a_failed_frame_is_tried_again_inverted_where_all_ones_is_no_codeword(precision, list_size):
    # Shortening freezes the last bit of u, so the CRC cannot show that a frame is inverted.
    code = PolarCode(200, 120)
    assert code.mother_length - 1 in code.frozen
    bits, soft = noisy_frames(code, 400, 2.0)
    soft[::2] *= -1
    upright, inverted, either = (
        Decoder(code, list_size, precision=precision, positive=positive).decode(soft)
        for positive in (1, 0, "auto")
    )
    rescued = inverted.crc_ok & ~upright.crc_ok
    assert rescued.sum() > 20
    assert np.array_equal(either.bits[rescued], bits[rescued])
    assert np.array_equal(either.list_size[rescued], inverted.list_size[rescued])
    assert np.array_equal(either.crc_ok, upright.crc_ok | rescued)
    # A frame that fails both times keeps the bits of the first try.
    assert not either.crc_ok.all()
    assert np.array_equal(either.bits[~rescued], upright.bits[~rescued])


def test_arrays_of_every_layout():
    decoder = Decoder(CODE)
    unaligned = np.frombuffer(b"\0" + SOFT.tobytes(), np.float32, offset=1).reshape(SOFT.shape)
    strided = np.repeat(SOFT, 2, axis=1)[:, ::2]
    for soft in (unaligned, strided, np.asfortranarray(SOFT), SOFT.astype(">f4"), SOFT.tolist()):
        assert decodes(decoder, soft)
    assert decodes(decoder, np.broadcast_to(SOFT, SOFT.shape))  # Aligned, but read-only.
    for dtype in (np.float16, np.int16, np.int64, ">f8", np.longdouble):
        assert decodes(decoder, (1000 * SOFT).astype(dtype))


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 0, 5), (4, 10)])
def test_results_have_the_shape_of_the_batch(shape):
    result = Decoder(CODE).decode(np.resize(SOFT, (*shape, CODE.n)))
    assert (result.bits.shape, result.bits.dtype) == ((*shape, CODE.k), np.uint8)
    assert (result.crc_ok.shape, result.crc_ok.dtype) == (shape, bool)
    assert result.list_size.shape == shape


def test_packed_payloads():
    code = PolarCode(64, 21)
    bits, soft = noisy_frames(code, 20, 9.0)
    assert np.array_equal(Decoder(code).decode(soft, packed=True).bits, np.packbits(bits, axis=-1))


def test_the_stage_that_answered_is_reported():
    soft = noisy_frames(CODE, 300, 1.5)[1]
    result = Decoder(CODE, 32, adaptive=[1, 4]).decode(soft)
    assert set(result.list_size) == {1, 4, 32}
    assert np.array_equal(result.list_size == 1, Decoder(CODE, 1).decode(soft).crc_ok)
    assert (Decoder(CODE, 32, adaptive=False).decode(soft).list_size == 32).all()
    assert Decoder(PolarCode(64, 32, None), 4).ladder == (4,)


def test_batches_threads_and_sharing_change_nothing():
    soft = noisy_frames(CODE, 203, 1.5)[1]
    decoder = Decoder(CODE)
    expected = decoder.decode(soft)
    assert same(Decoder(CODE, threads=3).decode(soft), expected)
    with ThreadPoolExecutor(4) as pool:
        singles = list(pool.map(decoder.decode, soft))
    assert np.array_equal([result.bits for result in singles], expected.bits)
    assert np.array_equal([result.list_size for result in singles], expected.list_size)


@pytest.mark.parametrize("isa", fastpolar.available_isas()[1:])
def test_memory_is_small_and_grows_with_length_and_list(isa):
    def held(n, list_size):
        return Decoder(PolarCode(n, n * 27 // 32), list_size, isa=isa).workspace_bytes

    assert held(2048, 32) <= 256 * 1024
    assert held(32768, 32) <= 16 * held(2048, 32)
    assert held(2048, 256) <= 8 * held(2048, 32)


@pytest.mark.parametrize(
    ("soft", "words"),
    [
        (SOFT.astype(complex), "complex128.*real"),
        (SOFT[:, :500], r"\(40, 500\).*512"),
        (1.0, "512"),
        (BITS.repeat(2, axis=1), "uint8.*sign"),
        (["a"] * 512, "numbers"),
    ],
)
def test_bad_soft_values_are_named(soft, words):
    with pytest.raises(ValueError, match=words):
        Decoder(CODE).decode(soft)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *[("list_size", size) for size in (0, 3, 2048, 2.5, "8", None, np.nan, np.inf)],
        *[("adaptive", stages) for stages in ("yes", [3], [16], [4, 2], None)],
        ("precision", "int16"),
        ("isa", "mmx"),
        ("nodes", "spc8"),
        ("positive", -1),
        ("threads", 0),
        ("unroll", "always"),
    ],
)
def test_bad_options_are_named(option, value):
    shown = str(value[-1] if isinstance(value, list) else value)
    with pytest.raises(ValueError, match=f"{option}.*{shown}"):
        Decoder(CODE, **{option: value})
