# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput of each scheme and matcher on its best long code, in chains of 64 blocks.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/goodput.py [BLOCKS PER POINT]
"""

import sys

from gnuradio import shaping
from gnuradio.shaping.simulation._advice import best_goodput
from gnuradio.shaping.simulation._montecarlo import Simulator

Model = shaping.channel_model
CHANNELS = {
    **{f"Z, eps = {eps}": Model.binary_asymmetric(0, eps) for eps in (0.02, 0.1, 0.3, 0.5)},
    **{f"durations 1,5, eps = {eps}": Model.binary_symmetric(eps) for eps in (0.01, 0.055, 0.1)},
    **{f"on-off, {snr} dB": Model.on_off(snr) for snr in (-1.4, 3, 7)},
}
COLUMNS = (("uniform", "ghc"), ("sparse-dense", "ccdm"), ("bootstrap", "ghc"),
           ("bootstrap", "ccdm"))


def cell(simulator: Simulator, channel: shaping.channel_model, scheme: str, kind: str) -> str:
    shaper = shaping.design(channel, matcher=kind).matcher
    point = best_goodput(simulator, scheme, channel, shaper, 64)
    return f"{point['goodput']:.3f} ({point['code'].split('-', 1)[1]})" if point else "none"


def main(frames: int) -> None:
    simulator = Simulator(frames, frames + 64)
    print("channel", "capacity", *map(" ".join, COLUMNS), sep=" | ")
    for name, channel in CHANNELS.items():
        print(name, f"{channel.capacity:.3f}",
              *(cell(simulator, channel, *column) for column in COLUMNS), sep=" | ", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 8192)
