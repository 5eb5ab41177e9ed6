# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive a file, with a radio or from a recording."""

import argparse
from functools import partial
from typing import Any, Callable, Dict, List, Optional, Tuple

import pmt
from gnuradio import blocks, gr

from .. import radios
from .._causes import SnrRange, causes, plural, ratio_name
from ..recordings import find_samples_per_chip, recording_reader
from ..recordings._chip_rate import DEFAULT_CHIP_RATE
from ..recordings._scout import usable
from ..recordings._tuner import Tuner, check_shift
from ..streams import stream_saver
from . import links, options, radio
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .receivers import Receivers, shifter
from .recordings import RecordingSource, can_be_read_again, refuse_as_output
from .running import ByteRange, Interruption, name_losses, raise_first, run_graph

NO_LIMIT = 2**62


class Problems(gr.basic_block):
    """Says each problem of the demodulator once."""

    def __init__(self, console: Console) -> None:
        super().__init__("problems", None, None)
        self.console = console
        self.seen: List[str] = []
        self.is_muted = False
        self.snr = SnrRange()
        self.message_port_register_in(pmt.intern("status"))
        self.set_msg_handler(pmt.intern("status"), self.note)

    def note(self, status: Any) -> None:
        values = pmt.to_python(status)
        self.snr.note(values)
        self.say(values["problem"])

    def say(self, problem: str) -> None:
        if problem and problem not in self.seen and not self.is_muted:
            self.seen.append(problem)
            self.console.warn(problem)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True,
                        help="a file for the first stream that is heard, - for stdout, or FOLDER/ "
                             "for all streams")
    radio.add_arguments(parser)
    parser.add_argument("--shift", type=options.number, metavar="HZ",
                        help="how far the signal lies above the middle of the band; a radio is "
                             "tuned that far below --freq (default: found in a recording, 0 for a "
                             "radio)")
    parser.add_argument("--duration", type=options.positive, metavar="SECONDS",
                        help="stop after this much signal (default: at the end of the recording, "
                             "or when a radio has received the end of its one file)")


def sample_rate_of(recording: Optional[recording_reader], args: argparse.Namespace,
                   console: Console) -> Optional[float]:
    recorded = recording.sample_rate if recording else None
    if recorded and args.sample_rate not in (None, recorded):
        console.warn(f"the recording's metadata sets the sample rate to {recorded:g}")
    return recorded or args.sample_rate


def sample_limit(args: argparse.Namespace, rate: Optional[float]) -> int:
    return int(min((args.duration or NO_LIMIT) * (rate or radio.DEFAULT_SAMPLE_RATE), NO_LIMIT))


def look_for_burst(recording: recording_reader, args: argparse.Namespace, rate: Optional[float],
                   find: Callable[[Callable[[], bool]], Any]) -> Tuple[Any, bool]:
    """What `find` returns, and whether Ctrl-C or SIGTERM came meanwhile."""
    def give_up() -> bool:
        line.set_description_str(
            f"{recording.position / (rate or radio.DEFAULT_SAMPLE_RATE):.1f} s; searching")
        return interrupted() or recording.position >= sample_limit(args, rate)

    with Interruption() as interrupted, progress_bar(None, "B", bar_format="{desc}") as line:
        return find(give_up), interrupted()


def explain_silence(recording: Optional[recording_reader], args: argparse.Namespace,
                    rate: Optional[float]) -> str:
    if recording and args.samples_per_chip and can_be_read_again(recording):
        with recording_reader(args.iq, args.format) as again:
            other, _ = look_for_burst(again, args, rate,
                                      partial(find_samples_per_chip, again, rate))
        if other and other != args.samples_per_chip:
            return (f"the sender has different settings: --samples-per-chip {other:g}, not "
                    f"{args.samples_per_chip:g}; leave the flag out")
    return "check frequency, gain, format and samples per chip"


def describe(status: Dict[str, Any]) -> str:
    ratio = ratio_name(status["link"])
    return (f"{ratio} {status['snr_db']:.1f} dB, carrier {status['frequency_offset_hz']:+.0f} Hz, "
            f"clock {status['clock_offset_ppm']:+.0f} ppm"
            + ", spectrum inverted" * status["inverted"] if status["bursts"] else "none")


def report_streams(written: List[Dict[str, Any]], heard: int, console: Console) -> List[ByteRange]:
    """Returns all that the written ones lack."""
    for stream in written:
        name_losses(stream["lost_ranges"], console,
                    f"{stream['path'] or 'stream ' + stream['id']}: " * (len(written) > 1))
    if len(written) == 1 and heard > 1:
        console.warn(f"{heard - 1} more stream{'s' * (heard > 2)} heard and not written; "
                     "-o FOLDER/ writes all")
    return [loss for stream in written for loss in stream["lost_ranges"]]


def run(args: argparse.Namespace, console: Console) -> int:
    if not args.iq:
        return receive(None, args, console)
    with recording_reader(args.iq, args.format) as recording:
        return receive(recording, args, console)


