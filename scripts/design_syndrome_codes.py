# SPDX-License-Identifier: GPL-3.0-or-later
"""Design the column degrees of the syndrome codes, and print them as C++.

Usage: /usr/bin/python3 scripts/design_syndrome_codes.py > lib/ldpc/families/syndrome_degrees.cc

A linear program chooses the shares of the degrees, so that every iteration of density evolution
lowers the entropy of the messages, on three kinds of channel at once and at the highest noise.
lib/ldpc/families/lifting.cc then places the edges and chooses the shifts.
"""

import sys
from typing import Callable, List, Sequence, Tuple

import numpy as np
from density_evolution import ENTROPY, evolve, posterior, through_variables, with_entropy
from scipy import optimize, special

ROWS = (7, 10, 14, 20, 28, 38, 50, 64, 80, 100, 124, 150, 180)  # per 256 columns
DEGREES = np.array([2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 20, 24, 32])
TOTAL = 1024

Channel = Callable[[float], np.ndarray]


def symmetric(noise: float) -> np.ndarray:
    flip = noise / 2
    return posterior(np.array([1 - flip, flip]), np.array([flip, 1 - flip]), 0.27)


def z_channel(noise: float) -> np.ndarray:
    return posterior(np.array([1, 0]), np.array([noise, 1 - noise]), 0.42)


def on_off(p_one: float) -> Channel:
    def channel(noise: float) -> np.ndarray:
        level, edges = 9 * (1 - noise), np.r_[-np.inf, np.linspace(-5, 14, 600), np.inf]
        return posterior(np.diff(special.ndtr(edges)), np.diff(special.ndtr(edges - level)), p_one)
    return channel


def channels_for(rows: int) -> List[Tuple[Channel, float]]:
    """With the share of the first one's entropy that each must bear."""
    return [(symmetric, 1), (z_channel, 0.995), (on_off(0.15 if rows < 90 else 0.3), 0.99)]


def mean_degree(rows: int) -> float:
    """Few rows leave no room for heavy columns, and many need few edges."""
    return float(np.interp(rows, (7, 22, 64, 124, 180), (4.4, 5.5, 5.5, 4.6, 4.0)))


def upper_bounds(rows: int) -> np.ndarray:
    """Degree 2 must leave no cycle. Degree 3 makes light codewords where there are few checks."""
    bounds = np.where(DEGREES <= max(0.8 * rows, 7), 1.0, 0.0)
    bounds[0] = np.clip((rows - 14) / 60, 0, 1)**0.5 * 0.8 * rows / 256
    bounds[1] = min(0.1 + rows / 40, 1)
    return bounds


def progress(share: np.ndarray) -> np.ndarray:
    """What an iteration must take off the entropy, when that share of it is left.

    A finite code wanders, and near the end only a few wrong bits are left to average over.
    """
    return np.asarray(0.001 + 0.06 * (1 - share)**6)


def improve(rows: int, shares: np.ndarray, entropy: float,
            reach: float) -> Tuple[np.ndarray, float]:
    """One linear program around the course of density evolution. Returns shares and entropy."""
    mean, nudge = mean_degree(rows), 0.01
    edges = DEGREES * shares / mean
    matrix, limits = [], []
    while True:
        densities = [[with_entropy(channel, entropy * share * more) for more in (1, 1 + nudge)]
                     for channel, share in channels_for(rows)]
        courses = [evolve(density, DEGREES, edges, mean * 256 / rows) for density, _ in densities]
        if all(converges for converges, _ in courses):
            break
        entropy *= 0.995
    for (density, worse), (_, course) in zip(densities, courses):
        for before, sent in course:
            after, after_worse = (through_variables(each, sent, DEGREES) @ ENTROPY / before
                                  for each in (density, worse))
            matrix.append([*(after * DEGREES / mean), edges @ (after_worse - after) / nudge])
            limits.append(1 - progress(np.minimum(before / course[0][0], 1)))
    bounds = zip(np.maximum(shares - reach, 0), np.minimum(shares + reach, upper_bounds(rows)))
    best = optimize.linprog([0] * len(DEGREES) + [-1], matrix, limits,
                            [[*np.ones(len(DEGREES)), 0], [*DEGREES, 0]], [1, mean],
                            [*bounds, (-0.5, 0.05)])
    return best.x[:-1], entropy * (1 + best.x[-1])


def first_guess(rows: int) -> np.ndarray:
    """As many light columns as are allowed, and the edges that are left on the heaviest."""
    return np.asarray(optimize.linprog(np.log(DEGREES), None, None,
                                       [np.ones(len(DEGREES)), DEGREES], [1, mean_degree(rows)],
                                       [(0, bound) for bound in upper_bounds(rows)]).x)


def design(rows: int) -> Sequence[int]:
    shares, entropy = first_guess(rows), 0.8 * rows / 256
    for reach in (0.1,) * 5 + (0.05,) * 3 + (0.02,) * 2:
        shares, entropy = improve(rows, shares, entropy, reach)
    counts = np.diff(np.rint(TOTAL * np.cumsum([0, *shares]))).astype(int)
    print(f"{rows} rows: f = {rows / 256 / entropy:.4f}", file=sys.stderr)
    return list(counts)


def main() -> None:
    print("// SPDX-License-Identifier: GPL-3.0-or-later\n"
          "// Written by scripts/design_syndrome_codes.py. Released names depend on every number.\n"
          '#include "ldpc/families/syndrome_degrees.h"\n\nnamespace gr::shaping {\n\n'
          "// clang-format off\nconst syndrome_profile::row syndrome_profile::degrees =\n"
          f"          {{{', '.join(f'{degree:3}' for degree in DEGREES)}}};\n"
          "const std::vector<syndrome_profile>& syndrome_profile::designed = "
          "*new std::vector<syndrome_profile>{")
    for rows in ROWS:
        print(f"    {{{rows:3}, {{{', '.join(f'{count:3}' for count in design(rows))}}}}},")
    print("};\n// clang-format on\n\n} // namespace gr::shaping")


if __name__ == "__main__":
    main()
