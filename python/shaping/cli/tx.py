# SPDX-License-Identifier: GPL-3.0-or-later
"""Transmit a file, with a radio or into a recording."""

import argparse
from contextlib import ExitStack
from typing import Any, Optional

from gnuradio import gr

from .. import bootstrap_framer_bb, duration_modulator_bc
from . import options, radio
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .files import FileSource, Input
from .recordings import RecordingSink
from .running import raise_first, run_graph

STALL_TICKS = 50  # of 0.1 s; a working radio takes samples several times a second


class Watchdog:
    """Stops the flowgraph when the radio takes no more samples, which gr-soapy retries for ever."""

    def __init__(self, graph: gr.top_block, device: Any) -> None:
        self.graph, self.device = graph, device
        self.taken = self.ticks = 0
        self.error: Optional[OSError] = None

    def tick(self) -> None:
        taken = self.device.radio.nitems_read(0)
        is_stuck = taken == self.taken and taken < self.device.feeder.nitems_written(0)
        self.taken, self.ticks = taken, self.ticks + 1 if is_stuck else 0
        if self.ticks == STALL_TICKS:
            self.error = OSError("the radio takes no more samples, so the input was not sent "
                                 "whole; check its cable")
            self.graph.stop()


def seconds_from_zero(text: str) -> float:
    if options.number(text) < 0:
        raise argparse.ArgumentTypeError(f"'{text}' is below 0")
    return options.number(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="the file to send, or - for stdin")
    parser.add_argument("--max-delay", type=seconds_from_zero, default=2, metavar="SECONDS",
                        help="how long a byte from a pipe may wait for more; 0 for as long as they "
                        "keep coming (default: %(default)s)")
    radio.add_arguments(parser)


def run(args: argparse.Namespace, console: Console) -> int:
    link = radio.make_link(args)
    modulator = duration_modulator_bc(*link)
    sent = Input(args.input)
    source = FileSource(sent)
    framer = bootstrap_framer_bb(link[0], sent.flush_timeout_s, args.max_delay)
    graph = gr.top_block()
    graph.connect(source, framer, modulator)
    with ExitStack() as after, progress_bar(sent.size, "B") as bar:
        if args.iq:
            sink = RecordingSink(args.iq, args.sample_rate or radio.DEFAULT_SAMPLE_RATE,
                                 args.format, args.freq, sent, console, after)
            graph.connect(modulator, sink)
        else:
            device = radio.open_radio(args, receiving=False)
            watchdog = Watchdog(graph, device)
            graph.connect(modulator, device)
        blocks_per_byte = link[0].blocks / link[0].chain_bytes

        def tick() -> None:
            bar.update(min(framer.blocks_sent() / blocks_per_byte, source.count) - bar.n)
            if not args.iq:
                watchdog.tick()

        interrupted = run_graph(graph, tick, source.end if args.iq else graph.stop)
    raise_first(source.error, sink.error if args.iq else watchdog.error)

    if interrupted:
        console.warn("interrupted; the input was not sent whole")
    samples = modulator.nitems_written(0)
    seconds = samples / (args.sample_rate or radio.DEFAULT_SAMPLE_RATE)
    console.result({"bytes_in": source.count, "blocks": framer.blocks_sent(), "samples": samples,
                    "seconds": seconds},
                   table([("bytes", source.count), ("blocks", framer.blocks_sent()),
                          ("samples", f"{samples}, {seconds:.2f} s"),
                          ("payload", f"{8e-3 * source.count / (seconds or 1):.1f} kb/s")]))
    return DATA_LOST if interrupted else SUCCESS
