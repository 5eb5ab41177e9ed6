# SPDX-License-Identifier: GPL-3.0-or-later
"""IQ recordings: raw, WAV, SigMF and others. Samples are complex64; integers span -1 to 1."""

from ._chip_rate import find_samples_per_chip
from ._names import FORMATS
from ._reader import recording_reader
from ._writer import recording_writer

__all__ = ["FORMATS", "find_samples_per_chip", "recording_reader", "recording_writer"]
