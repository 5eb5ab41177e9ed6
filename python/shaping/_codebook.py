# SPDX-License-Identifier: GPL-3.0-or-later
"""Geometric Huffman codebooks over any alphabet, and keeping them within a budget."""

from typing import Any, Callable, Dict, List, Sequence

import numpy as np

from . import shaping_python as native

MAX_BLOCKS = 1 << 16


def default_block_length(inputs: int) -> int:
    return max(length for length in range(1, 5) if length == 1 or inputs**length <= MAX_BLOCKS)


class Codebook:
    def __init__(self, symbol_pmf: Sequence[float], block_length: int) -> None:
        self.inputs, self.block_length = len(symbol_pmf), block_length
        self.lengths = np.array(native._ghc_block_lengths(symbol_pmf, block_length))
        self.block_pmf = np.where(self.lengths < 0, 0, 0.5**self.lengths)

    def pmf(self) -> List[float]:
        symbols: List[float] = native._marginal(self.block_pmf, self.inputs, self.block_length)
        return symbols

    def source(self) -> Any:
        bits = float(self.block_pmf @ self.lengths)
        if bits == 0:
            raise ValueError(f"over blocks of {self.block_length}, GHC keeps one block only and "
                             "carries no data; use longer blocks")
        return native._symbol_source(self.block_pmf, self.block_length, bits / self.block_length)

    def words(self) -> Dict[str, str]:
        """A block is its digits, with blanks between them if there are more than ten inputs."""
        blocks = np.ndindex((self.inputs,) * self.block_length)
        return dict(sorted((word, (" " * (self.inputs > 10)).join(map(str, block)))
                           for word, block in zip(native._canonical_words(self.lengths), blocks)
                           if word))


def cheaper_pmf(pmf: Sequence[float], costs: np.ndarray,
                fits: Callable[[List[float]], bool]) -> List[float]:
    """Tilts a pmf away from the costly inputs, just until it fits."""
    def tilted(kept: float) -> List[float]:
        weights = np.multiply(pmf, kept**(8 * (costs - costs.min()) / np.ptp(costs)))
        return list(weights / weights.sum())

    enough, too_little = 1e-30, 1.0
    for _ in range(30):
        middle = (enough + too_little) / 2
        enough, too_little = (middle, too_little) if fits(tilted(middle)) else (enough, middle)
    return tilted(enough)
