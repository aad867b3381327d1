# SPDX-License-Identifier: GPL-3.0-or-later
"""What reports say of the machine."""

import platform
import re
from pathlib import Path


def cpu_name() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"^model name\s*: (.*)", info.read_text() if info.exists() else "", re.M)
    return named[1] if named else platform.machine()
