# SPDX-License-Identifier: GPL-3.0-or-later
"""Running the C++ simulator on a link until a limit is reached, and summing up."""

import math
import os
import time
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, Callable, Dict, Optional, Protocol

import numpy as np

from .. import chain_format, channel_model, ghc_matcher, ldpc_code, matcher
from .. import shaping_python as native
from .._design import gains_of
from ._ranks import Ranks

BATCH_SECONDS = 0.3  # between looks at the limits, the progress bar and Ctrl-C
FORMAT_VERSION = 1  # of a point; keys may be added without raising it

Point = Dict[str, Any]


class Tally:
    def __init__(self) -> None:
        self.sums: Dict[str, float] = defaultdict(float)

    def __getitem__(self, name: str) -> float:
        return self.sums[name]

    def add(self, trials: np.ndarray) -> None:
        for name in trials.dtype.names or ():
            self.sums[name] += float(trials[name].sum())
        self.sums["trials"] += len(trials)
        self.sums["squared_errors"] += float(np.square(trials["frame_errors"]).sum())

    def independent_frames(self) -> float:
        """Blocks of a chain fail together. This many independent frames would vary as much."""
        trials, frames, errors = self["trials"], self["frames"], self["frame_errors"]
        spread = self["squared_errors"] - errors**2 / trials
        if trials == frames or spread <= 0:
            return trials
        return min(max(errors * (frames - errors) / spread, trials), frames)


class Simulated(Protocol):
    @property
    def scheme(self) -> str: ...

    @property
    def code(self) -> ldpc_code: ...

    def frames_per_trial(self) -> int: ...
    def engine(self, iterations: int, threads: int) -> Any: ...
    def setting(self) -> Point: ...
    def figures(self, tally: Tally) -> Point: ...


@dataclass
class Link:
    scheme: str
    code: ldpc_code
    channel: channel_model
    shaper: Optional[matcher] = None
    chain: Optional[chain_format] = None  # with it, trials are whole chains

    def __post_init__(self) -> None:
        self.channel = self.channel.for_ones(self.p_one())

    @staticmethod
    def of(chain: chain_format, channel: channel_model) -> "Link":
        shaper = None if chain.scheme == "uniform" else chain.matcher
        return Link(chain.scheme, chain.code, channel, shaper, chain)

    def p_one(self) -> float:
        """The mean share of ones among all symbols that cross the channel."""
        if self.chain or not self.shaper:
            return self.chain.p_one if self.chain else 0.5
        matched = self.code._data_share if self.scheme == "sparse-dense" else 1
        return matched * self.shaper.p_one + (1 - matched) / 2

    def gains(self) -> Any:
        return gains_of(self.scheme, self.code, self.channel, self.shaper)

    def frames_per_trial(self) -> int:
        return self.chain.blocks if self.chain else 1

    def engine(self, iterations: int, threads: int) -> Any:
        if self.chain:
            return native._simulation(self.chain, self.channel, iterations, threads)
        return native._simulation(self.code, self.shaper or ghc_matcher(0.5, 1),
                                  self.scheme == "matched", self.channel, iterations, threads)

    def setting(self) -> Point:
        """The channel, as the flags of `gr_shaping simulate` would name it."""
        pickled: Any = self.channel
        _, (kind, first, second, _) = pickled.__getstate__()
        if kind == "on_off":
            return {"channel": "ook", "snr": first}
        if kind == "gaussian":  # the levels of a 0 and a 1, in noise of variance 1
            ebn0 = (second - first)**2 / 8 * self.code.n / self.code.k
            return {"channel": "awgn", "ebn0": round(10 * math.log10(ebn0), 10)}
        if first in (0, second):
            return {"channel": "bsc" if first == second else "z", "epsilon": second}
        return {"channel": "bac", "epsilon_zero": first, "epsilon": second}

    def figures(self, tally: Tally) -> Point:
        gains, (w0, w1) = self.gains(), self.channel.durations
        air_time = w0 * (tally["symbols"] - tally["ones"]) + w1 * tally["ones"]
        return {"shaping_gain": gains.shaping_gain, "coding_gain": gains.coding_gain,
                "goodput": tally["delivered_bits"] / air_time, "capacity": self.channel.capacity,
                "ones": tally["ones"] / tally["symbols"]}


def all_cores() -> int:
    return len(os.sched_getaffinity(0))


@dataclass
class Simulator:
    max_frames: int
    max_errors: int
    seed: int = 0
    iterations: int = 200
    threads: int = field(default_factory=all_cores)
    ranks: Ranks = field(default_factory=Ranks)
    stopped: Callable[[], bool] = lambda: False
    progress: Optional[Callable[[int, int], None]] = None  # frames and frame errors

    def count(self, link: Simulated) -> Tally:
        """Counts trials in order up to the one that reaches a limit, whoever ran them."""
        engine = link.engine(self.iterations, self.threads)
        limit = math.ceil(self.max_frames / link.frames_per_trial())
        rank, size = self.ranks.rank, self.ranks.size
        tally, batch = Tally(), self.threads
        while True:
            done, start = int(tally["trials"]), time.monotonic()
            batch = self.ranks.gather(batch)[0]
            mine = range(done + rank, min(done + batch * size, limit), size)
            shares = self.ranks.gather(engine.run(self.seed, mine.start, size, len(mine)))
            trials = np.empty(sum(map(len, shares)), shares[0].dtype)
            for owner, share in enumerate(shares):
                trials[owner::size] = share
            errors = tally["frame_errors"] + np.cumsum(trials["frame_errors"])
            tally.add(trials[:np.count_nonzero(errors < self.max_errors) + 1])
            if self.progress:
                self.progress(int(tally["frames"]), int(tally["frame_errors"]))
            if (any(self.ranks.gather(self.stopped())) or tally["trials"] == limit
                    or tally["frame_errors"] >= self.max_errors):
                return tally
            growth = min(BATCH_SECONDS / (time.monotonic() - start), 4)
            batch = max(self.threads, int(batch * growth))

    def measure(self, link: Simulated) -> Point:
        tally = self.count(link)
        fer, frames = tally["frame_errors"] / tally["frames"], tally.independent_frames()
        low, high = native._binomial_interval(fer * frames, frames)
        workers = sum(self.ranks.gather(min(self.threads, all_cores())))
        return {**link.setting(), "scheme": link.scheme, "code": link.code.name,
                **{name: int(tally[name]) for name in ("frames", "frame_errors", "undetected")},
                "fer": fer, "fer_low": low, "fer_high": high,
                "ber": tally["bit_errors"] / tally["bits"],
                "iterations": tally["iterations"] / max(tally["decoded"], 1),
                **link.figures(tally),
                "mbps": workers * tally["decoded"] * link.code.k / tally["decoder_seconds"] / 1e6,
                "format_version": FORMAT_VERSION}
