# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft output and RNTIs from the blocks, against `Decoder`."""

import numpy as np
import pmt
import pytest
from block_tools import (
    byte_sink,
    payloads,
    pdu,
    received,
    rows_of,
    run_messages,
    run_through,
    source_of,
)
from gnuradio import blocks, fastpolar, gr

SUBCODE = fastpolar.PolarCode(128, 64, None, construction="subcode")
LLR = 2 / 0.8**2 * received(SUBCODE, payloads(SUBCODE, 50), 0.8)
BLIND = fastpolar.PolarCode.nr(216, 40, "downlink", "any")


def dci_for(rnti):
    code = fastpolar.PolarCode.nr(216, 40, "downlink", rnti)
    return received(code, payloads(code, 1, rnti))


@pytest.mark.parametrize("ports", [2, 3, 4])
def test_the_stream_block_has_soft_outputs(ports):
    block = fastpolar.list_crc_decoder(SUBCODE, soft=True, max_risk=0.1)
    sinks = [
        byte_sink(block),
        byte_sink(block, 1),
        blocks.vector_sink_f(),
        blocks.vector_sink_f(128),
    ]
    graph = gr.top_block()
    graph.connect(source_of(LLR), block)
    for port in range(ports):
        graph.connect((block, port), sinks[port])
    graph.run()
    result = fastpolar.Decoder(SUBCODE).decode(LLR, soft=True)
    assert np.array_equal(rows_of(sinks[0]), result.bits)
    expected = [result.probability >= 0.9, result.probability, result.llr.ravel()]
    for sink, values in zip(sinks[1:ports], expected, strict=False):
        assert sink.data() == pytest.approx(values.astype(float))
    assert 0 < block.crc_failures() < 50


def test_the_pdu_block_has_soft_metadata():
    [[(metadata, _)]] = run_messages(
        fastpolar.pdu_decoder(SUBCODE, soft=True), [pdu(LLR[:3])], bool
    )
    result = fastpolar.Decoder(SUBCODE).decode(LLR[:3], soft=True)
    assert metadata["probability"] == pytest.approx(result.probability.prod())
    assert np.array_equal(metadata["llr"], result.llr.ravel())


def test_each_payload_that_passes_is_tagged_with_its_rnti():
    frames = np.vstack([dci_for(0x4601), np.zeros((1, 216), np.float32), dci_for(0xFFFF)])
    tags = run_through(fastpolar.list_crc_decoder(BLIND), frames).tags()
    found = [(tag.offset, str(tag.key), pmt.to_long(tag.value)) for tag in tags]
    assert found == [(0, "rnti", 0x4601), (2, "rnti", 0xFFFF)]


@pytest.mark.parametrize("rntis", [[7], [7, 0xFFFE]])
def test_a_pdu_has_the_rnti_of_each_frame(rntis):
    frames = np.vstack([dci_for(rnti) for rnti in rntis])
    [[(metadata, _)]] = run_messages(fastpolar.pdu_decoder(BLIND), [pdu(frames)], bool)
    assert np.atleast_1d(metadata["rnti"]).tolist() == rntis
