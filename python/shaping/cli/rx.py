# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive a file, with a radio or from a recording."""

import argparse
from typing import Any, Dict, List, Optional

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import bootstrap_deframer_fb, duration_demodulator_cf
from . import options, radio
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .files import FileSink, Output
from .recordings import Recording, open_recording
from .running import name_losses, raise_first, run_graph
from .samples import SampleSource

PROBED_SAMPLES = 1 << 20
PROBED_SAMPLES_PER_CHIP = (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 32)


class Problems(gr.basic_block):
    """Says each problem of the demodulator once."""

    def __init__(self, console: Console) -> None:
        super().__init__("problems", None, None)
        self.console = console
        self.seen: List[str] = []
        self.message_port_register_in(pmt.intern("status"))
        self.set_msg_handler(pmt.intern("status"), self.note)

    def note(self, status: Any) -> None:
        problem = pmt.to_python(status)["problem"]
        if problem and problem not in self.seen:
            self.seen.append(problem)
            self.console.warn(problem)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, help="where it arrives, or - for stdout")
    radio.add_arguments(parser)
    parser.add_argument("--duration", type=options.positive, metavar="SECONDS",
                        help="stop after this much signal (default: at the end of the recording, "
                             "or when a radio has received the end of a file)")


def sample_rate_of(recording: Optional[Recording], args: argparse.Namespace,
                   console: Console) -> float:
    recorded = recording.sample_rate if recording else None
    if recorded and args.sample_rate not in (None, recorded):
        console.warn(f"the recording's metadata sets the sample rate to {recorded:g}")
    return recorded or args.sample_rate or radio.DEFAULT_SAMPLE_RATE


def other_samples_per_chip(args: argparse.Namespace) -> Optional[int]:
    """The one setting that a burst cannot tell, since the search already depends on it."""
    recording = open_recording(args.iq, args.format)
    start = np.empty(PROBED_SAMPLES, np.complex64)
    samples = start[:SampleSource(recording.data, recording.encoding).fill(start)].tolist()
    link, durations, _ = radio.make_link(args)
    for samples_per_chip in PROBED_SAMPLES_PER_CHIP:
        graph, demodulator = gr.top_block(), duration_demodulator_cf(link, durations,
                                                                     samples_per_chip)
        demodulator.set_log_level("off")
        graph.connect(blocks.vector_source_c(samples), demodulator, blocks.null_sink(4))
        graph.run()
        if pmt.to_python(demodulator.status())["bursts"]:
            return samples_per_chip
    return None


def describe(status: Dict[str, Any]) -> str:
    return (f"Ec/N0 {status['snr_db']:.1f} dB, carrier {status['frequency_offset_hz']:+.0f} Hz, "
            f"clock {status['clock_offset_ppm']:+.0f} ppm" if status["bursts"] else "none")


def run(args: argparse.Namespace, console: Console) -> int:
    link = radio.make_link(args)
    recording = open_recording(args.iq, args.format) if args.iq else None
    rate = sample_rate_of(recording, args, console)
    demodulator = duration_demodulator_cf(*link, rate)
    demodulator.set_log_level("off")
    deframer = bootstrap_deframer_fb(link[0], zero_fill=True)
    if recording:
        for file in filter(None, (recording.data, recording.metadata)):
            file.refuse_as_output(args.output, console)
    source = (SampleSource(recording.data, recording.encoding) if recording else
              radio.open_radio(args, receiving=True))
    received = Output(args.output, console)
    sink, problems = FileSink(received), Problems(console)
    gate = blocks.head(gr.sizeof_gr_complex, int(min((args.duration or 2**62) * rate, 2**62)))
    graph = gr.top_block()
    graph.connect(source, gate, demodulator, deframer, sink)
    graph.msg_connect(demodulator, "status", problems, "status")

    def wind_down() -> None:
        """The gate ends a source that delivers, and the message one that does not."""
        gate.set_length(0)
        source.to_basic_block()._post(pmt.intern("system"),
                                      pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def tick() -> None:
        status = pmt.to_python(demodulator.status())
        line.set_description_str(
            f"{gate.nitems_written(0) / rate:.1f} s, {deframer.bytes_delivered()} bytes, "
            f"{deframer.blocks_failed()} blocks lost; "
            + (f"locked, {describe(status)}" if status["lock"] else "searching"))
        if not recording and not args.duration and deframer.streams_ended():
            wind_down()

    with progress_bar(None, "B", bar_format="{desc}") as line:
        interrupted = run_graph(graph, tick, wind_down)
    raise_first(source.error if recording else None, sink.error)

    problems.note(demodulator.status())
    status, lost = pmt.to_python(demodulator.status()), deframer.lost_ranges()
    name_losses(lost, console)
    if not status["bursts"]:
        other = (recording and recording.data.is_regular and args.iq != "-" and not interrupted
                 and other_samples_per_chip(args))
        console.warn(f"no signal was found: the sender has different settings: --samples-per-chip "
                     f"{other}, not {args.samples_per_chip:g}" if other else
                     "no signal was found; check frequency, gain, format and samples per chip")
    cut_short = interrupted and bool(recording)
    if cut_short:
        console.warn("interrupted before the end of the recording")

    bytes_lost = sum(max(length, 0) for _, length in lost)
    console.result(
        {"bytes_out": received.count, "bytes_lost": bytes_lost, "lost_ranges": lost,
         "blocks": deframer.blocks_decoded() + deframer.blocks_failed(),
         "blocks_failed": deframer.blocks_failed(), "bursts": status["bursts"],
         "bursts_rejected": status["bursts_rejected"], "problems": problems.seen,
         "sample_rate": rate,
         **{key: status[key] if status["bursts"] else None
            for key in ("snr_db", "frequency_offset_hz", "clock_offset_ppm")}},
        table([("bytes", f"{deframer.bytes_delivered()} received, {bytes_lost} known to be lost"),
               ("blocks", f"{deframer.blocks_decoded()} decoded, "
                          f"{deframer.blocks_failed()} failed"),
               ("bursts", f"{status['bursts']} found, {status['bursts_rejected']} rejected"),
               ("signal", describe(status))]))
    complete = deframer.blocks_decoded() and not (lost or status["bursts_rejected"] or cut_short)
    return SUCCESS if complete else DATA_LOST
