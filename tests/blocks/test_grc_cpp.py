# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs whose Output Language is C++, through GNU Radio's own generator."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fastpolar
from gnuradio.fastpolar import cpp_output
from gnuradio.grc.core.errors import TemplateError

FRAMES = 20
CONFIGURATOR = {"block_size": 8, "num_info_bits": 5, "positions": [0, 1, 2], "values": [0] * 3}
CODE_FILE = 'a "quoted" \\ name.json'

# Every source of the Polar Code block. The IDs are names of fields in the C++ on purpose.
CODES = {
    "shortened": {"n": "600 / 2", "k": "77", "crc": "'crc32'"},
    "frozen": {"source": "frozen", "n": "8", "k": "5", "crc": "None", "frozen": "[0, 1, 2]"}
    | {"frozen_values": "[1, 0, 1]"},
    "checks": {"source": "nr", "n": "48", "k": "12"},
    "pac": {"n": "64", "k": "20", "construction": "'pac'", "convolution": "0o133"},
    "blind": {"source": "nr", "link": "downlink", "n": "108", "k": "8", "rnti": "[5, 9]"},
    "segments": {"source": "nr", "n": "2001", "k": "1013"},
    "sent": {"source": "file", "file": CODE_FILE},
    "crc": {"source": "configurator", "configurator": repr(CONFIGURATOR)},
}


class Canvas:
    """The contents of a .grc file."""

    def __init__(self):
        self.blocks, self.connections = [], []

    def add(self, key, name=None, **fields):
        name = name or f"block_{len(self.blocks)}"
        block = {"name": name, "id": key, "parameters": fields, "states": {"state": "enabled"}}
        self.blocks.append(block)
        return name

    def connect(self, source, sink, out="0", into="0"):
        self.connections.append([source, out, sink, into])

    def read(self, file, kind, vlen="1"):
        fields = {"file": f'"../{file}"', "type": kind, "vlen": vlen, "repeat": "False"}
        return self.add("blocks_file_source", **fields)

    def record(self, source, file, kind, vlen="1", out="0"):
        sink = self.add("blocks_file_sink", file=f'"{file}.out"', type=kind, vlen=vlen)
        self.connect(source, sink, out)

    def generate(self, platform, language):
        """Writes into the folder `language`, below the current one."""
        options = {"id": "radio", "generate_options": "no_gui", "run_options": "run"}
        graph = platform.make_flow_graph()
        graph.import_data(
            {
                "options": {"parameters": options | {"output_language": language}, "states": {}},
                "blocks": self.blocks,
                "connections": self.connections,
                "metadata": {"file_format": 1},
            }
        )
        graph.rewrite()
        graph.validate()
        assert graph.get_error_messages() == []
        Path(language).mkdir()
        platform.Generator(graph, language).write()


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def add_stream_blocks(canvas, code, packed="False", **decoder_fields):
    """Decodes noise, on which every option shows, and encodes what comes of it."""
    decoder = canvas.add("fastpolar_list_crc_decoder", code=code, packed=packed, **decoder_fields)
    encoder = canvas.add("fastpolar_polar_encoder", code=code, packed=packed)
    n = f"{code}.n" if code in CODES else "64"
    head = canvas.add("blocks_head", type="float", vlen=n, num_items=str(FRAMES))
    canvas.connect(canvas.read("noise", "float", n), head)
    canvas.connect(head, decoder)
    canvas.connect(decoder, encoder)
    canvas.record(encoder, encoder, "byte", n)


def add_packet_blocks(canvas):
    """Receives a packet, encodes it, and sends its codeword as another."""
    modem = {"code": "shortened", "modulation": "QPSK", "sps": "sps"}
    receiver = canvas.add("fastpolar_packet_rx", max_offset="samp_rate / 2**3", **modem)
    encoder = canvas.add("fastpolar_pdu_encoder", code="checks", packed="True")
    transmitter = canvas.add("fastpolar_packet_tx", pad_to="2**13", **modem)
    head = canvas.add("blocks_head", type="complex", num_items="8192")
    canvas.connect(canvas.read("burst", "complex"), receiver)
    canvas.connect(receiver, encoder, "out", "in")
    canvas.connect(encoder, transmitter, "out", "in")
    canvas.connect(transmitter, head)
    canvas.record(head, "burst", "complex")
    # No block of GNU Radio's can give it soft values in C++, so it only refuses these bytes.
    decoder = canvas.add("fastpolar_pdu_decoder", code="checks", options="tuning")
    canvas.connect(receiver, decoder, "out", "in")
    canvas.connect(decoder, canvas.add("blocks_message_debug"), "out", "store")


