# SPDX-License-Identifier: GPL-3.0-or-later
"""PAC codes and polar subcodes."""

import itertools
import json

import numpy as np
import pytest
from checked_digests import PAC_CODEWORDS, digest, fixed_payloads
from code_strategies import dynamic_codes, random_bits, times_polar_matrix, with_crc
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import Decoder, Encoder, PolarCode, _core, available_isas, simulate


def by_definition(code, payload):
    layout = code.layout
    u = np.zeros(layout.length, int)
    u[layout.message_positions] = with_crc(payload, code.crc)
    for position, sources in layout.checks:
        u[position] = u[list(sources)].sum() % 2
    if layout.convolution:
        u = np.convolve(u, layout.convolution)[: layout.length] % 2
        u[list(layout.shortened)] = 0
    return np.array(times_polar_matrix(u.tolist()))[layout.sent_positions]


def noisy(code, count, sigma):
    bits = random_bits(1, count, code.k)
    noise = np.random.default_rng(2).normal(0, sigma, (count, code.n))
    return bits, (2.0 * Encoder(code).encode(bits) - 1 + noise).astype(np.float32)


@given(dynamic_codes())
def test_the_encoder_follows_the_definition_and_the_decoder_undoes_it(code):
    bits, soft = noisy(code, 17, 0)
    assert np.array_equal(soft[0] > 0, by_definition(code, bits[0]))
    assert not code.systematic
    for list_size in 1, 4, 64:
        assert np.array_equal(Decoder(code, list_size).decode(soft).bits, bits)


@settings(max_examples=40)
@given(dynamic_codes(), st.integers(0, 7), st.sampled_from(["int8", "float32"]))
def test_every_instruction_set_gives_the_same_bits(code, exponent, precision):
    soft = noisy(code, 17, 0.9)[1]
    decoders = (
        Decoder(code, 1 << exponent, isa=isa, precision=precision) for isa in available_isas()
    )
    assert len({each.decode(soft).bits.tobytes() for each in decoders}) == 1


@pytest.mark.parametrize("construction", ["pac", "subcode"])
@pytest.mark.parametrize(("n", "k"), [(16, 3), (32, 5), (50, 7), (64, 9), (200, 8)])
def test_a_list_of_every_codeword_finds_the_nearest(construction, n, k):
    code = PolarCode(n, k, None, construction=construction, design_ebn0=-5)
    payloads = np.array(list(itertools.product((0, 1), repeat=k)))
    words = np.array([by_definition(code, payload) for payload in payloads])
    soft = noisy(code, 100, 3)[1]
    for nodes in "exact", "none":
        result = Decoder(code, 1 << k, precision="float32", nodes=nodes).decode(soft)
        assert np.array_equal(result.bits, payloads[np.argmax(soft @ (2 * words.T - 1), axis=1)])


def test_arikans_code_has_the_codewords_that_were_checked():
    code = PolarCode(128, 64, None, construction="pac", convolution=0o133)
    assert digest(Encoder(code).encode(fixed_payloads(64)).tolist()) == PAC_CODEWORDS
    rows = [i for i in range(128) if i.bit_count() < 4]
    taps = [1, 0, 1, 1, 0, 1, 1]
    assert code == PolarCode(128, 64, None, construction="pac", convolution=taps, frozen=rows)


def test_the_bch_subcode_of_trifonov_and_miloslavskaya_corrects_two_errors(tmp_path):
    """Their example is the (16, 7, 6) extended BCH code, whose weights are in the textbooks."""
    fields = {"format": "fastpolar-code", "version": 1, "length": 16, "payload_bits": 7}
    fields |= {"crc": None, "systematic": False, "frozen": [0, 1, 2, 4, 8]}
    fields["checks"] = [[6, [3]], [9, [5]], [10, [3, 5]], [12, [3, 5]]]
    (tmp_path / "bch.json").write_text(json.dumps(fields))
    code = PolarCode.load(tmp_path / "bch.json")
    words = Encoder(code).encode(list(itertools.product((0, 1), repeat=7)))
    assert np.bincount(words.sum(axis=1).astype(int)).tolist()[6:11] == [48, 0, 30, 0, 48]
    flips = np.array([np.isin(range(16), pair) for pair in itertools.combinations(range(16), 2)])
    decoded = Decoder(code, 8).decode(2.0 * (words[77] ^ flips) - 1).bits
    assert (Encoder(code).encode(decoded) == words[77]).all()


