# SPDX-License-Identifier: GPL-3.0-or-later
"""Quantised density evolution of sum-product decoding, after Richardson and Urbanke.

The densities of true LLRs are symmetric, so each is kept as the pmf of its magnitude.
"""

from typing import Callable, List, Tuple

import numpy as np
from scipy import optimize, sparse

STEP = 0.125  # nats
LEVELS = 112
MAGNITUDES = STEP * np.arange(LEVELS)
WRONG = 1 / (1 + np.exp(MAGNITUDES))
ENTROPY = -WRONG * np.log2(WRONG) - (1 - WRONG) * np.log2(1 - WRONG)
FFT_SIZE = 512


def onto_levels(magnitudes: np.ndarray) -> sparse.csr_matrix:
    """Splits each magnitude between its two levels so that its entropy stays the same."""
    wrong = 1 / (1 + np.exp(np.minimum(magnitudes, MAGNITUDES[-1])))
    entropy = -wrong * np.log2(wrong) - (1 - wrong) * np.log2(1 - wrong)
    place = np.interp(-entropy, -ENTROPY, np.arange(LEVELS))
    low = np.minimum(place.astype(int), LEVELS - 2)
    columns = np.tile(np.arange(len(place)), 2)
    return sparse.csr_matrix((np.r_[low + 1 - place, place - low], (np.r_[low, low + 1], columns)),
                             (LEVELS, len(place)))


HALVES = np.tanh(MAGNITUDES / 2)
CHECK_RULE = onto_levels(2 * np.arctanh(np.outer(HALVES, HALVES).ravel()))


def through_check(density: np.ndarray, inputs: float) -> np.ndarray:
    """A fraction of inputs stands for a mix of the two nearest degrees."""
    def join(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.asarray(CHECK_RULE @ np.outer(a, b).ravel())

    result = density
    for bit in f"{int(inputs):b}"[1:]:
        result = join(result, result)
        result = join(result, density) if bit == "1" else result
    return result + inputs % 1 * (join(result, density) - result)


def spectrum(density: np.ndarray) -> np.ndarray:
    """Tilted by e^(-x/2), a density is even, and sums of many stay clear of the array's ends."""
    signed = np.zeros(FFT_SIZE)
    signed[:LEVELS] = density * np.sqrt(WRONG * (1 - WRONG))
    return np.asarray(2 * np.fft.rfft(signed).real)


def through_variables(channel: np.ndarray, incoming: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    """A row for each degree."""
    sums = np.fft.irfft(spectrum(channel) * spectrum(incoming)**(degrees[:, None] - 1))
    result = np.maximum(sums[:, :LEVELS], 0) / np.sqrt(WRONG * (1 - WRONG))
    result[:, 0] /= 2
    result[:, -1] = np.maximum(1 - result[:, :-1].sum(1), 0)
    return np.asarray(result / result.sum(1, keepdims=True))


def posterior(if_zero: np.ndarray, if_one: np.ndarray, p_one: float) -> np.ndarray:
    """The density of LLR plus prior, from the two rows of a transition matrix."""
    zero, one = (1 - p_one) * if_zero + 1e-300, p_one * if_one + 1e-300
    return np.asarray(onto_levels(abs(np.log(one / zero))) @ (zero + one))


def with_entropy(channel: Callable[[float], np.ndarray], entropy: float) -> np.ndarray:
    """channel() takes a noise from 0 to 1."""
    return channel(optimize.brentq(lambda noise: channel(noise) @ ENTROPY - entropy, 1e-6, 1))


def evolve(channel: np.ndarray, degrees: np.ndarray, edge_shares: np.ndarray,
           check_degree: float) -> Tuple[bool, List[Tuple[float, np.ndarray]]]:
    """Whether it converges and, per iteration, the entropy into the checks and what they send."""
    density = channel
    course: List[Tuple[float, np.ndarray]] = []
    for _ in range(600):
        entropy = float(density @ ENTROPY)
        if entropy < 2e-3 * (channel @ ENTROPY):
            return True, course
        if course and entropy > (1 - 1e-4) * course[-1][0]:
            break
        course.append((entropy, through_check(density, check_degree - 1)))
        density = edge_shares @ through_variables(channel, course[-1][1], degrees)
    return False, course
