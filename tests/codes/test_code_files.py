# SPDX-License-Identifier: GPL-3.0-or-later
import json
import os
from pathlib import Path

import numpy as np
import pytest
from code_strategies import any_codes
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import Crc, Decoder, Encoder, PolarCode
from fastpolar.codes.nr_tables import RELIABILITY_ORDER

SAMPLES = Path(__file__).parent / "samples"
CODE = PolarCode(64, 20, "crc8", construction="nr")
SIZES = {"n": 64, "k": 20, "crc": "crc8"}
ORDER = [i for i in RELIABILITY_ORDER if i < 64]
FROZEN = list(CODE.frozen)
MASK = [int(i in FROZEN) for i in range(64)]
CONTENTS = {
    "frozen": FROZEN,
    "frozen by reliability": ORDER[:36],
    "frozen from 1": [i + 1 for i in FROZEN],
    "information": sorted(ORDER[36:]),
    "information from 1": [i + 1 for i in ORDER[36:]],
    "frozen mask": MASK,
    "information mask": [1 - bit for bit in MASK],
    "worst first": ORDER,
    "best first": ORDER[::-1],
    "best first from 1": [i + 1 for i in ORDER[::-1]],
}


def joined(values, separator=" "):
    return separator.join(map(str, values))


SPELLINGS = {
    "spaces": joined,
    "commas": lambda v: joined(v, ",") + ",\n",
    "semicolons": lambda v: "sep=;\r\n" + joined(v, ";"),
    "tabs": lambda v: joined(v, "\t"),
    "lines": lambda v: joined(v, "\n") + "\n\n",
    "crlf": lambda v: joined(v, "\r\n") + "\r\n\x1a",
    "cr": lambda v: "positions\r" + joined(v, "\r"),
    "json": lambda v: json.dumps(v, indent=1),
    "quoted": lambda v: '"position"\n"' + joined(v, '"\n"') + '"',
    "python": lambda v: f"frozen = {v}",
    "tuple": lambda v: str(tuple(v)),
    "numpy": lambda v: repr(np.array(v, np.int16)),
    "numpy scalars": lambda v: "[" + joined((f"np.int64({i})" for i in v), ", ") + "]",
    "savetxt": lambda v: "# N=64\n" + joined((f"{i:.18e}" for i in v), "\n"),
    "c": lambda v: f"/* 64\n 20 */\nconst int bits[{len(v)}] = {{\n{joined(v, ', ')} // 7\n}};",
    "matlab": lambda v: f"% 64 20\nQ = [{joined(v[:2])} ...\n{joined(v[2:])}];",
    "title": lambda v: f"Polar code (64, 20), 2.5 dB\nN = 64\n(N, K) = (64, 20)\n\n{joined(v)}",
    "label": lambda v: f"bits: {joined(v[:9])}\n{joined(v[9:])}",
    "fenced": lambda v: f"```text\n{joined(v)}\n```",
    "glob": lambda v: f"# from codes/*.txt\n{joined(v)}",
    "bom": lambda v: joined(v).encode("utf-8-sig"),
    "utf-16": lambda v: joined(v, "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda v: joined(v).encode("utf-16-be"),
    "utf-32": lambda v: joined(v).encode("utf-32"),
    "code page": lambda v: f"Bits gelés\n{joined(v)}".encode("cp1252"),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("codes") / "code.txt"


def load(path, contents, **arguments):
    path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
    return PolarCode.load(path, **arguments)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_plain_files_as_people_save_them(path, spelling):
    for name, values in CONTENTS.items():
        assert load(path, SPELLINGS[spelling](values), **SIZES) == CODE, name


@pytest.mark.parametrize(
    "text",
    [joined(MASK, ""), f"mask = {joined(MASK[:32], '')}\n{joined(MASK[32:], '')}",
     str([bool(bit) for bit in MASK]), joined(("TRUE" if bit else "FALSE" for bit in MASK), "\n")],
)  # fmt: skip
def test_other_spellings_of_masks(path, text):
    assert load(path, text, crc="crc8") == CODE


@pytest.mark.parametrize(
    ("name", "needed"),
    [("frozen", "n"), ("frozen", "k"), ("information", None), ("best first", "k")],
)
def test_only_what_the_file_lacks_is_needed(path, name, needed):
    arguments = {key: value for key, value in SIZES.items() if key in (needed, "crc")}
    assert load(path, joined(CONTENTS[name]), **arguments) == CODE


@pytest.mark.parametrize(("n", "k"), [(100, 60), (100, 10), (66, 10)])
def test_plain_files_of_rate_matched_codes(path, n, k):
    code = PolarCode(n, k, construction="nr")
    mask = [int(i in code.frozen) for i in range(code.mother_length)]
    for values in (code.frozen, mask, RELIABILITY_ORDER):
        assert load(path, joined(values), n=n, k=k) == code


def test_a_plain_file_takes_the_options_of_a_code(path):
    options = {"systematic": False, "bit_reversed": True, "frozen_values": [1] * 36}
    assert load(path, joined(MASK), crc=8, **options) == PolarCode(
        **SIZES, frozen=FROZEN, **options
    )


def test_what_is_ambiguous_is_asked_for(path):
    shuffled = np.random.default_rng(0).permutation(64).tolist()
    scattered = [i for i in shuffled if i][:32]
    with pytest.raises(ValueError, match=r"give n \(--n"):
        load(path, joined(FROZEN))
    with pytest.raises(ValueError, match=r"give k \(--k"):
        load(path, joined(ORDER))
    with pytest.raises(ValueError, match=r"--code-holds.*'frozen' or 'information'"):
        load(path, joined(scattered), n=64)
    with pytest.raises(ValueError, match="give counts_from"):
        load(path, joined(scattered), n=64, holds="frozen")
    code = load(path, joined(scattered), n=64, holds="frozen", counts_from=0)
    assert code.frozen == tuple(sorted(scattered))
    with pytest.raises(ValueError, match="'frozen-mask' or 'information-mask'"):
        load(path, joined(i % 2 for i in shuffled))
    assert load(path, joined(i % 2 for i in shuffled), holds="frozen-mask").k == 16
    with pytest.raises(ValueError, match="'worst-first' or 'best-first'"):
        load(path, joined(shuffled), k=20)
    assert load(path, joined(shuffled), k=20, holds="best-first").frozen == tuple(
        sorted(shuffled[36:])
    )


def test_a_table_of_ranks_is_not_taken_for_an_order(path):
    with pytest.raises(ValueError, match="give holds"):
        load(path, joined(np.argsort(ORDER)), **SIZES)


@pytest.mark.parametrize(
    ("contents", "arguments", "message"),
    [
        ("", {}, ": it has no list of numbers"),
        (b"\x93NUMPY\x01\x00v\x00{'descr': '<i8'}", {}, ": it is not a text file"),
        ("# title\n0 1\n2 x4\n", {}, ", line 3: 'x4' is not a whole number"),
        ("O 1 2 3 4 5\n6 8", {}, ", line 1: 'O' is not a whole number"),
        ("0\n1\n2.5\n", {}, ", line 3: '2.5' is not a whole number"),
        ("position\nNaN\n1\n", {}, ", line 2: 'NaN' is not a whole number"),
        ("0\n#REF!\n2\n", {}, ", line 2: '#REF!' is not a whole number"),
        ('// ours\n{"format": "fastpolar-code",}', {}, ", line 2: this is not valid JSON"),
        ('["fastpolar-code"]', {}, ": its JSON must be one object"),
        ("0\n-1\n", {}, ", line 2: -1 is no position"),
        ("[0 1 2 ... 7 8]", {}, ", line 1: '...' stands for numbers that were left out"),
        ("/* a\nb */ 0 2\n4 8\n2", {}, ", line 4: position 2 is given twice"),
        ("0 1 2\n64", {"n": 64}, ", line 2: position 64 is beyond a code of 64 bits"),
        (joined(MASK[:63], "\n"), {}, ", line 63: the mask ends after 63 entries"),
        (joined([*MASK[:63], 2], "\n"), {}, ", line 64: 2 is in a mask"),
        (joined(MASK), {"k": 20}, ": it leaves 28 of 64 positions free, but k = 20 with crc16"),
        (joined(MASK), {"crc": 32}, ": it leaves 28 positions free, too few"),
        (joined(MASK), {"n": 128, "crc": 8}, ": .*128"),
        (joined(MASK), {"holds": "mask"}, ": holds is 'mask'"),
        (joined(MASK), {"list_size": 8}, ": a code file takes no list_size"),
        (f"64\nawgn\n0.5\n{joined(ORDER[:60])}", {}, ", line 1: the length is 64, but 60"),
        ('{"frozen": [0, 1]}', {}, ', line 1: a JSON code file must have "format"'),
        ('{"format":\n"fastpolar-code",\n?}', {}, ", line 3: this is not valid JSON"),
        ('{"a":' + "[" * 10**5, {}, ": its JSON is nested too deeply"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else None,
)
def test_a_bad_file_is_named_with_the_line_and_the_cause(path, contents, arguments, message):
    with pytest.raises(ValueError, match=f"code.txt{message}"):
        load(path, contents, **arguments)


def test_aff3cts_order(shared_data):
    file = shared_data / "aff3ct-N256.pc"
    best_first = list(map(int, file.read_text().split()[3:]))
    assert PolarCode.load(file, k=100).frozen == tuple(sorted(best_first[116:]))
    assert PolarCode.load(file, n=200, k=100).rate_matching == "shorten"


def test_the_size_limit(path):
    text = joined(MASK).ljust(16 << 20)
    assert load(path, text, crc="crc8") == CODE
    with pytest.raises(ValueError, match="larger than 16 MB"):
        load(path, text + " ")
    with pytest.raises(ValueError, match="more than 131072 numbers"):
        load(path, "1 " * 200_000)


@settings(max_examples=40)
@given(any_codes)
def test_every_code_survives_a_file(path, code):
    code.save(path)
    loaded = PolarCode.load(path)
    assert (loaded, loaded.fingerprint, loaded.origin) == (code, code.fingerprint, code.origin)


def test_files_of_version_1_are_still_read():
    plain = PolarCode(
        40, 14, Crc(7, xor_out=5), design_ebn0=3, bit_reversed=True, frozen_values=[1, 0] * 21 + [1]
    )
    assert PolarCode.load(SAMPLES / "shortened-v1.json") == plain
    assert PolarCode.load(SAMPLES / "nr-uplink-v1.json") == PolarCode.nr(48, 12)
    assert PolarCode.load(SAMPLES / "nr-downlink-v1.json") == PolarCode.nr(60, 12, "downlink", 7)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("pac", lambda: PolarCode(48, 20, None, construction="pac")),
        ("subcode", lambda: PolarCode(64, 24, None, construction="subcode")),
        ("nr-blind", lambda: PolarCode.nr(60, 9, "downlink", [7, 0x4601])),
    ],
)
def test_files_of_version_2_are_still_read(name, make):
    assert PolarCode.load(SAMPLES / f"{name}-v2.json") == make()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "line 3: the format's version is 3"),
        ('"version": 1', '"version": "1"', "line 3: the version is text"),
        ('"frozen": [0, 1', '"frozen": [1, 1', "line 9: frozen position 1 is given twice"),
        ('"frozen": [0', '"frozen": ["0"', "line 9: an entry of frozen is '0'"),
        ('"length": 64', '"length": 65', "line 6: the mother length is 65"),
        ('"xor_out": 0', '"xor_out": 1', "line 4: the contents have the fingerprint"),
        ('"crc"', '"CRC"', "line 8: 'CRC' is not a field"),
        ('"length": 64,', "", '"length" is missing'),
    ],
)
def test_a_damaged_file_of_ours(path, old, new, message):
    CODE.save(path)
    with pytest.raises(ValueError, match=message):
        load(path, path.read_text().replace(old, new))


