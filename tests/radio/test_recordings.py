import json
import tarfile

import numpy as np
import pytest
from gnuradio import fastpolar
from gnuradio.fastpolar.base_station import BaseStation
from gnuradio.fastpolar.recordings import recording_source
from radio_link import CODE

SENT = [b"one", b"two"]
SENDER = fastpolar.packet_tx(CODE)
BURSTS = [np.pad(SENDER.burst(each) * np.complex64(0.6 + 0.8j), (100, 0)) for each in SENT]
PARTS = np.concatenate(BURSTS).view(np.float32)
ENCODINGS = {
    "cf32_le": PARTS.astype("<f4"),
    "cf32_be": PARTS.astype(">f4"),
    "cf64_le": PARTS.astype("<f8"),
    "ci16_le": (PARTS * 2000).astype("<i2"),
    "ci16_be": (PARTS * 2000).astype(">i2"),
    "ci32_le": (PARTS * 2e9).astype("<i4"),
    "ci8": (PARTS * 100).astype("i1"),
    "cu8": (PARTS * 100 + 128).astype("u1"),
}


def heard(path, sample_format=None):
    source = recording_source(path, sample_format)
    return list(BaseStation(source, CODE, sample_rate=source.sample_rate or 1).packets())


def payloads(path, sample_format=None):
    return [packet.payload for packet in heard(path, sample_format)]


def write_sigmf(folder, datatype="cf32_le", captures=(), encoding="utf-8", **fields):
    fields = {"datatype": datatype, "version": "1.0.0", "sample_rate": 1000, **fields}
    metadata = {
        "global": {f"core:{key}": value for key, value in fields.items()},
        "captures": [{f"core:{key}": value for key, value in each.items()} for each in captures],
        "annotations": [],
    }
    ENCODINGS.get(datatype, PARTS).tofile(folder / "rec 1.5.sigmf-data")
    meta = folder / "rec 1.5.sigmf-meta"
    meta.write_text(json.dumps(metadata), encoding)
    return meta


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
    times = [packet.number("time") for packet in heard(meta)]
    assert times == pytest.approx([1e9 + 0.1, 1e9 + 60.6], abs=1e-3)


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
    ],
    ids=range(8),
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
        ({"num_channels": 2}, "has 2 channels"),
        ({"sample_rate": "fast"}, "sample_rate is 'fast'"),
        ({"captures": [{"sample_start": 0, "datetime": "noon"}]}, "core:datetime is 'noon'"),
    ],
)
def test_bad_metadata_is_refused_with_its_cause(tmp_path, fields, message):
    with pytest.raises(ValueError, match=message):
        recording_source(write_sigmf(tmp_path, **fields))
