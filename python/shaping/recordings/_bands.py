# SPDX-License-Identifier: GPL-3.0-or-later
"""Where and when something stands out of the noise. Frequencies are in cycles per sample."""

from dataclasses import dataclass
from typing import Iterator, List, Tuple

import numpy as np

BINS = 2048  # 16 to the chip rate at 128 samples per chip
SLICE = 1 << 17  # samples to one spectrum
TRANSFORMS = 8  # in a slice: more would show weaker bands, and slow every recording
WIDTHS = (6, 9, 14, 20, 30, 44, 64, 96, 144, 216, 324, 486, 730, 1100)  # in bins
SIGNIFICANCE = 5  # standard deviations
LEAST_CONTRAST = 0.15  # natural logarithm of a power ratio; a radio's passband ripples by less
DYNAMIC_RANGE = 1e-4  # below the mean power, which hides the side lobes of a noiseless signal
MOST_BANDS = 12  # in one spectrum
WINDOW = np.kaiser(BINS, 9).astype(np.float32)


def apart(first: float, second: float) -> float:
    """The band's two ends meet."""
    return abs((first - second + 0.5) % 1 - 0.5)


@dataclass
class Band:
    centre: float
    width: float
    contrast: float
    start: int
    end: int

    def is_like(self, other: "Band") -> bool:
        narrow, wide = sorted((self.width, other.width))
        return wide < 1.7 * narrow and apart(self.centre, other.centre) < 0.2 * wide

    def is_during(self, other: "Band") -> bool:
        return other.start <= self.start and self.end <= other.end


def humps(power: np.ndarray, averaged: int) -> Iterator[Tuple[float, float, float]]:
    """Centre, width and contrast of what is higher than both its sides.

    This needs no noise floor, which a radio's filters bend. Logarithms keep tones from counting.
    """
    levels = np.log(power + DYNAMIC_RANGE * power.mean() + 1e-30)
    sums = np.cumsum(np.tile(levels, 3))

    found = []
    for width in WIDTHS:
        side, step = max(width // 3, 4), max(width // 20, 1)
        first = BINS - width // 2 - 1
        outer, left, right, last = (sums[edge:edge + BINS:step] for edge in (
            first - side, first, first + width, first + width + side))
        contrast = (right - left) / width - np.maximum(left - outer, last - right) / side
        # The window makes about 2.5 neighbouring bins alike.
        deviation = (2.5 / averaged * (1 / width + 1 / side))**0.5
        least = max(SIGNIFICANCE * deviation, LEAST_CONTRAST)
        for _ in range(MOST_BANDS):
            peak = int(contrast.argmax())
            if not contrast[peak] > least:
                break
            # A tone, or two neighbours with a gap between them, leave a quarter of it low.
            edges = first + peak * step + np.arange(5) * width // 4
            quarters = np.diff(sums[edges]) / np.diff(edges)
            if quarters.mean() - quarters.min() < 0.6 * contrast[peak]:
                found.append((contrast[peak] / deviation, peak * step, width, contrast[peak]))
            contrast[np.arange(peak - width // step, peak + width // step) % len(contrast)] = 0
    kept: List[Tuple[float, float]] = []
    for _, peak, width, height in sorted(found, reverse=True):
        centre, size = (peak / BINS + 0.5) % 1 - 0.5, width / BINS
        if len(kept) < MOST_BANDS and not any(
                apart(centre, other) < min(size, extent) / 2 and 1 / 4 < size / extent < 4
                for other, extent in kept):
            kept.append((centre, size))
            yield centre, size, float(height)


def tamed(samples: np.ndarray) -> np.ndarray:
    """A copy without DC offset, clicks and what is not finite, with parts of about 1 at most."""
    parts = np.array(samples, np.complex64).view(np.float32)
    if not np.isfinite(parts).all():
        parts[~np.isfinite(parts)] = 0
    limit = 30 * float(np.abs(parts.ravel()[::7]).mean(dtype=float)) + 1e-30
    np.clip(parts, -limit, limit, out=parts)
    parts /= np.float32(limit)
    result = parts.view(np.complex64)
    result -= result.mean()
    return result


@np.errstate(all="ignore")
def find_bands(samples: np.ndarray, position: int) -> List[Band]:
    """`position` is that of the first sample, and the bands' times count from the same origin."""
    bands: List[Band] = []
    spectra = []
    count = -(-len(samples) // SLICE) if len(samples) >= TRANSFORMS * BINS else 0
    for index in range(count):
        start, end = (len(samples) * edge // count for edge in (index, index + 1))
        step = (end - start) // TRANSFORMS
        rows = samples[start:start + step * TRANSFORMS].reshape(TRANSFORMS, step)[:, :BINS]
        spectrum = np.fft.fft((rows - rows.mean(axis=1, keepdims=True)) * WINDOW)
        powers = spectrum.real**2 + spectrum.imag**2
        # A pulse or a step of gain would let one transform rule the sum, and its noise pass for
        # bands. So none may have more noise than the quietest few.
        floors = (np.partition(powers[:, ::4], BINS // 16, axis=1)[:, BINS // 16]
                  + DYNAMIC_RANGE * powers.mean())
        power = (np.minimum(1.3 * np.partition(floors, 1)[1] / floors, 1)[:, None] * powers).sum(0)
        spectra.append(np.where(np.isfinite(power), power, 0))
        for hump in humps(spectra[-1], TRANSFORMS):
            band = Band(*hump, position + start, position + end)
            earlier = next((old for old in bands if old.end == band.start and old.is_like(band)),
                           None)
            if not earlier:
                bands.append(band)
                continue
            earlier.end = band.end
            if band.contrast > earlier.contrast:
                earlier.centre, earlier.width, earlier.contrast = hump
    if count > 1:  # what is weak and narrow shows only in the mean, or in a slice here and there
        for hump in humps(np.mean(spectra, axis=0), TRANSFORMS * count):
            band = Band(*hump, position, position + len(samples))
            if not any(band.is_like(other) and other.contrast > 2 * band.contrast
                       or band.is_like(other) and band.is_during(other) for other in bands):
                bands.append(band)
    return bands
