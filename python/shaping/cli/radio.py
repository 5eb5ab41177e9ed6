# SPDX-License-Identifier: GPL-3.0-or-later
"""What tx and rx share: the flags of link and radio."""

import argparse
from typing import Any, Tuple

from .. import chain_format, radios
from ..recordings._names import FORMATS
from . import channels, links, options, qam

DEFAULT_SAMPLE_RATE = 2e6
DEFAULT_SAMPLES_PER_CHIP = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    end = parser.add_mutually_exclusive_group(required=True)
    end.add_argument("--iq", metavar="FILE", help="a recording, or - for a pipe")
    end.add_argument("--device", metavar="ARGS", help="a SoapySDR radio, such as driver=hackrf")
    parser.add_argument("--format", choices=FORMATS,
                        help="of the recording (default: by its header or extension)")
    parser.add_argument("--freq", type=options.positive, metavar="HZ", help="carrier frequency")
    parser.add_argument("--sample-rate", type=options.positive, metavar="HZ",
                        help="(default: what the recording's header, metadata or name says, "
                        "else 2e6)")
    parser.add_argument("--samples-per-chip", type=options.number, metavar="N",
                        help="2 to 128 (default: 4 for tx; rx works it out)")
    parser.add_argument("--gain", type=options.number, metavar="DB",
                        help="(default: the lowest for tx; for rx the AGC, or else the driver's "
                        "default)")
    parser.add_argument("--bandwidth", type=options.positive, metavar="HZ",
                        help="of the radio's analogue filter (default: about the sample rate)")
    parser.add_argument("--antenna", metavar="NAME", help="(default: the radio's own)")
    parser.add_argument("--ppm", type=options.number, default=0, metavar="PPM",
                        help="how fast the radio's crystal runs, to correct carrier and chip rate "
                        "(default: 0)")
    options.add_link(parser)
    parser.add_argument("--epsilon", type=options.number, metavar="P",
                        help="flip probability to design the matcher for (default: 0.05)")


def samples_per_chip(args: argparse.Namespace) -> float:
    """A fast crystal puts more samples into a chip of the right length."""
    nominal = DEFAULT_SAMPLES_PER_CHIP if args.samples_per_chip is None else args.samples_per_chip
    corrected = nominal * (1 + args.ppm * 1e-6)
    return corrected if 2 <= min(nominal, corrected) and max(nominal, corrected) <= 128 else nominal


def durations(args: argparse.Namespace) -> Tuple[int, int]:
    w0, w1 = options.duration_pair(args)
    if not all(w.is_integer() and 1 <= w <= 16 for w in (w0, w1)):
        raise ValueError(f"--durations is {w0:g},{w1:g}; on the air each is 1 to 16 whole chips")
    return int(w0), int(w1)


def named_format(args: argparse.Namespace) -> chain_format:
    epsilon = 0.05 if args.epsilon is None else args.epsilon
    return links.make_format(args, links.named_code(args),
                             channels.symmetric(epsilon, durations(args)))


def check_end(args: argparse.Namespace) -> None:
    if args.iq and (args.gain is not None or args.bandwidth or args.antenna or args.ppm):
        raise ValueError("--gain, --bandwidth, --antenna and --ppm go with --device")


def own_link(args: argparse.Namespace) -> Tuple[chain_format, Tuple[int, int], float]:
    """What a receiver needs for version 1, and for a user's own code."""
    check_end(args)
    if qam.is_wanted(args):  # of which only the code counts
        args = argparse.Namespace(**{**vars(args), "scheme": "uniform", "max_chain": None})
    try:
        link = named_format(args)
    except ValueError:
        if args.scheme:
            raise
        link = named_format(argparse.Namespace(**{**vars(args), "scheme": "uniform"}))
    return link, durations(args), samples_per_chip(args)


def open_radio(args: argparse.Namespace, receiving: bool) -> Any:
    if args.freq is None:
        raise ValueError("--device needs --freq HZ")
    rate = args.sample_rate or DEFAULT_SAMPLE_RATE
    if args.bandwidth and (args.samples_per_chip or not receiving):
        chip_rate = rate / samples_per_chip(args)
        if args.bandwidth < chip_rate:
            raise ValueError(f"--bandwidth is {args.bandwidth:g}, which would cut into the signal; "
                             f"it must be at least the chip rate, {chip_rate:g}")
    return (radios.open_source if receiving else radios.open_sink)(
        args.device, args.freq, rate, gain_db=args.gain, antenna=args.antenna, ppm=args.ppm,
        bandwidth=args.bandwidth)
