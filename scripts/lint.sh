#!/bin/bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Checks the format, types and imports of all code, builds the manual, and runs clang-tidy.
# Run `setup.sh --tests` first.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
status=0
.venv/bin/ruff check . || status=1
.venv/bin/ruff format --check . || status=1
.venv/bin/mypy || status=1
.venv/bin/python tools/check_imports.py || status=1
find . \( -name '.?*' -o -name 'build*' \) -type d -prune -o \
    \( -name '*.cc' -o -name '*.h' \) -print0 |
    xargs -0 clang-format --dry-run --Werror || status=1
.venv/bin/mkdocs build && doxygen docs/Doxyfile || status=1
.venv/bin/python tools/tidy.py build-venv || status=1
exit $status
