# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver for each likely number of samples per chip. A radio cannot be rewound to try them in
turn, so they listen side by side until one finds a burst."""

import math
import threading
from functools import partial
from typing import Any, Dict, List, Optional, Sequence, Tuple

import pmt
from gnuradio import blocks, filter, gr

from .. import bootstrap_deframer_fb, chain_format, duration_demodulator_cf
from ..streams import stream_saver


# A radio's DC offset is its mean over about this many samples.
OFFSET_SAMPLES = 1 << 14


def shifter(carrier: float) -> List[Any]:
    """Blocks that move a carrier, in cycles per sample, to 0, and leave the DC spike behind."""
    if not carrier:
        return []
    return [filter.iir_filter_ccd([1, -1], [1, 1 / OFFSET_SAMPLES - 1], False),
            blocks.rotator_cc(-2 * math.pi * carrier)]


class Receiver:
    def __init__(self, link: chain_format, durations: Tuple[int, int], samples_per_chip: float,
                 sample_rate: float) -> None:
        self.samples_per_chip = samples_per_chip
        self.valve = blocks.copy(gr.sizeof_gr_complex)
        self.demodulator = duration_demodulator_cf(link, durations, samples_per_chip, sample_rate)
        self.deframer = bootstrap_deframer_fb(link)
        self.demodulator.set_log_level("off")

    def status(self) -> Dict[str, Any]:
        return dict(pmt.to_python(self.demodulator.status()),
                    samples_per_chip=self.samples_per_chip)


class Receivers:
    def __init__(self, graph: gr.top_block, source: Any, listener: Any, saver: stream_saver,
                 link: chain_format, durations: Tuple[int, int], choices: Sequence[float],
                 sample_rate: float) -> None:
        self.all = [Receiver(link, durations, choice, sample_rate) for choice in choices]
        self.winner: Optional[Receiver] = None
        self.lock = threading.Lock()
        for receiver in self.all:
            graph.connect(source, *[receiver.valve] * (len(choices) > 1), receiver.demodulator,
                          receiver.deframer)
            saver.listen(receiver.deframer, partial(self.is_chosen, receiver))
            graph.msg_connect(receiver.demodulator, "status", listener, "status")

    def is_chosen(self, receiver: Receiver) -> bool:
        return len(self.all) == 1 or self.chosen() is receiver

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
