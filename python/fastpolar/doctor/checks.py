# SPDX-License-Identifier: GPL-3.0-or-later
"""Each check says what it found and, if that is a problem, what to do."""

import contextlib
import importlib
import os
import platform
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import Decoder, Encoder, PolarCode, __version__, available_isas
from ..generator import cache, compiler
from ..support.machine import cpu_name
from . import grc, rtl_sdr
from .probes import run_probe

PACKAGE = Path(__file__).parents[1]
REBUILD = "build it again: scripts/setup.sh, or pip install --force-reinstall --no-deps ."


@dataclass(frozen=True)
class Finding:
    subject: str
    text: str
    fix: str = ""
    """Empty if all is well."""
    is_optional: bool = False
    """Whether everything works without the fix, if more slowly."""

    @property
    def verdict(self) -> str:
        return "ok" if not self.fix else "note" if self.is_optional else "PROBLEM"


def blocks_folder() -> Path:
    return Path(importlib.import_module("gnuradio.fastpolar").__path__[0])


def _back_end() -> Finding:
    code = PolarCode(256, 128)
    bits = np.arange(code.k) % 3 == 0
    try:
        decoder = Decoder(code, adaptive=False)
        result = decoder.decode(2.0 * Encoder(code).encode(bits) - 1)
    except ValueError as error:
        return Finding("back end", str(error), "unset FASTPOLAR_ISA")
    if not np.array_equal(result.bits, bits):
        text = f"{decoder.isa} decodes a clean frame wrongly"
        return Finding("back end", text, "export FASTPOLAR_ISA=generic, and report this")
    return Finding("back end", f"{decoder.isa}, of {', '.join(available_isas())}")


def _compiler() -> Finding:
    try:
        return Finding("compiler", " ".join(compiler.find_compiler()))
    except FileNotFoundError as error:
        fix = "only to unroll codes of your own: sudo apt install g++"
        return Finding("compiler", str(error), fix, is_optional=True)


def _cache() -> Finding:
    try:
        folder = cache.writable_folder()
        with tempfile.TemporaryFile(dir=folder):
            return Finding("cache", f"{len(list(folder.glob('*.so')))} decoders in {folder}")
    except OSError as error:
        fix = "only to unroll codes of your own: set XDG_CACHE_HOME to a folder of yours alone"
        return Finding("cache", str(error), fix, is_optional=True)


def rtl_sdr_finding() -> Finding:
    """An old librtlsdr is a problem only if an RTL-SDR Blog V4 is plugged in."""
    library = rtl_sdr.library()
    if library and rtl_sdr.drives_v4(library):
        return Finding("RTL-SDR", f"{library} drives every dongle, including the Blog V4")
    state = f"{library} drives only older dongles" if library else "no driver is installed"
    text = f"{state}; {rtl_sdr.V4_NEEDS}"
    if not rtl_sdr.is_v4_plugged_in():
        return Finding("RTL-SDR", text)
    fix = "install soapysdr-module-rtlsdr, with librtlsdr 2.0.2 or later in place of any older one"
    return Finding("RTL-SDR", f"a Blog V4 is plugged in, but {text}", fix)


def _numpy(subject: str, python: list[str]) -> Finding | None:
    """None if GNU Radio does not load for another reason, which the other checks give."""
    outcome = run_probe(python, "block_probe.py")
    # GNU Radio's own error is "initialization failed"; NumPy prints the cause before it.
    blames_numpy = re.search(
        "numpy.*(import|compiled)|compiled.*numpy|_ARRAY_API", outcome.errors, re.I
    )
    if not outcome.lines or not ("imported" in outcome.lines or blames_numpy):
        return None
    version, _, folder = outcome.lines[0].partition(" ")
    if not outcome.failure:
        return Finding(subject, f"{version} runs a Python block in GNU Radio")
    text = f"GNU Radio fails with NumPy {version}, in {folder} ({outcome.failure})"
    pip = f"{shlex.join(python)} -m pip"
    fix = f"go back to the NumPy that GNU Radio was built with: {pip} uninstall numpy"
    if not version.startswith("1."):
        fix += f"; if none is left, {pip} install 'numpy<2'"
    return Finding(subject, text, fix)


