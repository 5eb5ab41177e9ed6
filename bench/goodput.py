# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput of whole chains, framing and lost blocks counted, on the links that auto chooses.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/goodput.py [FIGURE]
Without FIGURE, a table over 20 MB for each entry. With it, the curve on the paper's durations.
"""

import math
import sys
from pathlib import Path
from typing import Dict, List, Optional, Tuple

from gnuradio import shaping
from gnuradio.shaping import plots, simulation
from gnuradio.shaping.simulation._montecarlo import Point

Model = shaping.channel_model
CHANNELS = {
    **{f"durations 1,5, eps = {eps}": Model.binary_symmetric(eps) for eps in (0.01, 0.055, 0.1)},
    **{f"Z, eps = {eps}": Model.binary_asymmetric(0, eps) for eps in (0.1, 0.3)},
    **{f"on-off, {snr} dB": Model.on_off(snr) for snr in (-1.4, 3)},
}


def measure(channel: shaping.channel_model, payload_bytes: float,
            scheme: Optional[str] = None) -> Tuple[shaping.link_choice, Point]:
    choice = shaping.choose_link(channel, scheme=scheme)
    frames = math.ceil(payload_bytes / choice.format.chain_bytes) * choice.format.blocks
    return choice, simulation.simulate_chains(choice.format, channel, max_frames=frames,
                                              max_errors=frames)


def table() -> None:
    print("channel | capacity | uniform | auto | of capacity | predicted | code | blocks")
    for name, channel in CHANNELS.items():
        choice, point = measure(channel, 20e6)
        print(name, f"{channel.capacity:.3f}",
              f"{measure(channel, 20e6, 'uniform')[1]['goodput']:.3f}",
              f"{point['goodput']:.4f}", f"{point['goodput'] / channel.capacity:.1%}",
              f"{choice.goodput:.4f}", point["code"], choice.format.blocks, sep=" | ", flush=True)


def curve(path: Path) -> None:
    curves: Dict[str, List[Point]] = {}
    for step in range(1, 21):
        channel = Model.binary_symmetric(step / 200)
        shaper = shaping.ghc_matcher(channel.p_one)
        points = {"--code auto": measure(channel, 5e6)[1],
                  **{name: simulation.simulate_best_code(scheme, channel, shaper, 64,
                                                         max_frames=256, max_errors=256)
                     for name, scheme in (("the paper's link, on DVB codes", "bootstrap"),
                                          ("uniform, on DVB codes", "uniform"))}}
        for name, point in points.items():
            if point:
                curves.setdefault(name, []).append({**point, "epsilon": step / 200})
        print(step / 200, *(f"{p['goodput'] / p['capacity']:.1%}" for p in points.values() if p),
              flush=True)
    plots.plot_goodput(dict(curves), path)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        curve(Path(sys.argv[1]))
    else:
        table()
