# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the first burst's samples per chip and carrier: the settings that its header cannot tell,
because the search for the burst depends on them."""

from typing import Callable, Iterator, List, Optional, Tuple

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import chain_format, duration_demodulator_cf, ldpc_code
from .._callbacks import WORK_DONE
from ._conversion import MOST_SAMPLES, Mixer
from ._envelope import chip_line, power_changes
from ._reader import recording_reader
from ._scout import Scout, Tuning, nominal, usable

DEFAULT_CHIP_RATE = 500e3
# The default signal at 2, 2.4, 2.048, 8 and 10 MS/s. These need no line in the spectrum.
USUAL = (4, 4.8, 4.096, 16, 20)
PIECE = 1 << 21  # samples: a longer one shows weaker lines, and takes more memory
OVERLAP = 1 << 18  # holds a preamble at 128 samples per chip
CLEAR_LINE = 22  # noise reaches this in one piece of some thousands
KEPT_LINES = 2


class ArraySource(gr.sync_block):
    def __init__(self, samples: np.ndarray) -> None:
        super().__init__("array_source", None, [np.complex64])
        self.samples = samples

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        count = min(len(outputs[0]), len(self.samples))
        outputs[0][:count], self.samples = self.samples[:count], self.samples[count:]
        return count or WORK_DONE


def has_preamble(samples: np.ndarray, samples_per_chip: float, link: chain_format) -> bool:
    graph, source = gr.top_block(), ArraySource(samples)
    demodulator = duration_demodulator_cf(link, samples_per_chip=samples_per_chip)
    demodulator.set_log_level("off")
    graph.connect(source, demodulator, blocks.null_sink(gr.sizeof_float))
    graph.start()
    graph.wait()
    source.samples = np.empty(0)  # the block may live on until the next garbage collection
    return bool(pmt.to_python(demodulator.status())["bursts"])


def likely_values(sample_rate: Optional[float]) -> List[float]:
    return usable(((sample_rate or 0) / DEFAULT_CHIP_RATE, *USUAL))


class Trials:
    """Which samples per chip are worth a search in the middle of the band, a piece at a time."""

    def __init__(self, sample_rate: Optional[float]) -> None:
        self.likely = likely_values(sample_rate)
        self.lines: List[float] = []  # kept, since the next preamble can be seconds away
        self.changed = True  # the start counts as a change
        self.held = np.empty(0, np.complex64)

    def after(self, piece: np.ndarray) -> Iterator[Tuple[float, np.ndarray]]:
        """Each with the samples to search, and the cheap ones first."""
        self.held = np.concatenate([self.held[-(PIECE + OVERLAP):], piece])
        fresh = self.held[-(len(piece) + OVERLAP):]
        standing = usable((*self.lines, self.likely[0]))
        yield from ((value, fresh) for value in standing)

        # A burst that began late in the piece before shows its line only now.
        changed_before, self.changed = self.changed, power_changes(fresh)
        if not (self.changed or changed_before):
            return
        height, measured = chip_line(self.held[-PIECE:])
        if height:
            line = usable([nominal(measured, self.likely)])
            if height > CLEAR_LINE:
                self.lines = usable((*line, *self.lines))[:KEPT_LINES]
            yield from ((value, self.held) for value in line if value not in standing)
        yield from ((value, fresh) for value in self.likely if value not in standing)


def find_tuning(recording: recording_reader, sample_rate: Optional[float],
                give_up: Callable[[], bool], carrier: Optional[float] = None) -> Optional[Tuning]:
    """As find_samples_per_chip. With `carrier`, in cycles per sample, it looks only there."""
    trials = Trials(recording.sample_rate or sample_rate)
    scout = Scout(trials.likely, carrier, recording.position)
    mixer = Mixer(carrier) if carrier else None
    link = chain_format(ldpc_code("dvbs2-short-3/4"), blocks=1)
    while not recording.ended and not give_up():
        piece = recording.read(PIECE, timeout_s=0.5)
        if not len(piece):
            continue
        scout.add(piece)
        if mixer:
            piece = np.concatenate([mixer.convert(piece[first:first + MOST_SAMPLES])
                                    for first in range(0, len(piece), MOST_SAMPLES)])
        found = next((Tuning(value, carrier or 0) for value, samples in trials.after(piece)
                      if has_preamble(samples, value, link)), None)
        found = next((burst.tuning for burst in scout.bursts(found)), found)
        if found:
            recording._go_back(scout.pieces)
            return found
    return None


def find_samples_per_chip(recording: recording_reader, sample_rate: Optional[float] = None,
                          give_up: Callable[[], bool] = lambda: False) -> Optional[float]:
    """Finds the first burst in a recording, and measures its samples per chip.

    Args:
        recording: The recording to search. If a burst is found, the next read starts before it.
            A file starts again from its beginning.
        sample_rate: The sample rate in Hz, for a recording that does not state its own.
        give_up: A function that is called about once a second. The search ends if it returns
            true.

    Returns:
        The samples per chip, or None if no burst was found.
    """
    found = find_tuning(recording, sample_rate, give_up)
    return found.samples_per_chip if found else None
