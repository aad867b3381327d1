# SPDX-License-Identifier: GPL-3.0-or-later
"""What `fastpolar design` does: shows a code, and recommends one."""
