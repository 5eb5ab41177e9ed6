# SPDX-License-Identifier: GPL-3.0-or-later
"""Simulated points as tables and files."""

import csv
import io
from typing import Any, Dict, List, Sequence

from .console import table

Point = Dict[str, Any]


def version_last(point: Point) -> Point:
    """The version is the last key, and so the last column of a CSV file."""
    others = {key: value for key, value in point.items() if key != "format_version"}
    return {**others, "format_version": point["format_version"]}


def point_table(points: Sequence[Point], axis: str) -> List[str]:
    chosen = [f"{axis} {p[axis]:g}: {p['link']['flags']}" for p in points if "link" in p]
    names = ({"rate": "rate", "gap_db": "dB from limit", "peak_db": "peak dB"}
             if "modulation" in points[0]
             else {"shaping_gain": "shaping gain", "coding_gain": "coding gain"})
    rows = table([(axis, "frames", "errors", "FER", "95 % interval", "BER", "undetected",
                   "iterations", *names.values(), "goodput", "Mb/s"),
                  *((f"{p[axis]:g}", p["frames"], p["frame_errors"], f"{p['fer']:.2e}",
                     f"{p['fer_low']:.1e} to {p['fer_high']:.1e}", f"{p['ber']:.2e}",
                     p["undetected"], f"{p['iterations']:.1f}",
                     *(f"{p[key]:.{2 if key.endswith('_db') else 4}f}" for key in names),
                     f"{p['goodput']:.5f}", f"{p['mbps']:.0f}") for p in points)])
    return [*chosen, *rows]


def gain_warnings(points: Sequence[Point], axis: str) -> List[str]:
    """A link that can work has a coding gain between 0 and 1."""
    causes: Dict[str, List[str]] = {}
    for p in points:
        if p["shaping_gain"] <= 0:
            cause = ("the gains mean nothing at {}: the matcher loses more than the channel "
                     "carries; use a longer --block-length or a better channel")
        elif p["coding_gain"] <= 0:
            cause = ("the coding gain is negative at {}: a block has more check bits to carry than "
                     "the matcher puts into it, so no payload is left; use a --code of higher rate")
        elif p["coding_gain"] >= 1:
            cause = ("the coding gain is 1 or more at {}: the rate is above what the channel "
                     "carries, so no code of this rate works there")
        else:
            continue
        causes.setdefault(cause, []).append(f"{p[axis]:g}")
    return [cause.format(f"{axis} {', '.join(values)}") for cause, values in causes.items()]


def as_csv(points: Sequence[Point]) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.DictWriter(text, list(points[0]))
    writer.writeheader()
    writer.writerows({**p, "link": p["link"]["flags"]} if "link" in p else p for p in points)
    return text.getvalue().encode(errors="surrogateescape")
