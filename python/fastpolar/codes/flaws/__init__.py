# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that can be built, and that nobody should use unawares."""

from ..layout import Layout
from .inversion import inversion_warning
from .weakness import weakness_warning


class CodeWarning(UserWarning):
    """The code works as it was specified, but is probably not what its user wants."""


def flaws_of(layout: Layout, is_constructed: bool) -> list[str]:
    """A frozen set that one of our constructions has just chosen is taken to be sound."""
    found = [inversion_warning(layout), None if is_constructed else weakness_warning(layout)]
    return [flaw for flaw in found if flaw]
