# SPDX-License-Identifier: GPL-3.0-or-later
"""A module for each command, named after it. Its function `command` does the work."""
