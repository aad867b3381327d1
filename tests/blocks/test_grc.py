# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import fastpolar

ROOT = Path(__file__).parents[2]
BLOCKS = Path(fastpolar.__path__[0], "grc")
RELEASED = json.loads(Path(__file__).with_name("grc_release_1.json").read_text())
RELEASED |= json.loads(Path(__file__).with_name("grc_release_2.json").read_text())
EXAMPLES = sorted((ROOT / "examples").glob("*.grc"))

# Moves the example's slider, and waits for the error rate that its number sink is fed.
DRIVER = """
import importlib, sys, time
from gnuradio import blocks
from PyQt5 import Qt

app = Qt.QApplication([])
graph = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])()
probe = blocks.probe_signal_f()
graph.connect(graph.average, probe)
graph.throttle.set_sample_rate(1e7)
graph.start()
for ebn0, is_reached in [(-1, lambda rate: rate > 0.1), (4, lambda rate: rate < 1e-3)]:
    graph.set_ebn0(ebn0)
    while not is_reached(probe.level()):
        app.processEvents()
        time.sleep(0.01)
    print("reached", ebn0)
graph.stop()
graph.wait()
"""


@pytest.fixture
def place(platform):
    """Puts a block on an empty canvas, as dragging it there and filling in its fields does."""
    graph = platform.make_flow_graph()
    graph.import_data(platform.parse_flow_graph(platform.config.default_flow_graph))

    def add(key, **fields):
        block = graph.new_block(key)
        for name, value in {"id": f"block_{len(graph.blocks)}", **fields}.items():
            block.params[name].set_value(value)
        graph.rewrite()
        graph.validate()
        return block

    return add


def errors(block):
    found = [message for _, message in block.iter_error_messages()]
    return [message for message in found if "is not connected" not in message]


def generated(block, **names):
    """The object that the block's generated code makes."""
    names = {"fastpolar": fastpolar, "samp_rate": 32000, "self": type("Graph", (), {})(), **names}
    if not block.is_variable:
        return eval(block.templates.render("make"), names)
    exec(block.get_var_make(), names)
    return names[block.name]


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    grcc = "import sys; from gnuradio.grc.compiler import main; sys.exit(main())"
    environment = {**os.environ, "GRC_BLOCKS_PATH": str(BLOCKS), "HOME": str(folder)}
    subprocess.run(
        [sys.executable, "-c", grcc, "-o", folder, *EXAMPLES], env=environment, check=True
    )
    return folder


def test_every_example_compiles(compiled):
    assert len(list(compiled.glob("*.py"))) >= len(EXAMPLES) >= 2


