# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads and writes IQ recordings: raw samples, WAV, SigMF and others.

Samples are complex64. The full range of a format that stores integers stands for -1 to 1.
FORMATS holds the names that a `format` argument takes.
"""

from ._chip_rate import find_samples_per_chip
from ._names import FORMATS
from ._reader import recording_reader
from ._writer import recording_writer

__all__ = ["FORMATS", "find_samples_per_chip", "recording_reader", "recording_writer"]
