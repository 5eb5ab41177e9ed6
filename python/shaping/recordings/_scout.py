# SPDX-License-Identifier: GPL-3.0-or-later
"""Finding the bursts that a receiver would miss as it is tuned.

Each step is dearer than the one before, and runs only on what that one left open: bands in the
spectrum, the chip rate of a band, and preambles at that rate.
"""

from collections import deque
from typing import Deque, Iterable, Iterator, List, NamedTuple, Optional, Sequence, Tuple

import numpy as np

from ._bands import SLICE, Band, apart, find_bands
from ._excerpt import LINE_RANGE, PREAMBLE_CHIPS, Excerpt
from ._stretches import short_stretches

CLOCK_TOLERANCE = 1.5e-4  # that a demodulator is left to follow
PACKET_TOLERANCE = 1e-3  # of a chip rate that was measured on a packet
CARRIER_TOLERANCE = 0.25  # of the chip rate, likewise
CLEAR_LINE = 20
FAINT = 1  # the contrast below which a band does not tell when it began
GLANCE_CHIPS = 8000  # show the line of a strong signal
STARE_CHIPS = 128000  # and of the weakest
GLANCE_SPACING_CHIPS = 64000
SEARCH_CHIPS = 32000  # at a time
MOST_SAMPLES = 1 << 20  # of an excerpt
KEPT_SAMPLES = 1 << 21  # before the latest piece
MOST_STUDIES = 24  # bands of a piece that are not the tuned signal
MOST_MISSES = 3  # of those without a chip rate, once the tuned signal has shown: interference


class Tuning(NamedTuple):
    samples_per_chip: float
    carrier: float = 0  # in cycles per sample

    @property
    def rate(self) -> float:
        return 1 / self.samples_per_chip

    def has_rate(self, rate: float) -> bool:
        return abs(rate * self.samples_per_chip - 1) < CLOCK_TOLERANCE

    def reaches(self, carrier: float) -> bool:
        return apart(carrier, self.carrier) < CARRIER_TOLERANCE * self.rate

    def fits(self, band: Band) -> bool:
        return self.reaches(band.centre) and 0.2 < band.width / self.rate < 1.7

    def receives(self, other: "Tuning") -> bool:
        return self.has_rate(other.rate) and self.reaches(other.carrier)


class Burst(NamedTuple):
    position: int
    tuning: Tuning
    score: float


def nominal(measured: float, likely: Iterable[float]) -> float:
    """The round value that the two clocks would have given if they agreed."""
    return next((value for value in (*likely, *(round(measured, digits) for digits in range(4)))
                 if abs(value / measured - 1) < CLOCK_TOLERANCE), measured)


def usable(values: Iterable[float]) -> List[float]:
    return [float(value) for value in dict.fromkeys(values) if 2 <= value <= 128]


