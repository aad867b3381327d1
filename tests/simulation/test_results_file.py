# SPDX-License-Identifier: GPL-3.0-or-later
import codecs
import contextlib
import csv
import json
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastpolar import PolarCode, __version__, simulate
from fastpolar.ldpc import LdpcCode
from fastpolar.simulation import Uncoded, read_results, results_file
from fastpolar.simulation.results_file import ResultsFile

PINNED = Path(__file__).parent / "pinned"
CODE = PolarCode(128, 60, "crc8", design_ebn0=3)
HAMMING = LdpcCode(7, [[0, 1, 2, 4], [0, 1, 3, 5], [0, 2, 3, 6]], "hamming")
PINNED_RUN = {"codes": [CODE, HAMMING, Uncoded(10)], "ebn0": [1, 2.5], "errors": 20, "seed": 5}
FORMATS = pytest.mark.parametrize("name", ["results-1.csv", "results-1.json"])


@FORMATS
def test_a_file_of_format_1_is_read_and_carried_on(name, tmp_path):
    saved = read_results(PINNED / name)
    assert [(p.frames, p.frame_errors, p.bit_errors) for p in saved[::2]] == [
        (102, 20, 186),
        (164, 20, 37),
        (63, 20, 24),
    ]
    out = shutil.copy(PINNED / name, tmp_path)
    assert simulate(**PINNED_RUN, out=out) == saved
    # The polar decoder may improve. The others, and the random numbers, are fixed.
    longer = {**PINNED_RUN, "errors": 50}
    assert simulate(**longer, out=out)[2:] == simulate(**longer)[2:]


def test_the_columns_are_those_of_format_1(tmp_path):
    (point,) = simulate(CODE, 2, out=tmp_path / "r.csv")
    simulate(CODE, 2, out=tmp_path / "r.json")
    (row,) = csv.DictReader((tmp_path / "r.csv").read_text().splitlines())
    (entry,) = json.loads((tmp_path / "r.json").read_text())
    released = list(json.loads((PINNED / "results-1.json").read_text())[0])
    assert list(row) == list(entry) == [*released, "fastpolar_version"]
    assert row["fastpolar_version"] == entry["fastpolar_version"] == __version__
    assert float(row["fer"]) == entry["fer"] == 100 / point.frames
    assert (entry["fer_low"], entry["fer_high"]) == point.fer_interval


@FORMATS
def test_a_run_grows_by_errors_frames_points_and_curves(name, tmp_path):
    out = tmp_path / name
    simulate(CODE, [1, 3], errors=10, max_frames=333, out=out)
    simulate(CODE, [2, 3], list_size=[8, 1], errors=10, out=out)
    grown = simulate(CODE, [2, 3], list_size=[8, 1], errors=40, out=out)
    assert grown == simulate(CODE, [2, 3], list_size=[8, 1], errors=40)
    assert read_results(out) == simulate(CODE, 1, errors=10) + grown
    assert simulate(CODE, [2, 3], list_size=[8, 1], errors=1, out=out) == grown


@FORMATS
def test_a_row_names_every_release_that_counted_its_frames(name, tmp_path, monkeypatch):
    out = Path(shutil.copy(PINNED / name, tmp_path))
    for release, ebn0, errors in [("7.0", [1, 2], 30), ("7.1", [2], 40), ("7.1", [2], 50)]:
        monkeypatch.setattr(results_file, "version", release)
        simulate(**PINNED_RUN | {"ebn0": ebn0, "errors": errors}, out=out)
    text = out.read_text()
    rows = json.loads(text) if name.endswith("json") else csv.DictReader(text.splitlines())
    releases = [row.get("fastpolar_version", "") for row in rows]
    assert releases == ["unknown + 7.0", "7.0 + 7.1", ""] * 3


@FORMATS
def test_the_work_on_a_file_grows_only_as_its_points_do(name, tmp_path):
    (point,) = simulate(Uncoded(10), 1, errors=5)
    comparisons = 0

    class Fingerprint(str):
        __hash__ = str.__hash__

        def __eq__(self, other):
            nonlocal comparisons
            comparisons += 1
            return str.__eq__(self, other)

    points = [replace(point, fingerprint=Fingerprint(number)) for number in range(300)]
    ResultsFile(tmp_path / name, points).save(points)
    in_saving = comparisons
    resumed = ResultsFile(tmp_path / name, points)
    assert max(in_saving, comparisons - in_saving) <= 5 * len(points)
    assert [resumed.resumed(replace(each, frames=0)) for each in points] == points


