# SPDX-License-Identifier: GPL-3.0-or-later
"""Reproduces "Fast List Decoders for Polar Codes" by Sarkis, Giard, Vardy, Thibeault and Gross."""
