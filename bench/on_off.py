# SPDX-License-Identifier: GPL-3.0-or-later
"""Block error rate of on-off keying at a net 0.25 bit per symbol, shaped and uniform.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/on_off.py PICTURE
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import List, Sequence

from gnuradio import shaping
from gnuradio.shaping import plots
from gnuradio.shaping.cli import results
from gnuradio.shaping.simulation._montecarlo import Link, Point, Simulator


def sweep(link: Link, levels: Sequence[float], max_frames: int, max_errors: int) -> List[Point]:
    simulator = Simulator(max_frames, max_errors)
    points = [{"snr": snr,
               **simulator.measure(replace(link, channel=shaping.channel_model.on_off(snr)))}
              for snr in levels]
    print(link.scheme, *results.point_table(points, "snr"), sep="\n", flush=True)
    return points


def main(picture: Path) -> None:
    plots.check_plot_path(picture)
    channel = shaping.channel_model.on_off(0)
    chain = shaping.chain_format(matcher=shaping.ccdm_matcher(0.141), blocks=64)
    shaped = Link("bootstrap", chain.code, channel, chain.matcher, chain)
    uniform = Link("uniform", shaping.ldpc_code("dvbs2-1/4"), channel)
    plots.plot_error_rates(
        {"bootstrap, dvbs2-3/4, whole chains":
         sweep(shaped, (-1.65, -1.6, -1.55, -1.525, -1.5, -1.45), 64000, 2000),
         "uniform, dvbs2-1/4": sweep(uniform, (-0.3, -0.25, -0.2, -0.15, -0.1, -0.05), 10000, 100)},
        "snr", "on-off keying at 0.25 bit per symbol: mean power over noise in dB", picture)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
