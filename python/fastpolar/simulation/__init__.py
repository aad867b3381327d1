# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates by Monte Carlo simulation."""

from .channel import Channel
from .curves import Curve, Uncoded
from .plot import plot_results
from .point import Point
from .results_file import read_results
from .run import simulate

__all__ = ["Channel", "Curve", "Point", "Uncoded", "plot_results", "read_results", "simulate"]
