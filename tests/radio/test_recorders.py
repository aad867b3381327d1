# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV, GNU Radio's File Meta Sink and pipes, as real recorders leave them."""

import json
import os
import re
import signal
import struct
import subprocess
from pathlib import Path

import numpy as np
import pmt
import pytest
import soundfile
from gnuradio import blocks, gr
from gnuradio.fastpolar.sources.recordings import recording_source
from radio_link import COMMAND
from recorded import BURSTS, ENCODINGS, PARTS, SENT, payloads, times

STATION = [*COMMAND, "base-station", "--recording"]
INT16 = ENCODINGS["ci16_le"].tobytes()
SAMPLES = np.concatenate(BURSTS)


def chunk(name, body, size=None):
    return (
        name + struct.pack("<I", len(body) if size is None else size) + body + bytes(len(body) % 2)
    )


FORMAT = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 2, 1000, 4000, 4, 16))
AUXI = chunk(
    b"auxi", struct.pack("<8H16xI", 2001, 9, 0, 9, 1, 46, 40, 500, 868_300_000) + bytes(128)
)


def riff(*chunks, size=None):
    return chunk(b"RIFF", b"WAVE" + b"".join(chunks), size)


@pytest.mark.parametrize("container", ["WAV", "WAVEX", "RF64"])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"])
def test_every_kind_of_wav_gives_its_packets_and_rate(tmp_path, container, subtype):
    soundfile.write(
        path := tmp_path / "a.WAV", PARTS.reshape(-1, 2), 2000, subtype, format=container
    )
    assert payloads(path) == SENT
    assert times(path)[0] == pytest.approx(0.05, abs=1e-3)


@pytest.mark.parametrize(
    "contents",
    [
        riff(FORMAT, chunk(b"data", INT16, 0), size=0),
        riff(FORMAT, chunk(b"data", INT16, 0), size=36) + b"\0",
        riff(FORMAT, chunk(b"data", INT16, 0xFFFFFFFF), size=0xFFFFFFFF),
        riff(FORMAT, chunk(b"data", INT16, 4096), size=4132),
        b"RF64" + riff(chunk(b"ds64", bytes(28)), FORMAT, chunk(b"data", INT16, 0xFFFFFFFF))[4:],
        riff(chunk(b"JUNK", b"odd"), FORMAT, chunk(b"data", INT16), chunk(b"LIST", INT16)),
    ],
    ids=["no sizes", "part of a sample", "streamed", "stale sizes", "RF64", "other chunks"],
)
def test_a_wav_whose_recorder_was_killed_is_read_to_its_end(tmp_path, contents):
    (tmp_path / "capture").write_bytes(contents)
    assert payloads(tmp_path / "capture") == SENT


KIWI_CHUNKS = [
    chunk(b"kiwi", bytes(10)) + chunk(b"data", INT16[start : start + 2048])
    for start in range(0, len(INT16), 2048)
]
HALF = 4 * len(BURSTS[0])


@pytest.mark.parametrize(
    "contents",
    [
        riff(FORMAT, *KIWI_CHUNKS),
        riff(FORMAT, *KIWI_CHUNKS, chunk(b"LIST", b"odd"), size=0),
        riff(FORMAT, chunk(b"data", INT16[:HALF]), chunk(b"data", INT16[HALF:], 1 << 30)),
        riff(FORMAT, chunk(b"data", INT16[:HALF])) + riff(FORMAT, chunk(b"data", INT16[HALF:])),
    ],
    ids=["KiwiSDR", "no size", "cut short", "joined files"],
)
def test_every_data_chunk_of_a_wav_is_played(tmp_path, capfd, contents):
    (tmp_path / "a.wav").write_bytes(contents)
    assert payloads(tmp_path / "a.wav") == SENT
    assert times(tmp_path / "a.wav") == pytest.approx([0.1, 0.1 + HALF / 4000], abs=1e-3)
    assert "not played" not in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    "rest", [chunk(b"more", bytes(70_000)), chunk(b"LIST", b"") + bytes(70_000)], ids=range(2)
)
def test_what_is_left_of_a_wav_is_counted(tmp_path, capfd, rest):
    (tmp_path / "a.wav").write_bytes(riff(FORMAT, chunk(b"data", INT16), rest))
    assert payloads(tmp_path / "a.wav") == SENT
    assert re.search("70000 bytes .* not played", "".join(capfd.readouterr()))