@pytest.mark.parametrize("name", ["noisy_link", "fec_api"])
def test_the_error_rate_of_an_example_follows_its_slider(compiled, name):
    result = subprocess.run(
        [sys.executable, "-c", DRIVER, name],
        cwd=compiled,
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen", "HOME": str(compiled)},
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert "reached 4" in result.stdout, result.stderr
    assert "allocate_buffer" not in result.stdout + result.stderr


@pytest.mark.parametrize("key", RELEASED)
def test_saved_flowgraphs_keep_their_ids_parameters_defaults_and_ports(key):
    block = yaml.safe_load((BLOCKS / f"{key}.block.yml").read_text())
    defaults = {each["id"]: each.get("default") for each in block["parameters"]}
    assert block["id"] == key
    assert RELEASED[key]["parameters"].items() <= defaults.items()
    for side in ("inputs", "outputs"):
        ports = [port.get("id", port.get("dtype")) for port in block.get(side, [])]
        assert ports[: len(RELEASED[key][side])] == RELEASED[key][side]


@pytest.mark.parametrize("key", [file.name.split(".")[0] for file in sorted(BLOCKS.glob("*.yml"))])
def test_a_block_works_as_it_is_dropped(place, key):
    block = place(key)
    assert key in RELEASED
    assert errors(block) == []
    assert len(block.documentation[""]) > 100
    assert generated(block) is not None


@pytest.mark.parametrize("packed", ["False", "True"])
@pytest.mark.parametrize("key", ["fastpolar_polar_encoder", "fastpolar_list_crc_decoder"])
def test_the_ports_drawn_have_the_size_of_the_real_ones(place, key, packed):
    block = place(key, code="fastpolar.PolarCode(300, 77)", packed=packed)
    real = generated(block)
    for ports, signature in [
        (block.sinks, real.input_signature()),
        (block.sources, real.output_signature()),
    ]:
        sizes = [signature.sizeof_stream_item(index) for index in range(len(ports))]
        assert [port.item_size for port in ports] == sizes


def test_the_code_block_reaches_every_kind_of_code(place, tmp_path):
    make = fastpolar.PolarCode
    saved = make(200, 50, "crc11")
    saved.save(tmp_path / "it's a.code")
    (tmp_path / "frozen.txt").write_text("0 1 2")
    configurator = {"block_size": 8, "num_info_bits": 5, "positions": [0, 1, 2], "values": [0] * 3}
    for fields, expected in [
        ({}, make(1024, 512)),
        ({"n": "2048 / 2", "k": "100", "crc": "None"}, make(1024, 100, None)),
        (
            {"n": "700", "design_ebn0": "5", "rate_matching": "puncture", "systematic": "False"},
            make(700, 512, design_ebn0=5, rate_matching="puncture", systematic=False),
        ),
        (
            {"construction": "'pw'", "bit_reversed": "True"},
            make(1024, 512, construction="pw", bit_reversed=True),
        ),
        (
            {"source": "frozen", "n": "8", "k": "5", "crc": "None", "frozen": "[0, 1, 2]"}
            | {"frozen_values": "[1, 0, 1]"},
            make(8, 5, None, frozen=[0, 1, 2], frozen_values=[1, 0, 1]),
        ),
        (
            {"source": "nr", "n": "432", "k": "40", "link": "downlink", "rnti": "77"},
            make.nr(432, 40, "downlink", 77),
        ),
        ({"source": "file", "file": str(tmp_path / "it's a.code")}, saved),
        (
            {"source": "file", "file": str(tmp_path / "frozen.txt")}
            | {"file_arguments": "dict(n=8, crc=None, holds='frozen')"},
            make(8, 5, None, frozen=[0, 1, 2]),
        ),
        (
            {"source": "configurator", "configurator": repr(configurator)},
            make(8, 5, None, frozen=[0, 1, 2], systematic=False, bit_reversed=True),
        ),
    ]:
        block = place("fastpolar_code", **fields)
        assert errors(block) == []
        assert block.parent.namespace[block.name] == generated(block) == expected


def test_the_options_block_reaches_the_decoder(place):
    options = place("fastpolar_decoder_options", id="tuning", adaptive="[2]", isa="'generic'")
    decoder = place("fastpolar_list_crc_decoder", list_size="16", options="tuning")
    assert errors(options) == errors(decoder) == []
    real = generated(decoder, tuning=generated(options))
    assert (real.isa(), list(real.frames_by_list_size())) == ("generic", [2, 16])


@pytest.mark.parametrize("key", ["fastpolar_fec_encoder", "fastpolar_fec_decoder"])
@pytest.mark.parametrize(("ndim", "shape"), [("0", ()), ("1", (3,)), ("2", (3, 2))])
def test_a_definition_makes_a_fresh_object_for_each_place(place, key, ndim, shape):
    made = np.array(generated(place(key, ndim=ndim, dim1="3", dim2="2")), object)
    assert made.shape == shape
    assert len(set(map(id, made.flat))) == made.size


@pytest.mark.parametrize(
    ("key", "fields", "explanation"),
    [
        ("fastpolar_code", {"k": "2000"}, "Payload Bits must be from 1 to Sent Bits"),
        ("fastpolar_code", {"k": "1020"}, "1020"),
        ("fastpolar_list_crc_decoder", {"list_size": "3"}, "must be a power of two"),
        ("fastpolar_polar_encoder", {"code": "5"}, "must be the ID of a Polar Code block"),
        ("fastpolar_decoder_options", {"threads": "0"}, "Threads must be from 1 to 256"),
    ],
)
def test_a_mistake_is_explained(place, key, fields, explanation):
    assert explanation in "\n".join(errors(place(key, **fields)))


def test_the_decoder_for_bytes_has_a_byte_port_and_makes_a_block_that_fits_it(place):
    block = place("fastpolar_list_crc_decoder_int8", list_size="1024")
    assert errors(block) == []
    assert block.sinks[0].dtype == "byte"
    made = eval(block.templates.render("make"), {"fastpolar": fastpolar})
    assert made.input_signature().sizeof_stream_item(0) == 1024
