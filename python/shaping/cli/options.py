# SPDX-License-Identifier: GPL-3.0-or-later
"""Flags that several subcommands share."""

import argparse
import math
from typing import Callable, List, Tuple

from ..transfer import link_settings

SCHEMES = ("bootstrap", "sparse-dense", "uniform", "pas")
MODULATIONS = ("qpsk", "qam16", "qam64", "qam256", "qam1024", "auto")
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


def share(text: str) -> float:
    if not 0 < number(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not between 0 and 1")
    return number(text)


def integer(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not low <= int(text) <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not a whole number from {low} to {high}")
        return int(text)
    return parse


def symbol_count(text: str) -> int:
    if not 1 <= number(text) <= 2**53 or number(text) % 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of symbols")
    return int(number(text))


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
    parser.add_argument("--code",
                        help="a name from 'gr_shaping codes', an alist or .qc file, or auto, which "
                             "also chooses every link flag that is not given "
                             f"(default: {link_settings.DEFAULT_CODE}, or one that suits "
                             "--modulation)")
    parser.add_argument("--max-chain", type=symbol_count, metavar="SYMBOLS",
                        help="the limit on a chain's length (default with auto: 2^27)")


def add_shaping(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--durations", type=numbers, metavar="LIST",
                        help="how long each symbol lasts (default: 1,5 on bsc, awgn and the air, "
                             "otherwise 1 each)")
    parser.add_argument("--matcher", choices=("ghc", "ccdm", "ess"),
                        help="prefix-free, of constant composition, or for QAM sphere shaping "
                             "(default: ghc; for QAM, ccdm)")
    parser.add_argument("--block-length", type=integer(1, 255), metavar="N",
                        help="symbols per block of ghc, 1 to 16 (default: 4), or of ess, 2 to 255 "
                             "(default: 96)")
    parser.add_argument("--modulation", choices=MODULATIONS,
                        help="send QAM; auto also chooses code and rate, for --snr")
    parser.add_argument("--rate", type=positive, metavar="BITS",
                        help="of QAM, per complex symbol and before framing (default: one that "
                        "suits the modulation and the code)")
    parser.add_argument("--power-limit", choices=("peak", "mean"),
                        help="of QAM; with peak the gain is fixed and --snr is that of the default "
                             "signal, and with mean --snr is Es/N0 (default: peak on the air, "
                             "otherwise mean)")
    parser.add_argument("--peak-limit", type=positive, metavar="DB",
                        help="of QAM on the air: the largest sample over the mean power, 2.5 to 20 "
                             "(default: the least that costs at most 0.1 dB)")
    parser.add_argument("--ones", type=share, metavar="P",
                        help="the share of ones to match to (default: the channel's best)")


def add_chain(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--blocks", type=integer(1, 4096), metavar="N",
                        help="blocks per chain, the ur-block included (default: 32; for QAM, "
                             "about 220,000 symbols)")
    parser.add_argument("--ur-code", metavar="CODE",
                        help="code of the ur-block (default: derived from --code)")


def add_link(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scheme", choices=SCHEMES,
                        help="(default: bootstrap; for QAM, pas)")
    add_code(parser)
    add_shaping(parser)
    add_chain(parser)
    parser.add_argument("--link-version", type=integer(1, 3), metavar="N",
                        help="a lower one sends what older receivers read; rx reads all "
                             "(default: 3 for QAM, which adds packets, and otherwise 2)")


def add_repair(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--repair", type=number, default=0, metavar="SHARE",
                        help="add this share of erasure-coded payload, 0.01 to 2 (default: none)")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=integer(0, 2**64 - 1), default=0, metavar="N",
                        help="one seed always gives the same noise (default: %(default)s)")


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=integer(1, 1024), metavar="N",
                        help="the counts do not depend on it (default: all cores)")


def duration_pair(args: argparse.Namespace,
                  default: Tuple[float, float] = (1, 5)) -> Tuple[float, float]:
    durations = args.durations or default
    if len(durations) != 2:
        raise ValueError(f"--durations has {len(durations)} values; it needs two, such as 1,5")
    return float(durations[0]), float(durations[1])
