# SPDX-License-Identifier: GPL-3.0-or-later
"""A run goes on from a file that the user has added to, and loses none of it."""

import csv
import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastpolar import simulate
from fastpolar.simulation import Uncoded, read_results

CODE = Uncoded(10)
GROWN = simulate(CODE, [1, 2, 3], errors=9)


def start(out):
    simulate(CODE, [1, 3], errors=3, out=out)
    return out.read_text()


def resume(out):
    """Lengthens both points, and puts a new one between them."""
    assert simulate(CODE, [1, 2, 3], errors=9, out=out) == read_results(out) == GROWN
    return out.read_bytes()


def rows_of(text, separator=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def text_of(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


cells = st.text('a1 ,;\t"\n=é', max_size=6) | st.sampled_from(["=A1+1", " =A1", "007", "N", "Seed"])


@settings(max_examples=60)
@given(
    st.lists(st.tuples(cells, cells, cells), min_size=1, max_size=3),
    st.randoms(use_true_random=True),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_any_columns_in_any_order_stay_with_their_rows(
    tmp_path_factory, added, random, separator, encoding
):
    out = tmp_path_factory.mktemp("columns") / "r.csv"
    columns = [*zip(*rows_of(start(out)), strict=True), *added]
    random.shuffle(columns)
    out.write_bytes(text_of(zip(*columns, strict=True), separator).encode(encoding))
    after = list(zip(*rows_of(resume(out).decode(encoding), separator), strict=True))
    assert [column[0] for column in after] == [column[0] for column in columns]
    for before, now in zip(columns, after, strict=True):
        if before in added:
            assert now == (before[0], before[1], "", before[2])


@pytest.mark.parametrize(("note", "encoding"), [("Шум", "cp1251"), ("雑音", "shift_jis")])
def test_a_note_in_any_code_page_keeps_its_bytes(note, encoding, tmp_path):
    out = tmp_path / "r.csv"
    out.write_bytes(start(out).replace("\n", f",{note}\n").encode(encoding))
    assert [row[-1] for row in rows_of(resume(out).decode(encoding))] == [note, note, "", note]


def test_titles_remarks_quotes_and_cells_without_a_column_stay(tmp_path):
    out = tmp_path / "r.csv"
    header, first, last = (line.rpartition(",")[0] for line in start(out).splitlines())
    out.write_text(f'May, roof\n\n{header}\n{first},"=1",5" dish\n# rain\n{last}\nTotal,,,17\n')
    lines = resume(out).decode().splitlines()
    assert lines[:3] == ["May, roof", "", f"{header},,,fastpolar_version"]
    assert ',"=1",5" dish,unknown + ' in lines[3]
    assert [lines[4].rstrip(","), lines[7].rstrip(",")] == ["# rain", "Total,,,17"]


def test_decimal_commas_and_capital_names_stay(tmp_path):
    out = tmp_path / "r.csv"
    header, *rows = rows_of(start(out))
    header = [name.upper() for name in header]
    out.write_text(text_of([header, *([c.replace(".", ",") for c in r] for r in rows)], ";"))
    after = rows_of(resume(out).decode(), ";")
    assert after[0] == header
    assert [row[2] for row in after[1:]] == ["1,0", "2,0", "3,0"]


def test_keys_and_entries_added_to_json_stay(tmp_path):
    out = tmp_path / "r.json"
    first, last = json.loads(start(out))
    own = {"N": 4, "rig": {"name": "Jörg's", "gains": [1, 2.5, None]}}
    entries = [{"title": "May"}, own | first, last | {"checked": True}]
    out.write_text(json.dumps(entries, ensure_ascii=False), encoding="utf-8")
    title, *after = json.loads(saved := resume(out))
    assert title == {"title": "May"}
    assert [{key: e[key] for key in e.keys() - first} for e in after] == [
        own,
        {},
        {"checked": True},
    ]
    assert list(after[0]) == list(own | first)
    assert "Jörg".encode() in saved