@pytest.mark.parametrize(
    ("construction", "n", "k", "list_size", "published_db"),
    [
        ("pac", 128, 64, 256, 2.56),
        ("subcode", 128, 64, 32, 2.71),
        ("subcode", 256, 64, 32, 2.01),
        ("subcode", 256, 128, 32, 2.34),
        ("subcode", 1024, 512, 32, 1.74),
    ],
)
def test_it_is_as_good_as_the_best_published_code(construction, n, k, list_size, published_db):
    """Those lose one frame in 1000 at that Eb/N0."""
    code = PolarCode(n, k, None, construction=construction)
    [point] = simulate(code, published_db, list_size=list_size, errors=100)
    assert point.fer < 1.35e-3


@pytest.mark.parametrize(
    ("arguments", "options", "fingerprint"),
    [
        ((128, 64, None), {"construction": "pac"}, "1c20e4295be7b891"),
        ((200, 70, "crc8"), {"construction": "pac"}, "cfcf5dcb65a72292"),
        ((128, 64, None), {"construction": "subcode"}, "32d035914cdc4ea0"),
        ((256, 64, None), {"construction": "subcode"}, "abd437c66202b489"),
        ((256, 128, None), {"construction": "subcode"}, "4f8b72e452f518af"),
        ((1024, 512, None), {"construction": "subcode"}, "39f169b27004cce3"),
        ((3000, 1000, None), {"construction": "subcode"}, "ce040f711b05a48a"),
        ((1024, 512), {"construction": "bec"}, "1da642a5d6fa6174"),
        ((1024, 512), {"design_modulation": "16qam"}, "363b49e4a3c7bb44"),
        ((600, 300), {"design_modulation": "256qam"}, "7e933ffc394ae163"),
    ],
)
def test_the_codes_never_change(arguments, options, fingerprint):
    assert PolarCode(*arguments, **options).fingerprint == fingerprint


@pytest.mark.parametrize(
    ("make", "version"),
    [
        (lambda: PolarCode(100, 40, construction="pac"), 2),
        (lambda: PolarCode(256, 128, None, construction="subcode"), 2),
        (lambda: PolarCode.nr(108, 7, "downlink", [3, 9]), 2),
        (lambda: PolarCode.nr(108, 40, "downlink", "any"), 2),
        (lambda: PolarCode.nr(864, 32, "broadcast"), 1),
        (lambda: PolarCode.nr(100, 12), 1),
        (lambda: PolarCode(256, 128, construction="bec"), 1),
        (lambda: PolarCode(256, 128, design_modulation="64qam"), 1),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_file_has_the_oldest_version_that_holds_its_code(make, version, tmp_path):
    code, path = make(), tmp_path / "code.json"
    code.save(path)
    assert json.loads(path.read_text())["version"] == version
    loaded = PolarCode.load(path)
    assert (loaded, loaded.origin) == (code, code.origin)
    bits = random_bits(0, 3, code.k)
    words, _ = _core.Encoder(_core.Code.load(path)).encode(bits, False)
    assert np.array_equal(words, Encoder(code).encode(bits))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"convolution": 0o133}, "needs construction='pac'"),
        ({"construction": "pac", "convolution": 0o132}, "a 1 first and last"),
        ({"construction": "pac", "convolution": "133"}, "the octal 0o133"),
        ({"construction": "pac", "convolution": [1] * 65}, "2 to 64 taps"),
        ({"construction": "pac", "n": 8000, "k": 4000}, "at most 4096 bits"),
        ({"construction": "subcode", "frozen_values": [1] * 48}, "leave out frozen_values"),
        ({"design_erasure": 0.3}, "needs construction='bec'"),
        ({"construction": "bec", "design_erasure": 1}, "a probability"),
        ({"design_modulation": "8psk"}, "'16qam'"),
        ({"design_modulation": "16qam", "construction": "pw"}, "needs the construction"),
        ({"design_modulation": "16qam", "n": 20000}, "at most 8192 bits"),
    ],
)
def test_a_mistake_is_named(options, cause):
    with pytest.raises(ValueError, match=cause):
        PolarCode(**{"n": 128, "k": 64} | options)
