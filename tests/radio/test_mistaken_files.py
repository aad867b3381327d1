# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are not what their names say get a message about the file, and true ones get none."""

import bz2
import gzip
import io
import lzma
import re
import struct
import tarfile
import zipfile
import zlib

import numpy as np
import pytest
import soundfile
from gnuradio.fastpolar.apps.base_station import BaseStation
from gnuradio.fastpolar.sources.recordings import recording_source
from gnuradio.fastpolar.sources.recordings.formats import read_recording
from gnuradio.fastpolar.sources.recordings.pieces import Doubt, Note
from radio_link import CODE
from recorded import PARTS, SENT, payloads, write_sigmf

NOISE = np.random.default_rng(0).normal(0, 0.05, 8192)
TONE = np.exp(0.1j * np.arange(4096)).view(np.float64)
INT16 = (NOISE * 32768).astype("<i2")
CU8 = (NOISE * 128 + 128).astype("u1")
PAGE = "<!DOCTYPE html>\n" + "<p>Ce fichier a été déplacé.</p>\n" * 200


def written(write):
    write(file := io.BytesIO())
    return file.getvalue()


def zipped(file):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.cu8", CU8.tobytes())


def message_about(path):
    """The error, or else what the station says when it has heard nothing."""
    try:
        source = recording_source(path)
    except ValueError as error:
        return str(error)
    station, advice = BaseStation(source, CODE), []
    assert list(station.packets(on_warning=advice.append)) == []
    assert advice == []
    return source.error or station.diagnosis()


NO_SAMPLES = {
    "gzip": (gzip.compress(CU8), "compressed .gzip"),
    "bzip2": (bz2.compress(CU8), "compressed .bzip2"),
    "xz": (lzma.compress(CU8), "compressed .xz"),
    "zip": (written(zipped), "compressed .zip"),
    "zstd": (b"\x28\xb5\x2f\xfd" + CU8.tobytes(), "compressed .Zstandard"),
    "ziq": (b"ZIQ_" + struct.pack("<BBQQ", 1, 8, 250_000, 0) + CU8.tobytes(), "compressed .*ZIQ"),
    "flac": (written(lambda f: soundfile.write(f, NOISE, 8000, format="FLAC")), "compressed .FLAC"),
    "no signature": (zlib.compress(CU8), "compressed|no WAV header"),
    "page": (PAGE.encode(), "is text.*DOCTYPE"),
    "latin-1": (PAGE.encode("latin-1"), "is text"),
    "utf-16": (PAGE.encode("utf-16"), "is text"),
    "csv": (written(lambda file: np.savetxt(file, NOISE.reshape(-1, 2))), "is text"),
    "one line": (CU8.tobytes().hex().encode(), "is text"),
    "npy": (written(lambda file: np.save(file, INT16)), "NumPy .npy file"),
}


@pytest.mark.parametrize("suffix", ["cu8", "cf32", "wav"])
@pytest.mark.parametrize(("contents", "cause"), NO_SAMPLES.values(), ids=NO_SAMPLES)
def test_a_file_of_something_else_is_named(tmp_path, suffix, contents, cause):
    (path := tmp_path / f"a_250k.{suffix}").write_bytes(contents)
    assert re.match(f"{path}: .*({cause})", message_about(path))


