# SPDX-License-Identifier: GPL-3.0-or-later
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fastpolar._aliases import MOVED

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PAGES += sorted((ROOT / "lib").rglob("*.md"))


def name_of(page):
    return str(page.relative_to(ROOT))


def without_code_blocks(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    """As GitHub derives them from the headings."""
    headings = re.findall(r"^#+ (.*)", without_code_blocks(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def examples(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert found
    return found


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=name_of
)
def test_the_python_examples_run(page, tmp_path):
    """As one script for each page, since an example may build on those above it."""
    script = "\n".join(examples(page, "python"))
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=120)


def test_the_example_of_encode_and_decode_runs(tmp_path):
    shutil.copy(ROOT / "README.md", tmp_path)
    script = (
        'fastpolar() { "$PYTHON" -m fastpolar "$@"; }\n' + examples("docs/commands.md", "sh")[1]
    )
    environment = {**os.environ, "PYTHON": sys.executable}
    subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "copy.md").read_bytes() == (ROOT / "README.md").read_bytes()


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"`[^`]*`", "", without_code_blocks(page))
    broken = []
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path}#{anchor}")
    assert broken == []


def test_the_manual_names_no_module_by_its_old_path():
    text = "".join(page.read_text() for page in PAGES)
    assert [old for old in MOVED if re.search(rf"\b{re.escape(old)}\b", text)] == []
