# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF and raw recordings."""

import gzip
import json
import tarfile
import zipfile

import numpy as np
import pytest
import sigmf
from gnuradio.fastpolar.apps.base_station import BaseStation
from gnuradio.fastpolar.sources.recordings import recording_source
from radio_link import CODE
from recorded import BURSTS, ENCODINGS, PARTS, SENT, payloads, times, write_sigmf


@pytest.mark.parametrize("datatype", ENCODINGS)
def test_every_complex_sigmf_type_is_read(tmp_path, datatype):
    assert payloads(write_sigmf(tmp_path, datatype)) == SENT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_metadata_saved_on_windows_is_read(tmp_path, encoding):
    assert payloads(write_sigmf(tmp_path, encoding=encoding)) == SENT


@pytest.mark.parametrize("suffix", ["", ".sigmf-data", ".sigmf"])
def test_any_name_of_a_recording_will_do(tmp_path, suffix):
    write_sigmf(tmp_path, "ci16_le")
    if suffix == ".sigmf":
        files = list(tmp_path.iterdir())
        with tarfile.open(tmp_path / "rec 1.5.sigmf", "w") as archive:
            for file in files:
                archive.add(file, f"rec/{file.name}")
                file.unlink()
    assert payloads(tmp_path / f"rec 1.5{suffix}") == SENT


def test_a_dataset_in_another_file_with_a_header_is_read(tmp_path):
    captures = [{"sample_start": 0, "header_bytes": 3}]
    meta = write_sigmf(tmp_path, captures=captures, dataset="other.dat")
    meta.with_suffix(".sigmf-data").unlink()
    (tmp_path / "other.dat").write_bytes(b"abc" + PARTS.tobytes())
    assert payloads(meta) == SENT


@pytest.mark.parametrize(("offset", "first"), [(0, 0), (900, 900), (900, 0)])
def test_packets_get_the_times_of_their_captures(tmp_path, offset, first):
    captures = [
        {"sample_start": first, "datetime": "2001-09-09T01:46:40Z"},
        {"sample_start": first + len(BURSTS[0]), "datetime": "2001-09-09 07:17:40.500+05:30"},
    ]
    meta = write_sigmf(tmp_path, captures=captures, offset=offset)
    assert times(meta) == pytest.approx([1e9 + 0.1, 1e9 + 60.6], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "sample_format", "datatype"),
    [
        ("a.cfile", None, "cf32_le"),
        ("capture", None, "cf32_le"),
        ("a.SC16", None, "ci16_le"),
        ("a.cu8", None, "cu8"),
        ("a.bin", "cs8", "ci8"),
        ("a.cf32", "ci16", "ci16_le"),
    ],
)
def test_raw_files_are_read_even_if_cut_within_a_sample(tmp_path, name, sample_format, datatype):
    (tmp_path / name).write_bytes(ENCODINGS[datatype].tobytes() + b"\0")
    assert payloads(tmp_path / name, sample_format) == SENT


def test_a_file_that_vanishes_ends_the_run(tmp_path, capfd):
    PARTS.tofile(tmp_path / "a.cf32")
    station = BaseStation(recording_source(tmp_path / "a.cf32"), CODE)
    (tmp_path / "a.cf32").unlink()
    assert list(station.packets()) == []
    assert "the recording ends early" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.bin", ENCODINGS["ci16_le"].tobytes(), "does not look like complex float32"),
        ("a.wav", bytes(100), "is a WAV file"),
        ("a.cf32", b"", "holds no samples"),
        ("a.sigmf", bytes(range(100)), "cannot be read as SigMF"),
        ("a.sigmf-meta", b"{", "is not JSON"),
        ("a.sigmf-meta", b"[]", "no global core:datatype"),
        ("a.sigmf-meta", b'{"global": {"core:datatype": "ci8"}}', "no file .*a.sigmf-data"),
        ("a.sigmf-data", bytes(100), "no file .*a.sigmf-meta"),
        ("a.cu8.gz", gzip.compress(bytes(100)), "it is compressed"),
        ("a.sigmf-meta", b"", "is empty; give the file of samples"),
        ("a.tar", bytes(10240), "no SigMF recording in it"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=message):
        recording_source(tmp_path / name)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"datatype": "rf32_le"}, "holds real samples"),
        ({"datatype": "complex"}, "cannot be read as SigMF"),
        ({"datatype": 5}, "cannot be read as SigMF"),
        ({"offset": float("inf")}, "cannot be read as SigMF"),
        ({"num_channels": 2}, "has 2 channels"),
        ({"sample_rate": "fast"}, "sample_rate is 'fast'"),
        ({"captures": [{"sample_start": 0, "datetime": "noon"}]}, "core:datetime is 'noon'"),
    ],
)
def test_bad_metadata_is_refused_with_its_cause(tmp_path, fields, message):
    with pytest.raises(ValueError, match=message):
        recording_source(write_sigmf(tmp_path, **fields))


