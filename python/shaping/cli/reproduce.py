# SPDX-License-Identifier: GPL-3.0-or-later
"""Draw the paper's result figures, and goodput against the flip probability."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any, Dict, Iterator, List, Optional, Sequence, Tuple

from .. import channel_model, ghc_matcher, plots
from ..simulation import simulate_best_code, simulate_blocks
from ..transfer import check_writable
from . import options, results
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .results import Point
from .running import Interruption

# Flip probabilities across each code's waterfall, around a block error rate of 0.01.
WATERFALLS = {
    "uniform": {"3/4": (0.0275, 0.028, 0.0285, 0.029), "4/5": (0.0195, 0.02, 0.0205, 0.021),
                "5/6": (0.0145, 0.015, 0.0155, 0.016), "8/9": (0.007, 0.0073, 0.0076, 0.0079)},
    "matched": {"3/4": (0.0575, 0.058, 0.0585, 0.059), "4/5": (0.037, 0.0375, 0.038, 0.0385),
                "5/6": (0.0255, 0.026, 0.0265, 0.027), "8/9": (0.0105, 0.011, 0.0115, 0.012)},
}
GOODPUT_EPSILONS = (0.002, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1)
GOODPUT_BLOCKS = 64

# From the paper's discussion of its figures: block error rate, shaping gain, coding gain.
PAPER = {("uniform", "dvbs2-3/4", 0.028): ("below 0.01", "about 0.83", "0.92"),
         ("uniform", "dvbs2-3/4", 0.0285): ("0.03", "about 0.83", "0.921"),
         ("matched", "dvbs2-3/4", 0.0575): ("0.01", "above 0.99", "0.9"),
         ("matched", "dvbs2-4/5", 0.037): ("0.008", "above 0.99", "above 0.921")}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR",
                        help="folder for the figures and tables")
    parser.add_argument("--quick", action="store_true", help="fewer frames, for wider intervals")
    parser.add_argument("--max-frames", type=options.integer(1, 2**53), metavar="N",
                        help="per point (default: 20000, or 2000 with --quick)")
    options.add_threads(parser)
    options.add_seed(parser)


def measure_all(max_frames: int, max_errors: int,
                **how: Any) -> Iterator[Tuple[str, float, Optional[Point]]]:
    for scheme, codes in WATERFALLS.items():
        for rate, epsilons in codes.items():
            for epsilon in epsilons:
                channel = channel_model.binary_symmetric(epsilon)
                shaper = ghc_matcher(channel.p_one) if scheme == "matched" else None
                yield scheme, epsilon, simulate_blocks(
                    f"dvbs2-{rate}", channel, shaper, known_checks=scheme == "matched",
                    max_frames=max_frames, max_errors=max_errors, **how)
    for scheme in options.SCHEMES:
        for epsilon in GOODPUT_EPSILONS:
            channel = channel_model.binary_symmetric(epsilon)
            yield "goodput", epsilon, simulate_best_code(
                scheme, channel, ghc_matcher(channel.p_one), GOODPUT_BLOCKS,
                max_frames=max(max_frames // 4, 1), max_errors=2**53, **how)


def comparison(points: Sequence[Point]) -> List[Sequence[str]]:
    rows: List[Sequence[str]] = [("scheme", "code", "eps", "block error rate", "paper",
                                  "shaping gain", "paper", "coding gain", "paper")]
    for p in points:
        paper = PAPER.get((p["scheme"], p["code"], p["epsilon"]))
        if paper:
            rows.append((p["scheme"], p["code"], str(p["epsilon"]),
                         f"{p['fer']:.4f} ({p['frame_errors']}/{p['frames']})", paper[0],
                         f"{p['shaping_gain']:.4f}", paper[1], f"{p['coding_gain']:.4f}", paper[2]))
    return rows


def contents(points: Sequence[Point]) -> Iterator[Tuple[str, bytes]]:
    """The name and the bytes of each file."""
    def curves(figure: str, key: str) -> plots.Curves:
        found: Dict[str, List[Point]] = {}
        for point in points:
            if point["figure"] == figure:
                found.setdefault(point[key], []).append(point)
        return dict(found)

    yield "points.csv", results.as_csv(points)
    head, *rows = comparison(points)
    yield "table.md", "".join(
        f"| {' | '.join(row)} |\n" for row in (head, ["---"] * len(head), *rows)).encode()
    figures = {f"{scheme}.png": plots.gains_figure(curves(scheme, "code"),
                                                   f"{scheme.capitalize()} transmission")
               for scheme in WATERFALLS if curves(scheme, "code")}
    if curves("goodput", "scheme"):
        figures["goodput.png"] = plots.goodput_figure(curves("goodput", "scheme"))
    for name, figure in figures.items():
        yield name, plots.picture(figure, Path(name))


def save(points: Sequence[Point], folder: Path, console: Console) -> None:
    lines = [*table(comparison(points)), f"The figures are in {folder}."]
    console.deliver(*(partial(console.write, folder / name, data)
                      for name, data in contents(points)), partial(console.result, points, lines))


def run(args: argparse.Namespace, console: Console) -> int:
    plots.check_plot_path(args.output / "goodput.png")
    args.output.mkdir(parents=True, exist_ok=True)
    check_writable(args.output / "points.csv")
    total = (sum(len(epsilons) for codes in WATERFALLS.values() for epsilons in codes.values())
             + len(options.SCHEMES) * len(GOODPUT_EPSILONS))
    points: List[Point] = []
    with Interruption(console) as interrupted:
        measured = measure_all(args.max_frames or (2000 if args.quick else 20000),
                               30 if args.quick else 100, seed=args.seed, threads=args.threads,
                               give_up=interrupted)
        try:
            with progress_bar(total, " points") as bar:
                for figure, epsilon, point in measured:
                    if point:
                        points.append(results.version_last(
                            {"figure": figure, "channel": "bsc", "epsilon": epsilon, **point}))
                    bar.update()
                    if interrupted():
                        console.warn("interrupted; the figures show the points so far")
                        break
        finally:
            if points:
                save(points, args.output, console)
    return DATA_LOST if interrupted() else SUCCESS
