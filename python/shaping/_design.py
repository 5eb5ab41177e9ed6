# SPDX-License-Identifier: GPL-3.0-or-later
"""What shaping can give on a channel."""

from dataclasses import dataclass, replace
from typing import Any, Dict, List, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import shaping_python as native
from ._codebook import Codebook, cheaper_pmf, default_block_length

MATCHERS = ("ghc", "ccdm")
LONGEST_COMPOSITION = 1 << 18


@dataclass(frozen=True)
class design_result:
    """The capacity of a channel and what a matcher makes of it, in Böcherer and Mathar's terms.

    Rates are in bits per unit of duration.

    Attributes:
        capacity: The capacity of the channel.
        pmf: The input probabilities that achieve capacity.
        matcher: The matcher for that pmf. It is None only for more than 256 inputs.
        matcher_pmf: The probabilities that the matcher really sends.
        codebook: The symbols that each input word becomes, or None for the matcher "ccdm".
        shaping_gain: The mutual information per duration with the matcher, divided by capacity.
        uniform_shaping_gain: The same with uniform inputs, or None if they exceed the budget.
        coding_gain: The rate divided by that mutual information. No code works at 1 or more.
        rate: The rate of an endless chain, without framing.
    """

    capacity: float
    pmf: List[float]
    matcher: Optional[native.matcher]
    matcher_pmf: List[float]
    codebook: Optional[Dict[str, str]]
    shaping_gain: float
    uniform_shaping_gain: Optional[float]
    coding_gain: float
    rate: float


def ccdm_length(block_length: Optional[int], k: int) -> int:
    if block_length is not None:
        raise ValueError("a block length goes with the ghc matcher; ccdm's is the code's k")
    return k


def make_matcher(kind: str, p_one: float, block_length: Optional[int], k: int) -> native.matcher:
    if kind == "ghc":
        return native.ghc_matcher(p_one, 4 if block_length is None else block_length)
    return native.ccdm_matcher(p_one, ccdm_length(block_length, k))


def target_for(kind: str, best_p_one: float) -> float:
    """CCDM would turn the last digits of a search, which differ between machines, into a one."""
    if kind == "ghc":
        return best_p_one
    rarer = float(f"{min(best_p_one, 1 - best_p_one):.3g}")
    return rarer if best_p_one <= 0.5 else round(1 - rarer, 12)


def binary_pmf(p_one: float) -> List[float]:
    return [1 - p_one, p_one]


def as_matrix(channel: Any, durations: Optional[Sequence[float]]) -> Any:
    if isinstance(channel, native.channel_model):
        if durations is not None:
            raise ValueError("a channel_model has its own durations")
        return native._discrete_channel(channel)
    rows = np.asarray(channel, float)
    if rows.ndim != 2:
        raise ValueError(f"a transition matrix has two dimensions, not {rows.ndim}")
    return native._discrete_channel(rows.tolist(),
                                    [1.0] * len(rows) if durations is None else list(durations))


