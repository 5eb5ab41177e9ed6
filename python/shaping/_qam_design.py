# SPDX-License-Identifier: GPL-3.0-or-later
"""What theory says of a QAM format."""

import math
from dataclasses import dataclass
from typing import List, Optional, Sequence

import numpy as np

from .shaping_python import _qam_level, qam_format


@dataclass(frozen=True)
class qam_design:
    """Rates are in bits per complex symbol, and SNRs are Es/N0."""

    rate: float
    pmf: List[float]  #: of the amplitudes 1, 3, 5, ...
    matcher_loss: float  #: the rate that a matcher without loss would add
    shannon_snr_db: float  #: where log2(1 + SNR) is the rate
    limit_snr_db: float  #: from where a perfect code would work behind our demapper
    uniform_limit_snr_db: float  #: the same without shaping, at the same rate
    peak_db: float  #: the power of the largest symbol over the mean
    uniform_peak_db: float
    peak_limit_db: float  #: that the modulator keeps, above the mean power before peak reduction
    mean_power_dbfs: float  #: of the modulator's samples
    effective_snr_db: Optional[float]  #: the symbols over noise and distortion, at a fixed gain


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


def entropy(pmf: Sequence[float]) -> float:
    return -sum(p * math.log2(p) for p in pmf if p > 0)


def energy(pmf: Sequence[float]) -> float:
    return sum(p * (2 * i + 1)**2 for i, p in enumerate(pmf))


def peak_db(pmf: Sequence[float]) -> float:
    return 10 * math.log10((2 * int(np.flatnonzero(pmf)[-1]) + 1)**2 / energy(pmf))


def bit_metric_rate(pmf: Sequence[float], snr_db: float) -> float:
    """The entropy of a symbol, less the doubt that remains about each bit of its label."""
    numbers = np.tile(np.arange(len(pmf)), 2)
    signs = np.repeat([0, 1], len(pmf))
    labels, prior = signs * len(pmf) + (numbers ^ numbers >> 1), np.tile(pmf, 2) / 2
    points = (2 * signs - 1) * (2 * numbers + 1) * math.sqrt(10**(snr_db / 10) / energy(pmf))
    noise = np.linspace(-8, 8, 161)
    weights = prior[:, None] * np.exp(-noise**2 / 2) / np.exp(-noise**2 / 2).sum()
    # By the point that was sent, the noise, and the point that might have been.
    joint = prior * np.exp(-((points[:, None] + noise)[..., None] - points)**2 / 2) + 1e-300
    doubt = 0.0
    for level in range(len(pmf).bit_length()):
        agrees = (labels[:, None] ^ labels) >> level & 1 == 0
        right = (joint * agrees[:, None]).sum(2)
        doubt += float((weights * np.log2(joint.sum(2) / right)).sum())
    return 2 * (entropy(pmf) + 1 - doubt)


def snr_for(pmf: Sequence[float], rate: float) -> float:
    low, high = -30.0, 60.0
    while high - low > 1e-5:
        middle = (low + high) / 2
        low, high = (middle, high) if bit_metric_rate(pmf, middle) < rate else (low, middle)
    return high


def matcher_loss(format: qam_format) -> float:
    if format.scheme != "pas":
        return 0.0
    pmf = format.amplitude_pmf
    free = format.code.k / format.frame_symbols - 2 * math.log2(len(pmf))
    return 2 * entropy(pmf) + free - format.rate


def design_qam(format: qam_format, default_snr_db: Optional[float] = None) -> qam_design:
    """The limits of a format, beside those of uniform QAM of the same size.

    `default_snr_db` is the SNR of the default signal at the gain that effective_snr_db is for.
    """
    pmf, rate, loss = format.amplitude_pmf, format.rate, matcher_loss(format)
    even, level = [1 / len(pmf)] * len(pmf), level_of(format)
    return qam_design(rate, pmf, loss, 10 * math.log10(2**rate - 1), snr_for(pmf, rate + loss),
                      snr_for(even, rate), peak_db(pmf), peak_db(even), level.peak_limit_db,
                      level.mean_power_dbfs,
                      None if default_snr_db is None else level.effective_snr_db(default_snr_db))
