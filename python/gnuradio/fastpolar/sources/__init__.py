# SPDX-License-Identifier: GPL-3.0-or-later
"""Where samples come from: radios, recordings and a simulated network."""