def test_saved_frames_are_not_run_again(tmp_path):
    (point,) = simulate(CODE, 20, max_frames=10)
    ResultsFile(tmp_path / "r.csv", [point]).save([replace(point, frames=10**15)])
    assert simulate(CODE, 20, max_frames=10**15 + 5, out=tmp_path / "r.csv")[0].frames == 10**15 + 5


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_goes_on_to_the_same_totals(ending, tmp_path):
    out = tmp_path / "r.csv"
    options = "--n 128 --k 60 --crc crc8 --design-ebn0 3 --ebn0 3 --errors 1e9 --max-frames 1e12"
    command = [sys.executable, "-m", "fastpolar", "simulate", *options.split(), "--workers", "1"]
    with subprocess.Popen([*command, "--out", out], stderr=subprocess.PIPE, text=True) as run:
        try:
            while run.poll() is None and not (out.exists() and read_results(out)):
                time.sleep(0.02)
            run.send_signal(ending)
            assert "Traceback" not in run.communicate(timeout=120)[1]
        finally:
            run.kill()
    (saved,) = read_results(out)
    errors = saved.frame_errors + 20
    assert simulate(CODE, 3, errors=errors, out=out) == simulate(CODE, 3, errors=errors)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"seed": 1}, "the seed is 0 there and 1 here"),
        ({"channel": "bsc"}, "channel"),
        ({"modulation": "qpsk"}, "modulation"),
        ({"list_size": 4}, "L=8.* there and .*L=4"),
        ({"adaptive": False}, "fixed"),
        ({"adaptive": [1]}, "after 1"),
        ({"nodes": "spc4"}, "spc4"),
        ({"precision": "float32"}, "float32"),
        ({"codes": PolarCode(128, 60, "crc8", design_ebn0=-3)}, "fingerprint"),
    ],
)
def test_a_file_of_other_parameters_is_left_alone(change, named, tmp_path):
    settings = {"codes": CODE, "ebn0": 1, "errors": 5, "out": tmp_path / "r.csv"}
    simulate(**settings)
    before = settings["out"].read_bytes()
    with pytest.raises(ValueError, match=f"other parameters.*{named}"):
        simulate(**settings | change)
    assert settings["out"].read_bytes() == before


@pytest.mark.parametrize(
    ("spoil", "named"),
    [
        (lambda text: "my notes", "no column ebn0_db"),
        (lambda text: "ebn0_db,fer\n1,0.5\n", "no column code"),
        (lambda text: '{"n": 8}', "not a list"),
        (lambda text: '[{"n": 8}]', "none of its rows is a result"),
        (lambda text: '// May\n[{"ebn0_db": 1}]', "not valid JSON"),
        (lambda text: text.replace(",102,", ",102.000,"), "digits only"),
        (lambda text: "[" * 100_000, "recursion"),
        (lambda text: text[:-30], "result 6, format is missing"),
        (lambda text: text.replace(",1\n", ",2\n"), "format is 2"),
        (lambda text: text.replace(",20,", ",2.0E+01,"), "digits only"),
        (lambda text: text.replace(",20,", ",99999,"), "contradict"),
        (lambda text: text.replace("awgn", "wet"), "channel is 'wet'"),
        (lambda text: text.replace("hamming", "h\ufffd"), "UTF-8"),
        (lambda text: text.replace(",2.5,", ",1.0,"), "second time"),
        (lambda text: text.replace("\n", ",fer\n"), "2 columns named fer"),
        (lambda text: text[:-150], "result 6, format is missing"),
    ],
)
def test_a_file_that_is_not_ours_is_left_alone(spoil, named, tmp_path):
    out = tmp_path / "r.csv"
    out.write_text(text := spoil((PINNED / "results-1.csv").read_text()))
    with pytest.raises(ValueError, match=f"{named}.*left as it is"):
        simulate(**PINNED_RUN, out=out)
    assert out.read_text() == text


def test_two_runs_do_not_write_over_each_other(tmp_path):
    points = simulate(CODE, 1)
    slower = ResultsFile(tmp_path / "r.csv", points)
    faster = simulate(CODE, 1, seed=1, out=tmp_path / "r.csv")
    with pytest.raises(ValueError, match="something else wrote"):
        slower.save(points)
    assert read_results(tmp_path / "r.csv") == faster


def in_a_german_spreadsheet(text):
    rows = csv.reader(text.splitlines())
    return "\r\n".join(
        ";".join(f'"{c}"' if " " in c else c.replace(".", ",") for c in r) for r in rows
    )


@pytest.mark.parametrize(
    "save",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("awgn", "AWGN").replace("frame_errors", "Frame errors").encode(),
        lambda text: text.replace(",1998,", ',"1,998",').replace(",1236,", ",1.236,").encode(),
        lambda text: (text + "Sum" + ",,6" * 11).encode(),
        lambda text: f"Curves of May\n\n{text},,,\n".encode(),
        lambda text: in_a_german_spreadsheet(text).encode(),
        lambda text: f'[May] "fer over ebn0_db, für Jörg\n{text}'.encode("cp1252"),
        lambda text: b"sep=;\n" + in_a_german_spreadsheet(text).encode(),
        lambda text: in_a_german_spreadsheet(text).replace(";", "\t").encode("utf-16-le"),
        lambda text: text.replace(text.split()[0], text.split()[0].upper()).encode(),
        lambda text: text.replace("\n", "\r,,\r\r").encode(),
        lambda text: f"{text}Total,,,1991,120\n# run at noon, on the old laptop\n".encode(),
    ],
)
def test_files_are_read_as_people_save_them(save, tmp_path):
    (tmp_path / "r.csv").write_bytes(save((PINNED / "results-1.csv").read_text()))
    assert read_results(tmp_path / "r.csv") == read_results(PINNED / "results-1.csv")


@FORMATS
@given(
    st.lists(
        st.tuples(
            st.integers(0, 1500), st.integers(0, 9), st.text('019e.-,;"\n[]{}:é', max_size=4)
        ),
        max_size=3,
    )
)
def test_a_damaged_file_is_read_or_refused(name, tmp_path_factory, edits):
    text = (PINNED / name).read_text()
    for start, length, new in edits:
        text = text[:start] + new + text[start + length :]
    path = tmp_path_factory.getbasetemp() / name
    path.write_text(text, encoding="utf-8")
    with contextlib.suppress(ValueError):
        for point in read_results(path):
            assert 0 <= point.fer_interval[0] <= point.fer <= point.fer_interval[1] <= 1
