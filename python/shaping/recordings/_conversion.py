# SPDX-License-Identifier: GPL-3.0-or-later
"""Moving a signal to the middle of the band, and to another number of samples per chip."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

MOST_SAMPLES = 1 << 16  # for one call
OFFSET_MEMORY = 1 << 19  # samples; a shorter one would cut into a signal that covers the spike
TAPS = 20  # at the lower of the two rates; they keep aliases 60 dB down at 2 samples per chip
PHASES = 1024


class Mixer:
    """Removes the DC offset first, since the demodulator would no longer find it at 0 Hz."""

    def __init__(self, carrier: float) -> None:
        self.carrier = carrier
        self.turns = np.exp(-2j * np.pi * carrier * np.arange(MOST_SAMPLES)).astype(np.complex64)
        self.phase = 0.0
        self.offset = 0j
        self.averaged = 0

    @np.errstate(all="ignore")
    def convert(self, samples: np.ndarray) -> np.ndarray:
        mean = complex(samples.mean())
        # Neither a click nor a sample that is not finite may linger in the offset.
        if abs(mean) < 4 * np.median(np.abs(samples[::len(samples) // 64 + 1])):
            self.averaged = min(self.averaged + len(samples), OFFSET_MEMORY)
            self.offset += (mean - self.offset) * len(samples) / self.averaged
        mixed = samples - np.complex64(self.offset)
        mixed *= self.turns[:len(samples)]
        mixed *= np.complex64(np.exp(-2j * np.pi * self.phase))
        self.phase = (self.phase + self.carrier * len(samples)) % 1
        return mixed


class Resampler:
    """Puts out one sample for every `step` that it takes."""

    def __init__(self, step: float) -> None:
        self.step = step
        stretch = max(step, 1)
        self.taps = 2 * int(TAPS * stretch / 2)
        self.phases = int(PHASES / stretch)
        times = (np.arange(self.taps) - (self.taps // 2 - 1)
                 - np.arange(self.phases)[:, None] / self.phases)
        window = np.i0(7 * np.sqrt(np.maximum(1 - (2 * times / self.taps)**2, 0))) / np.i0(7)
        self.filters = (np.sinc(times / stretch) / stretch * window).astype(np.complex64)
        self.held = np.zeros(self.taps, np.complex64)
        self.time = 0.0

    @np.errstate(all="ignore")
    def convert(self, samples: np.ndarray) -> np.ndarray:
        held = np.concatenate([self.held, samples])
        count = max(int(np.ceil((len(samples) - self.time) / self.step)), 0)
        times = (self.time + self.step * np.arange(count)) * self.phases
        places, phases = np.divmod(times.astype(int), self.phases)
        self.time += self.step * count - len(samples)
        self.held = held[len(samples):]
        return np.asarray(np.einsum("ij,ij->i", sliding_window_view(held, self.taps)[places],
                                    self.filters[phases]))
