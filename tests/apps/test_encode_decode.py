# SPDX-License-Identifier: GPL-3.0-or-later
import io
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import blocks, fastpolar, gr

from fastpolar.cli import main, raw_streams

CODE = fastpolar.PolarCode(128, 43)
CODE_FLAGS = ["--n", "128", "--k", "43"]
DATA = np.random.default_rng(0).bytes(43 * 5)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command on `data`; gives its output, its exit status and its messages."""

    def run_command(command, data, *flags):
        source, target = tmp_path / "in put", tmp_path / "out put"
        source.write_bytes(data)
        arguments = ["fastpolar", command, str(source), str(target), *CODE_FLAGS, *flags]
        monkeypatch.setattr(sys, "argv", arguments)
        with pytest.raises(SystemExit) as stop:
            main()
        return target.read_bytes(), stop.value.code, capsys.readouterr().err

    return run_command


@pytest.mark.parametrize("samples", [each.value for each in raw_streams.Samples])
def test_a_file_comes_back_in_each_format(run, samples):
    words, status, _ = run("encode", DATA, "--format", samples)
    assert status == 0
    assert run("decode", words, "--format", samples) == (
        DATA,
        0,
        "fastpolar: 40 frames, 0 failed the CRC\n",
    )


def test_the_last_frame_is_filled_and_can_be_cut_again(run):
    words, _, message = run("encode", b"hello, world")
    assert "33 zero bits" in message
    assert run("decode", words)[0] == b"hello, world" + bytes(5)
    assert run("decode", words, "--length", "12")[0] == b"hello, world"


def test_a_length_that_is_not_reached_is_an_error(run):
    written, status, _ = run("decode", run("encode", DATA)[0], "--length", "999")
    assert written == DATA
    assert "215 bytes" in status


def test_without_a_crc_no_check_is_claimed(run):
    assert "none was checked" in run("decode", run("encode", DATA)[0], "--crc", "none")[2]


@pytest.mark.parametrize(
    ("crc", "risk", "fate"),
    [
        ("none", "1", "were wholly erased"),
        ("none", "0.01", "failed --max-risk"),
        ("crc16", "0.01", "failed the CRC or --max-risk"),
    ],
)
def test_a_failure_is_named_by_its_check(run, crc, risk, fate):
    llrs = 8 * np.frombuffer(run("encode", DATA, "--crc", crc)[0], np.float32)
    llrs[3 * CODE.n : 4 * CODE.n] = 0
    message = f"fastpolar: 40 frames, 1 {fate} (counting from 0: 3)\n"
    assert run("decode", llrs.tobytes(), "--crc", crc, "--max-risk", risk)[1:] == (1, message)


def test_the_rntis_that_were_found_are_counted(run):
    def dcis(frames, rnti):
        return run("encode", DATA[: 43 * frames // 8], "--nr", "downlink", "--rnti", rnti)[0]

    samples = dcis(8, "7") + bytes(4 * CODE.n) + dcis(16, "0x4601")
    _, status, message = run("decode", samples, "--nr", "downlink", "--rnti", "any")
    assert status == 1
    assert message.endswith("frames: 0x4601 (16), 0x0007 (8)\n")


def test_nothing_in_is_nothing_out(run):
    assert run("encode", b"")[:2] == run("decode", b"")[:2] == (b"", 0)


@pytest.mark.parametrize("payload", ["bits", "packed"])
def test_the_files_are_those_of_the_blocks(run, tmp_path, payload):
    bits = np.random.default_rng(1).integers(0, 2, (9, CODE.k), np.uint8)
    sent = np.packbits(bits, axis=1) if payload == "packed" else bits
    words, _, _ = run("encode", sent.tobytes(), "--payload", payload)
    (tmp_path / "words").write_bytes(words)
    sink = blocks.vector_sink_b(sent.shape[1])
    graph = gr.top_block()
    graph.connect(
        blocks.file_source(gr.sizeof_float * CODE.n, str(tmp_path / "words")),
        fastpolar.list_crc_decoder(CODE, packed=payload == "packed"),
        sink,
    )
    graph.run()
    assert bytes(sink.data()) == run("decode", words, "--payload", payload)[0] == sent.tobytes()


def test_failed_frames_are_written_named_and_set_the_status(run):
    soft = np.frombuffer(run("encode", DATA)[0], np.float32).reshape(-1, CODE.n).copy()
    soft[[32, 39]] = np.nan
    data, status, message = run("decode", soft.tobytes())
    assert (len(data), data[: 43 * 4], status) == (len(DATA), DATA[: 43 * 4], 1)
    assert "2 failed the CRC (counting from 0: 32, 39)" in message


def test_the_opposite_sign_gets_advice_that_works(run):
    inverted = (-np.frombuffer(run("encode", DATA)[0], np.float32)).tobytes()
    assert "--positive" in run("decode", inverted)[2]
    for positive in ("0", "auto"):
        assert run("decode", inverted, "--positive", positive)[0] == DATA


def test_a_cut_recording_keeps_its_whole_frames(run):
    data, status, _ = run("decode", run("encode", DATA)[0][: 8 * 512 + 7])
    assert data == DATA[:43]
    assert "ends 7 bytes into a frame" in status


def test_bytes_where_bits_belong_are_refused(run):
    assert "--payload bytes" in run("encode", DATA, "--payload", "bits")[1]
    assert "--format char" in run("decode", DATA, "--format", "bits")[1]


def test_a_file_is_not_lost_to_a_mistake(tmp_path):
    file = tmp_path / "data"
    file.write_bytes(DATA)
    with pytest.raises(ValueError, match="both"), raw_streams.opened(file, file):
        pass
    with pytest.raises(FileNotFoundError), raw_streams.opened(tmp_path / "absent", file):
        pass
    assert file.read_bytes() == DATA


def test_pieces_of_any_size_make_the_same_frames():
    framer = raw_streams.Framer(10)
    pieces = raw_streams.pieces(io.BufferedReader(io.BytesIO(DATA)), 7)
    assert b"".join(framer.frames(piece).tobytes() for piece in pieces) == DATA[:210]
    assert framer.rest.tobytes() == DATA[210:]


def test_a_frame_passes_through_pipes_that_stay_open():
    command = [sys.executable, "-m", "fastpolar"]
    pipe = subprocess.PIPE
    with (
        subprocess.Popen([*command, "encode"], stdin=pipe, stdout=pipe) as encode,
        subprocess.Popen([*command, "decode"], stdin=encode.stdout, stdout=pipe) as decode,
    ):
        encode.stdin.write(DATA[:64])
        encode.stdin.flush()
        back = decode.stdout.read(64)
        encode.stdin.close()
    assert (back, encode.returncode, decode.returncode) == (DATA[:64], 0, 0)
