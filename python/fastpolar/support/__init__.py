# SPDX-License-Identifier: GPL-3.0-or-later
"""What every layer uses, and what knows nothing of polar codes."""
