# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws the rates that --modulation auto picks under each power limit, and counts frame errors.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/qam_limit.py PICTURE [FRAMES [KIND [DB,...]]]

KIND is bare for the code alone, mean or peak for the modem, or all.
"""

import sys
from typing import Callable, Iterable

import numpy as np
from gnuradio.shaping import choose_air_qam_format, choose_qam_format, plots, qam_format
from gnuradio.shaping.simulation._montecarlo import Simulator
from gnuradio.shaping.simulation._qam import AirQamLink, QamLink

DEFAULT_DBFS = -4.5
SCHEMES = (("pas", "shaped"), ("uniform", "uniform"))


def rates(choose: Callable[[float], qam_format], levels: np.ndarray) -> np.ndarray:
    return np.array([choose(level).rate for level in levels])


def print_gains(name: str, levels: np.ndarray, shaped: np.ndarray, uniform: np.ndarray) -> None:
    """At the rates of the uniform links, and on average over all rates between them."""
    gains = levels - levels[np.searchsorted(shaped, uniform - 1e-9)]
    middle = (levels > 6.99) & (levels < 22.01)
    tips = gains[middle & (np.diff(uniform, prepend=0) > 0)]
    print(f"{name}, 7 to 22 dB: shaping gains {tips.min():.2f} to {tips.max():.2f} dB at the "
          f"uniform rates, and {gains[middle].mean():.2f} dB on average")


def draw(path: str) -> None:
    levels = np.arange(0, 25.01, 0.05)
    figure = plots.new_figure(8.6, 3.6)
    mean, peak = figure.subplots(1, 2, sharey=True)
    bare = [rates(lambda at: choose_qam_format(at, scheme), levels) for scheme, _ in SCHEMES]
    air = [rates(lambda at: choose_air_qam_format(at, "peak", scheme), levels)
           for scheme, _ in SCHEMES]
    for axes, snrs, curves in ((mean, levels, bare), (peak, levels - DEFAULT_DBFS, air)):
        axes.plot(snrs, np.log2(1 + 10**(snrs / 10)), "k--", label="log2(1 + SNR)")
        for curve, (_, label) in zip(curves, SCHEMES):
            axes.plot(snrs, curve, label=label)
        axes.set(xlim=(snrs[0], snrs[-1]), ylim=(0, 9))
        axes.grid(alpha=0.3)
    mean.set(title="A limit on the mean: the code alone", xlabel="Es/N0 in dB",
             ylabel="bits per symbol")
    peak.set(title="A limit on the peak: the whole modem", xlabel="full-scale SNR in dB")
    mean.legend()
    figure.savefig(path)
    gap = levels - 10 * np.log10(2**bare[0] - 1)
    middle = gap[(levels > 6.99) & (levels < 22.01)]
    print(f"{gap.min():.2f} to {gap.max():.2f} dB from the limit; from 7 to 22 dB, "
          f"{middle.min():.2f} to {middle.max():.2f}")
    print_gains("mean", levels, *bare)
    print_gains("peak", levels, *air)


def count(frames: int, kind: str, levels: Iterable[float]) -> None:
    for level in levels:
        link = choose_qam_format(level) if kind == "bare" else choose_air_qam_format(level, kind)
        tally = Simulator(frames, 100, seed=1).count(
            QamLink(link, level) if kind == "bare" else AirQamLink(link, level, kind == "peak"))
        print(kind, level, link, f"{tally['frame_errors']:.0f} of {tally['frames']:.0f} failed",
              sep=" | ", flush=True)


def main(picture: str, frames: str = "5000", kind: str = "all", levels: str = "") -> None:
    draw(picture)
    for each in ("bare", "mean", "peak") if kind == "all" else (kind,):
        count(int(frames), each, map(float, levels.split(",")) if levels else range(-2, 33))


if __name__ == "__main__":
    main(*sys.argv[1:])
