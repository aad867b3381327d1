# SPDX-License-Identifier: GPL-3.0-or-later
"""Code files as other tools and languages write them."""

import gzip
import io
import json
import struct
import tracemalloc
import warnings
import zipfile

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import CodeWarning, PolarCode
from fastpolar.cli.option_groups import CodeOptions
from fastpolar.codes.nr_tables import RELIABILITY_ORDER
from fastpolar.codes.rate_matching import bit_reversal

SIZES = {"n": 64, "k": 20, "crc": "crc8"}
CODE = PolarCode(**SIZES, construction="nr")
ORDER = [i for i in RELIABILITY_ORDER if i < 64]
RANKS = np.argsort(ORDER).tolist()
FROZEN = list(CODE.frozen)
INFORMATION = sorted(ORDER[36:])
MASK = [int(i in FROZEN) for i in range(64)]
ERROR_RATES = [0.5 * 0.8**rank for rank in RANKS]
REVERSAL = bit_reversal(64)

pytestmark = pytest.mark.filterwarnings("error::fastpolar.CodeWarning")


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("codes") / "code.txt"

    def write_and_load(contents, **arguments):
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return PolarCode.load(path, **arguments)

    return write_and_load


def joined(values, separator=", "):
    return separator.join(map(str, values))


def wrapped(values, first, separator=", ", end=",\n"):
    """With `first` numbers on the first line, and eight on each after it."""
    rows = [values[:first], *(values[i : i + 8] for i in range(first, len(values), 8))]
    return end.join(joined(row, separator) for row in rows if row)


def table(*columns, separator=","):
    return "".join(joined(row, separator) + "\n" for row in zip(*columns, strict=True))


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


SOURCES = [
    "std::vector<unsigned> frozen{@};",
    "#include <array>\nnamespace codes {\nconstexpr int N = 64;\n"
    "constexpr std::array<int, 36> frozen{{@}};\n} // namespace codes",
    "static const uint16_t frozen[36] =\n{\n@\n};\nconst int count = 36;",
    "int frozen[36]{@};",
    "int[] frozen = new int[36]{@};",
    "pub const FROZEN: [u16; 36] = [@];",
    "let frozen: Vec<usize> = vec![@];",
    "var frozen = [36]int{@}",
    "export const frozen = new Uint16Array([@]);",
    "import numpy as np\nN, K = 64, 20\nfrozen = np.array([@], dtype=np.int32)",
    "frozen = torch.tensor([@], torch.int64)",
    "frozen <- c(@)",
    "frozen = Int[@]",
    "-- 64 bits\nconstant FROZEN : integer_vector(0 to 35) := (@);",
    "localparam int FROZEN [0:35] = '{@};",
    "integer, parameter :: frozen(36) = (/ @ /)",
    "frozen = @",
    "frozen: @",
    "frozen @",
    "Table 5\n@",
    "64 bit polar code\n@",
]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("first", [1, 2, 3, 4, 8, 64])
def test_no_number_of_an_array_literal_is_lost(load, source, first):
    for sizes in (SIZES, {"n": 64, "crc": 8}):
        for values in (FROZEN, MASK):
            assert load(source.replace("@", wrapped(values, first)), **sizes) == CODE
    assert load(source.replace("@", wrapped(ORDER, first)), **SIZES) == CODE


@pytest.mark.parametrize(
    "spelling", ["{}u", "{}UL", "{}L", "{}u16", "{}usize", "0x{:02X}", "6'd{}"]
)
def test_typed_numbers(load, spelling):
    assert load(f"f = [{joined(map(spelling.format, FROZEN))}]", **SIZES) == CODE


