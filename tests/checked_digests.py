# SPDX-License-Identifier: GPL-3.0-or-later
"""Digests of our own tables, codes and codewords, taken while they agreed with published data.

They let everyone run the checks without that data. `test_reference_data.py` makes the comparison
itself, and a digest may change only if that still passes.
"""

import hashlib
import json
import math

import numpy as np

from fastpolar import PolarCode


def digest(values):
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]


def fixed_payloads(k):
    """From a hash, since NumPy's random streams may change with its release."""
    data = hashlib.shake_128(b"fastpolar").digest(2 * k)
    return np.unpackbits(np.frombuffer(data, np.uint8)).reshape(16, k)


# The reliability sequence, the input interleaver and the sub-block interleaver of 3GPP TS 38.212.
NR_TABLES = ["979a7ce4a0e7a2bc", "7c3a963634cfbf5e", "e4ca80cec417f9d4"]

# Of the codewords of `fixed_payloads`. These two were compared once, outside the tests: the PBCH
# with MATLAB's codewords and the real captures in catkira/py3gpp, and Arikan's (128, 64) PAC code
# with the encoder of mohammad-rowshan/List-Decoder-for-Polar-Codes-and-PAC-Codes.
PBCH_CODEWORDS = "d52d70b23534f2a3"
PAC_CODEWORDS = "7d39596bcf9a3ae2"

# Of the codewords of `fixed_payloads`, at each n, k, link and RNTI of the vectors from
# NVlabs/sionna and hahaliu2001/python_5gtoolbox.
NR_CODEWORDS = {
    (48, 12, "uplink", 0): "61b19e331bd99e81",
    (240, 14, "uplink", 0): "fed5f585ba6230d8",
    (64, 19, "uplink", 0): "2598b1326b85f50e",
    (100, 20, "uplink", 0): "7d169090df5b124c",
    (300, 64, "uplink", 0): "560c477523179285",
    (136, 100, "uplink", 0): "4eaca5d1053ffded",
    (864, 200, "uplink", 0): "7827193fef7f5912",
    (1088, 361, "uplink", 0): "eb1dc16812e9b6bc",
    (2000, 1014, "uplink", 0): "be53afcee68cfdc3",
    (70, 28, "uplink", 0): "96181a26ec1af543",
    (127, 29, "uplink", 0): "a0e8a00b54966a9d",
    (45, 30, "uplink", 0): "cb3742c06375760f",
    (70, 32, "uplink", 0): "3df4a6315dc1f45a",
    (1023, 400, "uplink", 0): "cc8376e7cd42f6d2",
    (864, 20, "downlink", 1): "88faada3d3e205ad",
    (500, 30, "downlink", 100): "29ff5a2a9f559023",
    (900, 44, "downlink", 12345): "c2d8e51dffb91515",
    (400, 56, "downlink", 34567): "84f8e1599efd4b8d",
    (108, 12, "downlink", 63582): "d841aa2e1a536aa5",
    (1728, 39, "downlink", 8952): "f6eb111ae97db5af",
    (216, 40, "downlink", 18537): "0ba17d4d623cb24e",
    (108, 70, "downlink", 12495): "b0e75dd698a02223",
    (432, 140, "downlink", 47981): "7734b9edd5c4942b",
}

# Of the n, k, Eb/N0, CRC width and list size of each code in AFF3CT's ISTC 2025 contest entry.
ISTC_CASES = "ff7d0b2e075f85c0"

LDPC_FINGERPRINTS = {
    "802.11n-1/2": "57d844f6d26d4e41",
    "802.11n-2/3": "9310df2d350fb9cd",
    "802.11n-3/4": "d2be92795a539dea",
    "802.11n-5/6": "ae88e1130fa88454",
    "802.3an": "105d8e1dec07bef5",
}

# The fingerprint for each k, at the noise for which AFF3CT publishes an order of length 256.
GAUSSIAN_256 = {64: "37fa832e48be539f", 128: "25ef26ef5a98af79", 192: "268d9911c7636dcb"}
GAUSSIAN_SIGMA = 0.630957


def gaussian_256(k):
    return PolarCode(256, k, None, design_ebn0=-10 * math.log10(2 * k / 256 * GAUSSIAN_SIGMA**2))
