# SPDX-License-Identifier: GPL-3.0-or-later
"""Block errors of syndrome codes on the binary symmetric channel, with the paper's share of ones.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/syndrome_codes.py waterfall|floor [THREADS]
The efficiency f is M / (K H(X|Y)). No error in 3000 blocks shows a rate below 1e-3, and none in
300,000 one below 1e-5, with 95 % confidence.
"""

import sys
from typing import Optional

from gnuradio import shaping
from gnuradio.shaping import simulation
from scipy import optimize, stats

ONES = 0.27


def doubt(epsilon: float) -> float:
    flipped = ONES + epsilon - 2 * ONES * epsilon
    bits = stats.entropy([[ONES, epsilon, flipped], [1 - ONES, 1 - epsilon, 1 - flipped]], base=2)
    return float(bits @ [1, 1, -1])


def run(name: str, epsilon: float, frames: int, threads: Optional[int]) -> None:
    code = shaping.ldpc_code(name)
    point = simulation.simulate_blocks(code, shaping.channel_model.binary_symmetric(epsilon),
                                       shaping.ccdm_matcher(ONES, code.k), known_checks=True,
                                       max_frames=frames, threads=threads)
    print(name, f"{epsilon:.4f}", f"{(code.n / code.k - 1) / doubt(epsilon):.3f}",
          f"{point['frame_errors']} of {point['frames']}", sep=" | ", flush=True)


def main(what: str, threads: Optional[int]) -> None:
    print("code | eps | f | block errors")
    if what == "waterfall":
        for name, frames in (("64k-73", 20000), ("256k-71", 6000), ("1m-70", 3000)):
            run(f"syndrome-{name}", 0.05, frames, threads)
        return
    for rows, f in ((14, 1.9), (40, 1.35), (76, 1.2), (160, 1.13)):
        epsilon = optimize.brentq(lambda e: doubt(e) * f - rows / 256, 1e-6, 0.5)
        run(f"syndrome-64k-{rows}", epsilon, 300000, threads)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else None)
