"""Samples from SigMF and raw recordings."""

import contextlib
import json
import os
import tarfile
import warnings
import zipfile
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from jsonschema import ValidationError  # type: ignore[import-untyped]
from sigmf import sigmffile  # type: ignore[import-untyped]
from sigmf.error import SigMFError  # type: ignore[import-untyped]
from sigmf.utils import parse_iso8601_datetime  # type: ignore[import-untyped]

from fastpolar.arguments import one_of

from .channel import Samples
from .packets import checked_rate

RAW_FORMATS = {
    "cf32": "cf32_le",
    "cf64": "cf64_le",
    "ci16": "ci16_le",
    "ci8": "ci8",
    "cu8": "cu8",
}
"""Their names in SigMF."""
OTHER_NAMES = {
    "cfile": "cf32",
    "fc32": "cf32",
    "fc64": "cf64",
    "cs16": "ci16",
    "sc16": "ci16",
    "cs8": "ci8",
    "sc8": "ci8",
}
"""As UHD, SoapySDR and others spell them."""
READ_SAMPLES = 1 << 18
MALFORMED = (
    SigMFError,
    ValidationError,
    tarfile.TarError,
    zipfile.BadZipFile,
    AttributeError,
    LookupError,
    TypeError,
)
"""The library takes the metadata's shape on trust, so a wrong one raises any of these."""


def _open_pair(meta: Path) -> Any:
    if not meta.is_file():
        raise ValueError(
            f"there is no file {meta}; for samples without metadata, give their format"
        )
    try:
        # Given bytes, json finds the encoding and skips a byte-order mark.
        metadata = json.loads(meta.read_bytes())
    except ValueError as error:
        raise ValueError(f"{meta} is not JSON in UTF-8: {error}") from error
    if not isinstance(metadata, dict) or "core:datatype" not in metadata.get("global", ()):
        raise ValueError(f"{meta} is not SigMF: it has no global core:datatype")
    name = metadata["global"].get("core:dataset")
    data = meta.parent / name if name else meta.with_suffix(".sigmf-data")
    _require_samples(data)
    return sigmffile.SigMFFile(metadata, data_file=data, skip_checksum=True)


def _require_samples(path: Path) -> None:
    if not path.is_file():
        raise ValueError(f"{path} is not a file" if path.exists() else f"there is no file {path}")
    if path.stat().st_size < 16:
        raise ValueError(f"{path} holds no samples")


def _require_floats(path: Path) -> None:
    """Integers, read as floats, have exponents all over the range."""
    if path.suffix.lower() == ".wav":
        raise ValueError(f"{path} is a WAV file; for 16-bit I and Q, give the format ci16")
    values = np.fromfile(path, "<u4", 1 << 16)
    exponents = (values[values << 1 != 0] >> 23) & 0xFF
    if len(exponents) and np.mean((exponents < 64) | (exponents > 190)) > 0.25:
        raise ValueError(
            f"{path} does not look like complex float32; give its format: {', '.join(RAW_FORMATS)}"
        )


def _open_raw(path: Path, sample_format: str | None) -> Any:
    _require_samples(path)
    name = (sample_format or path.suffix[1:]).lower()
    name = OTHER_NAMES.get(name, name)
    if sample_format is None and name not in RAW_FORMATS:
        _require_floats(path)
        name = "cf32"
    fields = {"core:datatype": one_of("the format", name, RAW_FORMATS)}
    recording = sigmffile.SigMFFile(global_info=fields)
    # A recorder that was killed may have left a part of a sample.
    size = path.stat().st_size
    whole = size - size % recording.get_sample_size()
    recording.set_data_file(path, skip_checksum=True, size_bytes=whole)
    return recording


def _open(path: Path, sample_format: str | None) -> Any:
    is_pair = path.suffix in (".sigmf-meta", ".sigmf-data")
    meta = path.with_suffix(".sigmf-meta") if is_pair else Path(f"{path}.sigmf-meta")
    is_archive = ".sigmf" in path.suffixes[-2:] and not is_pair
    if sample_format is not None and (is_archive or path.suffix == ".sigmf-meta"):
        raise ValueError(f"{path} is SigMF, which gives its own format")
    if is_archive:
        _require_samples(path)
        return sigmffile.fromarchive(path, skip_checksum=True)
    if sample_format is None and (is_pair or meta.is_file()):
        return _open_pair(meta)
    return _open_raw(path, sample_format)


