import subprocess

import pytest


@pytest.fixture(scope="session")
def isolated():
    """A command prefix. UHD and SoapySDR broadcast to find radios, so they get no network."""
    from gnuradio.fastpolar.radios import VIRTUAL_DRIVER

    prefix = ["unshare", "-n"]
    if subprocess.run([*prefix, "true"], capture_output=True).returncode != 0:
        pytest.skip("`unshare -n` is not permitted here, and radios are opened only inside it")
    if not VIRTUAL_DRIVER.is_file():
        pytest.skip("the virtual radio was not built; it needs libsoapysdr-dev")
    return prefix
