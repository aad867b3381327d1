# SPDX-License-Identifier: GPL-3.0-or-later
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert found
    return found


@pytest.mark.parametrize("page", ["README.md", "docs/blocks.md", "docs/python.md"])
def test_the_python_examples_run(page):
    for example in examples(page, "python"):
        exec(example, {})


def test_the_example_of_encode_and_decode_runs(tmp_path):
    shutil.copy(ROOT / "README.md", tmp_path)
    script = (
        'fastpolar() { "$PYTHON" -m fastpolar "$@"; }\n' + examples("docs/commands.md", "sh")[1]
    )
    environment = {**os.environ, "PYTHON": sys.executable}
    subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "copy.md").read_bytes() == (ROOT / "README.md").read_bytes()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
