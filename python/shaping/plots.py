# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures of simulated and computed points. Matplotlib is imported only when one is wanted."""

import io
import math
from itertools import takewhile
from pathlib import Path
from typing import Any, Dict, Sequence, Union

from .rates import shannon_snr_db
from .simulation._montecarlo import Point

__all__ = ["plot_error_rates"]

Curves = Dict[str, Sequence[Point]]


def new_figure(width: float = 6.4, height: float = 4.2) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise ValueError("plots need Matplotlib; install python3-matplotlib") from None
    return Figure((width, height), dpi=110, layout="constrained")


def check_plot_path(path: Path) -> None:
    known = new_figure().canvas.get_supported_filetypes()
    if path.suffix[1:].lower() not in known:
        raise ValueError(f"cannot tell a picture format from '{path}'; use .png, .svg or .pdf")


def picture(figure: Any, path: Path) -> bytes:
    """What a file of that name would hold."""
    content = io.BytesIO()
    figure.savefig(content, format=path.suffix[1:].lower())
    return content.getvalue()


def save(figure: Any, path: Union[str, Path]) -> None:
    try:
        figure.savefig(path)
    except OSError as error:
        if error.errno and not error.filename:
            error.filename = str(path)
        raise


def mark_error_free(axes: Any, points: Sequence[Point], axis: str, color: str) -> None:
    """Marks the worst channel from which on no point has an error, and leads the curve there."""
    falling = axis == "epsilon"  # the other axes are in dB, where more is better
    best_first = sorted(points, key=lambda p: p[axis], reverse=not falling)
    clean = list(takewhile(lambda p: not p["frame_errors"], best_first))
    if not clean:
        return
    edge = clean[-1]
    axes.axvline(edge[axis], color=color, linestyle="--", linewidth=1,
                 label=f"no errors seen at {edge[axis]:g} and {'below' if falling else 'above'}")
    axes.axvspan(edge[axis], clean[0][axis], color=color, alpha=0.08, linewidth=0)
    if len(clean) < len(points):
        last = best_first[len(clean)]
        axes.plot([last[axis], edge[axis]], [last["fer"], edge["fer_high"]], ":", color=color)


def plot_error_rates(curves: Curves, axis: str, label: str, path: Union[str, Path]) -> None:
    """Draws the frame error rates of simulated points, with their 95 % intervals.

    `curves` maps each name in the legend to a list of points from `simulation`. `axis` is the key
    of their x value: "snr", "ebn0", "epsilon", or a key that you have added and of which more is
    better. `label` goes under the x axis. The suffix of `path` sets the format, such as .png.
    """
    for name, points in curves.items():
        if not all(axis in point for point in points):
            raise ValueError(f"axis is '{axis}', but a point of '{name}' has no such key")
    save(error_rate_figure(curves, axis, label), path)


def error_rate_figure(curves: Curves, axis: str, label: str) -> Any:
    figure = new_figure()
    axes = figure.subplots()
    for name, points in curves.items():
        points = sorted(points, key=lambda p: p[axis])
        seen = [p for p in points if p["frame_errors"]]
        bars = axes.errorbar([p[axis] for p in seen], [p["fer"] for p in seen],
                             [[p["fer"] - p["fer_low"] for p in seen],
                              [p["fer_high"] - p["fer"] for p in seen]],
                             marker="o", capsize=3, label=name)
        clean = [p for p in points if not p["frame_errors"]]
        axes.plot([p[axis] for p in clean], [p["fer_high"] for p in clean], "v",
                  color=bars[0].get_color(), fillstyle="none")
        mark_error_free(axes, points, axis, bars[0].get_color())
    axes.set(yscale="log", xlabel=label, ylabel="block error rate")
    axes.set_title("bars: 95 % interval; triangles: upper bound, no error seen", fontsize="small")
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    return figure


