# SPDX-License-Identifier: GPL-3.0-or-later
"""What theory says of a QAM format."""

import math
from dataclasses import dataclass
from typing import List, Optional, Sequence

import numpy as np

from ._constellation import as_constellation, entropy
from .rates import shannon_snr_db
from .shaping_python import _qam_level, qam_format


@dataclass(frozen=True)
class qam_design:
    """The limits and the power of a QAM format, as design_qam() finds them.

    Rates are in bits per complex symbol, and SNRs are Es/N0 in dB.

    Attributes:
        rate: The rate of the format before framing.
        pmf: The probabilities of the amplitudes 1, 3, 5, ...
        matcher_loss: The rate that an ideal matcher would add with the same pmf.
        shannon_snr_db: The SNR at which log2(1 + SNR) equals the rate.
        limit_snr_db: The least SNR at which this format would work with a perfect binary code.
        uniform_limit_snr_db: The same for uniform QAM of the same size and rate.
        peak_db: The power of the largest symbol over the mean power.
        uniform_peak_db: The same for uniform QAM of the same size.
        peak_limit_db: How far the modulator's largest sample is above the mean power before peak
            reduction.
        mean_power_dbfs: The mean power of the modulator's samples.
        effective_snr_db: The power of the symbols over noise and distortion at a fixed transmit
            gain, or None if design_qam() was given no SNR.
    """

    rate: float
    pmf: List[float]
    matcher_loss: float
    shannon_snr_db: float
    limit_snr_db: float
    uniform_limit_snr_db: float
    peak_db: float
    uniform_peak_db: float
    peak_limit_db: float
    mean_power_dbfs: float
    effective_snr_db: Optional[float]


@dataclass(frozen=True)
class Level:
    """What the modulator makes of a format. Powers are shares of the default signal's."""

    peak_limit_db: float
    sent: float
    symbols: float
    distortion: float
    mean_power_dbfs: float

    def effective_snr_db(self, default_snr_db: float) -> float:
        """The symbols over noise and distortion, where the default signal has that SNR."""
        noise = 10**(-min(max(default_snr_db, -200), 200) / 10)
        return 10 * math.log10(self.symbols / (noise + self.distortion))


def level_of(format: qam_format) -> Level:
    limit_db, sent, symbols, distortion, default_limit_db, largest = _qam_level(format)
    scale = 10**((default_limit_db - limit_db) / 10)
    return Level(limit_db, scale * sent, scale * symbols, scale * distortion,
                 10 * math.log10(sent * largest**2) - limit_db)


def energy(pmf: Sequence[float]) -> float:
    return sum(p * (2 * i + 1)**2 for i, p in enumerate(pmf))


def peak_db(pmf: Sequence[float]) -> float:
    return 10 * math.log10((2 * int(np.flatnonzero(pmf)[-1]) + 1)**2 / energy(pmf))


def matcher_loss(format: qam_format) -> float:
    if format.scheme != "pas":
        return 0.0
    pmf = format.amplitude_pmf
    free = format.code.k / format.frame_symbols - 2 * math.log2(len(pmf))
    return 2 * entropy(pmf) + free - format.rate


def design_qam(format: qam_format, default_snr_db: Optional[float] = None) -> qam_design:
    """Returns the limits of a QAM `format`, beside those of uniform QAM of the same size.

    `default_snr_db` is the SNR that a receiver shows for the default signal. With it, the result
    has the effective_snr_db of this format at the same transmit gain.
    """
    pmf, rate, loss = format.amplitude_pmf, format.rate, matcher_loss(format)
    even, level = [1 / len(pmf)] * len(pmf), level_of(format)
    return qam_design(rate, pmf, loss, shannon_snr_db(rate),
                      as_constellation(format, pmf).snr_db_for(rate + loss),
                      as_constellation(format, even).snr_db_for(rate), peak_db(pmf), peak_db(even),
                      level.peak_limit_db, level.mean_power_dbfs,
                      None if default_snr_db is None else level.effective_snr_db(default_snr_db))
