# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmit files, with a radio or into a recording."""

import argparse

from ..transfer import send_file
from . import links, options, radio
from .console import DATA_LOST, SUCCESS, Console, table
from .running import Watch


def seconds_from_zero(text: str) -> float:
    if options.number(text) < 0:
        raise argparse.ArgumentTypeError(f"'{text}' is below 0")
    return options.number(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", nargs="+", metavar="INPUT",
                        help="the file to send, or - for stdin; several files are sent in turn, "
                        "with their names")
    parser.add_argument("--send-name", action="store_true",
                        help="send the name of a single file too")
    parser.add_argument("--max-delay", type=seconds_from_zero, default=2, metavar="SECONDS",
                        help="how long a byte from a pipe may wait for more; 0 for as long as they "
                        "keep coming (default: %(default)s)")
    parser.add_argument("--repeat", type=options.integer(1, 10**9), default=1, metavar="N",
                        help="send each file this many times in all (default: %(default)s)")
    options.add_repair(parser)
    parser.add_argument("--snr", type=options.number, metavar="DB",
                        help="for --code auto and --modulation auto: the SNR that rx shows for "
                        "the default signal at this gain, or with --power-limit mean the Es/N0")
    radio.add_arguments(parser)


def run(args: argparse.Namespace, console: Console) -> int:
    end, link = radio.end_of(args, console.output(args.iq)), links.from_flags(args)
    with Watch(console) as watch:
        sent = send_file(args.input, end, link, send_name=args.send_name, snr_db=args.snr,
                         samples_per_chip=args.samples_per_chip, repair=args.repair,
                         repeat=args.repeat, max_delay_s=args.max_delay, stop=watch.stop,
                         progress=watch.show_bytes, warn=console.warn)
    settings = (links.report(sent.choice) if sent.choice
                else links.with_flags(sent.format) if link.modulation else sent.format.settings)
    console.result({"bytes_in": sent.bytes_in, "blocks": sent.blocks, "samples": sent.samples,
                    "packets": sent.packets, "seconds": sent.seconds, "link": settings},
                   table([("link", settings.get("flags") or links.as_flags(settings)),
                          ("bytes", sent.bytes_in), ("blocks", sent.blocks),
                          *[("packets", sent.packets)] * (sent.packets > 0),
                          ("samples", f"{sent.samples}, {sent.seconds:.2f} s"),
                          ("payload", f"{8e-3 * sent.bytes_in / (sent.seconds or 1):.1f} kb/s")]))
    return SUCCESS if sent.complete else DATA_LOST
