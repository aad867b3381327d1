# SPDX-License-Identifier: GPL-3.0-or-later
# For mypy only, and never installed: the rest of this package is GNU Radio's, which has no types.
from typing import Any

def __getattr__(name: str) -> Any: ...
