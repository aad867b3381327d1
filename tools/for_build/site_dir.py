# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints where this Python looks for packages under an install prefix, relative to the prefix."""

import site
import sys
from pathlib import Path


def site_dir(prefix: Path) -> Path:
    for folder in map(Path, site.getsitepackages()):
        if folder.is_relative_to(prefix / "lib") or folder.is_relative_to(prefix / "lib64"):
            return folder.relative_to(prefix)
    return Path("lib", f"python{sys.version_info.major}.{sys.version_info.minor}", "site-packages")


if __name__ == "__main__":
    print(site_dir(Path(sys.argv[1])))
