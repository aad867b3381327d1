# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio blocks for polar codes, and all that `import fastpolar` gives."""

from typing import Any as _Any

import fastpolar as _fastpolar
from fastpolar import *  # noqa: F403
from fastpolar._aliases import moved_module as _moved_module

from .coders import (
    fec_decoder,
    fec_encoder,
    list_crc_decoder,
    pdu_decoder,
    pdu_encoder,
    polar_encoder,
)
from .gmsk_packets import gmsk_packet_rx, gmsk_packet_tx
from .monitor import link_monitor
from .packets import packet_rx, packet_tx
from .sources.network import simulated_network
from .sources.radios import virtual_radio

__all__ = [
    "fec_decoder",
    "fec_encoder",
    "gmsk_packet_rx",
    "gmsk_packet_tx",
    "link_monitor",
    "list_crc_decoder",
    "packet_rx",
    "packet_tx",
    "pdu_decoder",
    "pdu_encoder",
    "polar_encoder",
    "simulated_network",
    "virtual_radio",
]
__all__ += _fastpolar.__all__


def __getattr__(name: str) -> _Any:
    """Reaches what `fastpolar` loads only on demand, and its modules."""
    if name.startswith("_"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _moved_module(__name__, name) or getattr(_fastpolar, name)
