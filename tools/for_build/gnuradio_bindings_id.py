# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints the id of the pybind11 internals that GNU Radio's bindings use in this Python, if any."""

import importlib.util
import re
import subprocess
import sys
from pathlib import Path


def bindings_id() -> str | None:
    # Found, not imported: a build environment's NumPy may not be the one that GNU Radio needs.
    spec = importlib.util.find_spec("gnuradio")
    for folder in (spec and spec.submodule_search_locations) or []:
        for library in Path(folder, "gr").glob("gr_python*.so"):
            if found := re.search(rb"__pybind11_internals_v\w+__", library.read_bytes()):
                return found[0].decode()
    return None


if __name__ == "__main__":
    if name := bindings_id():
        print(name)
    elif not sys.flags.isolated:
        # Isolated builds hide the system's packages from the interpreter that they run.
        subprocess.run([getattr(sys, "_base_executable", sys.executable), "-I", __file__])
