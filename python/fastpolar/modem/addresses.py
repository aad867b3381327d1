# SPDX-License-Identifier: GPL-3.0-or-later
"""How a node's payload starts, for a base station to tell nodes apart and count their losses."""

import struct

ADDRESS = struct.Struct(">HH")
"""The node's number and a sequence number."""
SEQUENCE_MODULUS = 1 << 16
