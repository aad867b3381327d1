# SPDX-License-Identifier: GPL-3.0-or-later
"""What a base station knows of the nodes that it hears."""

from dataclasses import dataclass
from datetime import datetime, timezone
from typing import Any

from fastpolar.modem.addresses import ADDRESS, SEQUENCE_MODULUS

from .inbox import Letter

RECORD_FORMAT = 1
LONGEST_GAP = 4096
"""A longer jump in the sequence, like a step back, means that the node started afresh."""


@dataclass
class Node:
    number: int
    sequence: int
    """The last one heard."""
    packets: int = 0
    lost: int = 0
    restarts: int = 0
    snr_db: float = 0
    """A mean over about the last ten packets."""
    frequency_offset: float = 0

    def hear(self, sequence: int, snr_db: float, frequency_offset: float) -> int:
        """Returns how many packets were lost just before this one."""
        step = (sequence - self.sequence) % SEQUENCE_MODULUS
        lost = step - 1 if 1 <= step <= LONGEST_GAP else 0
        self.restarts += step > LONGEST_GAP
        self.sequence = sequence
        self.packets += 1
        self.lost += lost
        self.snr_db += (snr_db - self.snr_db) / min(self.packets, 10)
        self.frequency_offset = frequency_offset
        return lost


class Roster:
    """Counts each node's packets, and makes the record of each."""

    def __init__(self) -> None:
        self.nodes: dict[int, Node] = {}
        self.packets = 0

    def record(self, packet: Letter) -> dict[str, Any]:
        payload = packet.payload
        snr_db, offset = packet.number("snr_db"), packet.number("frequency_offset")
        number = sequence = lost = None
        if len(payload) >= ADDRESS.size:
            number, sequence = ADDRESS.unpack_from(payload)
            node = self.nodes.setdefault(number, Node(number, sequence))
            lost = node.hear(sequence, snr_db, offset)
        self.packets += 1
        arrival = datetime.fromtimestamp(packet.arrival, timezone.utc)
        return {
            "format": RECORD_FORMAT,
            "received": arrival.isoformat(timespec="milliseconds"),
            "time": packet.number("time"),
            "node": number,
            "sequence": sequence,
            "lost": lost,
            "snr_db": round(snr_db, 2),
            "frequency_offset": offset,
            "list_size": packet.number("list_size"),
            "payload": payload.hex(),
        }
