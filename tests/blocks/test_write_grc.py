# SPDX-License-Identifier: GPL-3.0-or-later
import runpy
from pathlib import Path

TOOL = Path(__file__).parents[2] / "tools/write_grc.py"


def test_the_block_files_are_what_the_tool_would_write():
    wanted = dict(runpy.run_path(str(TOOL))["wanted_files"]())
    assert "fastpolar_decoder_options.block.yml" in [path.name for path in wanted]
    for path, text in wanted.items():
        assert path.read_text() == text, f"{path.name} is stale: run tools/write_grc.py"
