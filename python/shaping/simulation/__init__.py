# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte Carlo simulation. Each result is a point: a dict with the keys of `gr_shaping simulate`.

The simulate functions share these arguments:

    max_frames, max_errors: The simulation ends after this many frames, or frame errors.
    seed: One seed gives the same counts on any number of threads and processes.
    max_iterations: The limit for each pass of the decoder.
    threads: The number of threads. By default all cores work, or under mpirun one per process.
    ranks: The processes that share the frames, from find_ranks().
    give_up: Is called after each batch of frames. If it returns true, the simulation ends with
        what it has counted.
    progress: Is called after each batch with the numbers of frames and of frame errors.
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
    """Sends whole chains of a binary `format` through `channel`, and returns the point.

    Each codeword of a chain counts as a frame, and the frames are rounded up to whole chains.

    max_frames, max_errors, seed, max_iterations, threads, ranks, give_up and progress are explained
    in help(simulation).
    """
    return _simulator(max_frames, max_errors, seed, max_iterations, threads, ranks, give_up,
                      progress).measure(Link.of(format, channel))


def simulate_blocks(code: Union[ldpc_code, str], channel: channel_model,
                    matcher: Optional[matcher] = None, *, known_checks: bool = False,
                    max_frames: int = 10000, max_errors: int = 100, seed: int = 0,
                    max_iterations: int = 200, threads: Optional[int] = None,
                    ranks: Optional[Ranks] = None, give_up: _GiveUp = None,
                    progress: _Progress = None) -> Point:
    """Sends single codewords of `code` through `channel` without framing, and returns the point.

    `matcher` shapes the data bits; without one they are uniform. With `known_checks`, the decoder
    gets the check bits without errors, as in the paper's building block.

    max_frames, max_errors, seed, max_iterations, threads, ranks, give_up and progress are explained
    in help(simulation).
    """
    scheme = "matched" if known_checks else "sparse-dense" if matcher else "uniform"
    return _simulator(max_frames, max_errors, seed, max_iterations, threads, ranks, give_up,
                      progress).measure(Link(scheme, ldpc_code(code), channel, matcher))


def simulate_qam(format: qam_format, snr_db: float, *, max_frames: int = 10000,
                 max_errors: int = 100, seed: int = 0, max_iterations: int = 200,
                 threads: Optional[int] = None,
                 ranks: Optional[Ranks] = None, give_up: _GiveUp = None,
                 progress: _Progress = None, power_limit: str = "mean") -> Point:
    """Sends frames of a QAM `format` through complex Gaussian noise, and returns the point.

    With the `power_limit` "mean", the frames are sent without framing, and `snr_db` is Es/N0. With
    "peak", whole bursts go through the modem at a fixed gain, and `snr_db` is the SNR that the
    default signal would have.

    max_frames, max_errors, seed, max_iterations, threads, ranks, give_up and progress are explained
    in help(simulation).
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
    """Returns the point of the DVB code that delivers most on `channel`, or None if none works.

    It sends chains of `blocks` codewords in `scheme`, which is "bootstrap", "sparse-dense" or
    "uniform". `matcher` shapes the data bits, except in "uniform".

    max_frames, max_errors, seed, max_iterations, threads and give_up are explained in
    help(simulation).
    """
    return best_point(_simulator(max_frames, max_errors, seed, max_iterations, threads, None,
                                 give_up, None), scheme, channel, matcher, blocks)
