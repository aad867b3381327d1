# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pmt
import pytest
from block_tools import CODE, logged, payloads, pdu, received, run_messages
from gnuradio import fastpolar

BITS = payloads(CODE, 1)
SOFT = received(CODE, BITS)


@pytest.mark.parametrize("frames", [1, 35])
@pytest.mark.parametrize("packed", [False, True])
def test_every_frame_of_a_pdu_is_coded_and_its_metadata_kept(frames, packed):
    bits = payloads(CODE, frames)
    sent = np.packbits(bits, axis=1) if packed else bits
    encoder = fastpolar.pdu_encoder(CODE, packed=packed)
    [[(metadata, words)]] = run_messages(encoder, [pdu(sent, node=7)], bool)
    assert metadata == {"node": 7}
    assert np.array_equal(words, fastpolar.Encoder(CODE).encode(bits).ravel())

    decoder = fastpolar.pdu_decoder(CODE, packed=packed)
    [[(metadata, data)]] = run_messages(decoder, [pdu(received(CODE, bits), node=7)], bool)
    assert metadata == {"node": 7, "crc_ok": True, "list_size": 1}
    assert np.array_equal(data, sent.ravel())
    assert encoder.frames() == decoder.frames() == frames


@pytest.mark.parametrize(
    "vector",
    [
        pmt.init_f64vector(CODE.n, SOFT[0].tolist()),
        pmt.init_s8vector(CODE.n, np.where(SOFT[0] > 0, 127, -128).tolist()),
    ],
    ids=["float64", "int8"],
)
def test_other_soft_types_and_nil_metadata_decode(vector):
    [[(_, data)]] = run_messages(fastpolar.pdu_decoder(CODE), [pmt.cons(pmt.PMT_NIL, vector)], bool)
    assert np.array_equal(data, BITS[0])


def test_one_bad_frame_sends_its_pdu_to_fail():
    spoilt = np.vstack([SOFT, np.full_like(SOFT, np.nan)])
    decoder = fastpolar.pdu_decoder(CODE, 16)
    messages = [pdu(spoilt, index=0), pdu(SOFT, index=1, crc_ok=False)]
    [(passed, _)], [(failed, data)] = run_messages(
        decoder, messages, lambda count: count == 2, ("out", "fail")
    )
    assert passed == {"index": 1, "crc_ok": True, "list_size": 1}
    assert failed == {"index": 0, "crc_ok": False, "list_size": 16}
    assert np.array_equal(data[: CODE.k], BITS[0])
    assert decoder.crc_failures() == 1


@pytest.mark.parametrize(
    ("make", "good"), [(fastpolar.pdu_encoder, BITS[0]), (fastpolar.pdu_decoder, SOFT[0])]
)
def test_bad_messages_are_logged_and_counted_and_the_next_pdu_is_handled(capfd, make, good):
    bad = [
        pdu(good[:0]),
        pdu(good[:1]),
        pdu(np.append(good, good[:1])),
        pdu(good.astype(np.complex64)),
        pmt.intern("hello"),
        pmt.cons(pmt.PMT_NIL, pmt.from_long(3)),
        pmt.cons(pmt.from_long(3), pmt.to_pmt(good)),
        pmt.cons(pmt.cons(pmt.intern("key"), pmt.PMT_T), pmt.to_pmt(good)),
    ]
    block = make(CODE)
    [[(metadata, _)]] = run_messages(block, [*bad, pdu(good, last=True)], bool)
    assert metadata["last"]
    assert (block.rejected(), block.dropped(), block.frames()) == (len(bad), 0, 1)
    log = logged(capfd)
    assert log.count("rejected a message") == len(bad)
    assert f"its length is 1; it must be one or more frames of {good.size}" in log


@pytest.mark.parametrize(
    ("make", "good"), [(fastpolar.pdu_encoder, BITS[0]), (fastpolar.pdu_decoder, SOFT[0])]
)
def test_a_backlog_is_cut_to_its_limit_and_the_drops_are_counted(capfd, make, good):
    limit = 100 * good.nbytes
    block = make(CODE, max_queue_bytes=limit)
    messages = [pdu(good, index=index) for index in range(1000)]
    [out] = run_messages(block, messages, lambda count: count + block.dropped() == 1000)
    assert 20 <= len(out) <= 101
    assert [metadata["index"] for metadata, _ in out] == list(range(1000 - len(out), 1000))
    assert 1 <= logged(capfd).count("dropped so far") < 20


@pytest.mark.parametrize("options", [{}, {"max_queue_bytes": 0}])
def test_a_backlog_within_the_limit_loses_nothing(options):
    decoder = fastpolar.pdu_decoder(CODE, **options)
    [out] = run_messages(decoder, [pdu(SOFT)] * 300, lambda n: n + decoder.dropped() == 300)
    assert len(out) == 300
