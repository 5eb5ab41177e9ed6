# SPDX-License-Identifier: GPL-3.0-or-later
"""The table and the figure of the two-way link. It takes two minutes of one core.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/two_way.py build/bench/bench_two_way [FIGURE]

Goodput is in payload bits per symbol of air time, and every SNR is that of full scale.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Dict

import full_power
from gnuradio.shaping import plots

Curve = Dict[int, float]

TABLE_SNRS_DB = range(10, 31, 5)
FIGURE_SNRS_DB = sorted({*range(10, 31, 2), *TABLE_SNRS_DB})


def measure(case: str, snr_db: int, seconds: float) -> Dict[str, float]:
    """Raises if a frame was wrong or dropped. The SNR is also the seed."""
    command = [sys.argv[1], case, str(snr_db), str(seconds), str(snr_db)]
    result: Dict[str, float] = json.loads(subprocess.check_output(command))
    print(case, snr_db, result, flush=True)
    return result


def on_advice(snr_db: int) -> float:
    """What tx sends of a file, on the link that rx advises. Its arrival is taken for granted."""
    with tempfile.TemporaryDirectory() as name:
        folder, data = Path(name), full_power.DATA
        advice = full_power.hear(folder, full_power.send(folder, data[:10000]), snr_db, snr_db)
        return 8 * len(data) / (len(full_power.send(folder, data, float(advice.split()[-1]))) / 4)


def draw(curves: Dict[str, Curve], path: Path) -> None:
    figure = plots.new_figure()
    axes = figure.subplots()
    for (name, curve), style in zip(curves.items(), ("k--", "o-", "s-", "^-")):
        axes.plot(list(curve), list(curve.values()), style, markersize=4, label=name)
    axes.set(xlabel="full-scale SNR in dB", ylabel="delivered bits per symbol", ylim=(0, None),
             title="The two-way link, with 10 ms of delay each way")
    axes.grid(alpha=0.3)
    axes.legend()
    plots.save(figure, path)


def main() -> None:
    steady = {snr: measure("steady", snr, 2.5)["goodput"] for snr in FIGURE_SNRS_DB}
    dvb = {snr: measure("dvb", snr, 2.5)["goodput"] for snr in FIGURE_SNRS_DB}
    fading = {snr: measure("fading", snr, 6)["goodput"] for snr in TABLE_SNRS_DB}
    files = {snr: on_advice(snr) for snr in TABLE_SNRS_DB}
    for snr in (21, 25, 30):
        measure("step", snr, 0)
    for snr in (10, 20, 30):
        measure("ping", snr, 6)
    measure("load", 10, 60)
    measure("load", 30, 4)
    print("SNR | tx | link | of tx | DVB's rates | fading | of steady")
    for snr in TABLE_SNRS_DB:
        print(f"{snr} | {files[snr]:.2f} | {steady[snr]:.2f} | {steady[snr] / files[snr]:.0%} | "
              f"{dvb[snr]:.2f} | {fading[snr]:.2f} | {fading[snr] / steady[snr]:.0%}")
    if len(sys.argv) > 2:
        draw({"a file, on the receiver's advice": files, "the link": steady,
              "the link, held to DVB's code rates": dvb,
              "the link, in Rayleigh fading of 10 Hz": fading}, Path(sys.argv[2]))


if __name__ == "__main__":
    main()
