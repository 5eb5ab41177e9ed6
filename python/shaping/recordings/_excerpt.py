# SPDX-License-Identifier: GPL-3.0-or-later
"""Looking into one channel of a short stretch of samples: for a chip rate, and for preambles.

The demodulator can only say that it met a preamble at its own settings. Retuning also needs to know
where the preamble lies. Frequencies and rates are in cycles per sample.
"""

from functools import lru_cache
from itertools import product
from typing import Iterator, NamedTuple, Tuple

import numpy as np

from ._bands import tamed

PREAMBLE_CHIPS = 1024
PACKET_PREAMBLE_CHIPS = 256
ROLL_OFF = 0.35
LINE_RANGE = 0.1  # how far from a guess the chip rate is looked for
# Without a preamble, both scores are exponential with mean 1.
CANDIDATE_SCORE = 16
CONFIRMED_SCORE = 50
MOST_CANDIDATES = 16
WIDEST_OFFSET = 0.33  # of the chip rate


class Preamble(NamedTuple):
    position: int
    carrier: float
    score: float
    is_packet: bool


@lru_cache(maxsize=None)
def preamble_chips(of_packet: bool = False) -> np.ndarray:
    """Sequence 1 of docs/waveform.md, or 6."""
    def mix(words: np.ndarray) -> np.ndarray:
        for shift, factor in ((30, 0xbf58476d1ce4e5b9), (27, 0x94d049bb133111eb), (31, 1)):
            words = (words ^ words >> np.uint64(shift)) * np.uint64(factor)
        return words

    key, count = (6, PACKET_PREAMBLE_CHIPS) if of_packet else (1, PREAMBLE_CHIPS)
    steps = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9e3779b97f4a7c15)
    words = mix(mix(np.full(1, key, np.uint64)) + steps)
    return np.asarray(1j**(words >> np.uint64(62)).astype(int))


def power_of_two(least: float) -> int:
    return 1 << (max(int(np.ceil(least)), 2) - 1).bit_length()


class Excerpt:
    def __init__(self, samples: np.ndarray) -> None:
        self.length = len(samples)
        self.size = power_of_two(max(len(samples), 1 << 14))
        self.spectrum = np.fft.fft(tamed(samples) if len(samples) else [0], self.size)

    def bins(self, middle: int, reach: int) -> np.ndarray:
        return self.spectrum.take(np.arange(middle - reach, middle + reach), mode="wrap")

    def line(self, centre: float, guess: float) -> Tuple[float, float]:
        """The height of the likeliest line at a chip rate near the guess, and that rate.

        The two edges of the spectrum beat at the chip rate. In noise, heights are exponential with
        mean 1.
        """
        reach = int(0.2 * guess * self.size)
        size, taper = power_of_two(3 * reach), np.sqrt(np.hanning(2 * reach))
        middles = [round((centre + side * guess / 2) * self.size) for side in (-1, 1)]
        lower, upper = (np.fft.ifft(self.bins(middle, reach) * taper, size) for middle in middles)
        beat = upper * lower.conj()
        span = int(2 * LINE_RANGE * guess * self.size)  # in half bins
        heights = np.abs(np.fft.fft(beat, 2 * size)[np.arange(-span, span + 1)])
        peak = 1 + int(heights[1:-1].argmax())
        before, top, after = heights[peak - 1:peak + 2]
        fraction = np.clip((after - before) / (2 * (2 * top - before - after) + 1e-30), -1, 1)
        floor = np.median(heights[max(peak - 512, 0):peak + 512])**2 / np.log(2)
        return (float(top**2 / (floor + 1e-30)),
                float(middles[1] - middles[0] + (peak - span + fraction) / 2) / self.size)

    def fullest(self, width: float) -> float:
        """The centre of the band of that width that has the most power."""
        reach = max(int(width * self.size / 2), 1)
        sums = np.cumsum(np.abs(self.bins(self.size // 2, self.size // 2 + reach))**2)
        return (int((sums[2 * reach:] - sums[:-2 * reach]).argmax()) / self.size + 0.5) % 1 - 0.5

    def half_chips(self, centre: float, rate: float) -> np.ndarray:
        """The output of the matched filter, twice per chip."""
        reach = int((1 + ROLL_OFF) / 2 * rate * self.size)
        edge = (np.abs(np.arange(-reach, reach)) / (rate * self.size) - 0.5) / ROLL_OFF + 0.5
        shaped = np.zeros(power_of_two(3.9 * rate * self.size), complex)
        shaped[np.arange(-reach, reach)] = (self.bins(round(centre * self.size), reach)
                                            * np.cos(np.pi / 2 * np.clip(edge, 0, 1)))
        times = np.arange(int(2 * rate * self.length)) * (len(shaped) / (2 * rate * self.size))
        return np.interp(times, np.arange(len(shaped)), np.fft.ifft(shaped))

    def preambles(self, centre: float, rate: float) -> Iterator[Preamble]:
        """As the demodulator finds them: by products of neighbouring chips, then by an FFT."""
        chips = self.half_chips(centre, rate)
        if len(chips) <= 2 * PACKET_PREAMBLE_CHIPS:
            return
        products = chips[2:] * chips[:-2].conj()
        sums = np.concatenate([[0], np.cumsum(np.abs(products)**2)])
        spectrum = np.fft.fft(products, power_of_two(len(products)))
        for is_packet, is_inverted in product((False, True), repeat=2):
            known = preamble_chips(is_packet).conj() if is_inverted else preamble_chips(is_packet)
            span = 2 * len(known)
            places = len(chips) - span
            if places < 1:
                continue
            energies = (sums[span - 2:] - sums[:2 - span])[:places] / 2 + 1e-9 * sums[-1] + 1e-60
            reference = np.zeros(len(spectrum), complex)
            reference[:span - 2:2] = known[1:] * known[:-1].conj()
            scores = np.abs(np.fft.ifft(spectrum * np.fft.fft(reference).conj())[:places])**2
            scores /= energies
            for _ in range(MOST_CANDIDATES):
                place = int(scores.argmax())
                if not scores[place] > CANDIDATE_SCORE:
                    break
                scores[max(place - 16, 0):place + 16] = 0
                tone = chips[place:place + span:2] * known.conj()
                heights = np.abs(np.fft.fft(tone, 4 * span))**2 / (np.vdot(tone, tone).real + 1e-60)
                offset = float(np.fft.fftfreq(4 * span, 1)[heights.argmax()])
                if heights.max() > CONFIRMED_SCORE and abs(offset) < WIDEST_OFFSET:
                    yield Preamble(round(place / (2 * rate)), centre + offset * rate,
                                   float(heights.max()), is_packet)
