# SPDX-License-Identifier: GPL-3.0-or-later
import pickle

import numpy as np
import pytest
from checked_digests import LDPC_FINGERPRINTS
from hypothesis import given
from hypothesis import strategies as st

import fastpolar
from fastpolar.ldpc import STANDARD_NAMES, LdpcCode, LdpcDecoder, elimination
from fastpolar.simulation import Channel

WIFI = LdpcCode.standard("802.11n-3/4")
SCHEDULES = pytest.mark.parametrize("schedule", ["layered", "flooding"])
PRECISIONS = pytest.mark.parametrize("precision", ["int8", "float32"])


def noisy_frames(code, frames, ebn0):
    bits = np.random.default_rng(1).integers(0, 2, (frames, code.k))
    return bits, Channel().send(code.encode(bits), ebn0, code.rate)


def checks_hold(code, words):
    return np.all([words[..., check].sum(axis=-1) % 2 == 0 for check in code.checks], axis=0)


def textbook_min_sum(code, llr, iterations, schedule, scale, offset):
    """Each frame's decisions after each iteration."""
    checks = code.checks
    sums = -llr
    messages = [np.zeros((len(llr), len(check)), np.float32) for check in checks]
    for _ in range(iterations):
        updated = sums if schedule == "layered" else -llr
        for check, old in zip(checks, messages, strict=True):
            inputs = sums[:, check] - old
            signs = np.where(np.signbit(inputs), np.float32(-1), np.float32(1))
            others = np.where(np.eye(len(check), dtype=bool), np.inf, np.abs(inputs)[:, None, :])
            size = np.maximum(others.min(axis=2) * np.float32(scale) - np.float32(offset), 0)
            old[:] = size * signs * signs.prod(axis=1, keepdims=True)
            updated[:, check] = old + (inputs if schedule == "layered" else updated[:, check])
        sums = updated
        yield sums < 0


@SCHEDULES
@pytest.mark.parametrize(("scale", "offset"), [(0.75, 0), (1, 0.5)])
def test_the_float_decoder_is_the_textbooks(schedule, scale, offset):
    _, llr = noisy_frames(WIFI, 37, 3.4 if schedule == "flooding" else 2.8)
    steps = np.array(list(textbook_min_sum(WIFI, llr, 6, schedule, scale, offset)))
    holds = checks_hold(WIFI, steps)
    options = {"schedule": schedule, "scale": scale, "offset": offset, "precision": "float32"}
    result = LdpcDecoder(WIFI, 6, **options).decode(llr)
    last = np.where(holds.any(axis=0), holds.argmax(axis=0), 5)
    assert 0 < result.checks_ok.sum() < len(llr)
    assert np.array_equal(result.checks_ok, holds.any(axis=0))
    assert np.array_equal(result.iterations, last + 1)
    assert np.array_equal(result.bits, steps[last, np.arange(len(llr)), : WIFI.k])
    full = LdpcDecoder(WIFI, 6, early_stop=False, **options).decode(llr)
    assert set(full.iterations) == {6}
    assert np.array_equal(full.bits, steps[-1, :, : WIFI.k])


@SCHEDULES
@pytest.mark.parametrize("rule", [{"scale": 0.75}, {"offset": 0.5}])
def test_eight_bits_lose_under_a_twentieth_of_a_decibel(schedule, rule):
    def errors(precision, ebn0):
        settings = {"schedule": schedule, "precision": precision, "errors": 10**6, **rule}
        return fastpolar.simulate(WIFI, ebn0, max_frames=1000, **settings)[0].frame_errors

    assert 10 < errors("int8", 2.8) < errors("float32", 2.75)


@SCHEDULES
@PRECISIONS
def test_a_frames_result_depends_on_neither_its_batch_nor_the_instruction_set(schedule, precision):
    _, llr = noisy_frames(WIFI, 70, 2.7)
    llr[:9] *= np.float32(1e30)
    llr[5:20, ::97] = np.nan
    decoders = [
        LdpcDecoder(WIFI, schedule=schedule, precision=precision, scale=0.9, offset=0.3, isa=isa)
        for isa in fastpolar.available_isas()
    ]
    expected = decoders[0].decode(llr)
    for decoder in decoders:
        for part in (slice(None), slice(None, None, -3), 69, slice(0)):
            result = decoder.decode(llr[part])
            assert np.array_equal(result.bits, expected.bits[part])
            assert np.array_equal(result.iterations, expected.iterations[part])


@SCHEDULES
@PRECISIONS
def test_erasures_certain_bits_and_long_runs_decode(schedule, precision):
    bits, llr = noisy_frames(WIFI, 5, 6)
    llr[:, ::50] = np.nan
    llr[:, 1::7] = (2.0 * WIFI.encode(bits)[:, 1::7] - 1) * np.inf
    decoder = LdpcDecoder(WIFI, 200, schedule=schedule, precision=precision, early_stop=False)
    assert np.array_equal(decoder.decode(llr, packed=True).bits, np.packbits(bits, axis=1))


@pytest.mark.parametrize(
    ("name", "k"), list(zip(STANDARD_NAMES, (972, 1296, 1458, 1620, 1723), strict=True))
)
def test_the_standard_codes_encode(name, k):
    code = pickle.loads(pickle.dumps(LdpcCode.standard(name)))
    bits = np.random.default_rng(1).integers(0, 2, (3, 25, k))
    words = code.encode(bits)
    assert checks_hold(code, words).all()
    assert np.array_equal(words[..., code.payload_positions], bits)


@given(st.data(), st.integers(4, 150))
def test_any_matrix_encodes_and_decodes(data, n):
    check = st.sets(st.integers(0, n - 1), min_size=1, max_size=9)
    checks = data.draw(st.lists(check, min_size=1, max_size=(n - 1) // 2))
    code = LdpcCode(n, checks + checks[:1])
    bits = np.random.default_rng(n).integers(0, 2, (9, code.k))
    words = code.encode(bits)
    assert code.k >= n - len(checks)
    assert checks_hold(code, words).all()
    assert np.array_equal(LdpcDecoder(code).decode(8.0 * words - 4).bits, bits)


@pytest.mark.parametrize("name", STANDARD_NAMES)
def test_the_matrices_are_the_standards(name):
    assert LdpcCode.standard(name).fingerprint == LDPC_FINGERPRINTS[name]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: LdpcCode(4, [[0, 4]]), "position is 4"),
        (lambda: LdpcCode(4, [[1, 1]]), "twice"),
        (lambda: LdpcCode(4, [[]]), "at least one"),
        (lambda: LdpcCode(2, [[0], [1]]), "none for a payload"),
        (lambda: LdpcCode.standard("wifi"), "802.11n-1/2"),
        (lambda: WIFI.encode(np.full(WIFI.k, 2)), "holds 2"),
        (lambda: LdpcDecoder(WIFI, 0), "iterations is 0"),
        (lambda: LdpcDecoder(WIFI, scale=1.5), "scale is 1.5"),
        (lambda: LdpcDecoder(WIFI, offset=-1), "offset is -1"),
        (lambda: LdpcDecoder(WIFI, schedule="serial"), "schedule is 'serial'"),
        (lambda: LdpcDecoder(WIFI).decode(np.zeros(5)), "1944"),
    ],
)
def test_bad_arguments_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize("limit", ["MAX_BITS_ADDED", "MAX_ONES"])
def test_the_search_for_an_encoder_is_bounded(limit, monkeypatch):
    monkeypatch.setattr(elimination, limit, 1000)
    with pytest.raises(ValueError, match="too far from triangular"):
        LdpcCode.standard("802.3an")
