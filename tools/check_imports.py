# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the direction of imports in python/, against the layers in pyproject.toml."""

import shutil
import sys
import tempfile
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

from importlinter.cli import lint_imports

ROOT = Path(__file__).resolve().parents[1]


def main(copy: str) -> int:
    shutil.copytree(ROOT / "python", copy, dirs_exist_ok=True)
    # An extension must be a module here, or its import would count as one of its whole package.
    for stub in Path(copy).glob("**/fastpolar/*.pyi"):
        stub.rename(stub.with_suffix(".py"))
    sys.path.insert(0, copy)
    # import-linter takes a subpackage only under a namespace, which GNU Radio's own would hide.
    namespace = PathFinder.find_spec("gnuradio", [copy])
    assert namespace
    sys.modules["gnuradio"] = module_from_spec(namespace)
    return lint_imports(str(ROOT / "pyproject.toml"), no_cache=True, no_logo=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(folder))
