# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes decoders for one code as C++, and compiles them."""
