# SPDX-License-Identifier: GPL-3.0-or-later
"""A station's samples on one radio or two. Pipes join gr-soapy's blocks to the station's thread."""

import fcntl
import os
import select
import threading
import time
from contextlib import ExitStack, suppress
from typing import Optional

import numpy as np
from gnuradio import blocks, gr

from ..radios import supervisor
from ..radios._duplex import check_full_duplex
from ..recordings._encoding import Encoding
from ..transfer import radio
from ..transfer._ends import open_radio
from ..transfer._running import TICK_S, Warn, raise_first
from ._lead import LeadKeeper
from ._pipes import SampleReader
from ._waiting import Backlog, Events, wait

SPARE_LEAD_S = 0.02  # for decoding a packet, and for the host's other work
MOST_LEAD_S = 2
SIGNAL_WIDTH = 1.35  # in chip rates
PIPE_BYTES = 1 << 20  # the most that Linux allows by default; a small pipe is slow to catch up


class Radios:
    has_ended = False
    is_flushed = True

    def __init__(self, source: radio, sink: radio, samples_per_chip: float,
                 lead_s: Optional[float], warn: Warn, stack: ExitStack) -> None:
        rate = source.sample_rate
        if lead_s is not None and not 0.001 <= lead_s <= MOST_LEAD_S:
            raise ValueError(f"--lead is {lead_s:g}; it must be from 0.001 to {MOST_LEAD_S} s")
        receiver = open_radio(source, True, samples_per_chip)
        sender = open_radio(sink, False, samples_per_chip)
        check_full_duplex(source.device, sink.device)
        width = SIGNAL_WIDTH * rate / samples_per_chip
        if abs(source.frequency - sink.frequency) < width:
            warn(f"--tx-freq and --rx-freq are less than the signal's width of {width:g} Hz apart, "
                 "so this station may drown the other")
        self.supervisors = [supervisor(receiver, warn), supervisor(sender, warn)]

        # The blocks close their ends of the pipes.
        heard, into_heard = os.pipe()
        from_sent, self.output = os.pipe()
        for pipe in (heard, self.output):
            with suppress(PermissionError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
        os.set_blocking(self.output, False)
        self.reader = SampleReader(heard, Encoding("cf32_le"))
        self.sink = sender._guard  # without the feeder, which is for bursts
        self.graph = gr.top_block()
        self.graph.connect(receiver, blocks.file_descriptor_sink(gr.sizeof_gr_complex, into_heard))
        self.graph.connect(blocks.file_descriptor_source(gr.sizeof_gr_complex, from_sent),
                           self.sink)
        stack.callback(self._close)
        self.graph.start()

        # Samples come and go in whole buffers, whose sizes gr-soapy has learnt by now.
        buffers = receiver._radio.max_noutput_items() + sender.radio.max_noutput_items()
        self.lead = max(1, round(lead_s * rate if lead_s else buffers + SPARE_LEAD_S * rate))
        self.keeper = LeadKeeper(self.lead, rate, time.monotonic())
        self.backlog = Backlog()

    @property
    def overflows(self) -> int:
        return self.supervisors[0].overflows

    def wanted(self) -> Events:
        return {self.reader.descriptor: select.POLLIN,
                self.output: select.POLLOUT * (self.backlog.size > 0)}

    def read(self, ready: Events) -> np.ndarray:
        raise_first(*(watcher.error for watcher in self.supervisors if not watcher.poll()))
        return self.reader.read(ready)

    def write(self, samples: np.ndarray) -> None:
        if len(samples):
            due = self.keeper.pass_on(samples, self.sink.nitems_read(0), time.monotonic())
            self.backlog.add(due.view(np.uint8).data)
        self.backlog.write_to(self.output)

    def _close(self) -> None:
        """A block that waits on its pipe cannot be stopped, so both pipes are kept moving."""
        os.close(self.output)
        self.graph.stop()
        waiter = threading.Thread(target=self.graph.wait, daemon=True)
        waiter.start()
        while waiter.is_alive():
            self.reader.read(wait({self.reader.descriptor: select.POLLIN}, TICK_S))
        os.close(self.reader.descriptor)
        self.graph.disconnect_all()
