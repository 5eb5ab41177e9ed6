# SPDX-License-Identifier: GPL-3.0-or-later
"""What tx and rx share: the flags of link and radio."""

import argparse
from typing import Union

from .. import transfer
from ..recordings import FORMATS
from . import options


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


def end_of(args: argparse.Namespace,
           path: Union[int, str]) -> Union[transfer.recording, transfer.radio]:
    """`path` stands for --iq."""
    if args.iq is not None:
        if args.gain is not None or args.bandwidth or args.antenna or args.ppm:
            raise ValueError("--gain, --bandwidth, --antenna and --ppm go with --device")
        return transfer.recording(path, args.format, args.sample_rate, args.freq)
    if args.freq is None:
        raise ValueError("--device needs --freq HZ")
    return transfer.radio(args.device, args.freq, args.sample_rate or transfer.radio.sample_rate,
                          args.gain, args.antenna, args.ppm, args.bandwidth)
