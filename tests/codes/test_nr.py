# SPDX-License-Identifier: GPL-3.0-or-later
from dataclasses import replace

import numpy as np
import pytest
from checked_digests import NR_CODEWORDS, NR_TABLES, PBCH_CODEWORDS, digest, fixed_payloads
from code_strategies import random_bits, times_polar_matrix

from fastpolar import Decoder, Encoder, PolarCode, _core
from fastpolar.codes import nr_tables
from fastpolar.options import native_options


def noisy(words, rate, ebn0_db):
    sigma = (2 * rate * 10 ** (ebn0_db / 10)) ** -0.5
    return 2.0 * words - 1 + np.random.default_rng(0).normal(0, sigma, words.shape)


def test_tables_are_the_standards():
    ours = nr_tables.RELIABILITY_ORDER, nr_tables.INPUT_INTERLEAVER, nr_tables.SUBBLOCK_INTERLEAVER
    assert [digest(list(table)) for table in ours] == NR_TABLES


@pytest.mark.parametrize("arguments", NR_CODEWORDS, ids=str)
def test_the_codes_of_the_reference_vectors_encode_exactly_and_decode_in_noise(arguments):
    code = PolarCode.nr(*arguments)
    assert digest(Encoder(code).encode(fixed_payloads(code.k)).tolist()) == NR_CODEWORDS[arguments]
    payloads = np.tile(fixed_payloads(code.k), (8, 1))
    words = Encoder(code).encode(payloads)
    soft = noisy(words, code.rate, 6)
    result = Decoder(code).decode(soft)
    assert ((soft > 0) != words).any()
    assert np.mean(result.crc_ok & (result.bits == payloads).all(axis=1)) >= 0.9


def test_the_pbch_has_the_codewords_that_were_checked():
    code = PolarCode.nr(864, 32, link="broadcast")
    words = Encoder(code).encode(fixed_payloads(32))
    assert digest(words.tolist()) == PBCH_CODEWORDS
    assert (Decoder(code).decode(noisy(words, code.rate, 6)).bits == fixed_payloads(32)).all()


@pytest.mark.parametrize("k", range(1, 12))
def test_a_short_dci_is_sent_as_one_of_twelve_bits(k):
    for n in 36, 108, 432:
        short, padded = (PolarCode.nr(n, size, "downlink", 0x4601) for size in (k, 12))
        bits = random_bits(k, 20, k)
        words = Encoder(padded).encode(np.pad(bits, ((0, 0), (0, 12 - k))))
        assert np.array_equal(Encoder(short).encode(bits), words)
        result = Decoder(short).decode(noisy(words, padded.rate, 10))
        assert result.crc_ok.all()
        assert np.array_equal(result.bits, bits)


@pytest.mark.parametrize(
    ("link", "n", "k", "mother_length", "method", "segments"),
    [
        ("uplink", 21, 12, 32, "shorten", 1),
        ("uplink", 8192, 12, 256, "repeat", 1),  # No mother rate is far below 1/8.
        ("uplink", 8192, 21, 256, "repeat", 1),
        ("uplink", 8192, 22, 512, "repeat", 1),
        ("uplink", 144, 69, 128, "repeat", 1),  # E = 9/8 of a power of two, K/E just under 9/16.
        ("uplink", 144, 70, 256, "shorten", 1),
        ("uplink", 145, 52, 256, "puncture", 1),
        ("uplink", 160, 59, 256, "puncture", 1),  # K/E = 7/16.
        ("uplink", 160, 60, 256, "shorten", 1),
        ("uplink", 1088, 359, 1024, "repeat", 1),
        ("uplink", 1087, 360, 1024, "repeat", 1),
        ("uplink", 1088, 360, 512, "repeat", 2),
        ("uplink", 1023, 1012, 1024, "shorten", 1),
        ("uplink", 1036, 1013, 1024, "shorten", 2),
        ("uplink", 16385, 1706, 1024, "repeat", 2),
        ("downlink", 36, 12, 64, "shorten", 1),
        ("downlink", 8192, 140, 512, "repeat", 1),
    ],
)
def test_edges_of_the_rules(link, n, k, mother_length, method, segments):
    code = PolarCode.nr(n, k, link)
    assert (code.n, code.k, code.mother_length) == (n, k, mother_length)
    assert (code.rate_matching, code.layout.segments) == (method, segments)
    payloads = random_bits(n, 4, k)
    result = Decoder(code).decode(2.0 * Encoder(code).encode(payloads) - 1)
    assert np.array_equal(result.bits, payloads)
    assert result.crc_ok.all()