def design(channel: Union[native.channel_model, ArrayLike],
           code: Union[native.ldpc_code, str, None] = None, block_length: Optional[int] = None, *,
           matcher: str = "ghc", p_one: Optional[float] = None,
           durations: Optional[Sequence[float]] = None, costs: Optional[Sequence[float]] = None,
           budget: Optional[float] = None) -> design_result:
    """Finds the capacity of a channel, a matcher for it, and the gains of the bootstrap scheme.

    `channel` is a channel_model, or a transition matrix with a row for each input. The inputs of a
    matrix last for `durations`, by default 1 each. `code` is the LDPC code that the gains refer to,
    by default dvbs2-3/4.

    `matcher` is "ghc", which makes `block_length` symbols at a time (by default 4 for two inputs),
    or "ccdm". It aims at the pmf that achieves capacity, or at the share of ones `p_one`. If each
    input has one of the `costs`, the mean cost per symbol stays within `budget`.
    """
    code = native.ldpc_code(code or "dvbs2-3/4")
    matrix = as_matrix(channel, durations)
    inputs = len(matrix.durations)
    if matcher not in MATCHERS:
        raise ValueError(f"matcher is '{matcher}'; it must be ghc or ccdm")
    if inputs > 2 and p_one is not None:
        raise ValueError(f"a share of ones needs two inputs, but there are {inputs}")
    if (costs is None) != (budget is None):
        raise ValueError("costs and a budget go together")
    prices, limit = (np.zeros(inputs), 0.0) if budget is None else (np.array(costs, float), budget)

    def affordable(pmf: ArrayLike) -> bool:
        return bool(prices @ np.asarray(pmf) <= limit + 1e-12 * np.ptp(prices))

    def for_pmf(pmf: Sequence[float]) -> Any:
        if isinstance(channel, native.channel_model):
            return native._discrete_channel(channel.for_ones(pmf[1]))
        return matrix

    if isinstance(channel, native.channel_model) and costs is None:
        capacity, pmf = channel.capacity, binary_pmf(channel.p_one)
    else:
        best = native._optimum(matrix, prices.tolist(), limit)
        capacity, pmf = best.capacity, best.pmf
        if isinstance(channel, native.channel_model) and channel.for_ones(0.5) is not channel:
            raise ValueError("this channel has its own power limit, and takes no costs")
    k, rate = code.k, code.k / code.n
    even = [1 / inputs] * inputs
    uniform = native._gains.uniform(for_pmf(even), rate, capacity)

    length = default_block_length(inputs) if block_length is None else block_length
    if matcher == "ccdm" and inputs > 2:
        length = min(ccdm_length(block_length, k), LONGEST_COMPOSITION)

    def sent_for(aim: Sequence[float]) -> List[float]:
        if matcher == "ghc":
            return Codebook(aim, length).pmf()
        if inputs == 2:
            return binary_pmf(round(aim[1] * k) / k)
        is_constant = max(aim) * length > length - 1  # which no matcher is made for
        return (np.eye(inputs)[np.argmax(aim)].tolist() if is_constant
                else native.symbol_matcher.ccdm(aim, length).pmf)

    aim = pmf if inputs > 2 else binary_pmf(target_for(matcher, pmf[1]) if p_one is None else p_one)
    if budget is not None and p_one is None and not affordable(sent_for(aim)):
        aim = cheaper_pmf(aim, prices, lambda tried: affordable(sent_for(tried)))
        aim = aim if matcher == "ghc" else sent_for(aim)
    book = Codebook(aim, length) if matcher == "ghc" and inputs > 2 else None
    shaper: Optional[native.matcher] = None
    if book and inputs > 256:
        sent, source = book.pmf(), book.source()
    else:
        shaper = (make_matcher(matcher, aim[1], block_length, k) if inputs == 2
                  else native.symbol_matcher.ghc(aim, length) if book
                  else native.symbol_matcher.ccdm(aim, length))
        sent, source = shaper.pmf, native._symbol_source(shaper)
    words = book.words() if book else getattr(shaper, "codebook", None)
    if not affordable(sent):
        raise ValueError(f"the matcher's mean cost is {prices @ sent:g}, over the budget")

    shaped = native._gains.bootstrap(for_pmf(sent), source, rate, capacity)
    return design_result(capacity, pmf, shaper, sent, words, shaped.shaping_gain,
                         uniform.shaping_gain if affordable(even) else None, shaped.coding_gain,
                         shaped.rate)


def gains_of(scheme: str, code: native.ldpc_code, channel: native.channel_model,
             shaper: Optional[native.matcher]) -> Any:
    matrix, gains = native._discrete_channel(channel), native._gains
    rate, capacity = code.k / code.n, channel.capacity
    if shaper is None and scheme != "matched":
        return gains.uniform(matrix, rate, capacity)
    source = native._symbol_source(shaper or native.ghc_matcher(0.5, 1))
    if scheme == "sparse-dense":
        return gains.sparse_dense(matrix, source, rate, code._data_share, capacity)
    return gains.bootstrap(matrix, source, rate, capacity)


def design_link(format: native.chain_format, channel: native.channel_model) -> design_result:
    """Returns the figures of design() for a binary `format` on `channel`.

    The gains and the rate are those of the format's own scheme.
    """
    if isinstance(format, native.qam_format):
        raise ValueError("the format is one of QAM; use design_qam()")
    settings = format.settings
    gains = gains_of(format.scheme, format.code, channel.for_ones(format.p_one),
                     None if format.scheme == "uniform" else format.matcher)
    found = design(channel, format.code, settings.get("block_length"),
                   matcher=settings.get("matcher", "ccdm"), p_one=settings.get("ones", 0.5))
    return replace(found, shaping_gain=gains.shaping_gain, coding_gain=gains.coding_gain,
                   rate=gains.rate)