@pytest.mark.parametrize(
    "text",
    [
        "2001-09-09T01:46:40.000000000Z",
        "2001-09-09t01:46:40z",
        "20010909T014640Z",
        "2001-09-08T20:46:40,0-05",
        "2001-09-09 03:46:40 +0200",
        "2001-09-09 01:46:40 UTC",
        "2001-09-09T01:46:40+00:00Z",
        "2001-W36-7T01:46:40Z",
        "2001-252T01:46:40Z",
        "2001-09-09T01:46:40",
    ],
)
def test_any_iso_8601_time_is_read(tmp_path, capfd, text):
    captures = [{"sample_start": start, "datetime": text} for start in (0, len(BURSTS[0]))]
    assert times(write_sigmf(tmp_path, captures=captures)) == pytest.approx(
        [1e9 + 0.1] * 2, abs=1e-3
    )
    assert "".join(capfd.readouterr()).count("taken as UTC") == (text == "2001-09-09T01:46:40")


@pytest.mark.parametrize(("start", "first"), [(0, {}), (1e9, {"datetime": "2001-09-09T01:46:40Z"})])
def test_samples_that_the_recorder_lost_still_count_as_time(tmp_path, start, first):
    size = len(BURSTS[0])
    captures = [
        {"sample_start": 0, "global_index": 70, **first},
        {"sample_start": size, "global_index": 70 + size + 5000},
    ]
    expected = [start + 0.1, start + size / 1000 + 5.1]
    assert times(write_sigmf(tmp_path, captures=captures)) == pytest.approx(expected, abs=1e-3)


def test_headers_among_the_samples_are_skipped(tmp_path):
    captures = [{"sample_start": start, "header_bytes": 5} for start in (0, 999)]
    meta = write_sigmf(tmp_path, captures=captures, trailing_bytes=3)
    data = PARTS.tobytes()
    meta.with_suffix(".sigmf-data").write_bytes(b"12345%b12345%babc" % (data[:7992], data[7992:]))
    assert payloads(meta) == SENT


@pytest.mark.parametrize("rate", [0, None, float("nan")])
def test_a_rate_that_the_recorder_did_not_know_is_no_rate(tmp_path, rate):
    assert recording_source(write_sigmf(tmp_path, sample_rate=rate)).sample_rate is None


def test_numbers_may_be_text(tmp_path):
    captures = [{"sample_start": "0", "frequency": "868.3e6"}]
    meta = write_sigmf(tmp_path, captures=captures, sample_rate="1000.0", num_channels="1")
    source = recording_source(meta)
    assert (source.sample_rate, source.frequency, payloads(meta)) == (1000, 868.3e6, SENT)


def test_a_damaged_archive_is_refused(tmp_path):
    meta = write_sigmf(tmp_path)
    with zipfile.ZipFile(path := tmp_path / "a.sigmf.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(meta, "a.sigmf-meta")
    data = path.read_bytes()
    path.write_bytes(data[:42] + b"\xff" * 8 + data[50:])
    with pytest.raises(ValueError, match="cannot be read as SigMF"):
        recording_source(path)


def test_letter_case_does_not_matter(tmp_path):
    write_sigmf(tmp_path, "CF32_LE")
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_name(file.name.upper()))
    assert payloads(tmp_path / "REC 1.5.SIGMF-META") == SENT


@pytest.mark.parametrize(
    "name",
    ["a.sigmf", "a.sigmf.gz", "a.sigmf.tar.gz", "a.sigmf.zip", "a.zip", "a.sigmf-collection"],
)
def test_several_recordings_play_in_turn_each_on_its_own_clock(tmp_path, name):
    for stem, burst, rate, minute in ("r10", 1, 2000, 47), ("r9", 0, 1000, 46):
        BURSTS[burst].tofile(tmp_path / f"{stem}.sigmf-data")
        fields = {"core:datatype": "cf32_le", "core:sample_rate": rate}
        recording = sigmf.SigMFFile(global_info=fields, data_file=tmp_path / f"{stem}.sigmf-data")
        recording.add_capture(0, {"core:datetime": f"2001-09-09T01:{minute}:40Z"})
        recording.tofile(tmp_path / f"{stem}.sigmf-meta")
    files, path = list(tmp_path.iterdir()), tmp_path / name
    if name.endswith("collection"):
        path.write_text(
            json.dumps({"collection": {"core:streams": [{"name": "r9"}, {"name": "r10"}]}})
        )
    elif name.endswith("zip"):
        with zipfile.ZipFile(path, "w") as archive:
            for file in files:
                archive.write(file, f"{file.stem}/{file.name}")
    else:
        with tarfile.open(path, "w:gz" if name.endswith("gz") else "w") as archive:
            for file in files:
                archive.add(file, f"./{file.stem}/{file.name}")
            archive.add(files[0], "r9/._r9.sigmf-meta")
    assert payloads(path) == SENT
    assert times(path) == pytest.approx([1e9 + 0.1, 1e9 + 60.05], abs=1e-3)


