# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing a code and a chain length for a channel, by simulating the candidates."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Dict, Iterator, List, Optional

from .. import chain_format, channel_model, ldpc_code, matcher
from ._montecarlo import Link, Point, Simulator

# A code works if at most one in a thousand of this many blocks fails.
TRIAL_BLOCKS = 2048
UR_TRIAL_BLOCKS = 256
CHAIN_LENGTHS = (4, 8, 16, 32, 64)


@lru_cache(maxsize=None)
def normal_codes() -> List[ldpc_code]:
    """By falling rate. At any rate, the long codes beat the short ones."""
    names = (name for name in ldpc_code.names() if name.startswith("dvb"))
    codes = (code for code in map(ldpc_code, names) if code.n > 60000)
    return sorted(codes, key=lambda code: -code.k / code.n)


def candidates(scheme: str, channel: channel_model, shaper: Optional[matcher],
               blocks: int) -> Iterator[Link]:
    """Links of whole chains that theory does not rule out, by falling rate."""
    for code in normal_codes():
        link = Link(scheme, code, channel, None if scheme == "uniform" else shaper)
        gains = link.gains()
        if 0 < gains.coding_gain < 1:
            try:
                yield replace(link, chain=chain_format(code, link.shaper, scheme, blocks))
            except ValueError:  # its check bits leave no room
                return


def best_point(simulator: Simulator, scheme: str, channel: channel_model,
               shaper: Optional[matcher], blocks: int) -> Optional[Point]:
    """Whole chains on the code that delivers most."""
    best: Optional[Point] = None
    for link in candidates(scheme, channel, shaper, blocks):
        if simulator.stopped() or best and best["goodput"] >= link.gains().rate:
            break
        block = replace(link, chain=None, scheme="matched" if scheme == "bootstrap" else scheme)
        if replace(simulator, max_frames=8, max_errors=2).count(block)["frame_errors"] < 2:
            point = simulator.measure(link)
            best = point if not best or point["goodput"] > best["goodput"] else best
    return best


@dataclass(frozen=True)
class code_advice:
    """What recommend_code() has found.

    Attributes:
        code: The LDPC code.
        blocks: The number of codewords in a chain.
        net_rate: The payload bits per unit of duration that such chains deliver.
    """

    code: ldpc_code
    blocks: int
    net_rate: float


def expected_rate(link: Link, chain: chain_format, failure: float) -> float:
    """Block b of a chain arrives if none up to it fails."""
    w0, w1 = link.channel.durations
    air_time = chain.chain_symbols * (w0 + chain.p_one * (w1 - w0))
    arriving = sum((1 - failure)**block for block in range(chain.blocks)) / chain.blocks
    return 8 * chain.chain_bytes * arriving / air_time


def block_errors(ur_blocks: Link, channel: channel_model, allowed: int) -> float:
    """Of the chain's code; more than allowed if any ur-block fails."""
    block, ur_blocks = replace(ur_blocks, scheme="matched", chain=None), replace(ur_blocks)
    block.channel = ur_blocks.channel = channel  # at the level of the whole chain
    errors = Simulator(TRIAL_BLOCKS, allowed + 1).count(block)["frame_errors"]
    if errors <= allowed and Simulator(UR_TRIAL_BLOCKS, 1).count(ur_blocks)["frame_errors"]:
        return allowed + 1
    return errors


def recommend_code(channel: channel_model, matcher: matcher,
                   max_chain: Optional[int] = None) -> Optional[code_advice]:
    """Finds the DVB code of the highest rate on which the bootstrap works, or returns None.

    It simulates the candidates on `channel`, with data that `matcher` has shaped. `max_chain`
    limits the length of a chain, in symbols.
    """
    allowed = TRIAL_BLOCKS // 1000
    for link in candidates("bootstrap", channel, matcher, 1):
        errors: Dict[channel_model, float] = {}
        choices = []
        for blocks in reversed(CHAIN_LENGTHS):
            # Under a power limit, a shorter chain leaves each block less.
            chain = chain_format(link.code, matcher, blocks=blocks)
            if max_chain and chain.chain_symbols > max_chain:
                continue
            level = channel.for_ones(chain.p_one)
            if level not in errors:
                errors[level] = block_errors(link, level, allowed)
            if errors[level] > allowed:
                break
            failure = (errors[level] + 0.5) / TRIAL_BLOCKS  # none seen does not mean none at all
            choices.append((expected_rate(link, chain, failure), blocks))
        if choices:
            rate, blocks = max(choices)
            return code_advice(link.code, blocks, rate)
    return None