def _gnuradio(view: grc.GrcView | None) -> Finding:
    try:
        return Finding("GNU Radio", importlib.import_module("gnuradio.gr").version())
    except ImportError as error:
        if view is None:
            fix = f"for the blocks, sudo apt install gnuradio gnuradio-dev; then {REBUILD}"
        else:
            fix = (
                f"GNU Radio {view.gnuradio_version} is for Python {view.python_version}: install "
                f"into an environment made by {view.python} -m venv --system-site-packages"
            )
        return Finding("GNU Radio", f"cannot be imported ({error})", fix)


def _bindings() -> Finding:
    try:
        return Finding("bindings", f"match GNU Radio's, in {blocks_folder()}")
    except ModuleNotFoundError:
        fix = f"sudo apt install gnuradio-dev pkg-config; then {REBUILD}"
        return Finding("bindings", "this installation was built without the blocks", fix)
    except ImportError as error:
        if "unknown base type" in str(error):
            text = f"were built with another pybind11 or compiler than GNU Radio's ({error})"
        else:
            text = f"do not load, as after an upgrade of GNU Radio ({error})"
        return Finding("bindings", text, REBUILD)


def _grc_package(view: grc.GrcView) -> Finding:
    fix = "fastpolar doctor --register"
    if not view.package:
        text = f"{view.python} cannot import the blocks ({view.import_error})"
        return Finding("GRC's Python", text, fix)
    if not blocks_folder().samefile(view.package):
        text = f"{view.python} imports another copy, in {view.package}"
        return Finding("GRC's Python", text, f"remove that copy, or {fix}")
    return Finding("GRC's Python", f"{view.python} imports the blocks")


def _grc_blocks(view: grc.GrcView) -> Finding:
    ours = sorted((blocks_folder() / "grc").glob(grc.BLOCK_FILES))
    seen = view.block_files()
    if missing := [file for file in ours if file.name not in seen]:
        text = f"{len(missing)} of {len(ours)} are not on GRC's path"
        return Finding("GRC's blocks", text, "fastpolar doctor --register")
    stale = [seen[file.name] for file in ours if seen[file.name].read_bytes() != file.read_bytes()]
    if stale:
        text = f"GRC takes {len(stale)} from another release"
        fix = f"remove {stale[0].parent / grc.BLOCK_FILES}; then fastpolar doctor --register"
        return Finding("GRC's blocks", text, fix)
    return Finding("GRC's blocks", f"all {len(ours)}, in {seen[ours[0].name].parent}")


def _numpy_findings() -> Iterator[Finding]:
    """Flowgraphs run in two Pythons, and each may have its own NumPy."""
    pythons = {"NumPy": [sys.executable]}
    with contextlib.suppress(OSError):
        pythons["GRC's NumPy"] = grc.python_command()
    for subject, python in pythons.items():
        with contextlib.suppress(OSError):
            if finding := _numpy(subject, python):
                yield finding


def _radio_side() -> Iterator[Finding]:
    # Before any import of GNU Radio here, which the wrong NumPy could crash.
    yield from (numpys := list(_numpy_findings()))
    if any(finding.fix for finding in numpys):
        return
    view, no_view = None, ""
    try:
        view = grc.look()
    except OSError as error:
        no_view = str(error)
    # Each of these means nothing unless the one before it is well.
    yield (finding := _gnuradio(view))
    if not finding.fix:
        yield (finding := _bindings())
    if finding.fix:
        return
    if view is None:
        yield Finding("GRC", no_view, "put the bin folder of a working GNU Radio on the PATH")
    else:
        yield _grc_package(view)
        yield _grc_blocks(view)
        # A station without a screen has no use for GRC's window.
        if view.gtk_error and {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys():
            text = f"cannot open without GTK 3 ({view.gtk_error})"
            yield Finding("GRC's window", text, "sudo apt install gir1.2-gtk-3.0 python3-gi-cairo")


def findings() -> Iterator[Finding]:
    yield Finding("fastpolar", f"{__version__}, in {PACKAGE}")
    python = f"{platform.python_version()} with NumPy {np.__version__}, {sys.executable}"
    yield Finding("Python", python)
    yield Finding("CPU", cpu_name())
    yield _back_end()
    yield from _radio_side()
    yield rtl_sdr_finding()
    yield _compiler()
    yield _cache()
