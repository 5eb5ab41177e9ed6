# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte Carlo simulation. A point is a dict with the keys of `gr_shaping simulate`.

After each batch of frames, a simulation calls `progress(frames, frame_errors)`, and ends with what
it has counted if `give_up()` is true. With `ranks` from find_ranks(), processes share the work.
"""

from typing import Callable, Optional, Union

from .. import chain_format, channel_model, ldpc_code, matcher, qam_format
from ._advice import best_point, code_advice, recommend_code
from ._montecarlo import Link, Point, Simulator, all_cores
from ._qam import AirQamLink, QamLink
from ._ranks import Ranks, find_ranks

__all__ = ["code_advice", "find_ranks", "recommend_code", "simulate_best_code", "simulate_blocks",
           "simulate_chains", "simulate_qam"]

_GiveUp = Optional[Callable[[], bool]]
_Progress = Optional[Callable[[int, int], None]]


def _simulator(max_frames: int, max_errors: int, seed: int, max_iterations: int,
               threads: Optional[int], ranks: Optional[Ranks], give_up: _GiveUp,
               progress: _Progress) -> Simulator:
    for name, value in (("max_frames", max_frames), ("max_errors", max_errors),
                        ("threads", 1 if threads is None else threads)):
        if value < 1:
            raise ValueError(f"{name} is {value}; it must be 1 or more")
    ranks = ranks or Ranks()
    return Simulator(max_frames, max_errors, seed, max_iterations,
                     threads or (all_cores() if ranks.size == 1 else 1), ranks, give_up or bool,
                     progress)


def simulate_chains(format: chain_format, channel: channel_model, *, max_frames: int = 10000,
                    max_errors: int = 100, seed: int = 0, max_iterations: int = 200,
                    threads: Optional[int] = None,
                    ranks: Optional[Ranks] = None, give_up: _GiveUp = None,
                    progress: _Progress = None) -> Point:
    """Sends whole chains, whose blocks are the frames, until either limit is reached.

    One seed gives the same counts on any number of threads; by default, all cores work.
    """
    return _simulator(max_frames, max_errors, seed, max_iterations, threads, ranks, give_up,
                      progress).measure(Link.of(format, channel))


def simulate_blocks(code: Union[ldpc_code, str], channel: channel_model,
                    matcher: Optional[matcher] = None, *, known_checks: bool = False,
                    max_frames: int = 10000, max_errors: int = 100, seed: int = 0,
                    max_iterations: int = 200, threads: Optional[int] = None,
                    ranks: Optional[Ranks] = None, give_up: _GiveUp = None,
                    progress: _Progress = None) -> Point:
    """Sends single codewords without framing, and otherwise works like simulate_chains().

    Without a matcher their data is uniform. With known_checks their check bits go round the
    channel, as in the paper's building block.
    """
    scheme = "matched" if known_checks else "sparse-dense" if matcher else "uniform"
    return _simulator(max_frames, max_errors, seed, max_iterations, threads, ranks, give_up,
                      progress).measure(Link(scheme, ldpc_code(code), channel, matcher))


def simulate_qam(format: qam_format, snr_db: float, *, max_frames: int = 10000,
                 max_errors: int = 100, seed: int = 0, max_iterations: int = 200,
                 threads: Optional[int] = None,
                 ranks: Optional[Ranks] = None, give_up: _GiveUp = None,
                 progress: _Progress = None, power_limit: str = "mean") -> Point:
    """Sends single frames without framing through complex Gaussian noise, at that Es/N0.

    With the power_limit "peak", whole bursts go through the modem at a fixed gain instead, and
    snr_db is the SNR that the default signal would have.
    """
    if power_limit not in ("peak", "mean"):
        raise ValueError(f"power_limit is '{power_limit}'; it must be peak or mean")
    link = AirQamLink(format, snr_db, True) if power_limit == "peak" else QamLink(format, snr_db)
    return _simulator(max_frames, max_errors, seed, max_iterations, threads, ranks, give_up,
                      progress).measure(link)


def simulate_best_code(scheme: str, channel: channel_model, matcher: Optional[matcher],
                       blocks: int, *, max_frames: int = 10000, max_errors: int = 100,
                       seed: int = 0, max_iterations: int = 200, threads: Optional[int] = None,
                       give_up: _GiveUp = None) -> Optional[Point]:
    """Sends chains of that many blocks on the DVB code that delivers most, if any works."""
    return best_point(_simulator(max_frames, max_errors, seed, max_iterations, threads, None,
                                 give_up, None), scheme, channel, matcher, blocks)
