# SPDX-License-Identifier: GPL-3.0-or-later
"""The format, against a transmitter built from docs/on-air-format.md alone."""

import binascii
import re
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fastpolar
from gnuradio.filter import firdes
from hypothesis import given, settings
from hypothesis import strategies as st
from radio_link import CODE, on_air, receive

HERE = Path(__file__).parent
SPECIFICATION = (HERE.parents[1] / "docs" / "on-air-format.md").read_text()


def listed(title):
    return re.search(rf"{title}[^`]*```text\n([^`]*)```", SPECIFICATION)[1]


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def crc32c(data):
    register = 0xFFFFFFFF
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ (0x82F63B78 if register & 1 else 0)
    return register ^ 0xFFFFFFFF


def whitening(count):
    bits = [int(bit) for bit in listed("The sequence starts").strip()]
    while len(bits) < count:
        bits.append(bits[-14] ^ bits[-15])
    return np.array(bits)


def header_word(header):
    u = np.zeros(128, int)
    message = header + binascii.crc_hqx(header, 0xFFFF).to_bytes(2, "big")
    u[[int(each) for each in listed("these positions of u").split()]] = bits_of(message)
    matrix = np.ones((1, 1), int)
    for _ in range(7):
        matrix = np.kron(matrix, [[1, 0], [1, 1]])
    return u @ matrix % 2


def specified_burst(payload, code=CODE, modulation="bpsk", sps=4, header=None):
    width = 2 if modulation == "qpsk" else 1
    header = (
        header if header is not None else 1 << 12 | (width - 1) << 11 | len(payload)
    ).to_bytes(2, "big")
    message = bits_of(payload + crc32c(header + payload).to_bytes(4, "little"))
    frames = np.pad(message, (0, -len(message) % code.k)).reshape(-1, code.k)
    coded = np.pad(fastpolar.Encoder(code).encode(frames), ((0, 0), (0, code.n % width))).ravel()
    body = np.insert(coded, np.repeat(np.arange(32, len(coded), 32), width), 0)
    bits = np.concatenate([header_word(header), body])
    levels = 2.0 * (bits ^ whitening(len(bits))) - 1
    rest = levels[128:] if width == 1 else levels[128:].view(complex) / np.sqrt(2)
    preamble = 2.0 * bits_of(bytes.fromhex(listed("The preamble is"))) - 1
    symbols = np.concatenate([preamble, levels[:128], rest])
    spaced = np.zeros((len(symbols) + 24) * sps, complex)
    spaced[: len(symbols) * sps : sps] = symbols
    pulse = np.array(firdes.root_raised_cosine(1, sps, 1, 0.35, 16 * sps + 1))[:-1]
    pulse *= 0.5 * np.sqrt(sps / np.sum(pulse**2))
    return np.convolve(spaced, pulse)[: len(spaced)].astype(np.complex64)


def test_the_tests_own_crc_is_crc32c():
    assert crc32c(b"123456789") == 0xE3069283


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
@pytest.mark.parametrize(
    ("code", "size", "sps"),
    [(CODE, 1, 4), (CODE, 60, 2), (CODE, 61, 5), (fastpolar.PolarCode(45, 13, "crc6"), 1500, 4)],
)
def test_the_transmitter_does_as_the_docs_say(modulation, code, size, sps):
    payload = np.random.default_rng(size).bytes(size)
    burst = fastpolar.packet_tx(code, modulation, sps).burst(payload)
    np.testing.assert_allclose(burst, specified_burst(payload, code, modulation, sps), atol=1e-4)


def test_the_worked_example_is_right():
    header, payload = bytes.fromhex("1002"), b"Hi"
    assert listed("For the payload").split()[1::2] == [
        header.hex(),
        np.packbits(header_word(header)).tobytes().hex(),
        np.packbits(whitening(128)).tobytes().hex(),
        (payload + crc32c(header + payload).to_bytes(4, "little")).hex(),
    ]


@pytest.mark.parametrize("modulation", ["bpsk", "qpsk"])
def test_a_burst_recorded_in_format_1_is_still_read(modulation):
    parts = np.fromfile(HERE / f"format_1_{modulation}.ci8", np.int8).astype(np.float32)
    graph = receive(parts.view(np.complex64), CODE, modulation, 2)
    assert graph.payloads == [b"gr-fastpolar, on-air format 1: " + bytes(range(40))]


def test_a_newer_format_is_named_and_not_misread(capfd):
    assert receive(specified_burst(b"new", header=2 << 12 | 3)).payloads == []
    assert "has format version 2; this receiver reads version 1" in "".join(capfd.readouterr())


def test_no_header_brings_out_a_wrong_packet_or_hides_the_next():
    rng = np.random.default_rng(8)
    lengths = [0, 1, 4, 6, 60, 61, 1500, 1501, 2047]
    headers = [*rng.integers(0, 1 << 16, 60), *(1 << 12 | size for size in lengths)]
    bursts = [specified_burst(b"12345", header=int(header)) for header in headers]
    assert receive(np.concatenate([*bursts, specified_burst(b"good")])).payloads == [b"good"]


def test_a_flood_of_headers_for_long_packets_hides_nothing():
    opening = specified_burst(b"x", header=1 << 12 | 1500)[: 270 * 4]
    code = fastpolar.PolarCode(32768, 16384)
    good = fastpolar.packet_tx(code).burst(b"good")
    assert receive(np.concatenate([*[opening] * 100, good]), code).payloads == [b"good"]


@settings(max_examples=60)
@given(
    seed=st.integers(0, 2**32),
    edits=st.lists(
        st.tuples(st.sampled_from(["cut", "copy", "scale", "fill", "bytes"]), st.floats(width=32)),
        max_size=6,
    ),
)
def test_no_mangling_of_the_samples_harms_the_receiver(seed, edits):
    rng = np.random.default_rng(seed)
    sent = [rng.bytes(int(size)) for size in rng.integers(1, 150, 2)]
    samples = np.concatenate(on_air(sent, rng))
    for kind, value in edits:
        start, stop = np.sort(rng.integers(0, len(samples) + 1, 2))
        part = samples[start:stop]
        with np.errstate(all="ignore"):
            replacement = {
                "cut": part[:0],
                "copy": np.tile(part, 2),
                "scale": part * np.float32(value),
                "fill": np.full_like(part, value),
                "bytes": np.frombuffer(rng.bytes(part.nbytes), np.complex64),
            }[kind]
        samples = np.concatenate([samples[:start], replacement, samples[stop:]])
    graph = receive(np.concatenate([samples, *on_air([b"after"], rng)]))
    assert graph.payloads[-1] == b"after"
    assert set(graph.payloads[:-1]) <= set(sent)
    assert np.isfinite([list(each.values()) for each in graph.metadata]).all()
