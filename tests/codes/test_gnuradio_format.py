# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from code_strategies import random_bits

from fastpolar import PolarCode

fec = pytest.importorskip("gnuradio.fec")
blocks = pytest.importorskip("gnuradio.blocks")
gr = pytest.importorskip("gnuradio.gr")
polar = pytest.importorskip("gnuradio.fec.polar")
fastpolar_blocks = pytest.importorskip("gnuradio.fastpolar")

FRAMES = 6


def configured(n, k):
    return polar.load_frozen_bits_info(False, "BEC", n, k, 0.0, 16)


def our_encoder(code):
    return [
        blocks.stream_to_vector(1, code.k),
        fastpolar_blocks.polar_encoder(code),
        blocks.vector_to_stream(1, code.n),
    ]


def our_decoder(code):
    return [
        blocks.stream_to_vector(4, code.n),
        fastpolar_blocks.list_crc_decoder(code),
        blocks.vector_to_stream(1, code.k),
    ]


def through(encoder, decoder, payloads, n):
    """Runs a flowgraph in which one bit in 50 comes out weakly wrong."""
    gains = np.where(np.arange(len(payloads) * n) % 50 == 7, -0.2, 1.0)
    top, sink, channel = gr.top_block(), blocks.vector_sink_b(), blocks.multiply_ff()
    chain = [
        blocks.vector_source_b(payloads.ravel().tolist()),
        *encoder,
        blocks.char_to_float(),
        blocks.add_const_ff(-0.5),
        channel,
        *decoder,
        sink,
    ]
    fading = blocks.vector_source_f(gains.tolist())
    top.connect(*chain)
    top.connect(fading, (channel, 1))
    top.run()
    return np.reshape(sink.data(), payloads.shape)


@pytest.mark.parametrize("systematic", [False, True])
@pytest.mark.parametrize("n", [32, 64, 128, 256, 512, 1024, 2048])
def test_either_end_can_be_gnu_radios(n, systematic):
    k = n // 2
    arguments = [n, k, configured(n, k)["positions"]]
    if systematic:
        encoder = fec.polar_encoder_systematic.make(*arguments)
        decoders = [fec.polar_decoder_sc_systematic.make(*arguments)]
    else:
        arguments.append(random_bits(n, n - k).tolist())
        encoder = fec.polar_encoder.make(*arguments)
        decoders = [
            fec.polar_decoder_sc.make(*arguments),
            fec.polar_decoder_sc_list.make(4, *arguments),
        ]
    code = PolarCode.from_gnuradio(*arguments)
    payloads = random_bits(0, FRAMES, k)
    links = [([fec.encoder(encoder, 1, 1)], our_decoder(code))]
    links += [(our_encoder(code), [fec.decoder(decoder, 4, 1)]) for decoder in decoders]
    for sender, receiver in links:
        assert np.array_equal(through(sender, receiver, payloads, n), payloads)


def test_the_configurators_dict():
    config = configured(64, 32)
    plain = {"frozen": config["positions"], "bit_reversed": True}
    assert PolarCode.from_gnuradio(config) == PolarCode(64, 32, None, systematic=False, **plain)
    assert PolarCode.from_gnuradio(config, systematic=True) == PolarCode(64, 32, None, **plain)
    with_crc = PolarCode.from_gnuradio(config, systematic=True, crc="crc8")
    assert with_crc == PolarCode(64, 24, "crc8", **plain)


def test_short_frozen_values_are_padded_as_in_gnu_radio():
    code = PolarCode.from_gnuradio(8, 4, [0, 1, 2, 4], [0, 1], True)
    assert code.frozen_values == (0, 1, 0, 0)
    assert not PolarCode.from_gnuradio(8, 4, [0, 1, 2, 4], []).systematic


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (({"block_size": 8},), {}, "no 'num_info_bits'"),
        (({}, 4), {}, "comes alone"),
        ((12, 4, range(8)), {}, "power of two"),
        ((8, 4), {}, "frozen_bit_positions is None"),
        ((8, 4, [0, 1, 2]), {}, "3 positions; 4 are needed"),
        ((8, 4, [0, 1, 2, 4], [1]), {"systematic": True}, "freezes to zeros"),
        ((8, 4, [0, 1, 2, 4]), {"crc": "crc6"}, "num_info_bits is 4; it must be from 7"),
    ],
)
def test_refusals(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        PolarCode.from_gnuradio(*arguments, **options)