def test_yaml_and_octave(load):
    assert load("frozen:\n" + joined((f"  - {i}" for i in FROZEN), "\n"), **SIZES) == CODE
    octave = "# Created by Octave\n# name: N\n# type: scalar\n64\n\n\n# name: F\n# type: matrix\n"
    assert load(f"{octave}# rows: 1\n# columns: 36\n {joined(FROZEN, ' ')}\n\n\n", **SIZES) == CODE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Q = [0:14, {joined(FROZEN[15:])}]", "line 1: .*'0:14' is a range"),
        (f"frozen: 0-14, 16,\n{joined(FROZEN[16:])}", "line 1: '0-14' is a range"),
        (f"f = [0, 1, 2] + [{joined(FROZEN[3:])}]", "line 1: 0 is outside the list's brackets"),
        (f"f = [{joined(FROZEN)}] - 1", "line 1: 1 is outside the list's brackets"),
        (f"f = [{joined(FROZEN[:-1])}]\nf.append(48)", "line 2: this changes the list above"),
        (f"f = {{{joined(FROZEN[:-1])},", "line 1: a bracket is never closed"),
        (f"f = {{0, 1, two, {joined(FROZEN[3:])}}}", "line 1: 'two' is not a whole number"),
        (f"bits 0 1 xx {joined(FROZEN[3:])}", "line 1: 'xx' is not a whole number"),
        (f"bits 0 1 two\n{joined(FROZEN[3:])}", "line 1 was taken for a title"),
        (f"bits: {INFORMATION[0]}\n{joined(INFORMATION[1:])}", "line 1: .* a title or to the list"),
        (f"0 1 2 /* 3\n{joined(FROZEN[4:])}", r"line 1: /\* is never closed"),
    ],
    ids=range(11),
)
def test_numbers_that_cannot_be_placed_are_named(load, text, message):
    with pytest.raises(ValueError, match=message):
        load(text, n=64, crc=8)


TABLES = {
    "rank and position": (range(64), ORDER),
    "position and rank": (range(64), RANKS),
    "position first": (ORDER, range(64)),
    "from 1, best first": (range(1, 65), [i + 1 for i in ORDER[::-1]]),
    "position and error rate": (range(64), ERROR_RATES),
    "sorted by error rate": (ORDER, sorted(ERROR_RATES, reverse=True)),
    "rank, position and value": (range(64), ORDER, sorted(ERROR_RATES, reverse=True)),
    "position, value and rank": (range(64), ERROR_RATES, RANKS),
    "position and mask": (range(64), MASK),
    "numbered rows": (range(36), FROZEN),
}


@pytest.mark.parametrize("columns", TABLES.values(), ids=TABLES)
@pytest.mark.parametrize("separator", [",", ";", "\t", " | "])
def test_tables(load, columns, separator):
    body = table(*columns, separator=separator)
    heading = joined(["W", "Q", "Z"][: len(columns)], separator) + "\n"
    spaced = "\n" + body.replace("\n", "\r\n\r\n")
    for text in (body, heading + body, f"Table 5.3.1.2-1\n{heading.lower()}{spaced}"):
        assert load(text, **SIZES) == CODE
        assert load(text.encode("utf-16"), k=20, crc=8, n=64) == CODE
    if separator != ",":
        assert load(body.replace(".", ","), **SIZES) == CODE


def test_tables_in_other_shapes(load):
    pairs = list(enumerate(ORDER))
    side_by_side = [
        column for i in range(0, 64, 16) for column in zip(*pairs[i : i + 16], strict=True)
    ]
    for text in (
        table(*side_by_side, separator=" "),
        str(pairs),
        str(dict(pairs)),
        f"{joined(range(64))}\n{joined(ORDER)}",
        ",0\n" + table(range(64), ORDER),
        "| W | Q |\n|---|:-:|\n" + table(range(64), ORDER, separator=" | "),
    ):
        assert load(text, **SIZES) == CODE


def test_the_whole_5g_table_serves_a_shorter_code(load):
    assert load(table(range(1024), RELIABILITY_ORDER, separator=";"), **SIZES) == CODE


@pytest.mark.parametrize(
    "values",
    [
        ERROR_RATES,
        1 - np.array(ERROR_RATES),
        np.log(ERROR_RATES),
        [f"{x:.3E}" for x in ERROR_RATES],
    ],
    ids=["error rates", "capacities", "logarithms", "exponents"],
)
def test_reliability_values(load, values):
    assert load(joined(values), **SIZES) == CODE
    assert load(joined(values, "\n").replace(".", ","), **SIZES) == CODE


def test_ranks_alone_are_asked_about(load):
    with pytest.raises(ValueError, match=r"rank of each position.*'reliability'"):
        load(joined(RANKS), **SIZES)
    assert load(joined(RANKS), holds="reliability", **SIZES) == CODE


def words(mask, width, lowest_first):
    rows = np.reshape(mask, (-1, width))[:, :: -1 if lowest_first else 1]
    return [int(joined(row, ""), 2) for row in rows]


@pytest.mark.parametrize("mask", [MASK, [1 - bit for bit in MASK]], ids=["frozen", "information"])
@pytest.mark.parametrize("width", [8, 16, 32, 64])
@pytest.mark.parametrize("lowest_first", [False, True])
def test_hexadecimal_masks(load, mask, width, lowest_first):
    packed, digits = words(mask, width, lowest_first), width // 4
    for text in (
        f"const uint{width}_t mask[] = {{{joined(map(hex, packed))}}};",
        joined((f"{word:0{digits}X}" for word in packed), " "),
        "Mask\n" + joined((f"{word:0{digits}x}" for word in packed), "\n"),
        "mask = " + joined(f"{width}'h{word:x}" for word in packed),
        joined(f"0b{word:0{width}b}" for word in packed),
    ):
        assert load(text, **SIZES) == CODE, text


