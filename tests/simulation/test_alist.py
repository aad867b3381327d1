# SPDX-License-Identifier: GPL-3.0-or-later
import codecs
import contextlib
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar.ldpc import LdpcCode, LdpcDecoder
from fastpolar.ldpc.alist import parse_alist

CHECKS = [[0, 1, 2, 4], [0, 1, 3, 5], [0, 2, 3, 6]]
COLUMNS = "1 2 3\n1 2 0\n1 3 0\n2 3 0\n1 0 0\n2 0 0\n3 0 0\n"
ROWS = "1 2 3 5\n1 2 4 6\n1 3 4 7\n"
HAMMING = f"7 3\n3 4\n3 2 2 2 1 1 1\n4 4 4\n{COLUMNS}{ROWS}"


@pytest.mark.parametrize(
    "saved",
    [
        HAMMING.encode(),
        HAMMING.replace(" 0", "").encode(),
        HAMMING.replace("\n", " ").encode(),
        HAMMING.replace(" ", ",").replace("\n", ",,\r\n").encode(),
        HAMMING.replace(" ", "\t").encode("utf-16"),
        codecs.BOM_UTF8 + f"# 7 bits\n\n{HAMMING}% the end".encode(),
        f"Hamming 7 4, für Übungen\n{HAMMING}".encode("cp1252"),
        re.sub(r"\d", lambda digit: f"{int(digit[0]):.18e}", HAMMING).encode(),
        f"3 7\n4 3\n4 4 4\n3 2 2 2 1 1 1\n{ROWS}{COLUMNS}".encode(),
    ],
)
def test_files_are_read_as_people_save_them(saved, tmp_path):
    (tmp_path / "h.alist").write_bytes(saved)
    code = LdpcCode.load(tmp_path / "h.alist")
    assert (code.n, code.k, code.checks, code.name) == (7, 4, CHECKS, "h")


@pytest.mark.parametrize("name", ["802.3an", "802.11n-1/2"])
def test_a_standards_matrix_is_read_from_a_padded_file_with_a_comment(name, tmp_path):
    code = LdpcCode.standard(name)
    rows = [[bit + 1 for bit in check] for check in code.checks]
    columns = [[] for _ in range(code.n)]
    for number, check in enumerate(code.checks, 1):
        for bit in check:
            columns[bit].append(number)
    weights = [list(map(len, lists)) for lists in (columns, rows)]
    lines = [[code.n, len(rows)], list(map(max, weights)), *weights]
    for lists, most in zip((columns, rows), lines[1], strict=True):
        lines += [ones + [0] * (most - len(ones)) for ones in lists]
    text = "".join(" ".join(map(str, line)) + " \n" for line in lines)
    (tmp_path / "h.alist").write_text(f"# {name}\n{text}")
    assert LdpcCode.load(tmp_path / "h.alist").fingerprint == code.fingerprint


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no alist"),
        ("999999999 3 1 1", "the limit is 1 to 131072"),
        ("7 3 3 4 3 2", "ends before the weights"),
        (HAMMING[:-4], "cut short"),
        (HAMMING.replace("4 4 4", "4 4 5"), "weigh 12 in all, but its rows 13"),
        (HAMMING.replace("1 3 4 7", "1 3 4 8"), "row 3 lists 8"),
        (HAMMING.replace("1 3 4 7", "1 3 4 4"), "row 3 lists an entry twice"),
        (HAMMING.replace("1 3 4 7", "1 3 5 7"), "column 4 lists row 3, which does not"),
        (HAMMING.replace("1 3 4 7", "1 3 -4 7"), "line 14 holds '-4'"),
        (HAMMING.replace("7 3", "7e0 3.5e0"), "line 1 holds '3.5e0'"),
        (HAMMING.replace("7 3", "7 3.5"), "line 1 holds '3.5'"),
    ],
)
def test_a_faulty_file_is_refused_with_its_name_and_fault(text, message, tmp_path):
    (tmp_path / "h.alist").write_text(text)
    with pytest.raises(ValueError, match=f"h.alist: .*{message}"):
        LdpcCode.load(tmp_path / "h.alist")


@settings(max_examples=200)
@given(st.integers(0, len(HAMMING)), st.integers(0, 3), st.text("0123479 \n#-.é²", max_size=3))
def test_a_damaged_file_gives_the_same_code_or_a_refusal(start, length, new):
    with contextlib.suppress(ValueError):
        assert parse_alist(HAMMING[:start] + new + HAMMING[start + length :]) == (7, CHECKS)


@settings(max_examples=200)
@given(
    st.text("0123 \n#.,x\0é٣")
    | st.lists(st.integers(0, 3), max_size=24).map(lambda n: " ".join(map(str, n)))
)
def test_any_text_gives_a_working_code_or_a_refusal(text):
    try:
        code = LdpcCode(*parse_alist(text))
    except ValueError:
        return
    assert LdpcDecoder(code).decode(8.0 * code.encode([1] * code.k) - 4).bits.all()
