# SPDX-License-Identifier: GPL-3.0-or-later
"""A base station's table of nodes. It is plain text, since Rich is too slow for many rows."""

import heapq
import textwrap
from typing import TYPE_CHECKING

from .station_sources import Feed

if TYPE_CHECKING:
    from gnuradio.fastpolar.apps.nodes import Node, Roster

COLUMNS = ("node", "packets", "lost", "loss", "restarts", "SNR dB")


def _cells(node: "Node", offset_decimals: int) -> tuple[str, ...]:
    return (
        *map(str, (node.number, node.packets, node.lost)),
        f"{node.lost / max(node.lost + node.packets, 1):.1%}",
        str(node.restarts),
        f"{node.snr_db:.1f}",
        f"{node.frequency_offset:+.{offset_decimals}f}",
        str(node.lost_by_station),
    )


def node_table(roster: "Roster", feed: Feed, most_rows: int | None = None) -> str:
    """Returns the table with its totals. Another thread may add to the roster meanwhile."""
    nodes, has_rate = roster.nodes.copy(), feed.has_rate()
    names = (*COLUMNS, "offset Hz" if has_rate else "offset cycles/sample", "lost by station")
    numbers = heapq.nsmallest(most_rows or len(nodes), nodes)
    rows = [names, *(_cells(nodes[number], 0 if has_rate else 5) for number in numbers)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    head, *body = ("  ".join(map(str.rjust, row, widths)) for row in rows)
    totals = (
        f"{roster.packets} packets from {len(nodes)} nodes; {feed.failures()} bursts not decoded"
    )
    caption = "; ".join([totals, *feed.outages().summary()])
    return textwrap.indent("\n".join(["", head, "-" * len(head), *body, "", caption]), "  ")