@pytest.mark.parametrize("wrapping", ["Our code, rev. 2\n\n@", "// ours\n@", "```json\n@```\n"])
def test_our_file_under_a_title(path, wrapping):
    CODE.save(path)
    assert load(path, wrapping.replace("@", path.read_text())) == CODE


def test_our_file_in_capitals_is_not_taken_for_a_bare_list(path):
    CODE.save(path)
    with pytest.raises(ValueError, match='must have "format"'):
        load(path, path.read_text().upper().replace("TRUE", "true").replace("NULL", "null"))


def test_our_file_takes_no_arguments(path):
    CODE.save(path)
    with pytest.raises(ValueError, match="whole code; leave out k"):
        PolarCode.load(path, k=21)


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def disk_is_full(_):
        raise OSError(28, "No space left on device")

    CODE.save(tmp_path / "code.json")
    monkeypatch.setattr(os, "fsync", disk_is_full)
    with pytest.raises(OSError, match=r"No space.*code\.json"):
        PolarCode(64, 21).save(tmp_path / "code.json")
    assert PolarCode.load(tmp_path / "code.json") == CODE
    assert os.listdir(tmp_path) == ["code.json"]


def test_saving_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(mode=0o600)
    link.symlink_to(real)
    CODE.save(link)
    assert PolarCode.load(real) == CODE
    assert real.stat().st_mode & 0o777 == 0o600


