# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures what QAM links need through the whole modem, and writes lib/link/modem_points.cc.

Usage: PYTHONPATH=build/python /usr/bin/python3 scripts/calibrate_modem.py

Run it after calibrate_qam.py, and when the sender's level or the receiver changes. A link's edge is
the first step at which none of about 100 frames fails. On these long codes, one frame in a thousand
fails within 0.1 dB above that, and bench/qam_limit.py checks the result. It takes a few minutes.
"""

import math
from pathlib import Path
from typing import Iterator, List, NamedTuple, Tuple

import numpy as np
from gnuradio.shaping import choose_qam_format, qam_format
from gnuradio.shaping._qam_design import level_of
from gnuradio.shaping.simulation._montecarlo import Simulator
from gnuradio.shaping.simulation._qam import AirQamLink, QamLink

STEP_DB = 0.04
FRAMES = 100
# Besides the waterfall, it is for offsets, a converter of 8 bits, and a reading that is a bit high.
MARGIN_DB = 0.3
LEAST_MEAN_MARGIN_DB = 0.6  # over the bare code
# Under a peak limit, the smallest constellation wins, near the top of a code's range of rates.
# Shaped links on the code 9/10 are left out: reduced peaks give them an error floor.
SHAPED = (("qam16", "2x-100/180", (1.4, 1.62, 1.87)), ("qam16", "2x-18/30", (1.8, 2.05, 2.25)),
          ("qam16", "2x-124/180", (2.2, 2.41, 2.61)), ("qam16", "2x-132/180", (2.58, 2.78, 2.89)),
          ("qam16", "2x-140/180", (2.8, 2.96, 3.07)), ("qam16", "2-5/6", (3.0, 3.18, 3.29)),
          ("qam64", "2-2/3", (3.3, 3.65, 3.85, 3.96)), ("qam64", "2-3/4", (3.9, 4.15, 4.35, 4.46)),
          ("qam64", "2-4/5", (4.45, 4.65, 4.76)), ("qam64", "2-5/6", (4.65, 4.85, 4.96)),
          ("qam64", "2x-154/180", (4.98, 5.09)),
          ("qam256", "2-3/4", (5.3, 5.65, 5.85, 5.96)), ("qam256", "2-4/5", (5.95, 6.25, 6.36)),
          ("qam256", "2-5/6", (6.3, 6.52, 6.63)), ("qam256", "2x-154/180", (6.6, 6.8)),
          ("qam1024", "2-4/5", (7.2, 7.65, 7.85)),
          ("qam1024", "2-5/6", (7.9, 8.18, 8.29)), ("qam1024", "2x-154/180", (8.3, 8.52)))
UNIFORM = {"qpsk": "2-1/4 2x-13/45 2-1/3 2-2/5 2x-9/20 2x-90/180 2x-11/20 2x-18/30 2x-20/30 "
                   "2x-135/180",
           "qam16": "2x-9/20 2x-90/180 2x-100/180 2x-18/30 2x-20/30 2-3/4 2-4/5 2-5/6 2-8/9",
           "qam64": "2-2/3 2-3/4 2-4/5 2-5/6 2-9/10",
           "qam256": "2-3/4 2-4/5 2-5/6 2x-154/180 2-9/10",
           "qam1024": "2-3/4 2-4/5 2-5/6 2-9/10"}
BARE_SNRS_DB = (-2.8, -1.6, 0.1, 2, 5, 9, 13, 17, 21, 24, 26, 27.5, 28.5, 29.5)


class Mode(NamedTuple):
    modulation: str
    rate: float
    code: str
    scheme: str

    def format(self, peak_limit_db: float = 0, blocks: int = 0) -> qam_format:
        return qam_format(self.modulation, self.rate, self.code, self.scheme, blocks=blocks,
                          peak_limit_db=peak_limit_db)


def modes() -> Iterator[Mode]:
    for modulation, code, rates in SHAPED:
        yield from (Mode(modulation, rate, f"dvbs{code}", "pas") for rate in rates)
    for modulation, codes in UNIFORM.items():
        for code in codes.split():
            mode = Mode(modulation, 0, f"dvbs{code}", "uniform")
            yield mode._replace(rate=round(mode.format().rate, 4))


def passes(link: QamLink, frames: int) -> bool:
    return not Simulator(frames, 1, iterations=60, threads=1).count(link)["frame_errors"]


def bare_waterfall_db(format: qam_format) -> float:
    low = 10 * math.log10(2**format.rate - 1)
    high = low + 3
    while high - low > STEP_DB:
        middle = (low + high) / 2
        low, high = (low, middle) if passes(QamLink(format, middle), 2) else (middle, high)
    return high


def edge_db(mode: Mode, peak_limit_db: float, at_fixed_gain: bool, snr_db: float) -> float:
    short, full = mode.format(peak_limit_db, 3), mode.format(peak_limit_db)
    while not passes(AirQamLink(short, snr_db, at_fixed_gain), 2):
        snr_db += 2 * STEP_DB
    while not passes(AirQamLink(full, snr_db, at_fixed_gain), FRAMES):
        snr_db += STEP_DB
    return snr_db


def best_limit(mode: Mode) -> Tuple[float, float, float]:
    """The peak limit, the default signal's SNR that it should need if distortion is like noise,
    and by how much the level is above the default signal's, on which a link may not count."""
    needed = 10**(bare_waterfall_db(mode.format()) / 10)
    best = (0.0, math.inf, 0.0)
    for limit_db in np.arange(3.4, 9, 0.2).round(1):
        level = level_of(mode.format(limit_db))
        noise = level.symbols / needed - 1.1 * level.distortion
        if noise > 0:
            found = float(limit_db), -10 * math.log10(noise), max(10 * math.log10(level.sent), 0)
            if sum(found[1:]) > sum(best[1:]):
                break
            best = found
    return best


