# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets to bursts of samples and back, on NumPy arrays. It needs no GNU Radio.

>>> from fastpolar import PolarCode
>>> code = PolarCode(1024, 512)
>>> burst = Transmitter(code).burst(b"hello")
>>> Receiver(code).receive(burst)[0].payload
b'hello'
"""

from .gmsk import GmskReceiver, GmskTransmitter
from .psk import Receiver, Transmitter
from .stream import Packet

__all__ = ["GmskReceiver", "GmskTransmitter", "Packet", "Receiver", "Transmitter"]
