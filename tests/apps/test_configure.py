# SPDX-License-Identifier: GPL-3.0-or-later
"""What CMake decides, and says, before anything is compiled."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fastpolar

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(
    "CONDA_PREFIX" in os.environ or not Path("/usr/include/gnuradio").is_dir(),
    reason="GNU Radio's headers are not the system's",
)


def configure(build, **variables):
    options = ["-DFASTPOLAR_GNURADIO=ON", "-DFASTPOLAR_BUILT_IN=OFF"]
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


def test_bindings_whose_id_names_no_compiler_are_matched_as_conda_forges_must_be(tmp_path):
    script = ROOT / "tools/for_build/gnuradio_bindings_id.py"
    own_id = subprocess.check_output([sys.executable, script], text=True)
    (package := tmp_path / "gnuradio/gr").mkdir(parents=True)
    (package.parent / "__init__.py").touch()
    (package / "gr_python.so").write_text(re.sub(r"_gcc|_cxxabi\d+", "", own_id))
    done = configure(tmp_path / "build", PYTHONPATH=str(tmp_path))
    assert done.returncode == 0, done.stderr
    assert "-DPYBIND11_BUILD_ABI=" in (tmp_path / "build/compile_commands.json").read_text()


def test_a_conda_environment_with_gnu_radio_gets_no_library_of_the_hosts(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    (package := tmp_path / "lib/cmake/gnuradio").mkdir(parents=True)
    (package / "GnuradioConfigVersion.cmake").write_text("set(PACKAGE_VERSION_COMPATIBLE TRUE)")
    (package / "GnuradioConfig.cmake").write_text(
        "find_package(SoapySDR CONFIG QUIET)\nset(Gnuradio_FOUND FALSE)"
    )
    options = ["-DFASTPOLAR_PYTHON=OFF", "-DFASTPOLAR_BUILT_IN=OFF", "-DFASTPOLAR_ISAS="]
    command = ["cmake", "-S", ROOT, "-B", tmp_path / "build", *options]
    subprocess.run(command, env=os.environ | {"CONDA_PREFIX": str(tmp_path)}, check=True)
    cache = (tmp_path / "build/CMakeCache.txt").read_text()
    assert f"Gnuradio_DIR:PATH={package}\n" in cache
    for name in ("SoapySDR_DIR", "Volk_DIR", "FFTW_INCLUDE_DIR", "FFTW_LIBRARY"):
        assert f"={name}-NOTFOUND" in cache


def test_plain_cmake_downloads_nothing_and_names_what_the_command_lacks(tmp_path):
    bare = tmp_path / "bare"
    subprocess.run(["/usr/bin/python3", "-m", "venv", "--without-pip", bare], check=True)
    # A pip that only leaves a trace.
    [site] = bare.glob("lib/python*/site-packages")
    (site / "pip.py").write_text(f"open({str(tmp_path / 'fetched')!r}, 'w')\nraise SystemExit(1)\n")
    python = f"-DPython_EXECUTABLE={bare / 'bin/python'}"
    plain = ["cmake", "-S", ROOT, "-B", tmp_path / "build", python]

    def complaints(*options):
        done = subprocess.run([*plain, *options], capture_output=True, text=True)
        return done.returncode, " ".join(done.stderr.split())

    status, said = complaints()
    assert status != 0
    assert "install python3-numpy" in said
    status, said = complaints("-DFASTPOLAR_BUILT_IN=OFF")
    assert status == 0
    assert all(word in said for word in ("typer>=", "sigmf>=", "-DFASTPOLAR_BUNDLE=ON"))
    assert not (tmp_path / "fetched").exists()
    assert complaints("-DFASTPOLAR_BUNDLE=ON")[0] != 0
    assert (tmp_path / "fetched").exists()


def test_a_native_build_has_the_kernels_that_this_cpu_would_pick(tmp_path):
    options = ["-DFASTPOLAR_ISAS=native", "-DFASTPOLAR_PYTHON=OFF", "-DFASTPOLAR_GNURADIO=OFF"]
    said = subprocess.check_output(["cmake", "-S", ROOT, "-B", tmp_path, *options], text=True)
    built = re.search("Building the kernels for (.*)", said)[1].split(", ")
    best = fastpolar.available_isas()[-1]
    assert best in built
    assert best == "sse4" or "sse4" not in built


def test_gr_modtool_knows_the_tree():
    said = subprocess.check_output(["gr_modtool", "info"], cwd=ROOT, text=True)
    assert "Module name: fastpolar" in said
    assert "post-3.10" in said


def test_a_missing_json_package_is_named_and_stops_nothing(tmp_path):
    options = ["-DFASTPOLAR_PYTHON=OFF", "-DFASTPOLAR_GNURADIO=OFF", "-DFASTPOLAR_BUILT_IN=OFF"]
    hidden = "-DCMAKE_DISABLE_FIND_PACKAGE_nlohmann_json=ON"
    said = subprocess.check_output(["cmake", "-S", ROOT, "-B", tmp_path, hidden, *options])
    assert b"install nlohmann-json3-dev" in said
    assert "from_json.cc" not in (tmp_path / "compile_commands.json").read_text()