NAMES_CF64 = "(like|format|may be) cf64"
WRONG_TYPES = {
    "doubles": ("cf32", NOISE, NAMES_CF64),
    "doubles as bytes": ("cu8", NOISE, NAMES_CF64),
    "doubles after silence": ("cf32", np.pad(NOISE, (20_000, 0)), NAMES_CF64),
    "doubles from floats": ("cf32", NOISE.astype("f4").astype("f8"), NAMES_CF64),
    "doubles from integers": ("cf32", INT16 / 32768, NAMES_CF64),
    "doubles with an offset": ("cf32", NOISE + 3, NAMES_CF64),
    "floats": ("cf64", NOISE.astype("f4"), "format cf32"),
    "floats from integers": ("cf64", (CU8.astype("f4") - 128) / 128, "format cf32"),
    "halves": ("cf32", NOISE.astype("f2"), "16-bit floats"),
    "halves as integers": ("ci16", NOISE.astype("f2"), "16-bit floats"),
    "big-endian floats": ("cf32", NOISE.astype(">f4"), "big-endian"),
    "integers as doubles": ("cf64", INT16, "like ci16"),
    "wider integers": ("ci8", INT16, "like ci16"),
    "faint wider integers": ("ci8", INT16 // 100, "like ci16"),
    "the other sign": ("ci8", CU8, "like cu8"),
}


@pytest.mark.parametrize(("suffix", "parts", "cause"), WRONG_TYPES.values(), ids=WRONG_TYPES)
def test_samples_of_another_type_are_named(tmp_path, suffix, parts, cause):
    parts.tofile(path := tmp_path / f"a.{suffix}")
    assert re.match(f"{path}: .*{cause}", message_about(path))


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (NOISE.tobytes(), "format cf64"),
        (PAGE.encode(), "is text"),
        (gzip.compress(CU8), "compressed"),
    ],
    ids=["doubles", "text", "gzip"],
)
def test_a_sigmf_dataset_is_checked_against_its_metadata(tmp_path, contents, cause):
    meta = write_sigmf(tmp_path)
    meta.with_suffix(".sigmf-data").write_bytes(contents)
    assert cause in message_about(meta)


SIGNALS = {
    "noise": NOISE,
    "faint noise": NOISE / 10,
    "a tone": 0.9 * TONE + NOISE / 50,
    "a burst": np.concatenate([NOISE / 20, 0.5 * TONE]),
    "an offset": NOISE / 4 + 0.1,
    "clipping": np.clip(10 * TONE + NOISE, -1, 0.9999),
    "real samples": (0.3 * TONE + NOISE / 5) * np.tile([1, 0], 4096),
    "from 8 bits": (CU8 - 127.5) / 128,
    "from 24 bits": np.round(TONE * 8e6) / 2**23,
}


@pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)
def test_true_samples_raise_no_doubt(tmp_path, signal):
    encodings = {
        "cf64": signal,
        "cf32": signal.astype("f4"),
        "ci32": (signal * 2**31).astype("i4"),
        "ci16": (signal * 2**15).astype("i2"),
        "cu16": ((signal + 1) * 2**15).astype("u2"),
        "ci8": np.floor(signal * 128).astype("i1"),
        "cu8": ((signal + 1) * 128).astype("u1"),
    }
    for suffix, parts in encodings.items():
        parts.tofile(path := tmp_path / f"a.{suffix}")
        assert [each for each in read_recording(path, None) if isinstance(each, Note | Doubt)] == []


def test_samples_behind_an_unknown_header_still_give_their_packets(tmp_path):
    np.save(tmp_path / "a.npy", PARTS.view(np.complex64))
    assert payloads(tmp_path / "a.npy") == SENT


def test_metadata_that_unpacks_to_too_much_is_refused_unread(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("a.sigmf-meta", b" " * (65 << 20))
    with pytest.raises(ValueError, match="unpacks to more than 64 MB"):
        recording_source(tmp_path / "a.zip")


def test_no_part_of_an_archive_is_passed_over_silently(tmp_path, capfd):
    meta = write_sigmf(tmp_path)
    with (path := tmp_path / "joined.sigmf").open("wb") as file:
        for stem, suffixes in [("a", "meta data"), ("b", "meta data"), ("c", "data")]:
            with tarfile.open(fileobj=file, mode="w") as archive:
                for suffix in suffixes.split():
                    archive.add(meta.with_suffix(f".sigmf-{suffix}"), f"{stem}.sigmf-{suffix}")
    assert payloads(path) == SENT * 2
    said = "".join(capfd.readouterr())
    assert re.findall(r"(\S+) in the archive .* not played", said) == ["c.sigmf-data"]
