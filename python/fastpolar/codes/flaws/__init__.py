# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes that can be built, and that nobody should use unawares."""

from ..layout import Layout
from .inversion import inversion_warning
from .weakness import weakness_warning


class CodeWarning(UserWarning):
    """The code works as it was specified, but is probably not what its user wants."""


def flaws_of(layout: Layout, is_constructed: bool, is_for_qam: bool = False) -> list[str]:
    """A frozen set that one of our constructions has just chosen is taken to be sound.

    So is one that SC decoding of equal bits, by which sets are judged, was never meant for.
    """
    is_special = layout.convolution or layout.checks or is_for_qam
    found = [
        inversion_warning(layout),
        None if is_constructed or is_special else weakness_warning(layout),
    ]
    return [flaw for flaw in found if flaw]