def peak_limited_rows() -> Iterator[str]:
    for mode in modes():
        limit_db, guess_db, excess_db = best_limit(mode)
        snr_db = edge_db(mode, limit_db, True, guess_db + 0.1) + excess_db + MARGIN_DB
        yield (f'{{"{mode.scheme}", "{mode.modulation}", "{mode.code}", {mode.rate}, {snr_db:.2f}, '
               f"{limit_db}}}")


def mean_limited_rows() -> Iterator[str]:
    for bare_db in BARE_SNRS_DB:
        link = choose_qam_format(max(bare_db, -2))
        mode = Mode(link.modulation, link.rate, link.code.name, link.scheme)
        if bare_db < -2:
            mode = Mode("qpsk", 0.5, "dvbs2-1/4", "uniform")
        snr_db = edge_db(mode, 0, False, bare_db + LEAST_MEAN_MARGIN_DB - MARGIN_DB) + MARGIN_DB
        yield f"{{{bare_db}, {snr_db:.2f}}}"


def table(declaration: str, rows: Iterator[str]) -> str:
    lines: List[str] = []
    for row in rows:
        lines.append(f"    {row},\n")
        print(row, flush=True)
    return f"const std::vector{declaration} = {{\n{''.join(lines)}}};\n"


def main() -> None:
    tables = (table("<qam_point> peak_limited_points", peak_limited_rows()),
              table("<modem_need> modem_needs", mean_limited_rows()))
    (Path(__file__).resolve().parents[1] / "lib/link/modem_points.cc").write_text(
        "// SPDX-License-Identifier: GPL-3.0-or-later\n// Written by scripts/calibrate_modem.py.\n"
        '#include "link/qam_points.h"\n\nnamespace gr::shaping {\n\n// clang-format off\n'
        + "\n".join(tables) + "// clang-format on\n\n} // namespace gr::shaping\n")


if __name__ == "__main__":
    main()
