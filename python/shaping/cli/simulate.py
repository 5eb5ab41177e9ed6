# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates and goodput by Monte Carlo simulation."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any, Callable, Dict, Iterable, Iterator, List, NamedTuple, Optional

from .. import channel_model, ldpc_code, plots
from ..simulation import find_ranks, simulate_blocks, simulate_chains, simulate_qam
from ..transfer import check_writable, link_settings
from . import channels, links, options, results
from .console import DATA_LOST, SUCCESS, Console, progress_bar
from .results import Point
from .running import Interruption

SCHEMES = ("uniform", "matched", "sparse-dense", "bootstrap", "pas")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheme", choices=SCHEMES,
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


class Case(NamedTuple):
    simulate: Callable[..., Point]
    code: ldpc_code
    chosen: Optional[Dict[str, Any]] = None  # what JSON has under `link`, with auto


def binary_case(args: argparse.Namespace, link: link_settings, channel: channel_model,
                value: float) -> Case:
    blocks = partial(simulate_blocks, known_checks=args.scheme == "matched")
    if link.is_auto:
        choice = link.choose(channel)
        chain = choice.format
        return Case(partial(blocks, chain.code, channel, chain.matcher) if args.scheme == "matched"
                    else partial(simulate_chains, chain, channel),
                    chain.code, links.report(choice, None if args.ebn0 is None else value))
    if args.scheme in (None, "bootstrap"):
        return Case(partial(simulate_chains, link.make_format(channel), channel), link.named_code)
    shaper = None if args.scheme == "uniform" else link.make_matcher(channel)
    return Case(partial(blocks, link.named_code, channel, shaper), link.named_code)


def binary_cases(args: argparse.Namespace, link: link_settings,
                 values: List[float]) -> Iterator[Case]:
    for value, channel in [(v, channels.make(args, link.named_code, v)) for v in values]:
        yield binary_case(args, link, channel, value)


def qam_cases(link: link_settings, values: List[float]) -> List[Case]:
    formats = (map(link.make_qam_format, values) if link.is_auto
               else [link.make_qam_format()] * len(values))
    return [Case(partial(simulate_qam, format, value, power_limit=link.power_limit or "mean"),
                 format.code, links.with_flags(format) if link.is_auto else None)
            for format, value in zip(formats, values)]


def check_outputs(args: argparse.Namespace) -> None:
    if args.plot:
        plots.check_plot_path(args.plot)
    if args.plot and args.csv and args.plot.resolve() == args.csv.resolve():
        raise ValueError(f"--csv and --plot are both '{args.csv}'; choose two paths")
    for path in (args.csv, args.plot):
        if path:
            check_writable(path)


def run(args: argparse.Namespace, console: Console) -> int:
    swept: Iterable[Case]
    link = links.from_flags(args)
    if link.modulation:
        values, name, axis = links.needed_snr(args), "awgn", "snr"
        label = "SNR of the default signal in dB" if link.power_limit == "peak" else "Es/N0 in dB"
        swept = qam_cases(link, values)
    else:
        values, name = channels.setting(args, swept=True), channels.name(args)
        axis, label = channels.KINDS[name][:2]
        swept = binary_cases(args, link, values)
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

    def show(frames: int, errors: int) -> None:
        bar.set_postfix(errors=errors, refresh=False)
        bar.update(min(frames, max_frames) - bar.n)

    # Signals stay caught until all is saved: a terminal that closes may send two.
    with Interruption(console) as interrupted:
        try:
            for value, case in zip(values, swept):
                max_frames = args.max_frames or min(
                    10000, 2**29 // case.code.k if case.chosen else 10000)
                with progress_bar(max_frames, " frames", desc=f"{axis} {value:g}",
                                  hidden=ranks.rank > 0) as bar:
                    point = case.simulate(
                        max_frames=max_frames, max_errors=args.max_errors, seed=args.seed,
                        max_iterations=args.iterations, threads=args.threads, ranks=ranks,
                        give_up=interrupted, progress=show)
                if case.chosen:
                    point["link"] = case.chosen
                flags = {"channel": name, **fixed, axis: value}  # these come first, and prevail
                points.append(results.version_last({**flags, **point, **flags}))
                if any(ranks.gather(interrupted())):
                    if ranks.rank == 0:
                        console.warn("interrupted; these are the counts so far")
                    return DATA_LOST
        finally:
            if points and ranks.rank == 0:
                console.deliver(save_csv, save_plot, report)
    return DATA_LOST if interrupted() else SUCCESS