def _unix_time(text: str) -> float:
    """SigMF allows only the zone Z, but Python's own isoformat() writes an offset."""
    for parse in (parse_iso8601_datetime, datetime.fromisoformat):
        with contextlib.suppress(ValueError):
            moment: datetime = parse(text.replace(" ", "T"))
            if moment.tzinfo is not None and moment.timestamp() >= 0:
                return moment.timestamp()
    raise ValueError(f"core:datetime is {text!r}; it must be like 2025-01-31T12:00:00.5Z")


def _start_times(recording: Any) -> list[tuple[int, float]]:
    """The sample and the Unix time of each capture that has one."""
    captures = recording.get_captures()
    starts = [int(capture.get("core:sample_start", 0)) for capture in captures]
    # SigMF calls indices absolute in one place, and relative to the file in another.
    offset = recording.get_global_field("core:offset", 0)
    first = offset if min(starts, default=0) >= offset else 0
    return sorted(
        (max(0, start - first), _unix_time(capture["core:datetime"]))
        for start, capture in zip(starts, captures, strict=True)
        if "core:datetime" in capture
    )


def _require_one_complex_stream(path: Path, recording: Any) -> None:
    datatype = recording.get_global_field("core:datatype")
    if not datatype.startswith("c"):
        raise ValueError(f"{path} holds real samples ({datatype}); they must be complex")
    if (channels := recording.get_global_field("core:num_channels", 1)) != 1:
        raise ValueError(f"{path} has {channels} channels; it must have one")
    if any(capture.get("core:header_bytes") for capture in recording.get_captures()[1:]):
        raise ValueError(f"{path} has headers among its samples; only one at the start can be read")


class recording_source(gr.sync_block):
    """Plays a recording once, as fast as it is taken. A SigMF capture's time becomes `rx_time`.

    Args:
        path: A SigMF archive, either file of a SigMF pair, or a file of raw samples.
        sample_format: Of a raw file: "cf32", "cf64", "ci16", "ci8" or "cu8", little-endian. By
            default its extension says, and failing that it is GNU Radio's "cf32".
    """

    def __init__(self, path: str | os.PathLike[str], sample_format: str | None = None) -> None:
        super().__init__("recording_source", None, [np.complex64])
        path = Path(path)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                self._recording = _open(path, sample_format)
            _require_one_complex_stream(path, self._recording)
            self._times = _start_times(self._recording)
        except MALFORMED as error:
            raise ValueError(
                f"{path} cannot be read as SigMF: {str(error).splitlines()[0]}"
            ) from error
        rate = self._recording.get_global_field("core:sample_rate")
        self.sample_rate = None if rate is None else checked_rate(rate)
        """None unless the file gives it."""
        self._position = 0
        self._rest: Samples = np.zeros(0, np.complex64)

    def _read(self) -> Samples:
        count = min(READ_SAMPLES, self._recording.sample_count - self._position)
        try:
            return self._recording.read_samples(self._position, count) if count else self._rest
        except OSError as error:
            gr.logger(self.alias()).error(f"the recording ends early: {error}")
            return self._rest

    def work(self, inputs: list[Samples], outputs: list[Samples]) -> int:
        if not len(self._rest):
            self._rest = self._read()
        count = min(len(outputs[0]), len(self._rest))
        outputs[0][:count], self._rest = self._rest[:count], self._rest[count:]
        while self._times and self._times[0][0] < self._position + count:
            sample, seconds = self._times.pop(0)
            value = pmt.make_tuple(pmt.from_uint64(int(seconds)), pmt.from_double(seconds % 1))
            offset = self.nitems_written(0) + sample - self._position
            self.add_item_tag(0, offset, pmt.intern("rx_time"), value)
        self._position += count
        return count or int(gr.WORK_DONE)
