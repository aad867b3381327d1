# SPDX-License-Identifier: GPL-3.0-or-later
"""The GMSK blocks, and the commands that use them."""

import json
import subprocess
import threading

import numpy as np
import pmt
import pytest
import soundfile
from gmsk_air import BIT_RATE, SAMPLE_RATE, SPS, at_offset, white_noise
from gnuradio import blocks, fastpolar
from gnuradio.fastpolar.apps.base_station import BaseStation
from radio_link import COMMAND, IN, Listener, Player, pdu, wait_until

from fastpolar import gmsk
from fastpolar.gmsk.waveform import Radio
from fastpolar.modem.addresses import ADDRESS
from fastpolar.modem.sought import Sought
from fastpolar.modem.survey import Survey

GMSK = ["--modulation", "gmsk"]


def station(*arguments, **more):
    command = [*COMMAND, "base-station", *GMSK, *arguments]
    return subprocess.run(command, capture_output=True, timeout=150, **more)


def burst_of(payload, sps=SPS, **traits):
    return Radio(**traits).send(gmsk.air_bytes(payload), sps, np.random.default_rng(0))


@pytest.mark.parametrize("rate", [31250, 48000, 1e6])
def test_each_packet_comes_out_with_no_input_after_it(rate):
    sender = fastpolar.gmsk_packet_tx(BIT_RATE, rate)
    graph = Listener(sender, fastpolar.gmsk_packet_rx(BIT_RATE, rate))
    payloads = [bytes([length]) * length for length in (1, 1, 2, 3, 4, 4, 4, 8, 20, 50, 112)]
    graph.start()
    try:
        for bad in pdu(b""), pdu(bytes(113)), pmt.intern("no PDU"):
            sender._post(IN, bad)
        for count, payload in enumerate(payloads, 1):
            sender._post(IN, pdu(payload, label=count))
            graph.await_packets(count)
    finally:
        graph.end()
    assert graph.payloads == payloads
    assert [entry["label"] for entry in graph.metadata] == list(range(1, len(payloads) + 1))
    assert (sender.packets(), sender.rejected(), graph.receiver.failures()) == (11, 3, 0)


def test_a_burst_has_the_tags_for_a_usrp():
    sender, sink = fastpolar.gmsk_packet_tx(BIT_RATE, 1e5, pad_to=4096), blocks.vector_sink_c()
    graph = Listener(sender, fastpolar.gmsk_packet_rx(BIT_RATE, 1e5))
    graph.connect(sender, sink)
    graph.start()
    sender._post(IN, pdu(b"hello", tx_time=1.5))
    wait_until(lambda: len(sink.data()) == 4096)
    graph.end()
    tags = {str(tag.key): (tag.offset, pmt.to_python(tag.value)) for tag in sink.tags()}
    assert tags == {
        "tx_sob": (0, True),
        "packet_len": (0, 4096),
        "tx_time": (0, (1, 0.5)),
        "tx_eob": (4095, True),
    }
    assert np.array_equal(sink.data(), sender.burst(b"hello"))


@pytest.mark.parametrize("step", [1, 777, 1 << 20])
def test_a_burst_that_ends_the_stream_has_the_metadata_of_packet_rx(step):
    samples = np.pad(burst_of(b"last", 4, offset=1), (400, 0))
    clock = (0, "rx_time", pmt.make_tuple(pmt.from_uint64(100), pmt.from_double(0.25)))
    graph = Listener(Player(samples, [clock], step), fastpolar.gmsk_packet_rx(BIT_RATE, 62500))
    graph.run()
    [metadata] = graph.metadata
    assert graph.payloads == [b"last"]
    assert metadata.pop("snr_db") > 20
    assert metadata == {
        "frequency_offset": pytest.approx(BIT_RATE, abs=10),
        "list_size": 1,
        "sample_offset": pytest.approx(400, abs=1),
        "time": pytest.approx(100.25 + 400 / 62500, abs=2e-5),
    }