def test_a_number_that_fits_the_dual_code_too_is_asked_about(load):
    number = hex(words(MASK, 64, lowest_first=True)[0])
    with pytest.raises(ValueError, match="fit two codes; give holds"):
        load(number, crc=8)
    assert load(number, crc=8, holds="frozen-mask") == CODE
    assert load(f"FROZEN_BITS = {number}", crc=8) == CODE
    assert load(np.packbits(MASK).tobytes().hex(), crc=8) == CODE


@pytest.mark.parametrize("levels", [(-1, 1), (0, 255), (0, -1)])
def test_masks_of_other_levels(load, levels):
    assert load(joined(levels[bit] for bit in MASK), crc=8) == CODE


@pytest.mark.parametrize(
    "array",
    [FROZEN, np.array(MASK, bool), np.array([ORDER], ">u2"), ERROR_RATES, list(enumerate(ORDER))],
    ids=["positions", "mask", "order", "values", "table"],
)
def test_binary_arrays(load, array):
    for contents in (
        saved(np.save, array),
        saved(np.savez_compressed, code=array, n=64, about="ours"),
        saved(scipy.io.savemat, {"Q": array, "N": 64}, do_compression=True),
        saved(scipy.io.savemat, {"code": {"Q": array, "N": 64}}, oned_as="column"),
    ):
        assert load(contents, **SIZES) == CODE


def test_one_of_several_lists_is_chosen_by_name(load):
    other = sorted(ORDER[:40])
    for contents in (
        saved(np.savez, Low=other, high=FROZEN),
        saved(scipy.io.savemat, {"Low": other, "high": FROZEN}),
        f"int Low[] = {{{joined(other)}}};\nint high[36] = {{{joined(FROZEN)}}};",
        "i,Low,high\n" + table(range(64), [int(i in other) for i in range(64)], MASK),
    ):
        with pytest.raises(ValueError, match=r"--code-variable.*'Low' or 'high'"):
            load(contents, n=64, crc=8)
        assert load(contents, n=64, crc=8, variable="HIGH") == CODE
        with pytest.raises(ValueError, match="no list named 'mid'"):
            load(contents, variable="mid")
    assert load(f"frozen = {FROZEN}\ninfo = {INFORMATION}", **SIZES) == CODE


