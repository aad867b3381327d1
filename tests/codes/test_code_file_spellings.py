# SPDX-License-Identifier: GPL-3.0-or-later
"""What consoles, hardware languages and titles put around the numbers of a code file."""

import io
import json
import warnings

import numpy as np
import pytest

from fastpolar import CodeWarning, PolarCode
from fastpolar.codes.nr_tables import RELIABILITY_ORDER

SIZES = {"n": 64, "k": 20, "crc": "crc8"}
CODE = PolarCode(**SIZES, construction="nr")
ORDER = [i for i in RELIABILITY_ORDER if i < 64]
RANKS = np.argsort(ORDER)
FROZEN = list(CODE.frozen)
INFORMATION = sorted(ORDER[36:])
MASK = [int(i in FROZEN) for i in range(64)]
BITS = "".join(map(str, MASK))
HEX = f"0x{int(BITS, 2):X}"

pytestmark = pytest.mark.filterwarnings("error::fastpolar.CodeWarning")


@pytest.fixture
def load(tmp_path):
    def write_and_load(contents, **arguments):
        path = tmp_path / "code.txt"
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return PolarCode.load(path, **({"n": 64, "crc": 8} | arguments))

    return write_and_load


def joined(values, separator=", ", spelling="{}"):
    return separator.join(map(spelling.format, values))


def rows(values, heading):
    """Twelve to a row, each after a heading that counts from 1."""
    return "\n".join(
        heading.format(i + 1, i + 12) + joined(values[i : i + 12], " ")
        for i in range(0, len(values), 12)
    )


def entries(values, spelling="rom[{}] = {};\n", first=0):
    return "".join(spelling.format(*entry) for entry in enumerate(values, first))


LIST, HEAD, TAIL = joined(FROZEN), joined(FROZEN[:20]), joined(FROZEN[20:])
COLUMN = joined(INFORMATION, "\n")

READ = {
    "macro": f"#define N 64 // 64, 20\n#define FROZEN {{{LIST}}}",
    "macro of several lines": f"#define FROZEN \\\n{HEAD}, \\\n{TAIL}",
    "macro of a mask": f"#define FROZEN_MASK {HEX}ULL",
    "matlab's console": "F =\n\n" + rows(FROZEN, "  Columns {} through {}\n\n"),
    "matlab's continuation": f"F = [{HEAD},...\n ... % the rest\n{TAIL}];",
    "matlab's plus one": f"F = [{LIST}] + 1;",
    "r's console": rows(FROZEN, " [{}] "),
    "r's truths": rows(["TRUE" if bit else "FALSE" for bit in MASK], "[{}]  "),
    "pandas": entries(FROZEN, "{}   {}\n") + "dtype: int64",
    "comment against a number": f"{LIST}% 36 entries",
    "comment of dashes": f"{HEAD} -- 20 so far\n{TAIL}",
    "dashes in a label": f"Frozen -- N=64: {HEAD}\n{TAIL}",
    "exclamation in a label": f"Frozen! bits: {HEAD}\n{TAIL}",
    "full width": "".join(chr(ord(each) + 0xFEE0) for each in joined(FROZEN, ",")),
    "minus sign": joined(2 * bit - 1 for bit in MASK).replace("-", "\N{MINUS SIGN}"),
    "padded mask in pairs": "\n".join(f"0{a},0{b}" for a, b in np.reshape(MASK, (-1, 2))),
    "hexadecimal positions": joined(FROZEN, "\n", "{:02X}"),
    "three hexadecimal digits": joined(FROZEN, " ", "{:03x}"),
    "binary positions": joined(FROZEN, "\n", "{:06b}"),
    "binary bytes under a title": "Table 5\n" + joined(FROZEN, "\n", "{:08b}"),
    "vhdl": f'constant FROZEN : bit_vector(63 downto 0) := "{BITS[::-1]}";\nend package;',
    "constant": f"int n = 64;\nuint64_t frozen = {HEX};\nint poly = 0x1021;",
    "list beside a polynomial": f"crc = Crc(0x1021)\npoly = 0x1021;\nf = [{LIST}]",
    "verilog's entries": f"initial begin {entries(FROZEN)}end".replace("= ", "= 6'd"),
    "matlab's entries": entries(MASK, "F({}) = {};\n\n", first=1),
    "entries on a line": entries(INFORMATION, "assign rom[{}] = {}; "),
    "foreign json": json.dumps({"N": 64, "K": 28, "frozen": FROZEN}, indent=1),
    "foreign json on a line": json.dumps({"N": 64, "frozen": FROZEN, "K": 28}),
    "sizes above": f"64 28\n{LIST}",
    "count above": f"64\n{joined(MASK)}",
    "named count above": f"count = 64\n{joined(MASK)}",
    "sizes below": f"{LIST}\nN = 64\nK: 20\n",
    "label R": f"R = {joined(FROZEN[:3])}\n{joined(FROZEN[3:])}",
    "bits below a polynomial": f"poly 0x11021\n{BITS}",
}


@pytest.mark.parametrize("text", READ.values(), ids=READ)
def test_spellings_of_a_set(load, text):
    assert load(text) == CODE


