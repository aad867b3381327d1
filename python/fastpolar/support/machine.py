# SPDX-License-Identifier: GPL-3.0-or-later
"""What reports say of the machine."""

import platform
import re
from pathlib import Path


def _cpu_fact(name: str) -> str | None:
    info = Path("/proc/cpuinfo")
    found = re.search(rf"^{name}\s*: (.*)", info.read_text() if info.exists() else "", re.M)
    return found[1] if found else None


def cpu_name() -> str:
    return _cpu_fact("model name") or platform.machine()


def cpu_megahertz() -> float | None:
    """As the kernel reports it. A virtual machine reports no boost, and ARM nothing."""
    clock = _cpu_fact("cpu MHz")
    return float(clock) if clock else None