def add_gmsk_blocks(canvas):
    """Receives a node's packet, and sends it on at another bit rate."""
    receiver = canvas.add("fastpolar_gmsk_packet_rx", options="tuning")
    transmitter = canvas.add("fastpolar_gmsk_packet_tx", bit_rate="samp_rate / 2.5", pad_to="4096")
    head = canvas.add("blocks_head", type="complex", num_items="4096")
    canvas.connect(canvas.read("gmsk", "complex"), receiver)
    canvas.connect(receiver, transmitter, "out", "in")
    canvas.connect(transmitter, head)
    canvas.record(head, "gmsk", "complex")


def write_inputs(folder):
    fastpolar.PolarCode.nr(60, 12, "downlink", 7).save(folder / CODE_FILE)
    np.random.default_rng(0).normal(size=FRAMES * 2001).astype(np.float32).tofile(folder / "noise")
    burst = fastpolar.packet_tx(fastpolar.PolarCode(300, 77, "crc32"), "qpsk", 3).burst(b"hi")
    far_off = burst * np.exp(2j * np.pi * 0.1 * np.arange(len(burst)))
    # The silence lets the messages arrive well before the flowgraph ends.
    np.pad(far_off, (20_000, 500_000)).astype(np.complex64).tofile(folder / "burst")
    np.pad(fastpolar.gmsk_packet_tx(15625, 32000).burst(b"hi"), (0, 2_000_000)).tofile(
        folder / "gmsk"
    )


def outputs(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.out")}


@pytest.mark.usefixtures("prefix")
def test_a_cpp_flowgraph_builds_and_gives_the_bits_of_the_python_one(platform, tmp_path):
    write_inputs(tmp_path)
    canvas = Canvas()
    canvas.add("variable", "samp_rate", value="32000")
    canvas.add("variable", "sps", value="3")
    canvas.add("parameter", "paths", type="intx", value="2")
    tuning = {"adaptive": "False", "positive": "0", "nodes": "'spc4+'", "precision": "'float32'"}
    canvas.add("fastpolar_decoder_options", "tuning", threads="paths", isa="'generic'", **tuning)
    for name, fields in CODES.items():
        canvas.add("fastpolar_code", name, **fields)
        add_stream_blocks(canvas, name)
    add_stream_blocks(canvas, "shortened", "True", list_size="paths", options="tuning")
    add_stream_blocks(canvas, "fastpolar.PolarCode(64, 9, 2)", options="dict(adaptive=[1, 2])")
    add_packet_blocks(canvas)
    add_gmsk_blocks(canvas)
    for language in ("python", "cpp"):
        canvas.generate(platform, language)
    # Only the Python reads it when it runs.
    Path(CODE_FILE).rename(Path("python", CODE_FILE))

    # With no CMAKE_PREFIX_PATH, as GRC's Execute button does it. Optimising would only take time.
    build = tmp_path / "cpp/radio/build"
    subprocess.run(["cmake", "..", "-DCMAKE_CXX_FLAGS_RELEASE=-O0"], cwd=build, check=True)
    subprocess.run(["cmake", "--build", build], check=True)
    for language, program in [("python", [sys.executable, "radio.py"]), ("cpp", [build / "radio"])]:
        subprocess.run([*program, "--paths", "32"], cwd=tmp_path / language, check=True, timeout=60)

    expected = outputs(tmp_path / "python")
    assert len(expected) == len(CODES) + 4
    assert all(any(output) for output in expected.values())
    assert outputs(tmp_path / "cpp") == expected


def decoder_alone(**fields):
    canvas = Canvas()
    decoder = canvas.add("fastpolar_list_crc_decoder", **fields)
    canvas.connect(canvas.read("noise", "float", "1024"), decoder)
    canvas.record(decoder, "bits", "byte", "512")
    return canvas


def test_a_users_text_stays_text(platform):
    decoder_alone(options=repr({"isa": '");\n\\é1'})).generate(platform, "cpp")
    source = Path("cpp/radio/radio.cpp").read_text()
    assert r'options.isa = "\042)\073\012\134\303\2511";' in source


def test_the_installations_path_stays_text_in_cmake(monkeypatch):
    path = '/a "b" ${c};d\\e)'
    monkeypatch.setattr(cpp_output, "installation_prefix", lambda: Path(path))
    show = 'function(find_package)\nmessage("${ARGV6}")\nendfunction()\n'
    Path("show.cmake").write_text(f"{show}find_package({cpp_output.package()})")
    shown = subprocess.run(["cmake", "-P", "show.cmake"], capture_output=True, text=True).stderr
    assert shown == path.replace(";", r"\;") + "\n"


def test_a_variable_that_grc_cannot_type_is_explained(platform):
    canvas = decoder_alone(code="code")
    canvas.add("fastpolar_code", "code")
    canvas.add("variable", "rate", value="code.rate")
    with pytest.raises(TemplateError, match="cannot use code in the Variable rate"):
        canvas.generate(platform, "cpp")
