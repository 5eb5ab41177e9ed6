# SPDX-License-Identifier: GPL-3.0-or-later
"""What shaping can give on a channel."""

from dataclasses import dataclass
from typing import Dict, List, Optional

from . import shaping_python as native


@dataclass(frozen=True)
class design_result:
    """The figures of Böcherer and Mathar. Rates are in bits per unit of duration."""

    capacity: float
    pmf: List[float]  #: achieves capacity
    matcher: native.matcher
    codebook: Dict[str, str]  #: input word to block
    shaping_gain: float  #: the matcher's mutual information per duration, over capacity
    uniform_shaping_gain: float  #: the same without a matcher
    coding_gain: float  #: rate over that mutual information; no code works at 1 or more
    rate: float  #: of an endless chain, without framing


def design(channel: native.channel_model, code: Optional[native.ldpc_code] = None,
           block_length: int = 4) -> design_result:
    """Finds the capacity and a matcher, and the bootstrap's gains on a code (default dvbs2-3/4)."""
    code = code or native.ldpc_code("dvbs2-3/4")
    matrix = native._discrete_channel(channel)
    best = native._optimum(matrix)
    matcher = native.ghc_matcher(best.pmf[1], block_length)
    shaped = native._gains.bootstrap(matrix, native._symbol_source(matcher), code.k / code.n)
    uniform = native._gains.uniform(matrix, code.k / code.n)
    return design_result(best.capacity, best.pmf, matcher, matcher.codebook, shaped.shaping_gain,
                         uniform.shaping_gain, shaped.coding_gain, shaped.rate)
