# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates and goodput by Monte Carlo simulation."""

import argparse
from pathlib import Path
from typing import List

from .. import channel_model, ldpc_code, plots
from ..simulation._montecarlo import SCHEMES, Link, Point, Simulator, Tally, all_cores
from ..simulation._ranks import find_ranks
from . import channels, options, results
from .console import DATA_LOST, SUCCESS, Console, progress_bar
from .files import check_writable
from .running import Interruption


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheme", choices=SCHEMES, default="bootstrap",
                        help="matched is the paper's building block (default: %(default)s)")
    options.add_code(parser)
    channels.add_arguments(parser, swept=True)
    options.add_shaping(parser)
    options.add_chain(parser)
    parser.add_argument("--iterations", type=options.integer(1, 100000), default=200, metavar="N",
                        help="limit for each pass of the decoder (default: %(default)s)")
    parser.add_argument("--max-frames", type=options.integer(1, 2**53), default=10000, metavar="N",
                        help="per point (default: %(default)s)")
    parser.add_argument("--max-errors", type=options.integer(1, 2**53), default=100, metavar="N",
                        help="frame errors that end a point (default: %(default)s)")
    options.add_threads(parser)
    options.add_seed(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write the points here")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw them: .png, .svg or .pdf")


def make_link(args: argparse.Namespace, code: ldpc_code, channel: channel_model) -> Link:
    if args.scheme == "uniform":
        return Link(args.scheme, code, channel)
    if args.scheme == "bootstrap":
        return Link.of(options.make_format(args, code, channel), channel)
    return Link(args.scheme, code, channel, options.make_matcher(args, code, channel))


def check_outputs(args: argparse.Namespace) -> None:
    if args.plot:
        plots.check_plot_path(args.plot)
    if args.plot and args.csv and args.plot.resolve() == args.csv.resolve():
        raise ValueError(f"--csv and --plot are both '{args.csv}'; choose two paths")
    for path in (args.csv, args.plot):
        if path:
            check_writable(path)


def run(args: argparse.Namespace, console: Console) -> int:
    values = channels.setting(args, swept=True)
    name, code = channels.name(args), ldpc_code(args.code)
    axis, label = channels.KINDS[name][:2]
    models = [channels.make(args, code, value) for value in values]
    fixed = {} if args.epsilon_zero is None else {"epsilon_zero": args.epsilon_zero}
    ranks = find_ranks()
    ranks.on_first(lambda: check_outputs(args))
    points: List[Point] = []

    def report() -> None:
        console.result(points, results.point_table(points, axis))
        for warning in results.gain_warnings(points, axis):
            console.warn(warning)
        if args.csv:
            results.write_csv(points, args.csv)
        if args.plot:
            plots.plot_error_rates({f"{args.scheme}, {code.name}": points}, axis, label, args.plot)

    def show(tally: Tally) -> None:
        bar.set_postfix(errors=int(tally["frame_errors"]), refresh=False)
        bar.update(min(tally["frames"], args.max_frames) - bar.n)

    try:
        with Interruption() as interrupted:
            simulator = Simulator(args.max_frames, args.max_errors, args.seed, args.iterations,
                                  args.threads or (all_cores() if ranks.size == 1 else 1), ranks,
                                  interrupted, show)
            for value, channel in zip(values, models):
                with progress_bar(args.max_frames, " frames", desc=f"{axis} {value:g}",
                                  hidden=ranks.rank > 0) as bar:
                    point = simulator.measure(make_link(args, code, channel))
                points.append(results.stamped({"channel": name, **fixed, axis: value, **point}))
                if any(ranks.gather(interrupted())):
                    if ranks.rank == 0:
                        console.warn("interrupted; these are the counts so far")
                    return DATA_LOST
        return SUCCESS
    finally:
        if points and ranks.rank == 0:
            report()
