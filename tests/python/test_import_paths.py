# SPDX-License-Identifier: GPL-3.0-or-later
"""Every release's modules must still import, wherever their code has moved."""

import importlib
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import fastpolar
from fastpolar._aliases import MOVED

RELEASED = {
    number: json.loads(Path(__file__).with_name(f"modules_release_{number}.json").read_text())
    for number in (1, 2)
}


def run_afresh(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("release", "path"), [(release, path) for release in RELEASED for path in RELEASED[release]]
)
def test_a_released_module_has_its_functions_and_classes(release, path):
    module = importlib.import_module(path)
    assert [name for name in RELEASED[release][path].split() if not hasattr(module, name)] == []


def test_an_old_path_gives_the_very_module_and_leaves_it_its_name():
    for old, new in MOVED.items():
        module = importlib.import_module(old)
        assert module is importlib.import_module(new)
        assert module.__name__ == module.__spec__.name == new


@pytest.mark.parametrize(
    "program",
    [
        "from fastpolar.code_files.json_format import to_json",
        "import fastpolar.crc; fastpolar.crc.Crc",
        "import fastpolar; fastpolar.construction.__name__",
        "from gnuradio.fastpolar.recordings import recording_source",
        "from gnuradio.fastpolar import loopback, radios",
    ],
)
def test_an_old_path_may_be_the_first_import(program):
    run_afresh(program)


def test_a_pickle_that_names_an_old_path_loads():
    code = fastpolar.PolarCode(128, 40)
    stored = pickle.dumps(code, protocol=0)
    for old, new in MOVED.items():
        stored = stored.replace(f"c{new}\n".encode(), f"c{old}\n".encode())
    assert b"cfastpolar.code\n" in stored
    assert pickle.loads(stored) == code


def test_numpy_users_load_nothing_of_gnuradio():
    run_afresh(
        "import sys, fastpolar, fastpolar.modem, fastpolar.simulation\n"
        "assert 'gnuradio' not in sys.modules\n"
        "assert 'libgnuradio' not in open('/proc/self/maps').read()"
    )