def gains_figure(curves: Curves, title: str) -> Any:
    figure = new_figure(6.4, 5.2)
    panels = figure.subplots(2, sharex=True)
    for axes, key in zip(panels, ("shaping_gain", "coding_gain")):
        for name, points in curves.items():
            seen = [p for p in points if p["frame_errors"]]
            axes.errorbar([p["fer"] for p in seen], [p[key] for p in seen], None,
                          [[p["fer"] - p["fer_low"] for p in seen],
                           [p["fer_high"] - p["fer"] for p in seen]],
                          marker="o", elinewidth=0.6, label=name)
        axes.set(xscale="log", ylabel=key.replace("_", " "))
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.grid(alpha=0.3)
    panels[0].set_title(title)
    panels[1].set_xlabel("block error rate, with 95 % interval")
    panels[0].legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def goodput_figure(curves: Curves) -> Any:
    figure = new_figure()
    axes = figure.subplots()
    bound = sorted({(p["epsilon"], p["capacity"]) for points in curves.values() for p in points})
    axes.plot(*zip(*bound), "k--", label="capacity")
    for (name, points), marker in zip(curves.items(), "os^v"):
        axes.plot([p["epsilon"] for p in points], [p["goodput"] for p in points], marker=marker,
                  markersize=4, label=name)
    axes.set(xlabel="flip probability", ylabel="delivered bits per unit of duration",
             title="Each scheme on its best code; a 0 lasts 1, a 1 lasts 5")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def plot_goodput(curves: Curves, path: Path) -> None:
    save(goodput_figure(curves), path)


def qam_rates_figure(points: Sequence[Point]) -> Any:
    """The points of `gr_shaping design` for QAM: their rates, and how far each is from capacity."""
    figure = new_figure(6.4, 6.8)
    upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
    points = sorted(points, key=lambda p: p["snr"])
    snrs = [p["snr"] for p in points]
    upper.plot(snrs, [p["capacity"] for p in points], "k", linewidth=1, label="capacity")
    curves = [("uniform_bit_metric_rate", "C1.-", "uniform, bit-metric rate"),
              ("uniform_mutual_information", "C1--", "uniform, mutual information")]
    if any(len(set(p["pmf"])) > 1 for p in points):
        curves[:0] = [("bit_metric_rate", "C0.-", "shaped, bit-metric rate"),
                      ("mutual_information", "C0--", "shaped, mutual information")]
    if "rate" in points[0]:
        curves.append(("rate", "C2s", "rate of the link"))
    for key, style, name in curves:
        upper.plot(snrs, [p[key] for p in points], style, markersize=4, label=name)
        lower.plot(snrs, [p["snr"] - shannon_snr_db(p[key]) if p[key] > 1e-9 else math.nan
                          for p in points], style, markersize=4)
    upper.set(ylabel="bits per complex symbol",
              title=", ".join(dict.fromkeys(p["modulation"] for p in points)))
    # Where a constellation saturates, its gap grows without bound.
    lower.set(xlabel="Es/N0 in dB", ylabel="gap to capacity in dB",
              ylim=(0, min(max(lower.get_ylim()[1], 0.1), 3)))
    upper.legend()
    upper.grid(alpha=0.3)
    lower.grid(alpha=0.3)
    return figure


def binary_rates_figure(points: Sequence[Point], axis: str, label: str) -> Any:
    """The points of `gr_shaping design` for a binary channel."""
    figure = new_figure()
    axes = figure.subplots()
    points = sorted(points, key=lambda p: p[axis])
    axes.plot([p[axis] for p in points], [p["capacity"] for p in points], "k", linewidth=1,
              label="capacity")
    for key, name in (("shaping_gain", "shaped"), ("uniform_shaping_gain", "uniform")):
        known = [p for p in points if p[key] is not None]
        axes.plot([p[axis] for p in known], [p[key] * p["capacity"] for p in known], ".--",
                  label=f"{name}, mutual information")
    possible = [p for p in points if 0 < p["coding_gain"] < 1]
    axes.plot([p[axis] for p in possible], [p["rate"] for p in possible], "s", markersize=4,
              label="rate of the link, where theory allows it")
    axes.set(xlabel=label, ylabel="bits per unit of duration")
    axes.grid(alpha=0.3)
    axes.legend()
    return figure