class Scout:
    """Takes a recording a piece at a time.

    `likely` samples per chip are tried where a band is too weak to show its own. With `carrier`,
    bursts elsewhere are ignored.
    """

    def __init__(self, likely: Sequence[float], carrier: Optional[float], position: int) -> None:
        self.likely, self.carrier = likely, carrier
        self.pieces: Deque[np.ndarray] = deque()
        self.start = self.end = position
        self.bands: List[Band] = []
        self.earlier: List[Band] = []
        self.lineless: List[Band] = []

    def add(self, piece: np.ndarray) -> None:
        while self.pieces and self.end - self.start - len(self.pieces[0]) >= KEPT_SAMPLES:
            self.start += len(self.pieces.popleft())
        self.pieces.append(piece)
        self.earlier, self.bands = self.bands, find_bands(piece, self.end)
        self.end += len(piece)

    def samples(self, start: int, end: int) -> np.ndarray:
        parts, position = [], self.start
        for piece in self.pieces:
            parts.append(piece[max(start - position, 0):max(end - position, 0)])
            position += len(piece)
        return np.concatenate(parts)

    def excerpt(self, start: int, length: float) -> Excerpt:
        return Excerpt(self.samples(start, start + min(int(length), MOST_SAMPLES)))

    def shows(self, tuning: Tuning, start: int, chips: float) -> bool:
        """Whether those chips have the line of that tuning."""
        height, rate = self.excerpt(start, chips / tuning.rate).line(tuning.carrier, tuning.rate)
        return height > CLEAR_LINE and tuning.has_rate(rate)

    def rate_after(self, start: int, tuning: Tuning) -> Optional[float]:
        """The chip rate of a signal at about that tuning, if there is one."""
        for chips in (GLANCE_CHIPS, 4 * GLANCE_CHIPS, STARE_CHIPS):
            height, rate = self.excerpt(start, chips / tuning.rate).line(tuning.carrier,
                                                                         tuning.rate)
            if height > CLEAR_LINE:
                return rate
        return None

    def rate_of(self, band: Band, excerpt: Excerpt, tuned: Optional[Tuning]) -> Optional[float]:
        """Long symbols make a band look much narrower than its chip rate."""
        if tuned and tuned.reaches(band.centre):
            height, rate = excerpt.line(band.centre, tuned.rate)
            if height > CLEAR_LINE and tuned.has_rate(rate):
                return rate
        guesses = np.minimum(0.5 * band.width * (1 + 1.5 * LINE_RANGE)**np.arange(18), 0.5)
        height, rate = max((excerpt.line(band.centre, guess) for guess in set(guesses)
                            if guess > 1 / 140), default=(0, 0))
        return rate if height > CLEAR_LINE else None

    def rates_in(self, band: Band, tuned: Optional[Tuning], is_new: bool) -> List[float]:
        is_tuned = tuned and tuned.fits(band)
        chip = tuned.samples_per_chip if tuned and is_tuned else 0.7 / band.width
        spacing = GLANCE_SPACING_CHIPS * min(chip, 1 / band.width)
        length = band.end - band.start
        count = -(-length // int(spacing))
        glance = min(GLANCE_CHIPS * chip, length, MOST_SAMPLES)
        starts = [int(band.start + (length - glance) * (index + 0.5) / count)
                  for index in range(count)]
        rates: List[Optional[float]] = []
        for start in starts:
            if tuned and is_tuned and self.shows(tuned, start, GLANCE_CHIPS / 2):
                rates.append(tuned.rate)
                continue
            rates.append(self.rate_of(band, self.excerpt(start, glance), tuned))
            if rates == [None, None]:  # too weak for a glance
                break
        if is_new and not any(rates):
            stare = min(STARE_CHIPS * chip, length, MOST_SAMPLES)
            rates = [self.rate_of(band, self.excerpt(band.start, stare), tuned)]
        return [rate for rate in rates if rate]

    def search(self, tuning: Tuning, start: int, end: int) -> Iterator[Burst]:
        length = min(int(SEARCH_CHIPS / tuning.rate), MOST_SAMPLES)
        overlap = int((PREAMBLE_CHIPS + 64) / tuning.rate)
        for first in range(max(start, self.start), min(end, self.end), length - overlap):
            excerpt = self.excerpt(first, min(length, end + overlap - first))
            for place, carrier, score, is_packet in excerpt.preambles(tuning.carrier, tuning.rate):
                found = Tuning(tuning.samples_per_chip, (carrier + 0.5) % 1 - 0.5)
                # A preamble also shows at a chip rate that is too far off to hold the lock.
                rate = self.rate_after(first + place, found)
                if not rate or abs(rate / tuning.rate - 1) > 0.02:
                    rate = tuning.rate
                if is_packet:
                    rate = next((1 / value for value in self.likely
                                 if abs(value * rate - 1) < PACKET_TOLERANCE), rate)
                for value in usable([nominal(1 / rate, self.likely)]):
                    yield Burst(first + place, Tuning(value, found.carrier), score)

    def is_image(self, band: Band) -> bool:
        """A radio's I/Q imbalance mirrors a strong signal, preambles and all."""
        return any(apart(-band.centre, other.centre) < other.width / 4 < abs(other.centre) / 2
                   and band.is_during(other) and other.contrast > band.contrast + 2
                   for other in self.bands)

    def is_part_of(self, band: Band, signal: Band) -> bool:
        """A signal's spectrum has humps of its own, and some show only in a piece's mean."""
        is_mean = band.end - band.start == len(self.pieces[-1])
        return ((is_mean or band.is_during(signal))
                and apart(band.centre, signal.centre) < signal.width / 2)

    def guesses(self, band: Band, tuned: Optional[Tuning]) -> List[Tuning]:
        """For a band that shows no line."""
        values = usable([*([tuned.samples_per_chip] if tuned else []), *self.likely])
        tunings = (Tuning(value, band.centre) for value in values)
        return [tuning for tuning in tunings if tuning.fits(band)]

    def trials(self, tuned: Optional[Tuning]) -> Iterator[Tuple[Tuning, int, int]]:
        """Each tuning that is worth a search, with where."""
        signals: List[Band] = []
        lineless, self.lineless, studies, misses = self.lineless, [], 0, 0
        has_shown = False
        for band in sorted(self.bands, key=lambda band: -band.contrast * band.width**0.5):
            if (self.is_image(band) or studies == MOST_STUDIES
                    or misses == MOST_MISSES
                    or self.carrier is not None and apart(band.centre, self.carrier) > band.width
                    or any(self.is_part_of(band, signal) for signal in signals)):
                continue
            # One that began late in the piece before was too short to judge.
            began = min(old.start for old in (band, *self.earlier)
                        if old is band or old.end == band.start and old.is_like(band))
            is_new = band.start - began < 4 * SLICE
            if not is_new and any(band.is_like(old) for old in lineless):
                self.lineless.append(band)
                continue
            tunings = [Tuning(1 / rate, band.centre) for rate in self.rates_in(band, tuned, is_new)]
            others = [other for other in tunings if not (tuned and tuned.receives(other))]
            studies += bool(others or not tunings)
            misses += has_shown and not tunings
            has_shown |= len(others) < len(tunings)
            if tuned and (len(others) < len(tunings) or not tunings and tuned.fits(band)):
                signals.append(Band(tuned.carrier, 1.6 * tuned.rate, 0, band.start, band.end))
            elif tunings:
                signals.append(Band(band.centre, 1.2 * tunings[0].rate, 0, band.start, band.end))
            else:
                self.lineless.append(band)
            for other in others:
                lead = min(int(GLANCE_SPACING_CHIPS / other.rate), band.start - began)
                yield other, band.start - lead - SLICE, band.end
            for other in self.guesses(band, tuned) if is_new and not tunings else ():
                if not (tuned and tuned.receives(other)):
                    yield other, began - SLICE, band.end if band.contrast < FAINT else began + SLICE

    def short_trials(self, tuned: Optional[Tuning]) -> Iterator[Tuple[Tuning, int, int]]:
        """The same for lone packets, while the tuned signal is off the air."""
        if tuned and any(tuned.fits(band) for band in self.bands):
            return
        origin = self.end - len(self.pieces[-1])
        for start, end in short_stretches(self.pieces[-1]):
            excerpt = self.excerpt(origin + start, end - start)
            for tuning in self.packet_guesses(excerpt, tuned):
                if any(excerpt.preambles(tuning.carrier, tuning.rate)):
                    yield tuning, origin + start, origin + end
                    break

    def packet_guesses(self, excerpt: Excerpt, tuned: Optional[Tuning]) -> Iterator[Tuning]:
        def centre(rate: float) -> float:
            return excerpt.fullest(rate) if self.carrier is None else self.carrier

        if tuned and tuned.reaches(centre(tuned.rate)):
            yield tuned
        yield from (Tuning(value, centre(1 / value)) for value in self.likely)
        guesses = 0.5 / (1 + 1.5 * LINE_RANGE)**np.arange(24)
        _, rate = max(excerpt.line(centre(guess), guess) for guess in guesses)
        yield from (Tuning(value, centre(rate)) for value in usable([1 / rate]))

    def bursts(self, tuned: Optional[Tuning]) -> List[Burst]:
        """Those in and just before the latest piece, in order; or none, if `tuned` receives all."""
        found: List[Burst] = []
        searched: List[Tuple[Tuning, int, int]] = []
        for tuning, start, end in (*self.trials(tuned), *self.short_trials(tuned)):
            if not any(old.receives(tuning) and first - SLICE // 8 <= start and end <= last
                       for old, first, last in searched):
                searched.append((tuning, start, end))
                found += self.search(tuning, start, end)
        if self.carrier is not None:
            found = [burst for burst in found
                     if apart(burst.tuning.carrier, self.carrier) < burst.tuning.rate / 2]
        if tuned and all(tuned.receives(burst.tuning) for burst in found):
            return []
        if tuned:  # to come back to it
            found += self.search(tuned, self.start, self.end)
        kept: List[Burst] = []
        for burst in sorted(found, key=lambda burst: -burst.score):
            if not any(is_same(burst, other) for other in kept):
                kept.append(burst)
        return sorted(kept)

    def is_busy(self, tuned: Tuning, burst: Burst) -> bool:
        """Whether the tuned signal goes on beside that burst."""
        if apart(tuned.carrier, burst.tuning.carrier) < (tuned.rate + burst.tuning.rate) / 2:
            return False
        return self.shows(tuned, burst.position, 2 * GLANCE_CHIPS)


def is_same(first: Burst, second: Burst) -> bool:
    """Found twice, as its own mirror image, or by its edge, which looks alike a chip rate away."""
    one, other, rate = first.tuning.carrier, second.tuning.carrier, first.tuning.rate
    return (abs(first.position - second.position) * rate < 64
            and min(abs(abs(one) - abs(other)), abs(apart(one, other) - rate)) < rate / 8)
