# SPDX-License-Identifier: GPL-3.0-or-later
"""C++'s `Code::load` beside Python's `PolarCode.load`."""

import codecs
import json
import re
from pathlib import Path

import numpy as np
import pytest
from code_strategies import any_codes, random_bits
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import PolarCode, _core
from fastpolar.codes.polar_code import native_code

pytestmark = pytest.mark.filterwarnings("ignore::fastpolar.CodeWarning")

SAMPLES = sorted(Path(__file__).with_name("samples").glob("*.json"))
SAMPLE = Path(__file__).with_name("samples") / "shortened-v1.json"
TEXT = SAMPLE.read_text()
ABSENT = object()


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("codes") / "it's a çode.json"


def behaviour(code):
    """Its codewords, and what it makes of them in noise, which shows the shortened bits too."""
    words, _ = _core.Encoder(code).encode(random_bits(1, 4, code.k), False)
    soft = np.random.default_rng(2).normal(2.0 * words - 1, 1.0)
    decoded = _core.Decoder(code, _core.DecoderOptions()).decode(soft, False)
    return [array.tobytes() for array in (words, *decoded)]


def assert_loads_as(path, code):
    assert behaviour(_core.Code.load(path)) == behaviour(native_code(code))


def edited(**changes):
    entries = json.loads(TEXT) | changes
    return json.dumps({key: value for key, value in entries.items() if value is not ABSENT})


def crc(**changes):
    return json.loads(TEXT)["crc"] | changes


@given(any_codes)
@settings(max_examples=200)
def test_a_saved_code_loads_as_itself(file, code):
    code.save(file)
    assert_loads_as(file, code)


@pytest.mark.parametrize(
    "make",
    [
        lambda: PolarCode.nr(2001, 1013),
        lambda: PolarCode(1 << 17, 9, "crc32", construction="pw", bit_reversed=True),
        lambda: PolarCode(8, 8, None),
    ],
    ids=["segments and padding", "the longest", "nothing frozen"],
)
def test_the_rarer_codes_load(file, make):
    (code := make()).save(file)
    assert_loads_as(file, code)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_the_first_releases_files_load(path):
    assert_loads_as(path, PolarCode.load(path))


def shuffled():
    entries = json.loads(TEXT)
    return edited(**{key: entries[key][::-1] for key in ("frozen", "frozen_values", "shortened")})


