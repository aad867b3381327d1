# SPDX-License-Identifier: GPL-3.0-or-later
"""What a base station knows of the nodes that it hears."""

from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Any

from fastpolar.modem.addresses import ADDRESS, SEQUENCE_MODULUS

from .inbox import Letter
from .outages import Outages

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
    lost_by_station: int = 0
    """Missed packets that an outage of the station may have hit. They are not in `lost`."""
    time: float = 0
    """The time of the last packet."""
    outages: Outages = field(default_factory=Outages)
    """The station's outages up to the last packet."""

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

    def discount_outages(self, lost: int, time: float, outages: Outages) -> int:
        """Takes what `hear` returned, and returns how much of it the station's outages explain."""
        explained = (outages - self.outages).explain(lost, time - self.time) if lost else 0
        self.time, self.outages = time, outages
        self.lost -= explained
        self.lost_by_station += explained
        return explained


class Roster:
    """Counts each node's packets, and makes the record of each."""

    def __init__(self) -> None:
        self.nodes: dict[int, Node] = {}
        self.packets = 0

    def record(self, packet: Letter) -> dict[str, Any]:
        payload = packet.payload
        snr_db, offset = packet.number("snr_db"), packet.number("frequency_offset")
        number = sequence = lost = None
        time, by_station = packet.number("time"), 0
        if len(payload) >= ADDRESS.size:
            number, sequence = ADDRESS.unpack_from(payload)
            node = self.nodes.setdefault(number, Node(number, sequence))
            lost = node.hear(sequence, snr_db, offset)
            by_station = node.discount_outages(lost, time, packet.outages)
            lost -= by_station
        self.packets += 1
        arrival = datetime.fromtimestamp(packet.arrival, timezone.utc)
        return {
            "format": RECORD_FORMAT,
            "received": arrival.isoformat(timespec="milliseconds"),
            "time": time,
            "node": number,
            "sequence": sequence,
            "lost": lost,
            **({"lost_by_station": by_station} if by_station else {}),
            "snr_db": round(snr_db, 2),
            "frequency_offset": offset,
            "list_size": packet.number("list_size"),
            "payload": payload.hex(),
        }
