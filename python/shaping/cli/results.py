# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated points as tables and files."""

import csv
from pathlib import Path
from typing import List, Sequence

from .console import table
from .montecarlo import Point

FORMAT_VERSION = 1  # keys may be added without raising it


def stamped(point: Point) -> Point:
    return {**point, "format_version": FORMAT_VERSION}


def point_table(points: Sequence[Point], axis: str) -> List[str]:
    return table([(axis, "frames", "errors", "FER", "95 % interval", "BER", "undetected",
                   "iterations", "shaping gain", "coding gain", "goodput", "Mb/s"),
                  *((f"{p[axis]:g}", p["frames"], p["frame_errors"], f"{p['fer']:.2e}",
                     f"{p['fer_low']:.1e} to {p['fer_high']:.1e}", f"{p['ber']:.2e}",
                     p["undetected"], f"{p['iterations']:.1f}", f"{p['shaping_gain']:.4f}",
                     f"{p['coding_gain']:.4f}", f"{p['goodput']:.5f}", f"{p['mbps']:.0f}")
                    for p in points)])


def write_csv(points: Sequence[Point], path: Path) -> None:
    with open(path, "w", newline="", encoding="utf-8", errors="surrogateescape") as file:
        writer = csv.DictWriter(file, list(points[0]))
        writer.writeheader()
        writer.writerows(points)