def test_an_odd_payload_and_an_odd_length_are_padded_with_zeros():
    payload = random_bits(0, 361)
    half = Encoder(PolarCode.nr(600, 181))
    expected = [*half.encode([0, *payload[:180]]), *half.encode(payload[180:]), 0]
    assert Encoder(PolarCode.nr(1201, 361)).encode(payload).tolist() == expected


@pytest.mark.parametrize(("k", "lightest_row"), [(12, 252), (15, 252), (16, 248), (19, 248)])
def test_one_check_moves_to_the_lightest_row_in_long_frames(k, lightest_row):
    before, after = (dict(PolarCode.nr(k + 6 + spare, k).layout.checks) for spare in (189, 190))
    assert lightest_row not in before
    assert lightest_row in after


@pytest.mark.parametrize("k", range(12, 20))
def test_check_bits_are_those_of_the_cyclic_register(k):
    code = PolarCode.nr(256, k)
    x = np.zeros(256, int)
    x[code.layout.sent_positions] = Encoder(code).encode(random_bits(k, k))
    checks = dict(code.layout.checks)
    register = [0] * 5
    for position, bit in enumerate(times_polar_matrix(x)):
        register = [*register[1:], register[0]]
        if position in checks:
            assert bit == register[0]
        else:
            register[0] ^= bit
    assert len(checks) == 3


def test_the_list_decoder_gains_from_the_check_bits():
    """Against the same decoder with the check bits as free ones, neither helped by the CRC."""
    code = PolarCode.nr(64, 19)
    checked = replace(code.layout, crc=None, payload_bits=25)
    unchecked = replace(checked, checks=(), payload_bits=28)
    words = Encoder(code).encode(random_bits(0, 20000, code.k))
    soft = noisy(words, code.rate, 3.5)
    errors = []
    for layout in (checked, unchecked):
        native = layout.to_native()
        bits, _, _ = _core.Decoder(native, native_options(code, 8)).decode(soft, False)
        errors.append((_core.Encoder(native).encode(bits, False)[0] != words).any(axis=1).sum())
    assert 0 < errors[0] < 0.7 * errors[1]


def test_a_frame_for_another_rnti_fails():
    word = Encoder(PolarCode.nr(216, 40, "downlink", 0x1234)).encode(random_bits(0, 40))
    for rnti in (0x1234, 0x1235, 0x9234):
        result = Decoder(PolarCode.nr(216, 40, "downlink", rnti)).decode(2.0 * word - 1)
        assert result.crc_ok == (rnti == 0x1234)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((100, 11), "is 11; it must be from 12 to 1706"),
        ((4000, 1707), "from 12 to 1706"),
        ((20, 12), "k = 12 is 20; it must be from 21 to 8192"),
        ((30, 20), "from 31 to 8192"),
        ((8193, 359), "from 370 to 8192"),
        ((1035, 1013), "from 1036 to 16385"),
        ((108, 0, "downlink"), "from 1 to 140"),
        ((432, 141, "downlink"), "from 1 to 140"),
        ((63, 40, "downlink"), "from 64 to 8192"),
        ((108, 40, "downlink", 65536), "rnti is 65536; it must be from 0 to 65535"),
        ((108, 40, "uplink", 1), "only the downlink"),
        ((864, 32, "broadcast", "any"), "only the downlink"),
        ((864, 24, "broadcast"), "the PBCH has 32 bits"),
        ((108, 40, "downlink", "all"), "a list of them, or 'any'"),
        ((108, 40, "downlink", []), "rnti is empty"),
        ((108, 40, "downlink", [1, -1]), "an entry of rnti is -1"),
        ((108, 84, "downlink", "any"), "unknown RNTI is 108; it must be from 112"),
        ((108, 40, "sidelink"), "'uplink', 'downlink'"),
    ],
)
def test_what_the_standard_lacks_is_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        PolarCode.nr(*arguments)