def test_binary_files_that_hold_no_code(load):
    workbook = io.BytesIO()
    with zipfile.ZipFile(workbook, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    for contents, message in [
        (saved(np.save, np.array([{}], object)), "cannot be read as NumPy's .npy"),
        (saved(np.save, FROZEN)[:-8], "cannot be read as NumPy's .npy"),
        (saved(np.save, [0, 1, np.nan, 3]), "row 1: 'nan' is not a number"),
        (saved(np.save, np.ones(8, complex)), "no array of real numbers"),
        (saved(np.savez_compressed, np.zeros(20 << 20, np.uint8)), "unpacks to more than 16 MB"),
        (saved(scipy.io.savemat, {"Q": FROZEN}, do_compression=True)[:150], "it is cut short"),
        (gzip.compress(joined(FROZEN).encode()), r"compressed \(gzip\); unpack it"),
        (workbook.getvalue(), "save a spreadsheet as CSV"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "'-v7'"),
    ]:
        with pytest.raises(ValueError, match=message):
            load(contents)


def test_a_small_file_is_not_unpacked_beyond_the_limit(load):
    zeros = np.zeros(64 << 20, np.uint8)
    mat = saved(scipy.io.savemat, {"Q": zeros}, do_compression=True)
    # This member's header claims all of it, and the archive's directory understates its size.
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Q.npy", b"\x93NUMPY\2\0" + struct.pack("<I", len(zeros)) + bytes(zeros))
        archive.infolist()[0].file_size = 10_000
    for contents, message in [(mat, "unpacks to more than 16 MB"), (file.getvalue(), "npz")]:
        tracemalloc.start()
        try:
            with pytest.raises(ValueError, match=message):
                load(contents)
            assert tracemalloc.get_traced_memory()[1] < len(zeros)
        finally:
            tracemalloc.stop()


def test_a_workspace_may_have_many_samples_beside_its_code(load):
    workspace = {"samples": np.zeros(1_100_000, complex), "frozen": FROZEN}
    assert load(saved(scipy.io.savemat, workspace, do_compression=True), **SIZES) == CODE


@pytest.mark.parametrize(
    "string", [joined(MASK, ""), joined(MASK, " "), joined(FROZEN), f"{int(joined(MASK, ''), 2):X}"]
)
def test_a_list_in_a_string(load, string):
    record = {"length": 64, "mask": string, "fer": {"1.0": 0.3, "2.0": 0.1}}
    assert load(json.dumps([record, record], indent=1), variable="mask", **SIZES) == CODE
    assert load(json.dumps({"length": 64, "mask": string, "list": 8}), **SIZES) == CODE
    with pytest.raises(ValueError, match=r"--code-variable.*: 'mask' or 'fer'$"):
        load(json.dumps([record, record]), **SIZES)


def test_no_list_is_passed_over_for_another_of_its_name(load):
    records = json.dumps([{"frozen": sorted(ORDER[:40])}, {"frozen": FROZEN}])
    assert load(records, variable="frozen", **SIZES) == CODE
    with pytest.raises(ValueError, match="2 different lists named 'frozen'"):
        load(records, variable="frozen", n=64, crc=8)


def test_a_rate_profile_and_a_convolution_give_a_pac_code(load, tmp_path):
    mask = [int(position.bit_count() >= 4) for position in range(128)]
    arikans = PolarCode(128, 64, None, construction="pac", convolution=0o133)
    assert load(joined(mask), crc=None, convolution=0o133) == arikans
    (path := tmp_path / "profile.txt").write_text(joined(mask, " "))
    flags = CodeOptions(code_file=path, crc="none", holds="information-mask", convolution="133")
    assert flags.code() == arikans
    with pytest.raises(ValueError, match="leave out systematic"):
        load(joined(mask), crc=None, convolution=0o133, systematic=True)


REVERSED = {
    "mask": np.array(MASK)[REVERSAL],
    "frozen": sorted(REVERSAL[FROZEN]),
    "information from 1": REVERSAL[INFORMATION] + 1,
    "order": REVERSAL[ORDER],
    "values": np.array(ERROR_RATES)[REVERSAL],
}


@pytest.mark.parametrize("values", REVERSED.values(), ids=REVERSED)
def test_bit_reversed_positions_are_recognised(load, values):
    with pytest.warns(CodeWarning, match="bit-reversed.*--code-index-order"):
        assert load(joined(values), **SIZES) == CODE
    assert load(joined(values), index_order="bit-reversed", **SIZES) == CODE
    with pytest.warns(CodeWarning, match="far worse"):
        assert load(joined(values), index_order="natural", **SIZES) != CODE


def test_a_poor_set_is_named_in_our_own_format_too(load):
    entries = {"format": "fastpolar-code", "version": 1, "length": 64, "payload_bits": 32}
    with pytest.warns(CodeWarning, match=r"code\.txt: the frozen set .* is far worse"):
        load(json.dumps({**entries, "crc": None, "frozen": list(range(32))}))


@settings(max_examples=150)
@given(
    st.sampled_from([16, 32, 64, 256, 1024, 4096]) | st.integers(20, 1000),
    st.floats(0.1, 0.9),
    st.sampled_from(["ga", "bhattacharyya", "pw"]),
    st.booleans(),
    st.booleans(),
)
def test_either_index_order_gives_the_code(load, n, rate, construction, is_reversed, is_mask):
    code = PolarCode(n, int(n * rate), None, construction=construction)
    length = code.mother_length
    frozen = (bit_reversal(length) if is_reversed else np.arange(length))[list(code.frozen)]
    values = np.isin(np.arange(length), frozen) if is_mask else sorted(frozen)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CodeWarning)
        holds = "frozen-mask" if is_mask else "frozen"
        assert load(joined(values), n=n, k=code.k, crc=None, holds=holds).frozen == code.frozen


def test_the_sample_files(shared_inputs):
    code = PolarCode.load(shared_inputs / "frozen.txt", n=64, crc=None)
    assert (code.n, code.k) == (64, 32)
    assert PolarCode.load(shared_inputs / "frozen-in-braces.h.txt", n=64, crc=None) == code
    assert PolarCode.load(shared_inputs / "frozen.npy", n=64, crc=None) == code
    assert PolarCode.load(shared_inputs / "rank-and-position.csv", k=32, crc=None) == code
    with pytest.warns(CodeWarning, match="bit-reversed"):
        assert PolarCode.load(shared_inputs / "mask-bit-reversed.txt", crc=None) == code
