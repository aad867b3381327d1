# SPDX-License-Identifier: GPL-3.0-or-later
import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# A shell's background job, as these tests may be, would hand an ignored SIGINT to their commands.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).parents[1]


def _outside(name, what):
    folder = ROOT.parent / "shared" / name
    if not folder.is_dir():
        pytest.skip(f"an extra check against {what}, which this project does not ship, in {folder}")
    return folder


@pytest.fixture(scope="session")
def shared_data():
    return _outside("data", "public reference data")


@pytest.fixture(scope="session")
def shared_inputs():
    return _outside("inputs", "sample files")


@pytest.fixture(scope="session")
def prefix():
    """Where the headers and the CMake package are installed."""
    from gnuradio.fastpolar.cpp_output import installation_prefix

    if installation_prefix() in (None, ROOT):
        pytest.skip("fastpolar runs from its build folder, and is not installed")
    return installation_prefix()


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keeps the user's compiled decoders out of the tests, and the tests' out of their cache."""
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))
