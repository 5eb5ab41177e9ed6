# SPDX-License-Identifier: GPL-3.0-or-later
"""Achievable rates of a constellation in complex Gaussian noise, in bits per complex symbol.

Every SNR is Es/N0 in dB: the points are first scaled to a mean power of 1 under their pmf.

A `constellation` is one of these:

- a modulation's name, "qpsk", "qam16", "qam64", "qam256" or "qam1024", with Gray labels;
- a qam_format, which brings its own pmf;
- an array of up to 4096 complex points. The time then grows with the square of their number.

A `pmf` has a probability for each point. With a name or a format, the points are in the order of
qam_format.constellation, and the pmf may instead be that of the amplitudes 1, 3, 5, ... in I and
in Q. None is the format's pmf, and otherwise the uniform one.
"""

import math
from typing import Any, Dict, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from ._constellation import (HIGHEST_SNR_DB, LOWEST_SNR_DB, Constellation, amplitudes_of,
                             as_constellation)
from .shaping_python import qam_format

__all__ = ["best_amplitude_pmf", "bit_metric_rate", "capacity", "compare", "mutual_information",
           "required_snr_db", "shannon_snr_db"]

_LARGEST_SNR_DB = 200


def _snrs(snr_db: ArrayLike) -> np.ndarray:
    values = np.asarray(snr_db)
    if values.dtype.kind not in "iuf" or not (np.abs(values) <= _LARGEST_SNR_DB).all():
        raise ValueError(f"snr_db is {snr_db!r}; it must be numbers from -{_LARGEST_SNR_DB} to "
                         f"{_LARGEST_SNR_DB}")
    return values.astype(float)


def _curve(signal: Constellation, snr_db: ArrayLike, bitwise: bool) -> Union[float, np.ndarray]:
    snrs = _snrs(snr_db)
    rates = np.reshape([max(signal.rate(snr, bitwise), 0.0) for snr in snrs.flat], snrs.shape)
    return rates if rates.ndim else float(rates)


def capacity(snr_db: float) -> float:
    """Returns Shannon's capacity log2(1 + SNR), where `snr_db` is Es/N0."""
    return math.log2(1 + 10**(min(snr_db, _LARGEST_SNR_DB) / 10))


def shannon_snr_db(rate: float) -> float:
    """Returns the Es/N0 at which the capacity is `rate` bits per symbol."""
    if not rate > 0:
        raise ValueError(f"rate is {rate}; it must be above 0")
    return 10 * math.log10(2**rate - 1)


def mutual_information(constellation: Union[str, qam_format, ArrayLike], snr_db: ArrayLike,
                       pmf: Optional[ArrayLike] = None) -> Union[float, np.ndarray]:
    """Returns I(X; Y), the highest rate that any code and receiver reach with these points.

    `constellation` is a modulation's name, a qam_format or an array of points. `snr_db` is Es/N0,
    and the result has its shape. `pmf` is that of the points or of the amplitudes; by default it
    is the format's, or uniform.
    """
    return _curve(as_constellation(constellation, pmf), snr_db, False)


def bit_metric_rate(constellation: Union[str, qam_format, ArrayLike], snr_db: ArrayLike,
                    pmf: Optional[ArrayLike] = None,
                    labels: Optional[ArrayLike] = None) -> Union[float, np.ndarray]:
    """Returns max(0, H(X) - sum of H(B_i | Y)), where B_i are the bits of a point's label.

    A binary code reaches this rate when it is decoded from soft bits, as in qam_format.decode().
    With a uniform pmf, it is the generalized mutual information (GMI) of bit-interleaved coded
    modulation.

    `constellation`, `snr_db` and `pmf` are as in mutual_information(). `labels` has a row of bits
    for each point. By default, a point's label is its index in binary.
    """
    return _curve(as_constellation(constellation, pmf, labels), snr_db, True)


def required_snr_db(constellation: Union[str, qam_format, ArrayLike], rate: float,
                    pmf: Optional[ArrayLike] = None, labels: Optional[ArrayLike] = None) -> float:
    """Returns the Es/N0 at which the bit-metric rate reaches `rate` bits per symbol.

    `constellation`, `pmf` and `labels` are as in bit_metric_rate().
    """
    signal = as_constellation(constellation, pmf, labels)
    if not 0 < rate < signal.entropy():
        raise ValueError(f"rate is {rate}; it must be above 0 and below the entropy of the pmf, "
                         f"{signal.entropy():.6g} bits per symbol")
    snr_db = signal.snr_db_for(rate)
    if not LOWEST_SNR_DB + 1e-3 < snr_db < HIGHEST_SNR_DB:
        raise ValueError(f"the bit-metric rate does not pass {rate} between {LOWEST_SNR_DB:g} and "
                         f"{HIGHEST_SNR_DB:g} dB")
    return snr_db


def best_amplitude_pmf(modulation: str, snr_db: float) -> np.ndarray:
    """Returns the Maxwell-Boltzmann pmf that has the highest bit-metric rate at an SNR.

    The amplitude a = 1, 3, 5, ... has a probability in proportion to exp(-nu a^2), and the search
    is over nu. `modulation` is a name such as "qam64", and `snr_db` is Es/N0.
    """
    amplitudes, snr = amplitudes_of(modulation), float(_snrs(snr_db))

    def pmf_for(log_nu: float) -> np.ndarray:
        weights = np.exp(-math.exp(log_nu) * (amplitudes**2 - 1))
        return np.asarray(weights / weights.sum())

    def rate_for(log_nu: float) -> float:
        # Where the rate has saturated, rounding lets the first, most uniform pmf win.
        return round(as_constellation(modulation, pmf_for(log_nu)).rate(snr, True), 12)

    # The rate can have several maxima, so a coarse scan comes first. It runs from a pmf that is
    # uniform to one that is QPSK.
    step = 0.5
    best = max(np.arange(-14, 1.6, step), key=rate_for)
    while step > 1e-3:
        step /= 2
        best = max((best, best - step, best + step), key=rate_for)
    return pmf_for(best)


def compare(modulation: str, snr_db: float, pmf: Optional[ArrayLike] = None) -> Dict[str, Any]:
    """Returns the rates with and without shaping, as `gr_shaping design` does over a range.

    `modulation` is a name such as "qam64", and `snr_db` is Es/N0. `pmf` is that of the amplitudes,
    and by default the best one at that SNR.
    """
    shaped = best_amplitude_pmf(modulation, snr_db) if pmf is None else np.asarray(pmf)
    return {"snr": snr_db, "modulation": modulation, "capacity": capacity(snr_db),
            "mutual_information": mutual_information(modulation, snr_db, shaped),
            "bit_metric_rate": bit_metric_rate(modulation, snr_db, shaped),
            "uniform_mutual_information": mutual_information(modulation, snr_db),
            "uniform_bit_metric_rate": bit_metric_rate(modulation, snr_db),
            "pmf": shaped.tolist()}
