# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
from pathlib import Path

import pytest

import fastpolar

ROOT = Path(__file__).parents[2]


def test_the_cpp_examples_build_against_the_installation_and_run(tmp_path):
    package = Path(fastpolar.__file__).parent
    # pip keeps the headers in the package, and CMake under a prefix above it.
    prefix = next(
        (p for p in (package, *package.parents) if (p / "include/fastpolar").is_dir()), ROOT
    )
    if prefix == ROOT:
        pytest.skip("fastpolar runs from its build folder, and is not installed")
    configure = ["-S", ROOT / "examples/cpp", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}"]
    subprocess.run(["cmake", *configure], check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    assert subprocess.check_output(tmp_path / "round_trip") == b"hi: CRC passed\n"
    assert subprocess.check_output(tmp_path / "flowgraph").endswith(b"3 frames, 0 failed\n")
