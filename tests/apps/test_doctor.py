import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fastpolar.cli import build_app
from fastpolar.doctor import checks, grc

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
