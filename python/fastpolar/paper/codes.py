# SPDX-License-Identifier: GPL-3.0-or-later
"""The paper's codes and LDPC decoders.

It states no design points, offsets or scale factors. The last two are the best of a few tried.
"""

from typing import Any

from ..codes.polar_code import PolarCode

WIFI_PAYLOADS = {"1/2": 512, "2/3": 683, "3/4": 768, "5/6": 853}

ETHERNET_OFFSET: dict[str, Any] = {"iterations": 10, "offset": 0.75}
ETHERNET_SCALED: dict[str, Any] = {"iterations": 10, "scale": 0.625}
WIFI_FLOODING: dict[str, Any] = {"iterations": 10, "schedule": "flooding", "offset": 0.5}
WIFI_LAYERED: dict[str, Any] = {"iterations": 5, "schedule": "layered", "offset": 0.5}


def crc_study_code(crc: str) -> PolarCode:
    return PolarCode(1024, 860, crc, design_ebn0=4.0)


def wifi_rival(rate: str) -> PolarCode:
    return PolarCode(1024, WIFI_PAYLOADS[rate], "crc8")
