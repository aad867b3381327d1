# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC codes with min-sum decoders: the baselines that polar codes are compared with."""

from .code import LdpcCode
from .decoder import LdpcDecoder, LdpcResult
from .standards import STANDARD_NAMES

__all__ = ["STANDARD_NAMES", "LdpcCode", "LdpcDecoder", "LdpcResult"]
