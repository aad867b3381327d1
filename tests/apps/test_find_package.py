# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_the_cpp_examples_build_against_the_installation_and_run(tmp_path, prefix):
    configure = ["-S", ROOT / "examples/cpp", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}"]
    subprocess.run(["cmake", *configure], check=True)
    subprocess.run(["cmake", "--build", tmp_path], check=True)
    assert subprocess.check_output(tmp_path / "round_trip") == b"hi: CRC passed\n"
    assert subprocess.check_output(tmp_path / "flowgraph").endswith(b"3 frames, 0 failed\n")
