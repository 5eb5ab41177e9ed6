# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver for each likely number of samples per chip. A radio cannot be rewound to try them in
turn, so they listen side by side until one finds a burst."""

import threading
from typing import Any, Dict, Optional, Sequence, Tuple

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import bootstrap_deframer_fb, chain_format, duration_demodulator_cf
from .files import FileSink, Output


class Receiver(FileSink):
    """The sink, with the blocks that lead to it."""

    def __init__(self, group: "Receivers", output: Output, link: chain_format,
                 durations: Tuple[int, int], samples_per_chip: float, sample_rate: float) -> None:
        super().__init__(output)
        self.group = group
        self.samples_per_chip = samples_per_chip
        self.valve = blocks.copy(gr.sizeof_gr_complex)
        self.demodulator = duration_demodulator_cf(link, durations, samples_per_chip, sample_rate)
        self.demodulator.set_log_level("off")
        self.deframer = bootstrap_deframer_fb(link, zero_fill=True)

    def status(self) -> Dict[str, Any]:
        return dict(pmt.to_python(self.demodulator.status()))

    def stored(self, items: np.ndarray) -> memoryview:
        return items.data if self.group.chosen() is self else memoryview(b"")


class Receivers:
    def __init__(self, graph: gr.top_block, source: Any, listener: Any, output: Output,
                 link: chain_format, durations: Tuple[int, int], choices: Sequence[float],
                 sample_rate: float) -> None:
        self.all = [Receiver(self, output, link, durations, choice, sample_rate)
                    for choice in choices]
        self.winner: Optional[Receiver] = None
        self.lock = threading.Lock()
        for receiver in self.all:
            graph.connect(source, *[receiver.valve] * (len(choices) > 1), receiver.demodulator,
                          receiver.deframer, receiver)
            graph.msg_connect(receiver.demodulator, "status", listener, "status")

    def chosen(self) -> Receiver:
        """The first that has accepted a burst. Until then, the one that has found the most."""
        with self.lock:
            if self.winner:
                return self.winner
            for receiver in self.all:
                if receiver.demodulator.nitems_written(0):
                    self.winner = receiver
                    for other in self.all:
                        other.valve.set_enabled(other is receiver)
                    return receiver
            return max(self.all, key=lambda receiver: receiver.status()["bursts"])
