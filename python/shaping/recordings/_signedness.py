# SPDX-License-Identifier: GPL-3.0-or-later
"""Telling signed integers from unsigned ones by their values.

Read as the wrong kind, what lies around zero moves to both ends of the range, and each zero
crossing becomes a jump from one end to the other.
"""

from typing import Optional

import numpy as np

JUDGED_SAMPLES = 1 << 15
FEWEST_SAMPLES = 256


def is_misread(samples: np.ndarray, is_8_bit: bool) -> Optional[bool]:
    """None if they are too few to tell, or all alike."""
    changes = np.flatnonzero(samples != samples[:1])
    if len(changes) < FEWEST_SAMPLES:
        return None
    parts = samples[changes[0]:][:JUDGED_SAMPLES].view(np.float32)
    other = parts - np.copysign(1, parts)
    if np.mean((other[2:] - other[:-2])**2) > 0.7 * np.mean((parts[2:] - parts[:-2])**2):
        return False
    # A clipped signal also jumps between the ends, but spreads evenly over the values between.
    sizes = np.abs(parts)
    middle = np.count_nonzero(sizes < 0.18)
    near_ends = np.count_nonzero((0.8 < sizes) & (sizes < 0.98))
    return middle == 0 or (is_8_bit and middle < near_ends / 3)