@pytest.mark.parametrize(
    "title",
    ["Design SNR 2.5 dB", "designed at 10 dB", "channel: BEC", "FEC", "Polar + CRC", "Table 5",
     "Code: polar + CRC-16", "N=64, K=20", "polar(64,20)", "L = [1 2]", "poly = 0x1021;"],
)  # fmt: skip
@pytest.mark.parametrize("wrapping", ["{}", "[{}]", "({})"])
@pytest.mark.parametrize("spelling", ["{:02}", "{:03}"])
def test_a_title_changes_nothing(load, title, wrapping, spelling):
    for holds, values in (("information", INFORMATION), ("frozen-mask", MASK)):
        text = f"{title}\n" + wrapping.format(joined(values, " ", spelling))
        assert load(text) == CODE
        assert load(text, holds=holds) == CODE


REFUSED = {
    "percentages": (joined(RANKS, " ", "{}%"), "line 1: .*%' is not a whole number"),
    "range of dashes": (f"0--14, {joined(FROZEN[15:])}", "line 1: '0--14' is not a whole number"),
    "spaced range": (f"0 -- 14, {joined(FROZEN[15:])}", "line 1: '--' is not a whole number"),
    "dots between rows": (f"{HEAD}\n...\n{TAIL}", "line 2: '...' stands for numbers"),
    "dots against a number": (f"{HEAD}...48", "line 1: .* stands for numbers"),
    "ellipsis": (f"{HEAD}, \N{HORIZONTAL ELLIPSIS} 48", "line 1: .* stands for numbers"),
    "sum": (f"f = g + [{LIST}]", "line 1: this list is joined to another"),
    "sum over two lines": (f"f = g +\n[{LIST}]", "line 1: this list is joined to another"),
    "sum after": (f"f = [{HEAD}] + g", "line 1: this list is joined to another"),
    "plus equals": (f"f += [{LIST}]", "line 1: this list is joined to another"),
    "extend": (f"f.extend([{LIST}])", "line 1: this list is joined to another"),
    "concatenate": (f"f = np.concatenate(([{LIST}], g))", "line 1: this list is joined"),
    "program": ("size = 64\nstep = 2\ncount = 0", "line 2: from here on, numbers are set one"),
    "sparse entries": (joined(FROZEN, "\n", "f[{}] = 1;"), "line 1: from here on, numbers"),
    "interrupted entries": (
        entries(INFORMATION[:27]) + "wait;\nrom[27] = 63;",
        "line 1: from here on, numbers",
    ),
    "mask beside a list": (f"frozen = {HEX};\nsizes = [0, 1, 2, 4];", "'frozen' or 'sizes'"),
    "label R": (f"R = {COLUMN}", "line 1: .* a title or to the list"),
    "empty cell": (entries(ORDER, "{};{}\n").replace("\n5;16", "\n5;"), "line 6: .* fewer numbers"),
    "empty first cell": (entries(ORDER, "{};{}\n")[1:], "line 1: .* fewer numbers"),
    "wrong sizes": (f"64 27\n{LIST}", "line 1: position 64 is beyond"),
    "many lists": ("f = [0, 1, 2, 4]\n" * 1001, "more than 1000 lists"),
    "wide literals": ("999999'h1 " * 10, "more than 131072 numbers"),
}


@pytest.mark.parametrize(("text", "message"), REFUSED.values(), ids=REFUSED)
def test_refusals_name_the_cause(load, text, message):
    with pytest.raises(ValueError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "message"), [(f"[{LIST}", "never closed"), (f"{LIST}\n...", "were left out")]
)
def test_a_loose_end_is_read_only_if_k_shows_that_nothing_is_lost(load, text, message):
    assert load(text, k=20) == CODE
    with pytest.raises(ValueError, match=message):
        load(text)
    with pytest.raises(ValueError, match=message):
        load(text.replace(f", {FROZEN[-1]}", ""), k=20)


def test_a_first_number_that_may_be_a_count_is_asked_about(load):
    with pytest.raises(ValueError, match="line 1: this may be the size of the code"):
        load("14\n" + joined(range(14), "\n"), n=16, crc=None)


def test_numbers_that_fill_the_gaps_of_a_list_are_no_title(load):
    with pytest.raises(ValueError, match="the order ends after 63 entries"):
        load(f"bits: {joined(ORDER[1:4])}\n{joined(ORDER[4:])}", n=None)


def test_an_order_that_starts_with_its_length(load):
    order = joined((i + 1 for i in ORDER[::-1]), "\n")
    assert load(order, k=55) == PolarCode(64, 55, 8, construction="nr")


def test_aff3cts_noise_may_have_a_name(load):
    assert load(f"64\nawgn\nsigma = 0.5\n{joined(ORDER[::-1])}", k=20) == CODE


def test_a_lone_position_under_its_sizes(load):
    assert load("N = 64\nK = 1\ninfo = 63", crc=None).frozen == tuple(range(63))


def test_nan_in_another_array_does_no_harm(load):
    file = io.BytesIO()
    np.savez(file, frozen=FROZEN, errors=np.full(8, np.nan))
    assert load(file.getvalue(), variable="frozen") == CODE


@pytest.mark.parametrize("position", range(32))
def test_a_tiny_unsound_set_is_not_taken_for_bit_reversed(load, position):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CodeWarning)
        code = load(str(position), n=32, crc=None, holds="information", counts_from=0)
    assert position not in code.frozen
