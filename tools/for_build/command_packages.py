# SPDX-License-Identifier: GPL-3.0-or-later
"""The Python packages that the command needs, for installs without pip.

Usage: command_packages.py missing [FOLDER]   names those that this Python, and FOLDER, lack
       command_packages.py fetch FOLDER       downloads those that do not come with GNU Radio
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
    return dict(entry.split(">=") for entry in ast.literal_eval(listed))


def is_installed(name: str, least: str) -> bool:
    def numbers(version: str) -> list[int]:
        return [int(number) for number in re.findall(r"\d+", version)]

    try:
        return numbers(metadata.version(name)) >= numbers(least)
    except metadata.PackageNotFoundError:
        return False


def name_missing(folders: list[str]) -> None:
    sys.path[:0] = folders
    wanted = least_versions().items()
    print(", ".join(f"{name}>={least}" for name, least in wanted if not is_installed(name, least)))


def fetch(folder: Path) -> None:
    if folder.exists():
        return
    wanted = {name: v for name, v in least_versions().items() if name not in FROM_THE_SYSTEM}
    print(f"-- Fetching {', '.join(wanted)} with pip, for the fastpolar command", flush=True)
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--no-warn-conflicts"]
    requirements = [f"{name}>={least}" for name, least in wanted.items()]
    if subprocess.run([*pip, "--target", str(folder), *requirements]).returncode != 0:
        shutil.rmtree(folder, ignore_errors=True)
        sys.exit(1)
    for pattern in ("bin", *(f"{name}*" for name in FROM_THE_SYSTEM)):
        for unwanted in folder.glob(pattern):
            shutil.rmtree(unwanted)


if __name__ == "__main__":
    if sys.argv[1] == "fetch":
        fetch(Path(sys.argv[2]))
    else:
        name_missing(sys.argv[2:])
