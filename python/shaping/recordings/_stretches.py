# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the power rises briefly. A lone packet is too short to show as a band in the spectrum."""

from typing import List, Tuple

import numpy as np

CELL = 256  # samples
WINDOWS = (8, 32, 96)  # in cells; a weak packet at many samples per chip needs a long one
SIGNIFICANCE = 7  # standard deviations over the quietest tenth
LONGEST = 1 << 19  # samples
LOOKED_AT = 1 << 16  # of each, which holds the preamble
MOST_STRETCHES = 4


@np.errstate(all="ignore")
def short_stretches(samples: np.ndarray) -> List[Tuple[int, int]]:
    """Start and end of the first samples of each. A few samples in all count as one."""
    if len(samples) <= LOOKED_AT:
        return [(0, len(samples))]
    cells = np.ascontiguousarray(samples[:len(samples) // CELL * CELL], np.complex64)
    cells = cells.reshape(-1, CELL)
    parts = cells.view(np.float32)
    powers = np.einsum("ij,ij->i", parts, parts) / CELL - np.abs(cells.mean(axis=1))**2
    powers = np.where(np.isfinite(powers), powers, 0).astype(float)
    found: List[Tuple[int, int]] = []
    for window in WINDOWS:
        sums = np.convolve(powers, np.ones(window), "valid")
        limit = np.quantile(sums, 0.1) * (1 + SIGNIFICANCE / np.sqrt(window * CELL))
        edges = np.flatnonzero(np.diff(sums > limit, prepend=False, append=False)).reshape(-1, 2)
        # A click raises the sum of as many windows as hold it, and a packet is longer than a cell.
        runs = [(sums[first:last].max(), first, last) for first, last in edges[:256]
                if (last - first) * CELL < LONGEST and last - first not in (window, window + 1)]
        for _, first, last in sorted(runs, reverse=True):
            start, end = int(first - window) * CELL, int(last + 2 * window) * CELL
            if len(found) < MOST_STRETCHES and all(end < a or b < start for a, b in found):
                found.append((max(start, 0), end))
    return [(start, min(end, start + LOOKED_AT)) for start, end in found]
