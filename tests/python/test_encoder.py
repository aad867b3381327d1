# SPDX-License-Identifier: GPL-3.0-or-later
"""The encoder against the definition of a polar code, and the CRCs against Python's own."""

import binascii

import numpy as np
import pytest
from decoder_tools import crc_bits, polar_matrix
from hypothesis import given
from hypothesis import strategies as st

import fastpolar
from fastpolar import Encoder, PolarCode


@given(st.integers(3, 8), st.integers(0, 2**32), st.booleans())
def test_codewords_follow_the_definition_for_any_frozen_set(stages, seed, systematic):
    rng = np.random.default_rng(seed)
    n = 1 << stages
    crc = fastpolar.Crc(int(rng.integers(1, min(33, n))), 3, init=1, xor_out=1)
    k = int(rng.integers(1, n - crc.width + 1))
    code = PolarCode(n, k, crc, frozen=rng.permutation(n)[k + crc.width :], systematic=systematic)
    payload = rng.integers(0, 2, k)
    for isa in fastpolar.available_isas():
        x = Encoder(code, isa=isa).encode(payload)
        u = x @ polar_matrix(n) % 2
        assert not u[list(code.frozen)].any()
        message = np.delete(x if systematic else u, code.frozen)
        assert list(message) == [*payload, *crc_bits(crc, payload)]


def test_named_crcs_agree_with_binascii():
    data = bytes(range(100))
    bits = np.unpackbits(np.frombuffer(data, np.uint8))

    def crc_of(name, payload):
        code = PolarCode(1024, len(payload), name)
        return np.delete(Encoder(code).encode(payload), code.frozen)[code.k :]

    assert np.packbits(crc_of("crc16", bits)).view(">u2")[0] == binascii.crc_hqx(data, 0xFFFF)
    # binascii's CRC-32 takes and gives the low bit first, and ends by inverting.
    mirrored = crc_of("crc32", bits.reshape(-1, 8)[:, ::-1].ravel())
    assert np.packbits(1 - mirrored, bitorder="little").view("<u4")[0] == binascii.crc32(data)


def test_payloads_of_every_type():
    encoder = Encoder(PolarCode(64, 21))
    bits = np.random.default_rng(1).integers(0, 2, (2, 3, 21), dtype=np.uint8)
    words = encoder.encode(bits)
    assert (words.shape, words.dtype) == ((2, 3, 64), np.uint8)
    for same_bits in (bits.tolist(), bits.astype(bool), bits.astype(float), bits.astype(">i4")):
        assert np.array_equal(encoder.encode(same_bits), words)
    assert np.array_equal(encoder.encode(np.packbits(bits, axis=-1), packed=True), words)
    assert np.array_equal(encoder.encode(bytes(np.packbits(bits[0, 0])), packed=True), words[0, 0])
    assert encoder.encode([]).shape == (0, 64)


@pytest.mark.parametrize(
    ("payload", "words"),
    [
        (np.full(16, 0xA5, np.uint8), "165.*packed"),
        (np.zeros(2, np.uint8), "16 entries.*packed"),
        ([256] * 16, "256"),
        ([-1] * 16, "-1"),
        ([0.5] * 16, "0.5"),
        ([np.nan] * 16, "nan"),
    ],
)
def test_bad_payloads_are_named(payload, words):
    with pytest.raises(ValueError, match=words):
        Encoder(PolarCode(64, 16)).encode(payload)