SPELLINGS = {
    "a UTF-8 mark": TEXT.encode("utf-8-sig"),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16, big-endian": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "UTF-16 without a mark": TEXT.encode("utf-16-le"),
    "UTF-16, big-endian, without a mark": TEXT.encode("utf-16-be"),
    "UTF-32": TEXT.encode("utf-32"),
    "a note in a code page": TEXT.replace('"ga"', '"é"').encode("cp1252"),
    "a note with the low byte of a quote": TEXT.replace('"ga"', '"Ģ"').encode("utf-16"),
    "a note full of brackets": edited(about='"' + "[" * 500).encode(),
    "Ctrl-Z": TEXT.encode() + b"\x1a\0\0",
    "a title and a fence": f"Our code:\n```json\n{TEXT}```\n".encode(),
    "floats": edited(version=1.0, length=64.0).encode(),
    "the CRC's top term": edited(crc=crc(poly=83 + 128)).encode(),
    "defaults written out": edited(systematic=1, segments=1, checks=[]).encode(),
    "lists in another order": shuffled().encode(),
    "no fingerprint": edited(fingerprint=ABSENT).encode(),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings_load_as_in_python(file, name):
    file.write_bytes(SPELLINGS[name])
    assert PolarCode.load(file) == PolarCode.load(SAMPLE)
    assert_loads_as(file, PolarCode.load(SAMPLE))


def test_defaults_written_out_keep_the_fingerprint(file):
    (code := PolarCode(16, 4, None)).save(file)
    defaults = {"sent": list(range(16)), "frozen_values": [0] * 12}
    file.write_text(json.dumps(json.loads(file.read_text()) | defaults))
    assert_loads_as(file, code)


REFUSALS = [
    (edited(version=3), "version is 3, and this release reads 1 and 2"),
    (edited(version="1"), "the version is text"),
    (edited(version=ABSENT), "version is null"),
    (edited(colour=1), '"colour" is not a field'),
    *((edited(**{key: ABSENT}), f'"{key}" is missing') for key in ("length", "crc", "frozen")),
    (edited(length="64"), 'length is "64"; it must be a whole number'),
    (edited(length=64.5), "length is 64.5"),
    (edited(length=2**32 + 64), "from 0 to 131072"),
    (edited(length=48), "a power of two"),
    (edited(segments=True), "segments is true"),
    (edited(systematic=2), "it must be true or false"),
    (edited(frozen=7), "it must be a list"),
    (edited(frozen=[-1]), "an entry of frozen is -1"),
    (edited(frozen=[0] * 131073), "the limit is 131072"),
    (edited(frozen_values=[256] * 43), "from 0 to 1"),
    (edited(checks=[[1]]), "a list of pairs"),
    (edited(crc=16), "crc must be null, or have the numbers"),
    (edited(crc=crc(extra=1)), "crc must be null, or have the numbers"),
    (edited(crc=crc(width=33)), "the CRC's width is 33"),
    (edited(crc=crc(poly=82)), "it must be odd"),
    (edited(crc=crc(init=128)), "the CRC's init is 128"),
    (edited(crc=crc(init=126)), "damaged or was edited"),
    (edited(fingerprint=None), "the fingerprint 4c0c11297c76f252"),
    (TEXT[:-30], "not valid JSON: parse error at line 12"),
    ("Title\r\n" + TEXT.replace('"length":', '"length"').replace("\n", "\r\n"), "at line 7"),
    (TEXT + "\0{", "not a text file"),
    (f"[{TEXT}]", "must be one object"),
    (TEXT.replace('"ga"', "[" * 100_000 + "]" * 100_000), "nested too deeply"),
    (TEXT + " " * (16 << 20), "larger than 16 MB"),
    ("", "it is empty"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_what_python_refuses_is_refused_with_the_file_and_the_cause(file, text, cause):
    file.write_bytes(text.encode())
    with pytest.raises(ValueError):
        PolarCode.load(file)
    with pytest.raises(ValueError, match=f"^{re.escape(str(file))}: .*{re.escape(cause)}"):
        _core.Code.load(file)


@pytest.mark.parametrize(
    "contents",
    [b"0 1 2 4\n", b'{"frozen": [0, 1, 2, 4]}', b"\x93NUMPY\1\0", b'{"about": "fastpolar-code"}'],
)
def test_another_tools_file_gets_the_way_to_convert_it(file, contents):
    file.write_bytes(contents)
    with pytest.raises(ValueError, match=r"in Python: fastpolar\.PolarCode\.load\(.*\)\.save\("):
        _core.Code.load(file)


@pytest.mark.parametrize(
    ("path", "cause"),
    [(SAMPLE.parent, "it is a folder"), ("absent.json", "No such file"), ("/dev/zero", "16 MB")],
)
def test_what_is_no_file_is_refused(path, cause):
    with pytest.raises(ValueError, match=f"^{re.escape(str(path))}: .*{cause}"):
        _core.Code.load(path)


scalars = st.none() | st.booleans() | st.integers(-1, 70) | st.sampled_from([0.5, 2.0, 2**70, "1"])


@given(st.sampled_from(SAMPLES), st.data())
@settings(max_examples=400)
def test_both_readers_agree_on_an_edited_file(file, sample, data):
    entries = json.loads(sample.read_text())
    del entries["fingerprint"], entries["about"]
    holder, key = entries, data.draw(st.sampled_from([*list(entries)[2:], "padding_bits"]))
    while isinstance(entries.get(key) if holder is entries else holder[key], list | dict):
        if not holder[key] or data.draw(st.integers(0, 4)) == 4:
            break
        holder = holder[key]
        key = data.draw(st.sampled_from([*holder] if type(holder) is dict else range(len(holder))))
    holder[key] = data.draw(scalars | st.lists(scalars, max_size=2))
    file.write_text(json.dumps(entries))
    try:
        code = PolarCode.load(file)
    except ValueError:
        with pytest.raises(ValueError):
            _core.Code.load(file)
    else:
        file.write_text(json.dumps(entries | {"fingerprint": code.fingerprint}))
        assert_loads_as(file, code)
