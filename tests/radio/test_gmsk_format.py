# SPDX-License-Identifier: GPL-3.0-or-later
"""Version 1 of the GMSK format. Nodes in the field send these bytes, so no pin here may change."""

import hashlib
import itertools
import subprocess
import sys

import numpy as np
import pytest
from gmsk_air import BIT_RATE, SAMPLE_RATE, SPS, gmsk_mod
from hypothesis import given, strategies

from fastpolar import gmsk
from fastpolar.gmsk import format
from fastpolar.modem import GmskReceiver, GmskTransmitter

PINNED = {
    b"Hi": "aaaa73c3386e34861a5675f6f1dc2289f2dd20eecc2ebbc3603150f3c3386e34486d",
    b"twenty bytes of data": (
        "aaaa73c3386e34e2a0d9b52d02b2cf053dd6b0a46c343f9aa49b9973c3386e34004b8c4db17f2bcd5d7749cd"
        "e5a48f5d13abd7bfd5dd4b081bea11b2c29489ca7a9dd6da"
    ),
}
DIGEST_OF_EVERY_LENGTH = "4966032b7639b7130cf21e4f37bc64d56c9f01734bbacea44478f9036cd1fbda"
LENGTHS = range(1, gmsk.MAX_PAYLOAD + 1)


def decoded(air):
    receiver = GmskReceiver(BIT_RATE, 2 * BIT_RATE)
    packets = receiver.receive(gmsk_mod(air, None)[:: SPS // 2]) + receiver.finish()
    return [packet.payload for packet in packets], receiver.failures


@pytest.mark.parametrize("payload", PINNED)
def test_the_pinned_bytes_are_sent_and_decode(payload):
    assert gmsk.air_bytes(payload).hex() == PINNED[payload]
    assert decoded(bytes.fromhex(PINNED[payload])) == ([payload], 0)


def test_every_length_is_pinned_and_decodes():
    payloads = [bytes(range(length, 2 * length)) for length in LENGTHS]
    bursts = [gmsk.air_bytes(payload) for payload in payloads]
    assert hashlib.sha256(b"".join(bursts)).hexdigest() == DIGEST_OF_EVERY_LENGTH
    assert decoded(b"".join(bursts)) == (payloads, 0)


def test_bursts_fit_the_chips():
    head = gmsk.PREAMBLE + gmsk.SYNC_WORD
    bursts = [gmsk.air_bytes(bytes(length)) for length in LENGTHS]
    bodies = [len(burst) - len(head) for burst in bursts]
    assert all(burst.startswith(head) for burst in bursts)
    assert bodies == sorted(bodies)
    assert bodies[0] < bodies[9] < bodies[19] == 64
    assert bodies[-1] <= 255
    assert 0 not in gmsk.SYNC_WORD


@pytest.mark.parametrize("byte", [0x00, 0xFF, 0x55])
def test_a_dull_payload_is_whitened(byte):
    bits = np.unpackbits(np.frombuffer(gmsk.air_bytes(bytes([byte]) * 112), np.uint8))
    assert bits.mean() == pytest.approx(0.5, abs=0.05)
    assert max(len(list(run)) for _, run in itertools.groupby(bits)) < 20


def test_the_first_ten_pilots_tell_the_sizes_apart():
    pilots = [size.whitening[47:200:16] for size in format.SIZES]
    assert min((a != b).sum() for a, b in itertools.combinations(pilots, 2)) >= 4


@given(strategies.binary(min_size=1, max_size=gmsk.MAX_PAYLOAD))
def test_the_transmitter_has_the_phase_of_gnu_radios_modulator(payload):
    theirs = gmsk_mod(gmsk.air_bytes(payload), None)
    ours = GmskTransmitter(BIT_RATE, SAMPLE_RATE).burst(payload)[: len(theirs)]
    turn = (ours * theirs.conj())[2 * SPS : -2 * SPS]
    assert np.abs(turn) == pytest.approx(0.5, abs=1e-3)
    assert np.degrees(np.abs(np.angle(turn / turn.mean()))).max() < 0.5


def test_the_preamble_may_have_either_polarity():
    assert decoded(b"\x55\x55" + gmsk.air_bytes(b"Hi")[2:]) == ([b"Hi"], 0)


def test_another_version_is_counted_and_not_delivered(monkeypatch):
    monkeypatch.setattr(format, "VERSION", 2)
    assert decoded(gmsk.air_bytes(b"Hi")) == ([], 1)


@pytest.mark.parametrize(
    ("payload", "cause"),
    [(b"", "0 bytes"), (bytes(113), "from 1 to 112"), ("text", "encode it"), ([256], "0 to 255")],
)
def test_a_bad_payload_is_named(payload, cause):
    for send in gmsk.air_bytes, GmskTransmitter(BIT_RATE, SAMPLE_RATE).burst:
        with pytest.raises(ValueError, match=cause):
            send(payload)


def test_air_bytes_needs_neither_gnu_radio_nor_the_modem():
    script = (
        "import sys; sys.modules['gnuradio'] = sys.modules['fastpolar._modem'] = None\n"
        "import fastpolar; print(fastpolar.gmsk.air_bytes([72, 105]).hex())"
    )
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True).strip() == PINNED[b"Hi"]
    )
