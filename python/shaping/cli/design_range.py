# SPDX-License-Identifier: GPL-3.0-or-later
"""`design` over a range of channels: its points as a table, a CSV file and a plot."""

import argparse
from functools import partial
from typing import Any, Callable, Dict, List, Optional

from .. import plots
from ..rates import compare, shannon_snr_db
from ..transfer import link_settings
from . import channels, links, results
from .console import SUCCESS, Console, progress_bar, table
from .results import Point
from .simulate import check_outputs

FORMAT_VERSION = 1  # of a point; keys may be added without raising it
QAM_COLUMNS = {"capacity": "capacity", "mutual_information": "MI", "bit_metric_rate": "BMR",
               "uniform_mutual_information": "uniform MI", "uniform_bit_metric_rate": "uniform BMR",
               "rate": "link's rate"}
BINARY_COLUMNS = {"capacity": "capacity", "shaping_gain": "shaping gain",
                  "uniform_shaping_gain": "uniform", "coding_gain": "coding gain", "rate": "rate"}


def qam_point(wanted: link_settings, snr_db: float) -> Point:
    names_a_link = wanted.is_auto or wanted.scheme == "uniform" or any(
        (wanted.rate, wanted.code, wanted.matcher, wanted.block_length))
    if not names_a_link:
        return compare(str(wanted.modulation), snr_db, None)
    link = wanted.make_qam_format(snr_db)
    return {**compare(link.modulation, snr_db, link.amplitude_pmf), "rate": link.rate,
            "gap_db": snr_db - shannon_snr_db(link.rate), "link": links.with_flags(link)}


def point_table(points: List[Point], axis: str, columns: Dict[str, str]) -> List[str]:
    def cell(value: Optional[float]) -> str:
        return "-" if value is None else f"{value:.4f}"

    keys = [key for key in columns if key in points[0]]
    linked = ["link"] * ("link" in points[0])
    return table([(axis, *map(columns.get, keys), *linked),
                  *((f"{p[axis]:g}", *(cell(p[key]) for key in keys),
                     *(p[key]["flags"] for key in linked)) for p in points)])


def as_csv(points: List[Point]) -> bytes:
    return results.as_csv([{key: " ".join(map(str, value)) if isinstance(value, list) else value
                            for key, value in point.items()} for point in points])


def run(args: argparse.Namespace, console: Console, binary_point: Callable[[float], Point]) -> int:
    wanted = links.from_flags(args)
    draw: Callable[[List[Point]], Any]
    if wanted.modulation:
        if wanted.power_limit == "peak" or wanted.peak_limit:
            raise ValueError("over a range, --snr is Es/N0 and the peaks are not limited; "
                             "--power-limit peak and --peak-limit take one --snr at a time")
        values, axis, columns = links.needed_snr(args), "snr", QAM_COLUMNS
        find: Callable[[float], Point] = partial(qam_point, wanted)
        draw = plots.qam_rates_figure
        legend = ["MI is the mutual information and BMR the bit-metric rate, in bits per symbol."]
    else:
        if args.transition is not None:
            raise ValueError("--transition is a single channel; a list of values, --csv and --plot "
                             "need a --channel or a --modulation")
        values, columns = channels.setting(args, swept=True), BINARY_COLUMNS
        axis, label = channels.KINDS[channels.name(args)][:2]
        find, draw = binary_point, partial(plots.binary_rates_figure, axis=axis, label=label)
        legend = ["Capacity and rate are in bits per unit of duration."]
    check_outputs(args)
    points = []
    with progress_bar(len(values), " points") as bar:
        for value in values:
            points.append({axis: value, **find(value), "format_version": FORMAT_VERSION})
            bar.update()

    def save_csv() -> None:
        if args.csv:
            console.write(args.csv, as_csv(points))

    def save_plot() -> None:
        if args.plot:
            console.write(args.plot, plots.picture(draw(points), args.plot))

    console.deliver(save_csv, save_plot,
                    partial(console.result, points, point_table(points, axis, columns) + legend))
    return SUCCESS
