# SPDX-License-Identifier: GPL-3.0-or-later
"""Monte Carlo simulation. A point is a dict with the keys of `gr_shaping simulate`."""

from typing import Optional, Union

from .. import chain_format, channel_model, ldpc_code, matcher, qam_format
from ._montecarlo import Link, Point, Simulated, Simulator, all_cores
from ._qam import QamLink

__all__ = ["simulate_blocks", "simulate_chains", "simulate_qam"]


def _measure(link: Simulated, max_frames: int, max_errors: int, seed: int, max_iterations: int,
             threads: Optional[int]) -> Point:
    for name, value in (("max_frames", max_frames), ("max_errors", max_errors),
                        ("threads", 1 if threads is None else threads)):
        if value < 1:
            raise ValueError(f"{name} is {value}; it must be 1 or more")
    simulator = Simulator(max_frames, max_errors, seed, max_iterations, threads or all_cores())
    return simulator.measure(link)


def simulate_chains(format: chain_format, channel: channel_model, *, max_frames: int = 10000,
                    max_errors: int = 100, seed: int = 0, max_iterations: int = 200,
                    threads: Optional[int] = None) -> Point:
    """Sends whole chains, whose blocks are the frames, until either limit is reached.

    One seed gives the same counts on any number of threads; by default, all cores work.
    """
    return _measure(Link.of(format, channel), max_frames, max_errors, seed, max_iterations, threads)


def simulate_blocks(code: Union[ldpc_code, str], channel: channel_model,
                    matcher: Optional[matcher] = None, *, known_checks: bool = False,
                    max_frames: int = 10000, max_errors: int = 100, seed: int = 0,
                    max_iterations: int = 200, threads: Optional[int] = None) -> Point:
    """Sends single codewords without framing, and otherwise works like simulate_chains().

    Without a matcher their data is uniform. With known_checks their check bits go round the
    channel, as in the paper's building block.
    """
    scheme = "matched" if known_checks else "sparse-dense" if matcher else "uniform"
    return _measure(Link(scheme, ldpc_code(code), channel, matcher), max_frames, max_errors, seed,
                    max_iterations, threads)


def simulate_qam(format: qam_format, snr_db: float, *, max_frames: int = 10000,
                 max_errors: int = 100, seed: int = 0, max_iterations: int = 200,
                 threads: Optional[int] = None) -> Point:
    """Sends single frames without framing through complex Gaussian noise, at that Es/N0."""
    return _measure(QamLink(format, snr_db), max_frames, max_errors, seed, max_iterations, threads)
