# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags that several subcommands share, and the objects that they describe."""

import argparse
import math
from typing import Callable, List, Tuple

from .. import chain_format, channel_model, ghc_matcher, ldpc_code, matcher

SCHEMES = ("bootstrap", "sparse-dense", "uniform")
MAX_POINTS = 1000


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"'{text}' is not a number")
    return value


def positive(text: str) -> float:
    if number(text) <= 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not above 0")
    return number(text)


def integer(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low} to {high}")
        return int(text)
    return parse


def numbers(text: str) -> List[float]:
    return [number(part) for part in text.split(",")]


def sweep(text: str) -> List[float]:
    """a,b,c, or start:stop:step with the stop included."""
    if ":" not in text:
        return numbers(text)
    parts = [number(part) for part in text.split(":")]
    steps = (parts[1] - parts[0]) / parts[2] if len(parts) == 3 and parts[2] else -1
    if not 0 <= steps < MAX_POINTS:
        raise argparse.ArgumentTypeError(f"'{text}' is not start:stop:step with a step that "
                                         f"reaches the stop within {MAX_POINTS} points")
    return [round(parts[0] + i * parts[2], 12) for i in range(int(steps + 1e-9) + 1)]


def add_code(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--code", default="dvbs2-3/4",
                        help="a name from 'gr_shaping codes', or an alist or .qc file "
                             "(default: %(default)s)")


def add_shaping(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--durations", type=numbers, default="1,5", metavar="W0,W1",
                        help="how long a 0 and a 1 last (default: %(default)s)")
    parser.add_argument("--block-length", type=integer(1, 16), default=4, metavar="N",
                        help="symbols per matcher block, 1 to 16 (default: %(default)s)")


def add_channel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--epsilon", type=number, default=0.05, metavar="P",
                        help="probability that a symbol is flipped (default: %(default)s)")


def add_chain(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--blocks", type=integer(1, 4096), default=32, metavar="N",
                        help="blocks per chain, the ur-block included (default: %(default)s)")
    parser.add_argument("--ur-code", metavar="CODE",
                        help="code of the ur-block (default: derived from --code)")


def add_link(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheme", choices=SCHEMES, default="bootstrap",
                        help="(default: %(default)s)")
    add_code(parser)
    add_shaping(parser)
    add_chain(parser)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=integer(0, 2**64 - 1), default=0, metavar="N",
                        help="one seed always gives the same noise (default: %(default)s)")


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=integer(1, 1024), metavar="N",
                        help="the counts do not depend on it (default: all cores)")


def duration_pair(args: argparse.Namespace) -> Tuple[float, float]:
    if len(args.durations) != 2:
        raise ValueError(f"--durations has {len(args.durations)} values; it needs two, such as 1,5")
    return args.durations[0], args.durations[1]


def make_channel(args: argparse.Namespace) -> channel_model:
    if not 0 <= args.epsilon < 0.5:
        raise ValueError(f"--epsilon is {args.epsilon:g}; it must be at least 0 and below 0.5")
    return channel_model.binary_symmetric(args.epsilon, duration_pair(args))


def make_matcher(args: argparse.Namespace, p_one: float) -> matcher:
    return ghc_matcher(p_one, args.block_length)


def make_format(args: argparse.Namespace, p_one: float) -> chain_format:
    return chain_format(ldpc_code(args.code),
                        None if args.scheme == "uniform" else make_matcher(args, p_one),
                        args.scheme, args.blocks,
                        ldpc_code(args.ur_code) if args.ur_code else None)