def assert_works_or_is_refused(path, contents, **arguments):
    try:
        code = load(path, contents, **arguments)
    except ValueError as error:
        assert str(error).startswith(str(path))
    else:
        word = Encoder(code).encode([1] * code.k)
        assert Decoder(code).decode(2.0 * word - 1).bits.shape == (code.k,)


scraps = st.sampled_from([*"01 ,;\n[]{}#=:.-e\"'", "/*", "*/", "64", "awgn", "true", "1e999", "²"])
plain_files = st.sampled_from([joined(values) for values in CONTENTS.values()])
json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 70) | st.integers() | st.floats() | scraps,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(scraps, inner, max_size=2),
    max_leaves=6,
)


@settings(max_examples=300)
@given(
    st.just("") | plain_files,
    st.integers(0, 200),
    st.integers(0, 200),
    st.lists(scraps, max_size=30).map(lambda parts: "".join(parts).encode()) | st.binary(),
    st.fixed_dictionaries(
        {},
        optional={
            "n": st.integers(8, 130),
            "k": st.integers(1, 50),
            "crc": st.sampled_from([None, 8]),
            "counts_from": st.integers(0, 1),
            "holds": st.sampled_from(["frozen", "information", "frozen-mask", "best-first"]),
        },
    ),
)
def test_fuzzed_plain_files(path, text, start, cut, noise, arguments):
    contents = text[:start].encode() + noise + text[start + cut :].encode()
    assert_works_or_is_refused(path, contents, **arguments)


@settings(max_examples=300)
@given(st.sampled_from(sorted(SAMPLES.iterdir())), st.data())
def test_fuzzed_json_files(path, sample, data):
    entries = json.loads(sample.read_text())
    del entries["fingerprint"]
    holder, key = entries, data.draw(st.sampled_from([*entries, "segments", "padding_bits"]))
    while isinstance(inner := entries.get(key) if holder is entries else holder[key], list | dict):
        if not inner or data.draw(st.booleans()):
            break
        keys = list(inner) if isinstance(inner, dict) else range(len(inner))
        holder, key = inner, data.draw(st.sampled_from(keys))
    holder[key] = data.draw(json_values)
    assert_works_or_is_refused(path, json.dumps(entries))
