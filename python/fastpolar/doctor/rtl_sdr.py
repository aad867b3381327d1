# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether the installed librtlsdr can drive an RTL-SDR Blog V4.

An older one takes the V4's crystal for 16 MHz in place of 28.8 MHz, and tunes it wrongly.
"""

import contextlib
import sys
from pathlib import Path

from .probes import run_probe

USB_DEVICES = Path("/sys/bus/usb/devices")
V4_PRODUCT = b"Blog V4"
"""librtlsdr recognises the dongle by this name, so a library that knows it holds these bytes."""
V4_NEEDS = "an RTL-SDR Blog V4 needs librtlsdr 2, and Debian 12 has 0.6"


def is_v4_plugged_in() -> bool:
    for product in USB_DEVICES.glob("*/product"):
        with contextlib.suppress(OSError):
            if product.read_bytes().strip() == V4_PRODUCT:
                return True
    return False


def library() -> Path | None:
    """The librtlsdr that a dongle would use."""
    lines = run_probe([sys.executable], "rtl_sdr_probe.py").lines
    return Path(lines[-1]) if lines and Path(lines[-1]).is_file() else None


def drives_v4(path: Path) -> bool:
    """The file's name cannot tell: the maker's own fork drives a V4, and may be numbered 0.6."""
    return V4_PRODUCT in path.read_bytes()
