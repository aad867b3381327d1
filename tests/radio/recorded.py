# SPDX-License-Identifier: GPL-3.0-or-later
"""Two packets, in every sample format, and the means to hear them in a file."""

import json

import numpy as np
from gnuradio import fastpolar
from gnuradio.fastpolar.apps.base_station import BaseStation
from gnuradio.fastpolar.sources.recordings import recording_source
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


def times(path):
    return [packet.number("time") for packet in heard(path)]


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
