# SPDX-License-Identifier: GPL-3.0-or-later
"""A MkDocs hook for links from the manual to the rest of the repository.

The pages use relative links, which work on GitHub. The site has no repository to point at, so it
gets a copy of each linked file under source/. A link to nothing is left for MkDocs to report.
"""

import os
import posixpath
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
COPIED_AS_IS = {".md", ".png", ".svg"}
LANGUAGES = {".cc": "cpp", ".h": "cpp", ".py": "python", ".sh": "sh", ".grc": "yaml"}

# Code is matched first, so that what only looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(r"(`+).*?\1|(?<=\]\()(?![a-z]+:)(?P<target>[^)#\s]+)", re.S)

CPP_API = "cpp-api/index.html"
CPP_API_PLACEHOLDER = """<!doctype html>
<title>C++ API</title>
<p>Doxygen has not been run since the site was built. See <a href="../cpp.html">the C++ page</a>.
"""


def site_path(path: Path) -> str:
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    name = f"source/{path.relative_to(ROOT).as_posix()}"
    return name if path.suffix in COPIED_AS_IS else f"{name}.md"


def markdown_of(path: Path) -> str:
    """The file itself if it is Markdown, or else a page that shows the file or lists the folder."""
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    title = f"# `{path.relative_to(ROOT)}`\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.iterdir() if each.is_file())
        return title + "".join(f"- [`{name}`]({path.name}/{name})\n" for name in names)
    text = path.read_text(encoding="utf-8").rstrip()
    return f"{title}`````{LANGUAGES.get(path.suffix, 'text')}\n{text}\n`````\n"


def relinked(page: Path) -> tuple[str, list[Path]]:
    """The page's Markdown with its links as the site needs them, and the files that they reach."""
    targets = []

    def relink(match: re.Match[str]) -> str:
        if not match["target"]:
            return match[0]
        target = Path(os.path.normpath(page.parent / match["target"]))
        if not (target.exists() and target.is_relative_to(ROOT)):
            return match[0]
        targets.append(target)
        return posixpath.relpath(site_path(target), posixpath.dirname(site_path(page)) or ".")

    return CODE_OR_LINK.sub(relink, markdown_of(page)), targets


def on_files(files: Files, config: MkDocsConfig) -> Files:
    waiting = [DOCS / page.src_uri for page in files.documentation_pages()]
    seen = set(waiting)
    while waiting:
        path = waiting.pop()
        name = site_path(path)
        content, targets = relinked(path) if name.endswith(".md") else (path.read_bytes(), [])
        if page := files.get_file_from_path(name):
            page.content_string = str(content)
        else:
            inclusion = InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, name, content=content, inclusion=inclusion))
        outside = {target for target in targets if not target.is_relative_to(DOCS)}
        waiting += sorted(outside - seen)
        seen |= outside
    files.append(File.generated(config, CPP_API, content=CPP_API_PLACEHOLDER))
    return files
