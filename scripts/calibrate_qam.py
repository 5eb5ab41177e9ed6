# SPDX-License-Identifier: GPL-3.0-or-later
"""Measures from which Es/N0 on QAM links work, and writes lib/link/qam_points.cc.

Usage: PYTHONPATH=build/python /usr/bin/python3 scripts/calibrate_qam.py

The shaped links are those whose waterfalls lay nearest to Shannon's limit, of all long DVB codes
on each constellation. A point is one step above the first at which at most one of 4000 frames
fails. It takes a few minutes on two cores.
"""

import math
from pathlib import Path

from gnuradio.shaping import qam_format
from gnuradio.shaping.simulation import simulate_qam

STEP_DB = 0.03
SHAPED = (("qam16", "dvbs2-3/5", (0.85, 1.0, 1.2, 1.4)),
          ("qam16", "dvbs2x-18/30", (1.3, 1.6, 1.85, 2.1)),
          ("qam16", "dvbs2x-124/180", (2.0, 2.25, 2.5)),
          ("qam64", "dvbs2-4/5", (2.4, 2.8, 3.4, 4.0)),
          ("qam64", "dvbs2-5/6", (3.6, 4.0, 4.4)),
          ("qam256", "dvbs2-5/6", (4.2, 4.8, 5.4, 5.8, 6.1)),
          ("qam1024", "dvbs2x-154/180", (5.8, 6.6, 7.2, 7.6, 8.0)),
          ("qam1024", "dvbs2-9/10", (7.8, 8.3, 8.6, 8.9)))
UNIFORM = {"qpsk": "2-1/4 2x-13/45 2-1/3 2-2/5 2x-9/20 2x-90/180 2x-11/20 2x-18/30 2x-20/30 "
                   "2x-135/180",
           "qam16": "2x-9/20 2x-90/180 2x-100/180 2x-18/30 2x-20/30 2-3/4 2-4/5 2-5/6 2-8/9",
           "qam64": "2-2/3 2-3/4 2-4/5 2-5/6",
           "qam256": "2-2/3 2-3/4 2-4/5 2-5/6 2x-154/180 2-8/9",
           "qam1024": "2-3/4 2-4/5 2-5/6 2-9/10"}


def least_snr_db(link: qam_format) -> float:
    snr_db = 10 * math.log10(2**link.rate - 1) + 0.4
    while simulate_qam(link, snr_db, max_frames=4, max_errors=2, max_iterations=40)["fer"] > 0.4:
        snr_db += 2 * STEP_DB
    while simulate_qam(link, snr_db, max_frames=4000, max_errors=2)["frame_errors"] > 1:
        snr_db += STEP_DB
    return snr_db + STEP_DB


def main() -> None:
    links = [(rate, qam_format(modulation, rate, code))
             for modulation, code, rates in SHAPED for rate in rates]
    plain = [qam_format(modulation, 0, f"dvbs{code}", "uniform")
             for modulation, codes in UNIFORM.items() for code in codes.split()]
    rows = []
    for rate, link in links + [(round(link.rate, 4), link) for link in plain]:
        rows.append(f'    {{"{link.scheme}", "{link.modulation}", "{link.code.name}", {rate}, '
                    f"{least_snr_db(link):.2f}}},\n")
        print(rows[-1], end="", flush=True)
    (Path(__file__).resolve().parents[1] / "lib/link/qam_points.cc").write_text(
        "// SPDX-License-Identifier: GPL-3.0-or-later\n// Written by scripts/calibrate_qam.py.\n"
        '#include "link/qam_points.h"\n\nnamespace gr::shaping {\n\n// clang-format off\n'
        f"const std::vector<qam_point> qam_points = {{\n{''.join(rows)}}};\n"
        "// clang-format on\n\n} // namespace gr::shaping\n")


if __name__ == "__main__":
    main()
