# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the rates that --modulation auto picks, and counts their frame errors on fresh noise.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/qam_limit.py PICTURE [FRAMES]
"""

import sys

import numpy as np
from gnuradio.shaping import choose_qam_format, plots
from gnuradio.shaping.simulation import simulate_qam


def draw(path: str) -> None:
    levels = np.arange(0, 25.01, 0.05)
    figure = plots.new_figure(8.6, 3.6)
    rates, gaps = figure.subplots(1, 2)
    rates.plot(levels, np.log2(1 + 10**(levels / 10)), "k--", label="log2(1 + SNR)")
    for scheme, label in (("pas", "shaped, --modulation auto"), ("uniform", "uniform QAM")):
        rate = np.array([choose_qam_format(level, scheme).rate for level in levels])
        gap = levels - 10 * np.log10(2**rate - 1)
        rates.plot(levels, rate, label=label)
        gaps.plot(levels, gap)
        middle = gap[(levels > 6.99) & (levels < 22.01)]
        print(f"{scheme}: {gap.min():.2f} to {gap.max():.2f} dB from the limit; from 7 to 22 dB, "
              f"{middle.min():.2f} to {middle.max():.2f}")
    rates.set(ylabel="bits per symbol")
    rates.legend()
    gaps.set(ylabel="dB from Shannon's limit", ylim=(0, None))
    for axes in (rates, gaps):
        axes.set(xlabel="Es/N0 in dB", xlim=(0, 25))
        axes.grid(alpha=0.3)
    figure.savefig(path)


def count(frames: int) -> None:
    print("dB | link | dB from the limit | frame errors")
    for level in range(26):
        link = choose_qam_format(level)
        point = simulate_qam(link, level, max_frames=frames, seed=1)
        print(level, link, f"{point['gap_db']:.2f}",
              f"{point['frame_errors']} of {point['frames']}", sep=" | ", flush=True)


if __name__ == "__main__":
    draw(sys.argv[1])
    count(int(sys.argv[2]) if len(sys.argv) > 2 else 5000)
