# SPDX-License-Identifier: GPL-3.0-or-later
import dataclasses
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fastpolar.cli import build_app
from fastpolar.doctor import checks, grc, probes

ROOT = Path(__file__).parents[2]


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user of whose folders GRC knows nothing yet."""
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in list(os.environ):
        if name.startswith(("PYTHON", "GRC_", "XDG_STATE", "XDG_CONFIG")):
            monkeypatch.delenv(name)
    view = grc.look()
    if view.package or view.block_files():
        pytest.skip("gr-fastpolar is installed for the whole system")
    return tmp_path


def doctor(*flags):
    return CliRunner().invoke(build_app(), ["doctor", *flags])


def test_registering_lets_the_systems_grcc_compile_an_example(home):
    before = doctor()
    assert before.exit_code == 1
    assert before.output.count("fastpolar doctor --register") == 2

    after = doctor("--register")
    assert after.exit_code == 0, after.output
    subprocess.run(["grcc", "-o", home, ROOT / "examples/noisy_link.grc"], check=True)
    assert "fastpolar.list_crc_decoder(code, 8" in (home / "noisy_link.py").read_text()

    assert doctor("--unregister").exit_code == 0
    assert [path for path in home.rglob("*") if path.is_symlink()] == []


def test_packages_in_the_environment_of_grc_get_no_links_that_others_would_see(home):
    """As in conda, where GRC runs in the very Python that pip installed into."""
    site = home / "env" / "site-packages"
    core, blocks = site / "fastpolar", site / "gnuradio" / "fastpolar"
    shutil.copytree(checks.blocks_folder() / "grc", blocks / "grc")
    core.mkdir()
    view = grc.look()
    assert view.own_sites
    grc.register(view, core, blocks)
    assert Path(view.user_site, "fastpolar").is_symlink()

    links = grc.register(dataclasses.replace(view, own_sites=[str(site)]), core, blocks)
    assert {link.parent for link in links} == {Path(view.user_blocks)}
    assert not any(path.is_symlink() for path in Path(view.user_site).rglob("*"))


def test_a_stale_block_file_that_wins_is_named(home, monkeypatch):
    stale = home / "old"
    shutil.copytree(checks.blocks_folder() / "grc", stale)
    (stale / "fastpolar_code.block.yml").write_text("id: fastpolar_code\n")
    monkeypatch.setenv("GRC_BLOCKS_PATH", str(stale))
    assert f"remove {stale}/fastpolar_*" in doctor("--register").output


def test_registering_replaces_no_real_folder(home):
    view = grc.look()
    kept = Path(view.user_site, "fastpolar", "mine.py")
    kept.parent.mkdir(parents=True)
    kept.touch()
    with pytest.raises(FileExistsError, match="in the way"):
        grc.register(view, checks.PACKAGE, checks.blocks_folder())
    assert grc.unregister(view) == []
    assert kept.exists()


@pytest.mark.parametrize(
    ("module", "fix"),
    [("gnuradio.gr", "--system-site-packages"), ("gnuradio.fastpolar", "install gnuradio-dev")],
)
def test_a_missing_module_gets_its_fix(monkeypatch, module, fix):
    monkeypatch.setitem(sys.modules, module, None)
    result = doctor()
    assert result.exit_code == 1
    assert fix in result.output


def test_no_compiler_and_an_open_cache_are_only_notes(home, monkeypatch):
    (home / "fastpolar").mkdir()
    (home / "fastpolar").chmod(0o777)
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    monkeypatch.setenv("CXX", "no-such-compiler")
    result = doctor("--register")
    notes = [line.split()[1] for line in result.output.splitlines() if line.startswith("note")]
    assert (notes, result.exit_code) == (["compiler", "cache"], 0)


@pytest.mark.parametrize(
    ("known", "product", "verdict", "words"),
    [
        ("Blog V3", "Blog V4", "PROBLEM", "needs librtlsdr 2, and Debian 12 has 0.6"),
        ("Blog V3", "RTL2838UHIDIR", "ok", "needs librtlsdr 2, and Debian 12 has 0.6"),
        ("Blog V4", "Blog V4", "ok", "including the Blog V4"),
    ],
)
def test_a_librtlsdr_that_is_too_old_for_the_dongle_is_named(
    tmp_path, monkeypatch, known, product, verdict, words
):
    from fastpolar.doctor import rtl_sdr

    def build(name, source, *more):
        command = ["c++", "-shared", "-fPIC", "-o", tmp_path / name, "-xc", "-", "-xnone", *more]
        subprocess.run(command, input=source, text=True, check=True)

    build("librtlsdr.so.0", f'char name[] = "{known}";')
    build("librtlsdrSupport.so", "extern char name[]; char* p = name;", tmp_path / "librtlsdr.so.0")
    (tmp_path / "1-1").mkdir()
    (tmp_path / "1-1/product").write_text(f"{product}\n")
    # SoapySDR looks for its drivers under this root first, and then on the path.
    monkeypatch.setenv("SOAPY_SDR_ROOT", str(tmp_path))
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", str(tmp_path))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    monkeypatch.setattr(rtl_sdr, "USB_DEVICES", tmp_path)
    finding = checks.rtl_sdr_finding()
    assert finding.verdict == verdict
    assert str(tmp_path / "librtlsdr.so.0") in finding.text
    assert words in finding.text


def with_start_up_code(folder, source):
    """A PYTHONPATH that makes any Python run `source` first."""
    (folder / "start").mkdir()
    (folder / "start/sitecustomize.py").write_text(source)
    return str(folder / "start")


def give_grc_another_python(home, monkeypatch, source):
    """The present one, changed by `source`. Only the first line of grcc is read."""
    python = shlex.join(grc.python_command())
    (home / "grcc").write_text(f"#!env PYTHONPATH={with_start_up_code(home, source)} {python}\n")
    (home / "grcc").chmod(0o755)
    monkeypatch.setenv("PATH", str(home), prepend=os.pathsep)


def test_a_grc_without_gtk_is_named_where_there_is_a_screen(home, monkeypatch):
    give_grc_another_python(home, monkeypatch, "import sys; sys.modules['gi'] = None")
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert "GTK" not in doctor().output
    monkeypatch.setenv("DISPLAY", ":0")
    assert "install gir1.2-gtk-3.0" in doctor().output


# NumPy 2 refuses its C interface to a module that was built for NumPy 1.
REFUSING_NUMPY = """
import sys, numpy
numpy.__version__ = "2.99"
for name, module in list(sys.modules.items()):
    if name.endswith("._multiarray_umath"):
        vars(module).pop("_ARRAY_API", None)