def test_the_simulated_nodes_overlap_and_lie_at_different_ranges():
    rates = {"bit_rate": BIT_RATE, "sample_rate": SAMPLE_RATE}
    network = fastpolar.simulated_network(None, "gmsk", sensors=6, throttle=False, **rates)
    stop, snrs, times = threading.Event(), {}, []
    for packet in BaseStation(network, **rates).packets(stop):
        node, sequence = ADDRESS.unpack_from(packet.payload)
        snrs.setdefault(node, []).append(packet.number("snr_db"))
        times.append(packet.number("time"))
        if sequence >= 30:
            stop.set()
    # The nearest node's own phase noise bounds its SNR.
    means = [np.mean(snrs[node]) for node in range(2, 7)]
    assert means == pytest.approx(network.snrs_db[1:], abs=0.7)
    assert np.mean(snrs[1]) > 18
    assert np.diff(sorted(times)).min() < 0.02


def test_a_dongles_pipe_gives_records():
    rng, sps = np.random.default_rng(0), 1.024e6 / BIT_RATE
    payloads = [ADDRESS.pack(node, 5) + b"reading" for node in (1, 2)]
    samples = sum(
        burst_of(each, sps, offset=offset) for each, offset in zip(payloads, (-25, 6), strict=True)
    )
    parts = (3 * samples + 10 * white_noise(rng, len(samples))).view(np.float32)
    data = np.round(parts + 127.5).astype(np.uint8).tobytes()
    result = station("--recording", "-", "--format", "cu8", "--rate", "1.024e6", input=data)
    records = sorted(map(json.loads, result.stdout.splitlines()), key=lambda each: each["node"])
    assert [bytes.fromhex(each["payload"]) for each in records] == payloads
    assert [each["frequency_offset"] for each in records] == pytest.approx([-390625, 93750], abs=20)


def test_a_piped_wav_file_gives_its_own_rate(tmp_path):
    samples = burst_of(b"piped", 48000 / BIT_RATE) / 2
    soundfile.write(tmp_path / "air.wav", samples.view(np.float32).reshape(-1, 2), 48000)
    result = station("--recording", "-", input=(tmp_path / "air.wav").read_bytes())
    assert json.loads(result.stdout)["payload"] == b"piped".hex()


def test_the_command_listens_to_a_simulated_network():
    result = station("--duration", "2", "--sensors", "3", "--rate", "250e3")
    assert {json.loads(line)["node"] for line in result.stdout.splitlines()} >= {1, 2}
    assert b"gmsk, 15625 b/s" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--sps", "8"], "for GMSK give --bit-rate"),
        (["--n", "256", "--k", "64"], "a code of its own"),
        (["--rate", "30e3"], "from 2 to 32768 times"),
        (["--recording", "-", "--format", "cf32"], "give --rate"),
        (["--modulation", "bpsk", "--bit-rate", "9600"], "needs --modulation gmsk"),
        (["--modulation", "gfsk"], "'gmsk'"),
    ],
)
def test_a_mistake_is_named(arguments, cause):
    result = station(*arguments, input="", text=True)
    assert result.returncode != 0
    assert cause in " ".join(result.stderr.split())


@pytest.mark.parametrize(
    ("burst", "cause"),
    [
        (burst_of(bytes(20), offset=6), "+93.8 kHz, outside the search of ±50.0 kHz"),
        (burst_of(bytes(20), SAMPLE_RATE / 9600), "packets at about 9521.48 b/s, and not 15625"),
        (burst_of(bytes(20))[: 260 * SPS], "the node must send its whole body"),
        (at_offset(burst_of(bytes(20), index=2), 0.1), "adds no length byte"),
        (np.zeros(1), "silence"),
    ],
)
def test_the_diagnosis_names_the_cause(burst, cause):
    samples = white_noise(np.random.default_rng(0), 100_000)
    samples[30_000:][: len(burst)] += 3 * burst
    options = {"bit_rate": BIT_RATE, "sample_rate": SAMPLE_RATE, "max_offset": 50e3}
    survey = Survey(Sought.by_receiver(None, **options))
    survey.add(samples / 100)
    assert cause in survey.describe()


def test_a_loopback_through_the_virtual_radio(run):
    result = run("loopback", "--virtual", "--freq", "868.3e6", *GMSK, "--packets", "10", "--json")
    assert result.returncode == 0, result.stderr
    assert json.loads(result.stdout)["received"] == 10
