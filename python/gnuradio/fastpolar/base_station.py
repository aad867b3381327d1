"""The flowgraph of `fastpolar base-station`. Copy it to start your own."""

import threading
from collections.abc import Generator
from typing import Any

from gnuradio import gr
from gnuradio.fastpolar import PolarCode, packet_rx
from gnuradio.fastpolar.inbox import Inbox, Letter


class BaseStation(gr.top_block):
    """Receives packets from any block that gives complex samples.

    Args:
        source: A radio, a recording or a simulation.
        code: The nodes' code.
        **options: Those of `packet_rx`.
    """

    def __init__(self, source: gr.basic_block, code: PolarCode, **options: Any) -> None:
        super().__init__("base station")
        self.source = source
        self.receiver = packet_rx(code, **options)
        self.inbox = Inbox()
        self.connect(source, self.receiver)
        self.msg_connect(self.receiver, "out", self.inbox, "in")

    def packets(self, stop: threading.Event | None = None) -> Generator[Letter, None, None]:
        """Runs until the source ends or `stop` is set, and gives every packet that was decoded."""
        self.start()
        running = threading.Thread(target=self.wait)
        running.start()
        try:
            while running.is_alive() and not (stop and stop.is_set()):
                yield from self.inbox.take(timeout=0.1)
        finally:
            self.stop()
            running.join()
        yield from self.inbox.take_rest()
