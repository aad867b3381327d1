# SPDX-License-Identifier: GPL-3.0-or-later
"""Fetches the command's Python dependencies into a private folder, for installs without pip.

Usage: bundle.py FOLDER AUTO|ON. AUTO fetches nothing if this Python already has them.
"""

import ast
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

# These come with GNU Radio, whose bindings would not load with another NumPy.
FROM_THE_SYSTEM = ("matplotlib", "numpy", "python-dateutil", "scipy")


def least_versions() -> dict[str, str]:
    project = (Path(__file__).parents[2] / "pyproject.toml").read_text()
    [listed] = re.findall(r"^dependencies = (\[.*?\])$", project, re.MULTILINE | re.DOTALL)
    least = dict(entry.split(">=") for entry in ast.literal_eval(listed))
    return {name: version for name, version in least.items() if name not in FROM_THE_SYSTEM}


def is_installed(name: str, least: str) -> bool:
    def numbers(version: str) -> list[int]:
        return [int(number) for number in re.findall(r"\d+", version)]

    try:
        return numbers(metadata.version(name)) >= numbers(least)
    except metadata.PackageNotFoundError:
        return False


def main(folder: Path, mode: str) -> int:
    wanted = least_versions()
    if folder.exists() or (mode == "AUTO" and all(is_installed(*pair) for pair in wanted.items())):
        return 0
    print(f"-- Fetching {', '.join(wanted)} with pip, for the fastpolar command", flush=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--no-warn-conflicts"]
    requirements = [f"{name}>={least}" for name, least in wanted.items()]
    if subprocess.run([*pip, "--target", str(folder), *requirements]).returncode != 0:
        shutil.rmtree(folder, ignore_errors=True)
        return 1
    for pattern in ("bin", *(f"{name}*" for name in FROM_THE_SYSTEM)):
        for unwanted in folder.glob(pattern):
            shutil.rmtree(unwanted)
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2]))
