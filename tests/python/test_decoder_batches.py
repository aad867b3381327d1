# SPDX-License-Identifier: GPL-3.0-or-later
"""Batches and bytes take ways of their own through the decoder, and must change no bit."""

import numpy as np
import pytest
from decoder_tools import noisy_frames, same
from hypothesis import given, settings
from hypothesis import strategies as st

import fastpolar
from fastpolar import Decoder, PolarCode

ISAS = st.sampled_from(fastpolar.available_isas())


@settings(max_examples=150)
@given(
    n=st.sampled_from([64, 100, 128, 512, 1024]),
    rate=st.floats(0.15, 0.8),
    crc=st.sampled_from([None, "crc6", "crc11"]),
    ladder=st.sampled_from([(1, True), (2, False), (4, False), (8, True), (16, [2]), (64, [4])]),
    isa=ISAS,
    is_5g=st.booleans(),
)
def test_a_batch_gives_what_its_frames_give_alone(n, rate, crc, ladder, isa, is_5g):
    # With under 20 bits, the 5G uplink has parity checks among its frozen bits.
    code = PolarCode.nr(n, 15, link="uplink") if is_5g else PolarCode(n, int(rate * n), crc)
    soft = noisy_frames(code, 35, 1.0)[1]
    soft[3] = 0
    decoder = Decoder(code, ladder[0], adaptive=ladder[1], isa=isa)
    together, alone = decoder.decode(soft), [decoder.decode(frame) for frame in soft]
    for part in ("bits", "crc_ok", "list_size"):
        assert np.array_equal(getattr(together, part), [getattr(each, part) for each in alone])


@pytest.mark.parametrize("isa", fastpolar.available_isas())
@pytest.mark.parametrize("positive", [0, 1])
def test_bytes_give_the_bits_of_the_same_values_as_floats(isa, positive):
    code = PolarCode(256, 128)
    soft = noisy_frames(code, 800, 0.0)[1] * np.geomspace(0.3, 200, 800)[:, None]
    values = np.clip(np.rint(soft), -128, 127)
    decoder = Decoder(code, 2, isa=isa, positive=positive)
    expected = decoder.decode(values.astype(np.float32))
    assert expected.crc_ok.mean() < 0.5
    assert same(decoder.decode(values.astype(np.int8)), expected)