"""
# Other builds load, and fail only when a block is handed an array.
FAILING_BLOCKS = """
import os, numpy
from gnuradio.gr import gateway
numpy.__version__ = "2.99"
gateway.pointer_to_ndarray = lambda addr, dtype, nitems: {}
"""


@pytest.mark.parametrize(
    "source",
    [
        REFUSING_NUMPY,
        FAILING_BLOCKS.format("os._exit(139)"),
        FAILING_BLOCKS.format("numpy.zeros(nitems, dtype)"),
    ],
    ids=["refuses", "crashes", "wrong values"],
)
def test_a_numpy_that_gnuradio_was_not_built_for_is_named(source, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", with_start_up_code(tmp_path, source))
    result = doctor()
    assert result.exit_code == 1
    assert "PROBLEM NumPy         GNU Radio fails with NumPy 2.99" in result.output
    assert f"{sys.executable} -m pip uninstall numpy" in result.output


def test_grcs_python_has_its_own_numpy_checked(home, monkeypatch):
    give_grc_another_python(home, monkeypatch, REFUSING_NUMPY)
    result = doctor()
    assert result.exit_code == 1
    assert "ok      NumPy" in result.output
    assert "PROBLEM GRC's NumPy" in result.output


def test_a_probe_that_hangs_is_ended(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", with_start_up_code(tmp_path, "import time; time.sleep(1e6)"))
    monkeypatch.setattr(probes, "MOST_SECONDS", 0.1)
    assert "does not end" in probes.run_probe([sys.executable], "block_probe.py").failure


# The interface of GNU Radio 3.11: Config needs a prefix, and has no hier_block_lib_dir.
GRC_3_11 = """
import os, sys, types

def get_state_directory():
    os.makedirs(folder := os.path.expanduser("~/.local/state/gnuradio"), exist_ok=True)
    return folder

class Config:
    def __init__(self, version, install_prefix, version_parts=None, name=None, prefs=None):
        self.block_paths = [get_state_directory(), f"{install_prefix}/share/gnuradio/grc/blocks"]

sys.modules["gnuradio.grc.core.Config"] = types.SimpleNamespace(Config=Config)
sys.modules["gnuradio.grc.paths"] = types.SimpleNamespace(get_state_directory=get_state_directory)
"""


def test_registering_with_a_stand_in_for_gnuradio_3_11(home, monkeypatch):
    give_grc_another_python(home, monkeypatch, GRC_3_11)
    result = doctor("--register")
    assert result.exit_code == 0, result.output
    assert (link := home / ".local/state/gnuradio/fastpolar_code.block.yml").is_file()
    assert doctor("--unregister").exit_code == 0
    assert not link.is_symlink()
