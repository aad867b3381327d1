# SPDX-License-Identifier: GPL-3.0-or-later
import pickle

import numpy as np
import pytest
from code_strategies import (
    any_codes,
    codes_with_random_frozen_sets,
    constructed_codes,
    random_bits,
    times_polar_matrix,
    with_crc,
)
from hypothesis import given, settings

from fastpolar import Crc, Decoder, Encoder, PolarCode, available_isas


def mother_word(code, word):
    """x, with the bits that were not sent filled in so as to give u its frozen values there."""
    x = [None] * code.mother_length
    for position, bit in zip(code.layout.sent_positions, word.tolist(), strict=True):
        assert x[position] in (None, bit)
        x[position] = bit
    values = dict(zip(code.frozen, code.frozen_values, strict=True))
    for i in reversed(range(len(x))):
        if x[i] is None:
            x[i] = (values[i] + sum(x[j] for j in range(i + 1, len(x)) if j & i == i)) % 2
    return x


@settings(max_examples=120)
@given(constructed_codes() | codes_with_random_frozen_sets())
def test_codewords_meet_the_definition(code):
    payload = random_bits(1, code.k)
    word = Encoder(code).encode(payload)
    assert word.shape == (code.n,)
    x = mother_word(code, word)
    u = times_polar_matrix(x)
    assert tuple(u[i] for i in code.frozen) == code.frozen_values
    carrier = np.delete(x if code.systematic else u, code.frozen)
    assert carrier.tolist() == with_crc(payload, code.crc)


@settings(max_examples=150)
@given(any_codes)
def test_clean_frames_decode(code):
    payloads = random_bits(2, 3, code.k)
    words = Encoder(code).encode(payloads)
    soft = (2.0 * words - 1) * np.random.default_rng(0).uniform(0.7, 1.3, words.shape)
    result = Decoder(code, precision="float32").decode(soft)
    assert np.array_equal(result.bits, payloads)
    assert result.crc_ok.all()


@settings(max_examples=60)
@given(constructed_codes())
def test_a_code_is_rebuilt_from_its_frozen_set(code):
    given_again = {
        "frozen": code.frozen[::-1],
        "frozen_values": code.frozen_values[::-1],
        "systematic": code.systematic,
        "rate_matching": code.rate_matching or "auto",
    }
    both_orders = [
        PolarCode(code.n, code.k, code.crc, bit_reversed=reverse, **given_again)
        for reverse in (False, True)
    ]
    assert code in both_orders


@pytest.mark.parametrize(
    ("n", "k", "method", "mother_length"),
    [(512, 100, None, 512), (600, 400, "shorten", 1024), (900, 200, "puncture", 1024),
     (520, 150, "repeat", 512)],
)  # fmt: skip
def test_rate_matching_is_chosen_and_recognised(n, k, method, mother_length):
    code = PolarCode(n, k)
    assert (code.n, code.k, code.rate) == (n, k, k / n)
    assert (code.rate_matching, code.mother_length) == (method, mother_length)
    assert PolarCode(n, k, frozen=code.frozen) == code


@pytest.mark.parametrize("isa", available_isas())
@pytest.mark.parametrize("n", [8, 9, 15, 16, 32])
def test_smallest_codes(n, isa):
    for k, crc in [(1, None), (1, "crc6"), (n - 6, "crc6"), (n, None)]:
        code = PolarCode(n, k, crc)
        payloads = random_bits(n, 40, k)
        result = Decoder(code, isa=isa).decode(2.0 * Encoder(code, isa=isa).encode(payloads) - 1)
        assert np.array_equal(result.bits, payloads)
        assert result.crc_ok.all()


def test_a_code_is_an_immutable_value():
    code = PolarCode(100, 40, design_ebn0=2.5)
    Encoder(code)
    copy = pickle.loads(pickle.dumps(code))
    assert (copy, hash(copy), copy.design_ebn0) == (code, hash(code), 2.5)
    assert code != PolarCode(100, 40, design_ebn0=2.5, systematic=False)
    with pytest.raises(AttributeError):
        code.k = 3
    with pytest.raises(AttributeError):
        del code.layout


