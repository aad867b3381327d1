# SPDX-License-Identifier: GPL-3.0-or-later
from pathlib import Path

import pytest
from gnuradio import fastpolar, gr
from gnuradio.grc.core.platform import Platform


@pytest.fixture(scope="session")
def platform():
    """GRC as grcc sets it up, with our blocks. It takes seconds to load."""
    version_parts = (gr.major_version(), gr.api_version(), gr.minor_version())
    found = Platform(version=gr.version(), version_parts=version_parts, prefs=gr.prefs())
    found.build_library([*found.config.block_paths, str(Path(fastpolar.__path__[0], "grc"))])
    return found