def receive(recording: Optional[recording_reader], args: argparse.Namespace,
            console: Console) -> int:
    link, durations, samples_per_chip = radio.own_link(args)
    if not usable([samples_per_chip]):
        raise ValueError(f"samples_per_chip is {samples_per_chip:g}; it must be from 2 to 128")
    known_rate = sample_rate_of(recording, args, console)
    rate = known_rate or radio.DEFAULT_SAMPLE_RATE
    if recording:
        refuse_as_output(recording, args.output, console)
    tuner = recording and Tuner(recording, known_rate, args.samples_per_chip, args.shift,
                                args.duration)
    shift = 0 if recording else args.shift or 0
    check_shift(shift, rate)
    if shift and args.freq:
        args.freq -= shift
    source = RecordingSource(tuner) if tuner else radio.open_radio(args, receiving=True)
    problems = Problems(console)
    supervisor = None if recording else radios.supervisor(source, problems.say)
    console.interrupted = interruption = Interruption()
    saver = stream_saver(console.stdout_for_data() if args.output == "-" else args.output,
                         problems.say)

    choices, interrupted = [samples_per_chip], False
    if recording and tuner:
        _, interrupted = look_for_burst(recording, args, known_rate, tuner.find)
        if interrupted:
            recording._stop()
        choices, rate = [tuner.samples_per_chip], tuner.sample_rate
    elif args.samples_per_chip is None:  # the sender may run at this rate, or at its default
        choices = usable([samples_per_chip,
                          rate * (1 + args.ppm * 1e-6) / DEFAULT_CHIP_RATE])
    gate = blocks.head(gr.sizeof_gr_complex,
                       NO_LIMIT if tuner else max(sample_limit(args, rate), 1))
    graph = gr.top_block()
    graph.connect(source, *shifter(shift / rate), gate)
    receivers = Receivers(graph, gate, problems, saver, link, durations, choices, rate)

    def wind_down() -> None:
        """The gate ends a source that delivers, and the message one that does not."""
        gate.set_length(0)
        source.to_basic_block()._post(pmt.intern("system"),
                                      pmt.cons(pmt.intern("done"), pmt.from_long(1)))

    def signal_status() -> Dict[str, Any]:
        status = receivers.chosen().status()
        return tuner.as_recorded(status) if tuner else status

    def tick() -> None:
        status, deframer = signal_status(), receivers.chosen().deframer
        line.set_description_str(
            f"{(tuner.position if tuner else gate.nitems_written(0)) / rate:.1f} s, "
            f"{deframer.bytes_delivered()} bytes, {deframer.blocks_failed()} blocks lost; "
            + (f"{supervisor.overflows} overflows; " if supervisor and supervisor.overflows else "")
            + (f"locked, {describe(status)}" if status["lock"] else "searching"))
        if supervisor:
            supervisor.poll()
        if interruption.is_overdue():
            saver._saver.stop_waiting()
        has_failed = saver._saver.count().has_failed
        problems.is_muted = has_failed  # stopping for it cuts a burst short
        if has_failed or (not recording and not args.duration and saver.is_done()):
            wind_down()

    with progress_bar(None, "B", bar_format="{desc}") as line:
        streams = run_graph(graph, interruption, tick, wind_down, saver.close)
    interrupted |= interruption()
    receiver = receivers.chosen()
    status, deframer = signal_status(), receiver.deframer
    problems.note(receiver.demodulator.status())
    for note in tuner.notes if tuner else ():
        problems.say(note)
    counts = saver._saver.count()
    written = [stream for stream in streams if stream["path"]]
    wanted = streams if counts.is_folder else streams[:1]
    lost = report_streams(wanted, counts.streams, console) if wanted else deframer.lost_ranges()
    damage = source.error if recording and isinstance(source.error, ValueError) else None
    if damage:
        problems.say(str(damage))
    overflows = supervisor.overflows if supervisor else 0
    if overflows:
        problems.say(f"the radio dropped samples {plural(overflows, 'time')}; lower the sample "
                     "rate, or send with --repair")
    raise_first(supervisor.error if supervisor else None if damage else source.error)
    if not status["bursts"]:
        console.warn("no signal was found; " + explain_silence(
            None if interrupted or damage else recording, args, known_rate))
    elif not saver.is_complete():
        for cause in causes(lost, counts.stray_chains,
                            deframer.blocks_failed() + status["bursts_rejected"], problems.snr,
                            receiver.demodulator._needed_snr_db):
            problems.say(cause)
    cut_short = interrupted and bool(recording)
    if cut_short:
        console.warn("interrupted before the end of the recording")

    bytes_lost = sum(max(length, 0) for _, length in lost)
    heard = status["link"] and dict(sorted(status["link"].items()))
    console.result(
        {"bytes_out": sum(stream["size"] for stream in written), "streams": streams, "link": heard,
         "other_streams": 0 if counts.is_folder else max(counts.streams - 1, 0),
         "bytes_lost": bytes_lost, "lost_ranges": lost,
         "blocks": deframer.blocks_decoded() + deframer.blocks_failed(),
         "blocks_failed": deframer.blocks_failed(), "bursts": status["bursts"],
         "bursts_rejected": status["bursts_rejected"], "problems": problems.seen,
         "sample_rate": rate, "overflows": overflows,
         "samples_per_chip": status["samples_per_chip"] if status["bursts"] else None,
         **{key: status[key] if status["bursts"] else None
            for key in ("snr_db", "frequency_offset_hz", "clock_offset_ppm", "inverted")}},
        table([("bytes", f"{sum(stream['bytes'] for stream in written)} received, "
                         f"{bytes_lost} known to be lost"),
               *(("stream", stream["path"]) for stream in written if counts.is_folder),
               ("link", links.as_flags(heard) if heard else "none"),
               ("blocks", f"{deframer.blocks_decoded()} decoded, "
                          f"{deframer.blocks_failed()} failed"),
               ("bursts", f"{status['bursts']} found, {status['bursts_rejected']} rejected"),
               ("signal", describe(status) + (f", {status['samples_per_chip']:g} samples per chip"
                                              if status["bursts"] else ""))]))
    complete = saver.is_complete() and not (cut_short or damage or tuner and tuner.bursts_missed)
    return SUCCESS if complete else DATA_LOST
