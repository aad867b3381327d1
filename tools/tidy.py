# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-tidy on each source file of a build, once.

Usage: tidy.py BUILD_DIR [PART_OF_A_PATH...]
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Clang lacks GCC's options, and the generated decoders would take minutes and show nothing new.
LEFT_OUT = re.compile(r" (-mno-vzeroupper|\S?-mtune-ctrl=\S+|-DFASTPOLAR_BUILT_IN)(?= )")
# These only instantiate the templates of int8_decoders.cc again.
REPEATS = ("int16_decoders.cc", "float32_decoders.cc")


def commands_by_file(build: Path) -> dict[str, dict[str, str]]:
    """The kernels are built for each instruction set, and checked for one: AVX2, if it is there."""
    entries: dict[str, dict[str, str]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file, command = entry["file"], LEFT_OUT.sub("", entry["command"])
        is_wanted = Path(file).resolve().is_relative_to(ROOT) and not file.endswith(REPEATS)
        if is_wanted and (file not in entries or " -mavx2 " in command):
            entries[file] = {**entry, "command": command}
    return entries


def is_tidy(database: str, file: str) -> bool:
    result = subprocess.run(
        ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", "-p", database, file],
        capture_output=True,
        text=True,
    )
    if result.returncode != 0:
        print(result.stdout, result.stderr, flush=True)
    return result.returncode == 0


def main(build: Path, parts: list[str]) -> int:
    entries = commands_by_file(build)
    files = [file for file in entries if not parts or any(part in file for part in parts)]
    with tempfile.TemporaryDirectory() as database:
        Path(database, "compile_commands.json").write_text(json.dumps(list(entries.values())))
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            results = list(pool.map(lambda file: is_tidy(database, file), files))
    print(f"clang-tidy: {sum(results)} of {len(results)} files are clean")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