@pytest.mark.parametrize(
    ("name", "extra", "start"),
    [
        ("a.wav", AUXI, 1e9 + 0.5),
        ("SDRSharp_20010909_014640Z_868300000Hz_IQ.wav", b"", 1e9),
        ("HDSDR_20010909_014640Z_868300kHz_RF.wav", AUXI, 1e9 + 0.5),
        (
            "SDRuno_20010909_014640Z_868300kHz.wav",
            chunk(b"auxi", "<xml/>".encode("utf-16") * 9),
            1e9,
        ),
        ("baseband_868300000Hz_01-46-40_09-09-2001.wav", b"", 1e9),
        ("2001-09-09_01-46-40_1000SPS_868300000Hz.wav", b"", 1e9),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wav_gives_its_time_and_frequency(tmp_path, name, extra, start):
    (tmp_path / name).write_bytes(riff(FORMAT, extra, chunk(b"data", INT16)))
    assert recording_source(tmp_path / name).frequency == 868.3e6
    assert times(tmp_path / name)[0] == pytest.approx(start + 0.1, abs=1e-3)


@pytest.mark.parametrize(
    ("channels", "subtype", "message"),
    [(1, "PCM_16", "one channel of audio"), (4, "FLOAT", "4 channels"), (2, "ULAW", "U-Law")],
)
def test_a_wav_that_holds_no_baseband_is_named(tmp_path, channels, subtype, message):
    soundfile.write(tmp_path / "a.wav", np.zeros((100, channels)), 8000, subtype)
    with pytest.raises(ValueError, match=message):
        recording_source(tmp_path / "a.wav")


def time_tag(offset, seconds, fraction):
    time = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return gr.tag_utils.python_to_tag((offset, pmt.intern("rx_time"), time, pmt.PMT_F))


def record(path, source, item_bytes, kind=blocks.GR_FILE_FLOAT, is_complex=True, detached=False):
    extra, items = pmt.to_pmt({"rx_freq": 868.3e6}), 3000 * 8 // max(item_bytes, 8)
    sink = blocks.file_meta_sink(
        item_bytes, str(path), 1000, 1, kind, is_complex, items, extra, detached
    )
    graph = gr.top_block()
    graph.connect(source, sink)
    graph.run()
    sink.close()
    return path


@pytest.mark.parametrize("detached", [False, True])
def test_the_file_meta_sink_keeps_its_tags(tmp_path, detached):
    tags = [time_tag(0, 100, 0.5), time_tag(len(BURSTS[0]), 200, 0.25)]
    path = record(
        tmp_path / "a.dat", blocks.vector_source_c(SAMPLES, tags=tags), 8, detached=detached
    )
    assert payloads(path) == SENT
    assert times(path) == pytest.approx([100.6, 200.35], abs=1e-3)
    assert recording_source(path).frequency == 868.3e6
    assert not detached or payloads(tmp_path / "a.dat.hdr") == SENT


@pytest.mark.parametrize("vlen", [1, 4])
def test_neither_other_tags_nor_vectors_set_the_file_meta_sinks_clock_back(tmp_path, vlen):
    other = gr.tag_utils.python_to_tag((2000 // vlen, pmt.intern("burst"), pmt.PMT_T, pmt.PMT_F))
    source = blocks.vector_source_c(SAMPLES, vlen=vlen, tags=[time_tag(0, 10**9, 0.5), other])
    expected = [1e9 + 0.6, 1e9 + 0.6 + len(BURSTS[0]) / 1000]
    assert times(record(tmp_path / "a", source, 8 * vlen)) == pytest.approx(expected, abs=1e-3)


def test_the_file_meta_sink_of_gnu_radio_3_7(tmp_path):
    path = record(tmp_path / "a.dat", blocks.vector_source_c(SAMPLES), 8, detached=True)
    headers = tmp_path / "a.dat.hdr"
    headers.write_bytes(headers.read_bytes().replace(b"\x09\x07\x02\x00", b"\x07\x07\x02\x00"))
    source = recording_source(path)
    assert (source.sample_rate, source.frequency, payloads(path)) == (1000, 868.3e6, SENT)


@pytest.mark.parametrize("is_complex", [False, True])
def test_the_file_meta_sink_with_pairs_of_integers(tmp_path, is_complex):
    source = blocks.vector_source_s(ENCODINGS["ci16_le"], vlen=2)
    assert payloads(record(tmp_path / "a", source, 4, blocks.GR_FILE_SHORT, is_complex)) == SENT
    with pytest.raises(ValueError, match="holds real float32"):
        recording_source(record(tmp_path / "b", blocks.vector_source_f(PARTS), 4, is_complex=False))


@pytest.mark.parametrize("detached", [False, True])
def test_a_file_meta_sink_that_was_killed(tmp_path, detached):
    path = record(tmp_path / "a.dat", blocks.vector_source_c(SAMPLES), 8, detached=detached)
    headers = tmp_path / "a.dat.hdr" if detached else path
    data = bytearray(headers.read_bytes())
    size = data.rindex(b"bytes\x0b") + 6
    data[size : size + 8] = bytes(8)
    headers.write_bytes(data + b"\x09")
    assert payloads(path) == SENT


def test_samples_beyond_the_last_detached_header_are_played(tmp_path):
    path = record(tmp_path / "a.dat", blocks.vector_source_c(SAMPLES), 8, detached=True)
    headers = tmp_path / "a.dat.hdr"
    data = headers.read_bytes()
    headers.write_bytes(data[: len(data) // data.count(b"strt") + 20])
    assert payloads(path) == SENT


def test_damage_in_mid_file_gives_what_came_before_and_then_fails(tmp_path):
    path = record(tmp_path / "a.dat", blocks.vector_source_c(SAMPLES), 8)
    before, _, after = path.read_bytes().rpartition(b"rx_rate")
    path.write_bytes(before + b"damaged" + after)
    run = subprocess.run([*STATION, path], capture_output=True, text=True)
    assert (run.returncode, json.loads(run.stdout)["payload"]) == (1, SENT[0].hex())
    assert "is damaged" in run.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("contents", "options", "start"),
    [
        (ENCODINGS["cu8"].tobytes(), ["--format", "cu8", "--rate", "100"], 1),
        (PARTS.tobytes(), [], 100),
        (riff(FORMAT, chunk(b"data", INT16, 0x7FFFFFFF)), [], 0.1),
    ],
    ids=["cu8", "cf32", "wav"],
)
def test_standard_input(contents, options, start):
    run = subprocess.run([*STATION, "-", *options], input=contents, capture_output=True, check=True)
    records = [json.loads(line) for line in run.stdout.splitlines()]
    assert [bytes.fromhex(each["payload"]) for each in records] == SENT
    assert records[0]["time"] == pytest.approx(start, rel=0.01)


def test_a_fifo_gives_each_packet_as_it_comes_and_stops_while_silent(tmp_path):
    os.mkfifo(fifo := tmp_path / "samples.ci16")
    with subprocess.Popen([*STATION, fifo], stdout=subprocess.PIPE) as station:
        try:
            with fifo.open("wb", buffering=0) as writer:
                for payload in SENT:
                    data = (
                        INT16[: len(INT16) // 2] if payload == SENT[0] else INT16[len(INT16) // 2 :]
                    )
                    for start in range(0, len(data), 999):
                        writer.write(data[start : start + 999])
                    assert json.loads(station.stdout.readline())["payload"] == payload.hex()
                station.send_signal(signal.SIGINT)
                assert station.wait(60) == 0
        finally:
            station.kill()


def test_memory_is_flat_on_a_pipe_that_never_ends():
    def peak_kilobytes():
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{station.pid}/status").read_text())[1])

    noise = np.random.default_rng(0).normal(0, 100, 1 << 21).astype("<i2").tobytes()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*STATION, "-", "--format", "ci16"], **pipes) as station:
        try:
            peaks = []
            for _ in range(24):
                station.stdin.write(noise + INT16)
                station.stdin.flush()
                heard = [json.loads(station.stdout.readline())["payload"] for _ in SENT]
                assert heard == [each.hex() for each in SENT]
                peaks.append(peak_kilobytes())
        finally:
            station.kill()
    # 80 MB went in between the two.
    assert peaks[-1] - peaks[3] < 10_000


def test_a_fifo_that_nobody_writes_does_not_outlast_the_duration(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    subprocess.run([*STATION, tmp_path / "fifo", "--duration", "0.2"], check=True, timeout=60)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("hello-int16.wav", "1 Msample/s"),
        ("hello-float.wav", "1 Msample/s"),
        ("hello-meta-sink.dat", "1 Msample/s"),
        ("hello-local-time.sigmf-meta", "taken as UTC"),
        ("hello-swapped.ci16", "I and Q are swapped"),
    ],
)
def test_the_sample_files(shared_inputs, name, note):
    command = [*STATION, shared_inputs / name, "--modulation", "qpsk"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert json.loads(run.stdout)["payload"] == "0007000168656c6c6f"
    assert run.stderr.count(note) == 1
