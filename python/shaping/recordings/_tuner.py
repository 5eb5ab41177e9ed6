# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording as one receiver can take it: every burst in the middle, and at one chip rate."""

import time
from collections import deque
from typing import Any, Callable, Deque, Dict, List, Optional

import numpy as np

from ._chip_rate import DEFAULT_CHIP_RATE, PIECE, find_tuning, likely_values
from ._conversion import MOST_SAMPLES, Mixer, Resampler
from ._reader import recording_reader
from ._scout import Burst, Scout, Tuning

DEFAULT_SAMPLES_PER_CHIP = 4
LEAD_CHIPS = 48  # retuning falls into the 64 chips of silence before a preamble
PATIENCE_S = 0.5  # for a pipe to fill a piece
MOST_NOTES = 16


def check_shift(shift_hz: float, sample_rate: float) -> None:
    if not abs(shift_hz) <= sample_rate / 2:
        raise ValueError(f"the shift is {shift_hz:g} Hz; at {sample_rate:g} samples a second it "
                         f"must be within {sample_rate / 2:g} Hz of 0")


class Tuner:
    """Reads ahead of the receiver, and shifts and resamples what it hands on.

    `samples_per_chip` and `shift_hz` are found if they are None, and followed when they change.
    `sample_rate` stands in for one that the recording lacks. The recording ends after `seconds`.
    After `find()`, the attribute `samples_per_chip` is the receiver's setting. `position` counts
    the recording's samples that have been handed on. `notes` are for the user, and `bursts_missed`
    counts the bursts that were seen and not handed on.
    """

    def __init__(self, recording: recording_reader, sample_rate: Optional[float] = None,
                 samples_per_chip: Optional[float] = None, shift_hz: Optional[float] = None,
                 seconds: Optional[float] = None) -> None:
        self.recording, self.seconds = recording, seconds
        self.known_rate = recording.sample_rate or sample_rate
        self.is_rate_fixed = samples_per_chip is not None
        self.samples_per_chip = samples_per_chip or DEFAULT_SAMPLES_PER_CHIP
        if shift_hz and not self.known_rate:
            raise ValueError("the recording does not tell its sample rate, which a shift in Hz "
                             "needs; give --sample-rate")
        check_shift(shift_hz or 0, self.sample_rate)
        self.carrier = None if shift_hz is None else shift_hz / self.sample_rate
        self.bursts_missed = 0
        self.remarks: List[str] = []
        self.begin(Tuning(self.samples_per_chip, self.carrier or 0))

    @property
    def sample_rate(self) -> float:
        return self.known_rate or DEFAULT_CHIP_RATE * (
            DEFAULT_SAMPLES_PER_CHIP if self.is_rate_fixed else self.samples_per_chip)

    @property
    def notes(self) -> List[str]:
        return self.recording._notes + self.remarks

    @property
    def ended(self) -> bool:
        return self.is_drained and not (self.pieces or len(self.ready) or self.error)

    def left(self) -> int:
        if self.seconds is None:
            return PIECE
        return max(int(min(self.seconds * self.sample_rate, 2**62)) - self.recording.position, 0)

    def find(self, give_up: Callable[[], bool] = lambda: False) -> None:
        """Reads up to the first burst. `give_up` is asked about once a second."""
        if self.is_rate_fixed:
            return
        found = find_tuning(self.recording, self.known_rate,
                            lambda: give_up() or not self.left(), self.carrier)
        if found:
            self.samples_per_chip = found.samples_per_chip
        else:
            self.recording._stop()
        self.begin(self.settled(found) if found else self.tuning)

    def begin(self, tuning: Tuning) -> None:
        self.position = self.recording.position
        self.scout = Scout(likely_values(self.known_rate), self.carrier, self.position)
        self.gathered: List[np.ndarray] = []
        self.deadline = time.monotonic() + PATIENCE_S
        self.pieces: Deque[np.ndarray] = deque()
        self.cleared = self.position  # up to here, no retuning is still to be found
        self.judged = -1  # the position of the last burst that was decided on
        self.changes: Deque[Burst] = deque()
        self.ready = np.empty(0, np.complex64)
        self.is_drained = False
        self.error: Optional[Exception] = None
        self.planned = tuning
        self.retune(tuning)

    def settled(self, found: Tuning) -> Tuning:
        """Leaves to the demodulator what it can follow by itself."""
        usual = Tuning(self.samples_per_chip, self.carrier or 0)
        return Tuning(usual.samples_per_chip if usual.has_rate(found.rate)
                      else found.samples_per_chip,
                      usual.carrier if Tuning(found.samples_per_chip, usual.carrier).reaches(
                          found.carrier) else found.carrier)

    def retune(self, tuning: Tuning) -> None:
        self.tuning = tuning
        self.mixer = Mixer(tuning.carrier) if tuning.carrier else None
        step = tuning.samples_per_chip / self.samples_per_chip
        self.resampler = Resampler(step) if step != 1 else None

    def miss(self, remark: str) -> None:
        self.bursts_missed += 1
        if remark not in self.remarks and len(self.remarks) < MOST_NOTES:
            self.remarks.append(remark)

    def plan(self, burst: Burst) -> None:
        tuning = self.settled(burst.tuning)
        if self.planned.receives(burst.tuning) or tuning == self.planned:
            return
        if self.is_rate_fixed and tuning.samples_per_chip != self.samples_per_chip:
            self.miss(f"a burst at {tuning.samples_per_chip:g} samples per chip was left out; "
                      "without --samples-per-chip it is received")
        elif self.scout.is_busy(self.planned, burst):
            hertz = round(tuning.carrier * self.sample_rate, -3)
            self.miss("a second sender was left out while the first was on the air; receive it "
                      f"with --shift {hertz:.0f}"
                      + f" --sample-rate {self.sample_rate:.0f}" * (not self.known_rate))
        else:
            self.planned = tuning
            self.changes.append(Burst(burst.position - int(LEAD_CHIPS / tuning.rate), tuning, 0))

    def read_ahead(self, timeout_s: Optional[float]) -> None:
        """Gathers a piece. Once that has been scouted, the one before it can be handed on."""
        wanted = min(PIECE - sum(map(len, self.gathered)), self.left())
        try:
            self.gathered.append(self.recording.read(wanted, timeout_s))
        except (OSError, ValueError) as error:
            self.error = error
        self.is_drained = self.recording.ended or not self.left()
        size = sum(map(len, self.gathered))
        if size < PIECE and not self.is_drained and time.monotonic() < self.deadline:
            return
        self.cleared = self.scout.end
        if size:
            piece = np.concatenate(self.gathered) if len(self.gathered) > 1 else self.gathered[0]
            self.pieces.append(piece)
            self.scout.add(piece)
            for burst in self.scout.bursts(self.planned):
                if self.judged < 0 or burst.position > self.judged + 64 / burst.tuning.rate:
                    self.judged = burst.position
                    self.plan(burst)
        if self.is_drained:
            self.cleared = self.scout.end
        self.gathered, self.deadline = [], time.monotonic() + PATIENCE_S

    def convert(self) -> np.ndarray:
        while self.changes and self.changes[0].position <= self.position:
            self.retune(self.changes.popleft().tuning)
        count = len(self.pieces[0])
        if self.changes:
            count = min(count, self.changes[0].position - self.position)
        if self.mixer or self.resampler:
            count = min(count, int(MOST_SAMPLES * min(self.resampler.step if self.resampler else 1,
                                                      1)))
        samples, self.pieces[0] = self.pieces[0][:count], self.pieces[0][count:]
        if not len(self.pieces[0]):
            self.pieces.popleft()
        self.position += count
        for stage in (self.mixer, self.resampler):
            samples = stage.convert(samples) if stage else samples
        return samples

    def read(self, count: int, timeout_s: Optional[float] = None) -> np.ndarray:
        """Up to `count` samples, and maybe none before `ended`. Errors are the recording's."""
        if not len(self.ready):
            if self.position == self.cleared and not self.is_drained:
                self.read_ahead(timeout_s)
            if self.position < self.cleared:
                self.ready = self.convert()
            elif self.error:
                error, self.error = self.error, None
                raise error
        samples, self.ready = self.ready[:count], self.ready[count:]
        return samples

    def as_recorded(self, status: Dict[str, Any]) -> Dict[str, Any]:
        """A demodulator's status, with the carrier and samples per chip of the recording."""
        tuning = self.tuning
        offset = status["frequency_offset_hz"] * self.samples_per_chip * tuning.rate
        # The demodulator gives the offset that a burst has once its inversion is undone.
        shift = tuning.carrier * self.sample_rate * (-1 if status["inverted"] else 1)
        return {**status, "frequency_offset_hz": offset + shift,
                "samples_per_chip": tuning.samples_per_chip}
