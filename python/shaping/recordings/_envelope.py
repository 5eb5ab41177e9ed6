# SPDX-License-Identifier: GPL-3.0-or-later
"""What the power of a signal tells about it, without looking for a preamble."""

from typing import Iterator, Tuple

import numpy as np

# A burst at Ec/N0 = -3 dB adds a third or more to the power of sums over about a chip. In noise,
# blocks of this many sums differ by 1.6 %.
POWER_BLOCK = 4096
POWER_STEP = 1.2
FLOOR_BINS = 256  # over which the floor beside a line is taken as flat


def halvings(samples: np.ndarray) -> Iterator[Tuple[int, np.ndarray]]:
    """Sums over 1, 2, 4, ... 64 samples."""
    for level in range(7):
        yield 1 << level, samples
        samples = samples[:-1:2] + samples[1::2]


@np.errstate(all="ignore")
def power_changes(samples: np.ndarray) -> bool:
    """Whether a burst of any chip rate may begin here."""
    for length, sums in halvings(samples):
        blocks = sums[:len(sums) - len(sums) % POWER_BLOCK].reshape(-1, POWER_BLOCK)
        if length > 1 and len(blocks):
            parts = (blocks - blocks.mean(axis=1, keepdims=True)).view(np.float32)
            power = np.einsum("ij,ij->i", parts, parts)
            if not power.max() <= POWER_STEP * power.min():
                return True
    return False


def strongest_line(signal: np.ndarray, shortest: float, longest: float) -> Tuple[float, float]:
    """In the power of the signal: the line's height over the floor, and its period in samples."""
    power = signal.real**2 + signal.imag**2
    size = 1 << max(len(power) - 1, 8 * FLOOR_BINS).bit_length()
    end = min(int(size / shortest), size // 2) + 1
    first = end - (end - int(size / longest)) // FLOOR_BINS * FLOOR_BINS - FLOOR_BINS
    heights = (np.abs(np.fft.rfft(power, size)[first:end])**2).reshape(-1, FLOOR_BINS)
    heights /= heights.mean(axis=1, keepdims=True) + 1e-30
    peak = int(heights.argmax())
    return float(heights.flat[peak]), size / (first + peak)


@np.errstate(all="ignore")
def chip_line(samples: np.ndarray) -> Tuple[float, float]:
    """The height of the likeliest line at a chip rate, and its samples per chip.

    The edges of the spectrum, half the chip rate above and below the carrier, beat at the chip
    rate (Oerder and Meyr's square law). Each octave has a filter that favours its edges. Heights
    are exponential with mean 1 in noise, and at most FLOOR_BINS.
    """
    if len(samples) < 1024:
        return 0, 0
    parts = np.nan_to_num(samples.view(np.float32), posinf=0, neginf=0)
    # A click would raise the floor by its fourth power.
    limit = 10 * float(np.abs(parts[::61]).mean(dtype=float)) + 1e-30
    samples = (np.clip(parts, -limit, limit, out=parts) / np.float32(limit)).view(np.complex64)
    lines = [strongest_line(samples[2:] - samples[:-2], 2, 3)]
    for length, sums in halvings(samples):
        if length < 64:
            wide = sums[2:] + sums[1:-1] + sums[:-2]
            height, period = strongest_line(wide[4:] - wide[:-4], 3, 6)
            lines.append((height, period * length))
    return max(lines)