@pytest.mark.parametrize(
    ("name", "datatype", "rate", "frequency", "start"),
    [
        ("gqrx_20010909_014640_868300000_1800000_fc.raw", "cf32_le", 1.8e6, 868.3e6, 1e9),
        ("g001_433.92M_250k.cu8", "cu8", 250e3, 433.92e6, 0),
        ("G002_868M_1024K.CS16", "ci16_le", 1024e3, 868e6, 0),
        ("2001-09-09_01-46-40_6000000SPS_137100000Hz.s8", "ci8", 6e6, 137.1e6, 1e9),
        ("night-2.4Msps-915MHz.complex16u", "cu8", 2.4e6, 915e6, 0),
        ("take 2 of 3km.cf32", "cf32_le", None, None, 0),
    ],
)
def test_a_files_name_gives_its_rate_frequency_and_time(
    tmp_path, name, datatype, rate, frequency, start
):
    ENCODINGS[datatype].tofile(path := tmp_path / name)
    source = recording_source(path)
    assert (source.sample_rate, source.frequency) == (rate, frequency)
    assert times(path)[0] == pytest.approx(start + 100 / (rate or 1), abs=1e-6)
    assert recording_source(path, sample_rate=5).sample_rate == 5


@pytest.mark.parametrize(
    ("stem", "rate", "frequency"),
    [
        ("RTL-SDR-20250131_120000-868_3MHz-1_024MSps-1_024MHz", 1.024e6, 868.3e6),
        ("HackRF-20250131_120000-2_405GHz-2MSps-1_75MHz", 2e6, 2.405e9),
        ("USRP-27_145MHz-62_5KSps", 62.5e3, 27.145e6),
        ("868.3MHz_1Msps_200kHz", 1e6, 868.3e6),
        ("2MHz_868MHz", None, 868e6),
        ("868M_250k_1M", 250e3, 868e6),
        ("433.92MHz_1Msps_200k", 1e6, 433.92e6),
        ("868MHz_bw_200k_250k", 250e3, 868e6),
        ("868MHz_fs_2MHz_1.5MHz_BW", 2e6, 868e6),
        ("1Msps_1MHz", 1e6, None),
        ("868MHz_915MHz_250k_125k", None, None),
        ("868_3MHz_2_4Msps", None, None),
        ("433,92MHz_1,024Msps", None, None),
        ("take_2_868MHz_1_250k", 250e3, 868e6),
        ("sensor_433_250k", 250e3, None),
        ("sensor_62_5k", None, None),
        ("sensor_1_024k", None, None),
        ("2025-01-31_12-00-30_2Msps_100_433.92M", 2e6, 433.92e6),
    ],
)
def test_a_number_in_a_name_is_taken_for_what_it_is_or_not_at_all(tmp_path, stem, rate, frequency):
    PARTS.tofile(path := tmp_path / f"{stem}.cf32")
    source = recording_source(path)
    assert (source.sample_rate, source.frequency) == pytest.approx((rate, frequency))


@pytest.mark.parametrize(
    ("name", "datatype", "message"),
    [
        ("a.cf32", "cu8", "not look like complex float32, but like cu8"),
        ("a.cf32", "ci8", "not look like complex float32, but like ci8"),
        ("a.cf32", "ci16_le", "not look like complex float32, but like ci16"),
        ("a.ci16", "cf32_le", "not look like ci16, but like complex float32"),
        ("a.cu8", "cf32_le", "not look like cu8, but like complex float32"),
    ],
)
def test_a_format_that_cannot_be_right_is_refused(tmp_path, name, datatype, message):
    ENCODINGS[datatype].tofile(tmp_path / name)
    with pytest.raises(ValueError, match=message):
        recording_source(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "datatype"), [("a.ci8", "cu8"), ("a.cu8", "ci8"), ("a.ci16", "cu8")]
)
def test_a_format_that_is_unlikely_is_named(tmp_path, capfd, name, datatype):
    noise = np.random.default_rng(0).normal(0, 10, 20000) + 128 * (datatype == "cu8")
    noise.astype(ENCODINGS[datatype].dtype).tofile(tmp_path / name)
    assert payloads(tmp_path / name) == []
    assert f"their format may be {datatype}" in "".join(capfd.readouterr())


@pytest.mark.parametrize("scale", [1e-25, 1e-12, 1, 1e12])
def test_floats_pass_at_any_scale_and_after_nans(tmp_path, scale):
    np.concatenate([np.full(9000, np.nan, np.float32), PARTS * np.float32(scale)]).tofile(
        tmp_path / "a"
    )
    assert recording_source(tmp_path / "a").error is None
