# SPDX-License-Identifier: GPL-3.0-or-later
"""`fastpolar generate`, and what `Decoder` makes of the cache."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from decoder_tools import noisy_frames, same

import fastpolar
from fastpolar import Decoder, PolarCode, _core
from fastpolar.codes.polar_code import native_code
from fastpolar.generator import libraries
from fastpolar.generator.unroll import Request, unrolled_source
from fastpolar.options import native_options

CODE = PolarCode(100, 40)
COMMAND = [sys.executable, "-m", "fastpolar", "generate", "--n", "100", "--k", "40"]

pytestmark = pytest.mark.skipif(
    fastpolar.available_isas() == ["generic"], reason="only vector back ends are unrolled"
)


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    """A cache that two processes filled at once."""
    home = tmp_path_factory.mktemp("a folder; with $(odd) 'names'")
    environment = {**os.environ, "XDG_CACHE_HOME": str(home)}
    runs = [subprocess.Popen([*COMMAND, "--list-size", "4"], env=environment) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    return home


@pytest.fixture
def cache(generated, tmp_path, monkeypatch):
    shutil.copytree(generated, tmp_path / "cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    libraries._warn_once.cache_clear()
    return tmp_path / "cache" / "fastpolar"


def equals_the_engine(decoder, **options):
    soft = noisy_frames(decoder.code, 100, 1.0)[1]
    engine = Decoder(decoder.code, decoder.list_size, unroll=False, **options)
    return same(decoder.decode(soft), engine.decode(soft))


def test_a_code_with_dynamic_frozen_bits_unrolls(cache):
    decoder = Decoder(PolarCode(64, 30, None, construction="pac"), 8, unroll=True)
    assert decoder.unrolled
    assert equals_the_engine(decoder)


def test_decoder_finds_what_was_generated(cache, caplog):
    assert sorted(path.suffix for path in cache.iterdir()) == [".cc"] * 3 + [".so"] * 3
    decoder = Decoder(CODE, 4)
    assert decoder.unrolled
    assert equals_the_engine(decoder)
    assert Decoder(CODE, 4, adaptive=False).unrolled
    assert not Decoder(CODE, 8).unrolled
    assert not Decoder(CODE, 4, precision="float32").unrolled
    assert not Decoder(PolarCode(100, 41), 4).unrolled
    assert not caplog.records


def test_unroll_true_compiles_float32_with_check_bits(cache):
    options = {"adaptive": False, "precision": "float32"}
    decoder = Decoder(PolarCode.nr(64, 14, "uplink"), 2, unroll=True, **options)
    assert decoder.unrolled
    assert equals_the_engine(decoder, **options)


def test_a_code_that_gets_int16_is_unrolled_in_it_and_its_wide_stage_is_not(cache):
    before = len(list(cache.glob("*.so")))
    decoder = Decoder(PolarCode(256, 8), 32, adaptive=[2], unroll=True)
    assert (decoder.precision, decoder.unrolled) == ("int16", True)
    assert len(list(cache.glob("*.so"))) == before + 1
    assert equals_the_engine(decoder, adaptive=[2])
    assert not Decoder(CODE, 64, adaptive=False, unroll=True).unrolled


def test_a_library_of_an_earlier_release_gives_way_to_the_engine(tmp_path):
    def decoder_with(symbol):
        library = tmp_path / f"{symbol}.so"
        command = ["c++", "-shared", "-xc++", "-", "-o", library]
        subprocess.run(command, input=f"long {symbol}[] = {{1, 1}};", text=True, check=True)
        options = native_options(CODE, 4, unroll=False)
        options.unrolled, options.unrolled_libraries = True, [str(library)]
        return _core.Decoder(native_code(CODE), options)

    assert not decoder_with("fastpolar_unrolled_v1").unrolled
    with pytest.raises(RuntimeError, match="holds no decoders"):
        decoder_with("something_else")


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "damaged"),
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: path.chmod(0o666), "another user"),
        (lambda path: path.parent.chmod(0o777), "another user"),
    ],
)
def test_a_bad_entry_falls_back_with_one_message(cache, caplog, spoil, cause):
    spoil(next(cache.glob("*list4*.so")))
    decoders = [Decoder(CODE, 4) for _ in range(2)]
    assert not any(decoder.unrolled for decoder in decoders)
    assert equals_the_engine(decoders[0])
    assert len(caplog.records) == 1
    assert cause in caplog.text


def test_another_decoders_library_is_refused_and_replaced(cache):
    shutil.copy(next(cache.glob("*list0*.so")), next(cache.glob("*list1*.so")))
    assert not Decoder(CODE, 1).unrolled
    assert Decoder(CODE, 1, unroll=True).unrolled


@pytest.mark.parametrize(("compiler", "cause"), [("absent++", "no C++"), ("false", "could not")])
def test_without_a_working_compiler_the_engine_decodes(cache, caplog, monkeypatch, compiler, cause):
    monkeypatch.setenv("CXX", compiler)
    decoder = Decoder(CODE, 8, unroll=True)
    assert not decoder.unrolled
    assert equals_the_engine(decoder)
    assert len(caplog.records) == 1
    assert cause in caplog.text
    run = subprocess.run(COMMAND, capture_output=True, text=True, check=False)
    assert run.returncode == 1
    assert cause in run.stderr
    assert "Traceback" not in run.stderr


def test_a_cache_that_cannot_be_made_falls_back(tmp_path, caplog, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert not Decoder(CODE, 8, unroll=True).unrolled
    assert len(caplog.records) == 1


def test_the_source_lets_a_list_stop_only_where_the_rest_is_one_large_node():
    source = unrolled_source([Request("SSR1SPS1SP1", 256, (8,))], made_by="a test")
    assert re.findall(r"stops_after<\d+>\(\w+\)", source) == [
        "stops_after<128>(bits_0_127)",
        "stops_after<64>(bits_128_191)",
    ]


def test_the_source_is_straight_line_code_and_takes_only_node_letters():
    source = unrolled_source([Request("SS0RP", 16, (8,))], made_by="a test")
    steps = re.findall(r"d\.template (\w+<\d+>)", source)
    assert " ".join(steps) == (
        "f<16> frozen_left<8> g<8> repetition<4> combine<8> g<16> spc<8> combine<16>"
    )
    with pytest.raises(KeyError):
        unrolled_source([Request('S"1', 16, (8,))], made_by="a test")
