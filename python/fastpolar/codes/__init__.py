# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes: their layout, CRC, constructions, rate matching and files."""