def test_zero_frozen_values_are_the_plain_code():
    assert (
        PolarCode(64, 16, frozen_values=[False] * 32).fingerprint == PolarCode(64, 16).fingerprint
    )


@pytest.mark.parametrize("n", [1024.0, np.int16(1024), np.uint64(1024), np.float32(1024)])
def test_lengths_as_grc_makes_them(n):
    code = PolarCode(n, n / 2)
    assert code == PolarCode(1024, 512)
    assert type(code.n) is type(code.k) is int


@pytest.mark.parametrize("crc", ["CRC-16", "CRC16", "crc_16", 16, 16.0, "16", Crc(16, 0x11021)])
def test_spellings_of_a_crc(crc):
    assert PolarCode(128, 40, crc) == PolarCode(128, 40, "crc16")


@pytest.mark.parametrize(
    ("crc", "check"), [("crc16", 0x29B1), ("crc32", 0x0376E6E7), ("crc8", 0xDA)]
)
def test_named_crcs_give_their_catalogued_check_values(crc, check):
    """CRC-16/IBM-3740, CRC-32/MPEG-2 and CRC-8/CDMA2000 of "123456789"."""
    code = PolarCode(128, 72, crc)
    word = Encoder(code).encode(np.frombuffer(b"123456789", np.uint8), packed=True)
    assert int("".join(map(str, np.delete(word, code.frozen)[72:])), 2) == check


@pytest.mark.parametrize("width", [2, 3, 4, 5, 7, 9, 10, 12, 13, 14, 15, 17])
def test_unnamed_crcs_have_the_longest_period(width):
    crc = PolarCode(64, 8, width).crc
    register, seen = 1, set()
    while register not in seen:
        seen.add(register)
        register = (register << 1) % 2**width ^ (crc.poly if register >> (width - 1) else 0)
    assert len(seen) == 2**width - 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 1024.5}, "n is 1024.5"),
        ({"n": 7}, "n is 7; it must be from 8 to 131072"),
        ({"n": 2**17 + 1}, "from 8 to 131072"),
        ({"n": "64"}, "n is '64'"),
        ({"k": 0}, "k is 0"),
        ({"k": 49}, "k is 49, and with crc16 that makes 65 bits, but n is only 64"),
        ({"crc": "crc12"}, "crc is 'crc12'.*a width"),
        ({"crc": 33}, "crc is 33"),
        ({"crc": True}, "crc is True"),
        ({"design_ebn0": float("nan")}, "design_ebn0 is nan"),
        ({"design_ebn0": "3"}, "design_ebn0 is '3'"),
        ({"construction": "best"}, "construction is 'best'.*'bhattacharyya'"),
        ({"construction": None}, "construction is None"),
        ({"construction": "nr", "n": 2048}, "ends at length 1024"),
        ({"construction": range(63)}, "lacks position 63"),
        ({"construction": range(63, -1, -1)}, "reverse it"),
        ({"frozen": [*range(31), 5]}, "position 5 more than once"),
        ({"frozen": [*range(31), 64]}, "is 64; it must be from 0 to 63"),
        ({"frozen": [*range(31), -1]}, "is -1"),
        ({"frozen": [*range(31), 40.5]}, "is 40.5"),
        ({"frozen": range(48)}, "48 positions; 32 are needed"),
        ({"frozen": 32}, "frozen is 32"),
        ({"frozen": range(1, 33), "n": 60}, r"60 to 63 \(to shorten\) or 0 to 3 \(to puncture\)"),
        ({"frozen_values": [1]}, "1 bits; it must have one for each of the 32"),
        ({"frozen_values": [2] * 32}, "is 2"),
        ({"systematic": "no"}, "systematic is 'no'"),
        ({"rate_matching": "pad"}, "rate_matching is 'pad'"),
        ({"rate_matching": "repeat", "n": 60, "k": 20}, "cannot hold 36 bits"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        PolarCode(**({"n": 64, "k": 16} | arguments))
