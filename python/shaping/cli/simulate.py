# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates and goodput by Monte Carlo simulation."""

import argparse
from pathlib import Path
from typing import Any, Dict, Iterable, Iterator, List, Optional, Tuple

from .. import channel_model, ldpc_code, link_choice, plots
from ..simulation._montecarlo import SCHEMES, Link, Point, Simulated, Simulator, Tally, all_cores
from ..simulation._qam import QamLink
from ..simulation._ranks import find_ranks
from . import channels, links, options, qam, results
from .console import DATA_LOST, SUCCESS, Console, progress_bar
from .files import check_writable
from .running import Interruption


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheme", choices=(*SCHEMES, "pas"),
                        help="matched is the paper's building block (default: bootstrap; for QAM, "
                             "pas)")
    options.add_code(parser)
    channels.add_arguments(parser, swept=True)
    options.add_shaping(parser)
    options.add_chain(parser)
    parser.add_argument("--iterations", type=options.integer(1, 100000), default=200, metavar="N",
                        help="limit for each pass of the decoder (default: %(default)s)")
    parser.add_argument("--max-frames", type=options.integer(1, 2**53), metavar="N",
                        help="per point (default: 10000; with auto, at most 2^29 data bits)")
    parser.add_argument("--max-errors", type=options.integer(1, 2**53), default=100, metavar="N",
                        help="frame errors that end a point (default: %(default)s)")
    options.add_threads(parser)
    options.add_seed(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write the points here")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw them: .png, .svg or .pdf")


def make_link(args: argparse.Namespace, code: ldpc_code,
              channel: channel_model) -> Tuple[Link, Optional[link_choice]]:
    if links.is_auto(args):
        choice = links.choose(args, channel)
        chain = choice.format
        return (Link("matched", chain.code, channel, chain.matcher) if args.scheme == "matched"
                else Link.of(chain, channel), choice)
    if args.scheme == "uniform":
        return Link(args.scheme, code, channel), None
    if args.scheme in (None, "bootstrap"):
        return Link.of(links.make_format(args, code, channel), channel), None
    return Link(args.scheme, code, channel, links.make_matcher(args, code, channel)), None


Chosen = Optional[Dict[str, Any]]  # what JSON has under `link`, if the command chose it


def binary_links(args: argparse.Namespace, values: List[float]) -> Iterator[Tuple[Link, Chosen]]:
    code = links.named_code(args)
    for value, channel in [(value, channels.make(args, code, value)) for value in values]:
        link, choice = make_link(args, code, channel)
        yield link, links.report(choice, None if args.ebn0 is None else value) if choice else None


def qam_links(args: argparse.Namespace, values: List[float]) -> List[Tuple[QamLink, Chosen]]:
    if not qam.is_auto(args):
        link = qam.make_format(args, None)
        return [(QamLink(link, value), None) for value in values]
    chosen = [qam.make_format(args, value) for value in values]
    return [(QamLink(link, value), qam.report(link)) for link, value in zip(chosen, values)]


def check_outputs(args: argparse.Namespace) -> None:
    if args.plot:
        plots.check_plot_path(args.plot)
    if args.plot and args.csv and args.plot.resolve() == args.csv.resolve():
        raise ValueError(f"--csv and --plot are both '{args.csv}'; choose two paths")
    for path in (args.csv, args.plot):
        if path:
            check_writable(path)


def run(args: argparse.Namespace, console: Console) -> int:
    swept: Iterable[Tuple[Simulated, Chosen]]
    if qam.is_wanted(args):
        values, name, axis, label = qam.needed_snr(args), "awgn", "snr", "Es/N0 in dB"
        swept = qam_links(args, values)
    else:
        values, name = channels.setting(args, swept=True), channels.name(args)
        axis, label = channels.KINDS[name][:2]
        swept = binary_links(args, values)
    fixed = {} if args.epsilon_zero is None else {"epsilon_zero": args.epsilon_zero}
    ranks = find_ranks()
    ranks.on_first(lambda: check_outputs(args))
    points: List[Point] = []

    def save_csv() -> None:
        if args.csv:
            console.write(args.csv, results.as_csv(points))

    def save_plot() -> None:
        if args.plot:
            title = "auto" if "link" in points[0] else ", ".join(
                points[0][key] for key in ("scheme", "modulation", "code") if key in points[0])
            figure = plots.error_rate_figure({title: points}, axis, label)
            console.write(args.plot, plots.picture(figure, args.plot))

    def report() -> None:
        console.result(points, results.point_table(points, axis))
        for warning in results.gain_warnings(points, axis):
            console.warn(warning)

    def show(tally: Tally) -> None:
        bar.set_postfix(errors=int(tally["frame_errors"]), refresh=False)
        bar.update(min(tally["frames"], simulator.max_frames) - bar.n)

    # Signals stay caught until all is saved: a terminal that closes may send two.
    with Interruption() as interrupted:
        console.interrupted = interrupted
        simulator = Simulator(0, args.max_errors, args.seed, args.iterations,
                              args.threads or (all_cores() if ranks.size == 1 else 1), ranks,
                              interrupted, show)
        try:
            for value, (link, choice) in zip(values, swept):
                simulator.max_frames = args.max_frames or min(
                    10000, 2**29 // link.code.k if choice else 10000)
                with progress_bar(simulator.max_frames, " frames", desc=f"{axis} {value:g}",
                                  hidden=ranks.rank > 0) as bar:
                    point = simulator.measure(link)
                if choice:
                    point["link"] = choice
                points.append(results.stamped({"channel": name, **fixed, axis: value, **point}))
                if any(ranks.gather(interrupted())):
                    if ranks.rank == 0:
                        console.warn("interrupted; these are the counts so far")
                    return DATA_LOST
        finally:
            if points and ranks.rank == 0:
                console.deliver(save_csv, save_plot, report)
    return DATA_LOST if interrupted() else SUCCESS
