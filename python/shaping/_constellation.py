# SPDX-License-Identifier: GPL-3.0-or-later
"""Points with a pmf and labels, and what they carry through Gaussian noise."""

import math
from dataclasses import dataclass
from typing import Optional, Tuple, Union

import numpy as np
from numpy.typing import ArrayLike

from .shaping_python import qam_format

MODULATIONS = ("qpsk", "qam16", "qam64", "qam256", "qam1024")
MOST_POINTS = 4096
LOWEST_SNR_DB, HIGHEST_SNR_DB = -60.0, 120.0  # of the search for a rate
NEGLIGIBLE = 1e-30  # a point that is less likely than this is left out

# Where the integral over the noise is sampled, in standard deviations. The trapezoidal rule is
# then good to 1e-9 bit on a line, and to 1e-5 bit in the plane.
LINE_NODES = np.linspace(-8, 8, 161)
PLANE_NODES = np.linspace(-6, 6, 41)


def entropy(pmf: ArrayLike) -> float:
    used = np.asarray(pmf)[np.flatnonzero(pmf)]
    return float(-(used * np.log2(used)).sum())


def likelihoods(received: np.ndarray, points: np.ndarray) -> np.ndarray:
    """By received value and point, in real noise of variance 1. The floor avoids denormals."""
    return np.asarray(np.exp(-np.minimum((received[:, None] - points)**2 / 2, 300)))


@dataclass(frozen=True)
class Constellation:
    """Real points stand for I and Q alike, which are then independent. Their mean power is 1."""

    points: np.ndarray
    pmf: np.ndarray
    labels: np.ndarray  # by point and bit

    @property
    def parts(self) -> int:
        return 1 if np.iscomplexobj(self.points) else 2

    def entropy(self) -> float:
        return self.parts * entropy(self.pmf)

    def rate(self, snr_db: float, bitwise: bool) -> float:
        """H(X) less H(X | Y), or less the sum of H(B_i | Y). The latter can be negative."""
        unknowns = self.labels.T if bitwise else np.arange(len(self.pmf))[None]
        # In these units, the noise has a variance of 1 in I and in Q.
        points = self.points * math.sqrt(2 / self.parts * 10**(snr_db / 10))
        across, up = (LINE_NODES, np.zeros(1)) if self.parts == 2 else (PLANE_NODES, PLANE_NODES)
        weights = np.exp(-(across[:, None]**2 + up**2) / 2)
        doubt = 0.0
        for sent, point in enumerate(points):
            in_i = likelihoods(across, (points - point).real)
            in_q = likelihoods(up, (points - point).imag).T
            agreeing = self.pmf * (unknowns == unknowns[:, sent, None])
            # p(y), and p(y and the right value) for each unknown, at every node.
            joint = in_i @ (np.vstack([self.pmf, agreeing])[:, :, None] * in_q)
            doubt += self.pmf[sent] * (weights * np.log2(joint[0] / joint[1:])).sum()
        return float(self.entropy() - self.parts * doubt / weights.sum())

    def snr_db_for(self, rate: float) -> float:
        """Where the bit-metric rate reaches that rate, or else an end of the search."""
        low, high = LOWEST_SNR_DB, HIGHEST_SNR_DB
        while high - low > 1e-5:
            middle = (low + high) / 2
            low, high = (middle, high) if self.rate(middle, True) < rate else (low, middle)
        return high


def amplitudes_of(modulation: str) -> np.ndarray:
    if not isinstance(modulation, str) or modulation not in MODULATIONS:
        raise ValueError(f"modulation is {modulation!r}; it must be {', '.join(MODULATIONS[:-1])} "
                         f"or {MODULATIONS[-1]}")
    return 2 * np.arange(2**MODULATIONS.index(modulation)) + 1


def checked_pmf(pmf: ArrayLike, points: int, amplitudes: Optional[int] = None) -> np.ndarray:
    values = np.asarray(pmf)
    if values.shape not in ((points,), (amplitudes,)):
        raise ValueError(f"pmf has the shape {values.shape}; it needs a value for each of the "
                         f"{points} points" + f" or {amplitudes} amplitudes" * bool(amplitudes))
    if values.dtype.kind not in "biuf" or not (values >= 0).all():
        raise ValueError("pmf must be real numbers that are 0 or more")
    if not abs(values.sum() - 1) < 1e-4:
        raise ValueError(f"pmf adds up to {values.sum():g}; it must add up to 1")
    return np.asarray(values / values.sum(dtype=float), float)


def checked_labels(labels: Optional[ArrayLike], points: int) -> np.ndarray:
    if labels is None:
        return np.arange(points)[:, None] >> np.arange((points - 1).bit_length()) & 1
    bits = np.asarray(labels)
    if bits.ndim != 2 or len(bits) != points or not np.isin(bits, (0, 1)).all():
        raise ValueError(f"labels must have a row of 0 and 1 for each of the {points} points")
    if len(np.unique(bits, axis=0)) < points:
        raise ValueError("labels has the same row twice; each point needs a label of its own")
    return bits


def checked_points(constellation: object) -> np.ndarray:
    points = np.asarray(constellation)
    if (points.dtype.kind not in "iufc" or points.ndim != 1 or not 2 <= len(points) <= MOST_POINTS
            or not np.isfinite(points).all()):
        raise ValueError("constellation must be a modulation's name, a qam_format, or a row of 2 "
                         f"to {MOST_POINTS} finite points")
    return points.astype(complex)


def square_qam(modulation: str, pmf: Optional[ArrayLike],
               is_labelled: bool) -> Tuple[np.ndarray, np.ndarray]:
    """The points in the order of their labels, and their pmf. If I alone will do, they are real."""
    amplitudes = amplitudes_of(modulation)
    count = len(amplitudes)
    numbers = np.argsort(np.arange(count) ^ np.arange(count) >> 1)  # undoes the Gray code
    line = np.r_[-amplitudes[numbers], amplitudes[numbers]].astype(float)
    plane = (line[:, None] + 1j * line).ravel()
    shares = np.full(count, 1 / count) if pmf is None else checked_pmf(pmf, len(plane), count)
    if len(shares) == count:
        side = np.tile(shares[numbers], 2) / 2
        shares = np.outer(side, side).ravel()
    side = shares.reshape(len(line), -1).sum(1)
    if not is_labelled and np.allclose(np.outer(side, side).ravel(), shares, 1e-9, 1e-15):
        return line, side
    return plane, shares


def as_constellation(constellation: Union[str, qam_format, ArrayLike], pmf: Optional[ArrayLike],
                     labels: Optional[ArrayLike] = None) -> Constellation:
    """Checks the arguments of the functions in `rates`."""
    if isinstance(constellation, qam_format):
        pmf = constellation.amplitude_pmf if pmf is None else pmf
        constellation = constellation.modulation
    if isinstance(constellation, str):
        points, shares = square_qam(constellation, pmf, labels is not None)
    else:
        points = checked_points(constellation)
        shares = (np.full(len(points), 1 / len(points)) if pmf is None
                  else checked_pmf(pmf, len(points)))
    bits, used = checked_labels(labels, len(points)), shares > NEGLIGIBLE
    power = shares[used] @ np.abs(points[used])**2
    if not 0 < power < math.inf:
        raise ValueError(f"the points have a mean power of {power:g}, which cannot be scaled to 1")
    return Constellation(points[used] / math.sqrt(power), shares[used], bits[used])
