# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells from a file's first bytes that it is in a format which the caller does not read."""

import re

COMPRESSIONS = {
    "gzip": rb"\x1f\x8b\x08[\x00-\x1f]",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "LZMA": rb"\x5d\x00\x00..\xff{8}",
    "lzip": rb"LZIP\x01",
    "lzop": rb"\x89LZO\x00",
    "Zstandard": rb"\x28\xb5\x2f\xfd|\x50\x2a\x4d\x18",
    "LZ4": rb"\x04\x22\x4d\x18|\x02\x21\x4c\x18",
    "compress": rb"\x1f\x9d\x90",
    "zip": rb"PK\x03\x04....[^\x00]",
    "7-Zip": rb"7z\xbc\xaf\x27\x1c",
    "RAR": rb"Rar!\x1a\x07",
    "FLAC": rb"fLaC[\x00\x80]",
    "WavPack": rb"wvpk...\x00",
    "Ogg": rb"OggS\x00",
    "SatDump's ZIQ": rb"ZIQ_\x01",
}
CONTAINERS = {
    "a zip archive": rb"PK\x03\x04",
    "a tar archive": rb".{257}ustar",
    "a NumPy .npy file": rb"\x93NUMPY",
    "a MATLAB .mat file": rb"MATLAB \d",
    "an HDF5 file": rb"\x89HDF\r\n",
    "a ZIQ file of SatDump": rb"ZIQ[_2]",
    "a sound file of another kind than WAV": rb"RIFX|riff\x2e\x91|FORM....AIF|\.snd|caff|ID3",
    "a picture or a PDF file": rb"\x89PNG|\xff\xd8\xff...(?:JFIF|Exif)|%PDF-",
}


def _first_match(signatures: dict[str, bytes], start: bytes) -> str | None:
    return next((name for name, each in signatures.items() if re.match(each, start, re.S)), None)


def refuse_compressed(start: bytes) -> None:
    if compression := _first_match(COMPRESSIONS, start):
        raise ValueError(f"it is compressed ({compression}); unpack it first")


def container_of(start: bytes) -> str | None:
    """Returns a phrase such as "a tar archive", or None if the format is not known."""
    return _first_match(CONTAINERS, start)
