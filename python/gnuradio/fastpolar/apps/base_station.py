# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of `fastpolar base-station`. Copy it to start your own."""

import threading
import time
from collections.abc import Callable, Generator
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from gnuradio.fastpolar import PolarCode, gmsk_packet_rx, packet_rx
from gnuradio.fastpolar.apps.inbox import Inbox, Letter
from gnuradio.fastpolar.sources import watchdog

from fastpolar.modem.sought import Sought
from fastpolar.modem.survey import Survey

MOST_WAITING = 4096
"""Packets. Beyond that the source must wait: a file loses nothing, and a radio overflows."""
FIRST_SURVEY_SECONDS = 5.0
"""While no packet comes, each later survey waits six times as long."""


def receiver_for(code: PolarCode | None, **options: Any) -> packet_rx | gmsk_packet_rx:
    return gmsk_packet_rx(**options) if code is None else packet_rx(code, **options)


class _Brake(gr.sync_block):
    """Counts a source's samples, and holds the source up for as long as it is told to."""

    def __init__(self, is_on: Callable[[], bool], look: Callable[[Any], None]) -> None:
        super().__init__("brake", [np.complex64], None)
        self._is_on, self._look = is_on, look
        self.samples = 0

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        if self._is_on():
            time.sleep(0.01)
            return 0
        self._look(inputs[0])
        self.samples += len(inputs[0])
        return len(inputs[0])


class BaseStation(gr.top_block):
    """Receives packets from any block that gives complex samples.

    Args:
        source: A radio, a recording or a simulation.
        code: The nodes' code, or None for GMSK nodes.
        centre: Where in the source's band the nodes' frequency lies, in Hz.
        **options: Those of `packet_rx`, or with no code those of `gmsk_packet_rx`.
    """

    def __init__(
        self,
        source: gr.basic_block,
        code: PolarCode | None = None,
        *,
        centre: float = 0,
        **options: Any,
    ) -> None:
        super().__init__("base station")
        self.source = source
        self.receiver = receiver = receiver_for(code, **options)
        self.inbox = inbox = Inbox()
        sought = Sought.by_receiver(code, centre, **options)
        self._survey = survey = Survey(sought)
        self._brake = _Brake(
            lambda: receiver.packets() - inbox.removed > MOST_WAITING,
            lambda samples: None if receiver.packets() else survey.add(samples),
        )
        shift = [blocks.rotator_cc(-2 * np.pi * centre / sought.sample_rate)] if centre else []
        self.connect(source, *shift, receiver)
        self.connect(source, self._brake)
        self.msg_connect(receiver, "out", inbox, "in")

    @property
    def samples(self) -> int:
        """That the source has given."""
        return self._brake.samples

    def diagnosis(self) -> str | None:
        """What the samples hold, as long as no packet has come. It takes about a second."""
        if self.receiver.packets():
            return None
        # What a misread file seems to hold says nothing about the radio that recorded it.
        return getattr(self.source, "doubt", None) or self._survey.describe()

    def packets(
        self,
        stop: threading.Event | None = None,
        on_silence: Callable[[str], object] | None = None,
    ) -> Generator[Letter, None, None]:
        """Runs until the source ends or `stop` is set, and gives every packet that was decoded.

        If the source is a radio that fails, an `OSError` follows the last packet. Until the
        first packet, `on_silence` is given the diagnosis now and then.
        """
        is_radio = hasattr(self.source, "get_gain_range")
        if is_radio:
            watchdog.start(self)
        else:
            self.start()
        running = threading.Thread(target=self.wait, daemon=True)
        running.start()
        dog, failure = watchdog.Watchdog(), None
        began, patience = time.monotonic(), FIRST_SURVEY_SECONDS
        try:
            while (is_radio or running.is_alive()) and not (stop and stop.is_set()):
                yield from self.inbox.take(timeout=0.1)
                if is_radio:
                    dog.check(self.samples)
                if on_silence and time.monotonic() > began + patience:
                    patience *= 6
                    if diagnosis := self.diagnosis():
                        on_silence(diagnosis)
        except watchdog.RadioError as error:
            failure = error
        finally:
            self.stop()
            running.join(watchdog.STOP_SECONDS if is_radio else None)
        yield from self.inbox.take_rest()
        if failure:
            raise failure
