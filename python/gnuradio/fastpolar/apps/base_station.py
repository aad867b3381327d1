# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraph of `fastpolar base-station`. Copy it to start your own."""

import threading
import time
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from gnuradio.fastpolar import PolarCode, gmsk_packet_rx, packet_rx
from gnuradio.fastpolar.apps.inbox import Inbox, Letter
from gnuradio.fastpolar.apps.input_watch import InputWatch
from gnuradio.fastpolar.apps.outages import Outages
from gnuradio.fastpolar.sources import watchdog
from gnuradio.fastpolar.sources.gain_control import GainControl, GainRange

from fastpolar.modem.sought import Sought
from fastpolar.modem.survey import Survey

MOST_WAITING = 4096
"""Packets. Beyond that the source must wait: a file loses nothing, and a radio overflows."""
BUFFER_SAMPLES = 1 << 14
"""With GNU Radio's smaller default, the Python block would be called twice as often."""
FIRST_SURVEY_SECONDS = 5.0
"""While no packet comes, each later survey waits six times as long."""


def receiver_for(code: PolarCode | None, **options: Any) -> packet_rx | gmsk_packet_rx:
    return gmsk_packet_rx(**options) if code is None else packet_rx(code, **options)


class _Brake(gr.sync_block):
    """Shows its samples to a function and passes them on, or holds them up while it is told to."""

    def __init__(self, is_on: Callable[[], bool], look: Callable[[Any, list[Any]], None]) -> None:
        super().__init__("brake", [np.complex64], [np.complex64])
        self._is_on, self._look = is_on, look

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        if self._is_on():
            time.sleep(0.01)
            return 0
        count, first = len(inputs[0]), self.nitems_read(0)
        tags = self.get_tags_in_window(0, 0, count)
        self._look(inputs[0], [(tag.offset - first, tag) for tag in tags])
        outputs[0][:count] = inputs[0]
        return count


class BaseStation(gr.top_block):
    """Receives packets from any block that gives complex samples.

    Args:
        source: A radio, a recording or a simulation.
        code: The nodes' code, or None for GMSK nodes.
        centre: Where in the source's band the nodes' frequency lies, in Hz.
        gains: If given, the station chooses the radio's gain among these.
        **options: Those of `packet_rx`, or with no code those of `gmsk_packet_rx`.
    """

    def __init__(
        self,
        source: gr.basic_block,
        code: PolarCode | None = None,
        *,
        centre: float = 0,
        gains: GainRange | None = None,
        **options: Any,
    ) -> None:
        super().__init__("base station")
        self.source = source
        self.receiver = receiver = receiver_for(code, **options)
        self.inbox = inbox = Inbox()
        sought = Sought.by_receiver(code, centre, **options)
        self._is_radio = is_radio = hasattr(source, "get_gain_range")
        self._survey = survey = Survey(sought)
        gain_control = GainControl(gains, sought.sample_rate) if gains else None
        self._watch = watch = InputWatch(sought, is_radio, gain_control)

        def look(samples: Any, tags: list[Any]) -> None:
            if gain_control and gain_control.is_settling:
                survey.end_stretch()
            elif not receiver.packets():
                survey.add(samples)
            watch.add(samples, tags)

        self._brake = _Brake(lambda: receiver.packets() - inbox.removed > MOST_WAITING, look)
        for block in source, self._brake:
            block.set_min_output_buffer(0, BUFFER_SAMPLES)
        shift = [blocks.rotator_cc(-2 * np.pi * centre / sought.sample_rate)] if centre else []
        self.connect(source, self._brake, *shift, receiver)
        self.msg_connect(receiver, "out", inbox, "in")

    @property
    def samples(self) -> int:
        """How many samples the source has given."""
        return self._watch.samples

    def outages(self) -> Outages:
        """The overflows and the clipping so far."""
        return self._watch.outages

    def diagnosis(self) -> str | None:
        """What the samples hold, as long as no packet has come. It takes about a second."""
        return None if self.receiver.packets() else self._doubt() or self._survey.describe()

    def _doubt(self) -> str | None:
        """Why the source may be a misread file, whose samples say nothing about a radio."""
        return None if self.receiver.packets() else getattr(self.source, "doubt", None)

    def packets(
        self,
        stop: threading.Event | None = None,
        on_silence: Callable[[str], object] | None = None,
        on_warning: Callable[[str], object] | None = None,
    ) -> Generator[Letter, None, None]:
        """Runs until the source ends or `stop` is set, and gives every packet that was decoded.

        If the source is a radio that fails, an `OSError` follows the last packet. Until the
        first packet, `on_silence` is given the diagnosis now and then. `on_warning` is told of
        overflows, clipping and changes of gain at any time.
        """

        def deliver(packets: Iterator[Letter]) -> Iterator[Letter]:
            yield from map(self._watch.annotated, packets)
            if on_warning and not self._doubt():
                for text in self._watch.warnings():
                    on_warning(text)

        is_radio = self._is_radio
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
                yield from deliver(self.inbox.take(timeout=0.1))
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
        yield from deliver(self.inbox.take_rest())
        if failure:
            raise failure
