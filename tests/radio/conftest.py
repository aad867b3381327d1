# SPDX-License-Identifier: GPL-3.0-or-later
import subprocess

import pytest
from radio_link import COMMAND


def _succeeds(*command):
    return subprocess.run(command, capture_output=True).returncode == 0


@pytest.fixture(scope="session")
def isolated():
    """A command prefix. UHD and SoapySDR broadcast to find radios, so they get no network."""
    from gnuradio.fastpolar.sources.radios import VIRTUAL_DRIVER

    # With -r, a user who is not root may make the namespace.
    prefixes = (["unshare", flags] for flags in ("-n", "-rn"))
    prefix = next((each for each in prefixes if _succeeds(*each, "true")), None)
    if prefix is None:
        pytest.skip("radios are opened only inside `unshare -rn`, which this system forbids")
    if not VIRTUAL_DRIVER.is_file():
        pytest.skip("the virtual radio was not built; it needs libsoapysdr-dev")
    return prefix


@pytest.fixture
def run(isolated):
    """Runs `fastpolar`, or another command, without a network."""

    def run_command(*arguments, command=COMMAND):
        return subprocess.run(
            [*isolated, *command, *arguments], capture_output=True, text=True, timeout=150
        )

    return run_command
