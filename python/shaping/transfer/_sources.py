# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio or a recording, as the source of a receiver's samples."""

import math
import os
from abc import ABC, abstractmethod
from contextlib import ExitStack
from typing import Any, Callable, Dict, List, Optional

import pmt
from gnuradio import blocks, filter, gr

from .. import radios
from ..recordings import find_samples_per_chip, recording_reader
from ..recordings._chip_rate import DEFAULT_CHIP_RATE
from ..recordings._scout import usable
from ..recordings._tuner import Tuner, check_shift
from ._causes import plural
from ._ends import DEFAULT_SAMPLE_RATE, chip_samples, open_radio, radio, recording
from ._files import Target, refuse_overwriting
from ._recordings import RecordingSource
from ._running import Run, Warn, raise_first, stop_request

NO_LIMIT = 2**62
OFFSET_SAMPLES = 1 << 14  # a radio's DC offset is its mean over about this many


def shifter(carrier: float) -> List[Any]:
    """Blocks that move a carrier, in cycles per sample, to 0, and leave the DC spike behind."""
    if not carrier:
        return []
    return [filter.iir_filter_ccd([1, -1], [1, 1 / OFFSET_SAMPLES - 1], False),
            blocks.rotator_cc(-2 * math.pi * carrier)]


def sample_limit(duration_s: Optional[float], rate: float) -> int:
    return int(min((duration_s or NO_LIMIT) * rate, NO_LIMIT))


class Source(ABC):
    """`row` are the blocks to connect. `rate` is the sample rate, once it is prepared."""

    def __init__(self, row: List[Any], rate: float, limit: int = NO_LIMIT) -> None:
        self.gate = blocks.head(gr.sizeof_gr_complex, limit)
        self.row, self.rate = [*row, self.gate], rate

    @abstractmethod
    def prepare(self, run: Run) -> List[float]:
        """Returns the samples per chip to listen at."""

    @abstractmethod
    def check(self, say: Warn) -> None:
        """After the run: says what has cost samples, and raises what has failed."""

    def wind_down(self) -> None:
        """The gate ends a source that delivers, and the message one that does not."""
        self.gate.set_length(0)
        self.row[0].to_basic_block()._post(pmt.intern("system"),
                                           pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    @abstractmethod
    def seconds(self) -> float:
        """Of signal so far."""

    def poll(self) -> int:
        """Passes warnings on, and returns how often samples were dropped."""
        return 0

    def as_sent(self, status: Dict[str, Any]) -> Dict[str, Any]:
        return status

    def notes(self) -> List[str]:
        return []

    def explain_silence(self) -> Optional[str]:
        return None

    def has_missed(self, wants_all: bool) -> bool:
        """Whether bursts may have been kept from the receiver. Those of other senders count only
        if it `wants_all`."""
        return False


class FromRadio(Source):
    def __init__(self, end: radio, samples_per_chip: Optional[float], shift_hz: Optional[float],
                 duration_s: Optional[float], say: Warn) -> None:
        rate, shift = end.sample_rate, shift_hz or 0
        if shift:
            check_shift(shift, rate)
        self.choices = [chip_samples(end, samples_per_chip)]
        device = open_radio(end, True, samples_per_chip and self.choices[0], shift)
        if samples_per_chip is None:  # the sender may run at this rate, or at its default
            self.choices = usable([*self.choices, rate * (1 + end.ppm * 1e-6) / DEFAULT_CHIP_RATE])
        self.supervisor = radios.supervisor(device, say)
        super().__init__([device, *shifter(shift / rate)], rate,
                         max(sample_limit(duration_s, rate), 1))

    def prepare(self, run: Run) -> List[float]:
        return self.choices

    def seconds(self) -> float:
        return float(self.gate.nitems_written(0) / self.rate)

    def poll(self) -> int:
        self.supervisor.poll()
        return self.supervisor.overflows

    def check(self, say: Warn) -> None:
        if self.supervisor.overflows:
            say(f"the radio dropped samples {plural(self.supervisor.overflows, 'time')}; lower the "
                "sample rate, or send with --repair")
        raise_first(self.supervisor.error)


class FromRecording(Source):
    """`scanned` is told the seconds that a search has read."""

    def __init__(self, end: recording, samples_per_chip: Optional[float],
                 shift_hz: Optional[float], duration_s: Optional[float], output: Target,
                 after: ExitStack, stop: stop_request, scanned: Callable[[float], None],
                 warn: Warn) -> None:
        if isinstance(end.path, int):
            raise ValueError(f"the recording is descriptor {end.path}; give a path, or - for stdin")
        self.path, self.format = os.fspath(end.path), end.format
        self.given, self.duration_s = samples_per_chip, duration_s
        self.stop, self.scanned = stop, scanned
        self.reader = after.enter_context(recording_reader(self.path, end.format))
        recorded = self.reader.sample_rate
        if recorded and end.sample_rate not in (None, recorded):
            warn(f"the recording's metadata sets the sample rate to {recorded:g}")
        self.known_rate = recorded or end.sample_rate
        for stream in self.reader._streams:
            refuse_overwriting(stream.status, output)
        self.tuner = Tuner(self.reader, self.known_rate, samples_per_chip, shift_hz, duration_s)
        self.block = RecordingSource(self.tuner)
        super().__init__([self.block], self.tuner.sample_rate)

    def gives_up(self, reader: recording_reader) -> bool:
        rate = self.known_rate or DEFAULT_SAMPLE_RATE
        self.scanned(reader.position / rate)
        return self.stop.count > 0 or reader.position >= sample_limit(self.duration_s, rate)

    def prepare(self, run: Run) -> List[float]:
        self.tuner.find(lambda: self.gives_up(self.reader))
        run.handled = self.stop.count
        if run.handled:  # what has been taken from a pipe is still received
            self.reader._stop()
        self.rate = self.tuner.sample_rate
        return [self.tuner.samples_per_chip]

    def seconds(self) -> float:
        return self.tuner.position / self.rate

    def as_sent(self, status: Dict[str, Any]) -> Dict[str, Any]:
        return self.tuner.as_recorded(status)

    def notes(self) -> List[str]:
        return self.tuner.notes

    def check(self, say: Warn) -> None:
        if isinstance(self.block.error, ValueError):  # damage, before which all has arrived
            say(str(self.block.error))
        else:
            raise_first(self.block.error)

    def explain_silence(self) -> Optional[str]:
        if (not self.given or self.stop.count or self.block.error
                or not all(s.is_regular and s.path != "-" for s in self.reader._streams)):
            return None
        with recording_reader(self.path, self.format) as again:
            other = find_samples_per_chip(again, self.known_rate, lambda: self.gives_up(again))
        if not other or other == self.given:
            return None
        return (f"the sender has different settings: --samples-per-chip {other:g}, not "
                f"{self.given:g}; leave the flag out")

    def has_missed(self, wants_all: bool) -> bool:
        return bool(self.block.error or wants_all and self.tuner.bursts_missed)
