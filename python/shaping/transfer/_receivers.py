# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver for each likely number of samples per chip. A radio cannot be rewound to try them in
turn, so they listen side by side until one finds a burst."""

import threading
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Dict, Optional, Sequence, Tuple

import pmt
from gnuradio import blocks, gr

from .. import chain_format, receiver_cb
from ..streams import stream_saver
from ._causes import ratio_name


@dataclass(frozen=True)
class signal_status:
    """What a receiver has measured on the latest burst.

    Attributes:
        lock: Whether that burst is still being received.
        link: The sender's link settings; None until a header has been read.
        snr_db: The SNR, of the kind that `snr_name` gives.
        frequency_offset_hz: How far the carrier is off.
        clock_offset_ppm: How far the sender's sample clock is off.
        inverted: Whether the spectrum is mirrored.
        samples_per_chip: The samples per chip at which the burst was found.
        advice: The flags that the sender should use at its present gain.
    """

    lock: bool
    link: Optional[Dict[str, Any]]
    snr_db: float
    frequency_offset_hz: float
    clock_offset_ppm: float
    inverted: bool
    samples_per_chip: float
    advice: str = ""

    @property
    def snr_name(self) -> str:
        """What snr_db is: Es/N0 for QAM, and otherwise Ec/N0."""
        return ratio_name(self.link)


def signal_of(status: Dict[str, Any]) -> Optional[signal_status]:
    link = status["link"] and dict(sorted(status["link"].items()))
    values: Dict[str, Any] = {**status, "link": link}
    return (signal_status(*(values[field.name] for field in fields(signal_status)))
            if status["bursts"] else None)


class Receiver:
    def __init__(self, link: chain_format, durations: Tuple[int, int], samples_per_chip: float,
                 sample_rate: float) -> None:
        self.samples_per_chip = samples_per_chip
        self.valve = blocks.copy(gr.sizeof_gr_complex)
        self.block = receiver_cb(link, durations, samples_per_chip, pdus_only=True,
                                 sample_rate=sample_rate)
        self.demodulator, self.deframer = self.block.demodulator(), self.block.deframer()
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
        has_rivals = len(self.all) > 1
        for receiver in self.all:
            graph.connect(source, *[receiver.valve] * has_rivals, receiver.block)
            saver.listen(receiver.deframer,
                         partial(self.is_chosen, receiver) if has_rivals else None)
            graph.msg_connect(receiver.block, "status", listener, "status")

    def is_chosen(self, receiver: Receiver) -> bool:
        return self.chosen() is receiver

    def chosen(self) -> Receiver:
        """The first that has accepted a burst. Until then, the one that has found the most."""
        with self.lock:
            if self.winner:
                return self.winner
            for receiver in self.all:
                if receiver.status()["link"]:
                    self.winner = receiver
                    for other in self.all:
                        other.valve.set_enabled(other is receiver)
                    return receiver
            return max(self.all, key=lambda receiver: receiver.status()["bursts"])
