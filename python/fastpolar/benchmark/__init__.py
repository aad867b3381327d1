# SPDX-License-Identifier: GPL-3.0-or-later
"""Times the decoders side by side with their peers."""
