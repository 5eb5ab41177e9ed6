# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmit a file, with a radio or into a recording."""

import argparse
from contextlib import ExitStack
from typing import Any, Dict, Optional, Tuple

from gnuradio import gr

from .. import (bootstrap_framer_bb, chain_format, choose_air_link, duration_modulator_bc,
                qam_format, qam_framer_bc, qam_modulator_cc, radios)
from ..shaping_python import _with_short_bursts
from . import links, options, qam, radio
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .files import FileSource, Input, NamedSource
from .recordings import RecordingSink
from .running import Interruption, raise_first, run_graph


def seconds_from_zero(text: str) -> float:
    if options.number(text) < 0:
        raise argparse.ArgumentTypeError(f"'{text}' is below 0")
    return options.number(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="the file to send, or - for stdin")
    parser.add_argument("--max-delay", type=seconds_from_zero, default=2, metavar="SECONDS",
                        help="how long a byte from a pipe may wait for more; 0 for as long as they "
                        "keep coming (default: %(default)s)")
    parser.add_argument("--repeat", type=options.integer(1, 10**9), default=1, metavar="N",
                        help="send the file this many times in all (default: %(default)s)")
    options.add_repair(parser)
    parser.add_argument("--snr", type=options.number, metavar="DB",
                        help="for --code auto and --modulation auto: the SNR per chip at the "
                        "receiver")
    radio.add_arguments(parser)


def make_format(args: argparse.Namespace,
                size: Optional[int]) -> Tuple[chain_format, Dict[str, Any]]:
    """With what JSON has under `link`."""
    chip_rate = ((args.sample_rate or radio.DEFAULT_SAMPLE_RATE)
                 / max(radio.samples_per_chip(args), 1))
    if qam.is_wanted(args):
        if args.snr is not None and not qam.is_auto(args):
            raise ValueError("--snr goes with --modulation auto")
        snr_db = None if args.snr is None else args.snr - qam.AIR_MARGIN_DB
        link = _with_short_bursts(qam.make_format(args, snr_db), (1, 5), chip_rate)
        return link, qam.report(link)
    # An outage costs up to two blocks that stand alone, and two long ones last 0.8 s.
    stands_alone = args.scheme in ("sparse-dense", "uniform") and args.link_version > 1
    args.code = args.code or ("dvbs2-short-3/4" if stands_alone else options.DEFAULT_CODE)
    if links.is_auto(args) != (args.snr is not None):
        raise ValueError("--code auto and --snr DB go together")
    durations = radio.durations(args)
    choice = choose_air_link(args.snr, durations, payload_bytes=size,
                             **links.wishes(args)) if links.is_auto(args) else None
    link = choice.format if choice else radio.named_format(args)
    link = _with_short_bursts(link, durations, chip_rate)
    return link, links.report(choice) if choice else links.settings(link)


def run(args: argparse.Namespace, console: Console) -> int:
    radio.check_end(args)
    if args.repeat > 1 and args.link_version == 1:
        raise ValueError("--repeat needs --link-version 2")
    sent = Input(args.input)
    link, settings = make_format(args, sent.size)
    timing = sent.flush_timeout_s, args.max_delay, args.repair
    framer: Any
    modulator: Any
    if isinstance(link, qam_format):
        modulator = qam_modulator_cc(link, radio.samples_per_chip(args))
        framer = qam_framer_bc(link, *timing)
    else:
        modulator = duration_modulator_bc(link, radio.durations(args), radio.samples_per_chip(args))
        framer = bootstrap_framer_bb(link, *timing)
    if args.repeat > 1:
        sent.hold()
    source = (NamedSource(sent, framer.cut_stream, args.repeat) if sent.is_regular
              else FileSource(sent, framer.cut_stream))
    console.interrupted = interruption = Interruption()
    graph = gr.top_block()
    graph.connect(source, framer, modulator)
    with ExitStack() as after, progress_bar(sent.size and sent.size * args.repeat, "B") as bar:
        if args.iq:
            sink = RecordingSink(args.iq, args.sample_rate or radio.DEFAULT_SAMPLE_RATE,
                                 args.format, args.freq, sent, console, after,
                                 interruption.is_overdue)
            graph.connect(modulator, sink)
        else:
            device = radio.open_radio(args, receiving=False)
            supervisor = radios.supervisor(device, console.warn)
            graph.connect(modulator, device)
        blocks_per_byte = link.blocks / link.chain_bytes * (1 + args.repair)

        def tick() -> None:
            bar.update(min(framer.blocks_sent() / blocks_per_byte, source.count) - bar.n)
            if not args.iq and not supervisor.poll():
                graph.stop()

        run_graph(graph, interruption, tick, source.end if args.iq else graph.stop)
    raise_first(source.error, sink.error if args.iq else supervisor.error)

    interrupted = interruption() and not (args.iq and source.is_whole)
    if interrupted:
        console.warn("interrupted; the input was not sent whole, and a receiver will say so. Send "
                     "it again to complete it")
    samples = modulator.nitems_written(0)
    seconds = samples / (args.sample_rate or radio.DEFAULT_SAMPLE_RATE)
    console.result({"bytes_in": source.count, "blocks": framer.blocks_sent(), "samples": samples,
                    "seconds": seconds, "link": settings},
                   table([("link", settings.get("flags") or links.as_flags(settings)),
                          ("bytes", source.count), ("blocks", framer.blocks_sent()),
                          ("samples", f"{samples}, {seconds:.2f} s"),
                          ("payload", f"{8e-3 * source.count / (seconds or 1):.1f} kb/s")]))
    return DATA_LOST if interrupted else SUCCESS
