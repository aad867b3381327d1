# SPDX-License-Identifier: GPL-3.0-or-later
"""CMake on a machine that has another Python and another pybind11 than GNU Radio's."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(
    "CONDA_PREFIX" in os.environ or not Path("/usr/include/gnuradio").is_dir(),
    reason="GNU Radio's headers are not the system's",
)


def configure(build, **variables):
    options = ["-DFASTPOLAR_GNURADIO=ON", "-DFASTPOLAR_BUNDLE=OFF", "-DFASTPOLAR_BUILT_IN=OFF"]
    command = ["cmake", "-S", ROOT, "-B", build, *options]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


def test_the_build_passes_over_a_python_and_a_pybind11_that_come_first(tmp_path):
    other = tmp_path / "other"
    subprocess.run(["/usr/bin/python3", "-m", "venv", "--without-pip", other], check=True)
    (package := other / "share/cmake/pybind11").mkdir(parents=True)
    (package / "pybind11Config.cmake").write_text('message(FATAL_ERROR "the wrong pybind11")\n')
    (package / "pybind11ConfigVersion.cmake").write_text(
        "set(PACKAGE_VERSION 3.0)\nset(PACKAGE_VERSION_COMPATIBLE TRUE)\n"
    )
    path = f"{other / 'bin'}{os.pathsep}{os.environ['PATH']}"
    done = configure(tmp_path / "build", PATH=path, CMAKE_PREFIX_PATH=str(other))
    assert done.returncode == 0, done.stderr
    assert "Found Python: /usr/bin/python3 " in done.stdout
    assert "Building the blocks" in done.stdout


def test_a_pybind11_with_other_internals_is_refused_with_the_one_needed(tmp_path):
    done = configure(tmp_path, CXXFLAGS="-DPYBIND11_INTERNALS_VERSION=99")
    assert done.returncode != 0
    assert "GNU Radio's bindings use __pybind11_internals_v" in " ".join(done.stderr.split())
