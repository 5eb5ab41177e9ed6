# SPDX-License-Identifier: GPL-3.0-or-later
"""Receiving files, with a radio or from a recording."""

from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Callable, Dict, List, Optional

import pmt
from gnuradio import gr

from ..recordings._scout import usable
from ..streams import stream_saver
from ._causes import ByteRange, SnrRange, causes, name_losses, plural
from ._ends import End, check_end, chip_samples, recording
from ._files import Target, as_target
from ._link import air_durations, link_settings, receiver_format
from ._receivers import Receivers, signal_of, signal_status
from ._running import Run, Warn, ignore, raise_first, stop_request
from ._sources import FromRadio, FromRecording, Source


@dataclass(frozen=True)
class receive_progress:
    """How far receive_file() has come.

    Attributes:
        seconds: The duration of the signal so far.
        is_scanning: True while a recording is searched for its first burst, and nothing is decoded.
        bytes_delivered: The bytes that have arrived, including repeats.
        blocks_failed: The blocks of chains that could not be decoded.
        overflows: How often the radio has dropped samples.
        signal: The measurements of the latest burst; None before the first.
    """

    seconds: float
    is_scanning: bool
    bytes_delivered: int = 0
    blocks_failed: int = 0
    overflows: int = 0
    signal: Optional[signal_status] = None


@dataclass(frozen=True)
class receive_result:
    """What receive_file() has heard and written.

    Attributes:
        complete: True if something was heard, and nothing is known to be missing.
        streams: A dict for each stream that was heard, as streams.stream_saver.close() gives them.
        is_folder: Whether the output is a folder.
        other_streams: The streams that were heard and not written, because it is not a folder.
        lost_ranges: The offset and length of each gap; the length is -1 where an end is missing.
        blocks_decoded: The blocks of chains that were decoded.
        blocks_failed: The blocks that could not be decoded.
        bursts: The bursts and packets that were found.
        bursts_rejected: Those of them that could not be used.
        signal: The measurements of the last burst; None if no burst was found.
        sample_rate: The sample rate in Hz.
        overflows: How often the radio dropped samples.
        problems: Sentences that say what went wrong, and what to try.
    """

    complete: bool
    streams: List[Dict[str, Any]]
    is_folder: bool
    other_streams: int
    lost_ranges: List[ByteRange]
    blocks_decoded: int
    blocks_failed: int
    bursts: int
    bursts_rejected: int
    signal: Optional[signal_status]
    sample_rate: float
    overflows: int
    problems: List[str]


class Problems(gr.basic_block):
    """Says each problem of the demodulator once."""

    def __init__(self, warn: Warn) -> None:
        super().__init__("problems", None, None)
        self.warn = warn
        self.seen: List[str] = []
        self.is_muted = False
        self.error: Optional[Exception] = None  # of `warn`, in this block's thread
        self.snr = SnrRange()
        self.message_port_register_in(pmt.intern("status"))
        self.set_msg_handler(pmt.intern("status"), self.note)

    def note(self, status: Any) -> None:
        values = pmt.to_python(status)
        self.snr.note(values)
        try:
            self.say(values["problem"])
        except Exception as error:
            self.error = self.error or error

    def say(self, problem: str) -> None:
        if problem and problem not in self.seen and not self.is_muted:
            self.seen.append(problem)
            self.warn(problem)


def receive_file(source: End, output: Target, link: link_settings = link_settings(), *,
                 keep_names: bool = False, samples_per_chip: Optional[float] = None,
                 shift_hz: Optional[float] = None, duration_s: Optional[float] = None,
                 stop: Optional[stop_request] = None,
                 progress: Callable[[receive_progress], None] = ignore,
                 warn: Warn = ignore) -> receive_result:
    """Receives files from a recording or a radio.

    Args:
        source: The recording or the radio.
        output: A file, a descriptor or '-' for the first stream that is heard, or a folder for all
            streams. A path is a folder if one exists there, or if it ends in a slash.
        link: Is needed only for a sender of link version 1 and for a code from the user's own
            file, because other bursts describe their link.
        keep_names: Gives the files in a folder the names that were sent with them. A name is first
            made safe, and never replaces a file.
        samples_per_chip: From 2 to 128; by default the receiver works it out.
        shift_hz: How far the signal lies above the middle of the band. By default it is searched
            for in a recording, and 0 for a radio.
        duration_s: Ends the call after this much signal. By default it ends with the recording, or
            when a radio has received its one file. A radio with a folder listens until `stop`.
        stop: Lets another thread or a signal handler end the call.
        progress: Is called with a receive_progress once both ends are open, and then up to ten
            times a second.
        warn: Is called with each problem and loss, as a sentence, also from other threads.
    """
    check_end(source)
    if duration_s is not None and not duration_s > 0:
        raise ValueError(f"--duration is {duration_s:g}; it must be above 0")
    output, run, problems = as_target(output), Run(stop), Problems(warn)
    with ExitStack() as after:
        format, per_chip = receiver_format(link), chip_samples(source, samples_per_chip)
        if not usable([per_chip]):
            raise ValueError(f"samples_per_chip is {per_chip:g}; it must be from 2 to 128")
        samples: Source
        if isinstance(source, recording):
            samples = FromRecording(source, samples_per_chip, shift_hz, duration_s, output, after,
                                    run.stop, lambda at: progress(receive_progress(at, True)), warn)
        else:
            samples = FromRadio(source, samples_per_chip, shift_hz, duration_s, problems.say)
        saver = stream_saver(output, problems.say, keep_names=keep_names)
        choices = samples.prepare(run)
        run.graph.connect(*samples.row)
        receivers = Receivers(run.graph, samples.row[-1], problems, saver, format,
                              air_durations(link), choices, samples.rate)
        ends_with_file = not isinstance(source, recording) and not duration_s
        result = Reception(samples, receivers, saver, problems).run(run, progress, ends_with_file)
    return result


@dataclass
class Reception:
    """The parts of a receiving flowgraph, once they are connected."""

    samples: Source
    receivers: Receivers
    saver: stream_saver
    problems: Problems

    def status(self) -> Dict[str, Any]:
        return self.samples.as_sent(self.receivers.chosen().status())

    def run(self, run: Run, progress: Callable[[receive_progress], None],
            ends_with_file: bool) -> receive_result:
        def tick() -> None:
            deframer = self.receivers.chosen().deframer
            progress(receive_progress(self.samples.seconds(), False, deframer.bytes_delivered(),
                                      deframer.blocks_failed(), self.samples.poll(),
                                      signal_of(self.status())))
            raise_first(self.problems.error)
            has_failed = self.saver._saver.count().has_failed
            self.problems.is_muted = has_failed  # stopping for it cuts a burst short
            if has_failed or ends_with_file and self.saver.is_done():
                self.samples.wind_down()

        progress(receive_progress(0, False))
        streams = run.to_end(tick, self.samples.wind_down, self.saver.close,
                             self.saver._saver.stop_waiting)
        return self.conclude(streams, run.stop.count > 0)

    def report_losses(self, wanted: List[Dict[str, Any]], others: int) -> List[ByteRange]:
        for stream in wanted:
            name_losses(stream["lost_ranges"], self.problems.warn,
                        f"{stream['path'] or stream['name'] or 'stream ' + stream['id']}: "
                        * (len(wanted) > 1))
        if len(wanted) == 1 and others:
            self.problems.warn(f"{plural(others, 'more stream')} heard and not written; "
                               "-o FOLDER/ writes all")
        return [loss for stream in wanted for loss in stream["lost_ranges"]]

    def conclude(self, streams: List[Dict[str, Any]], interrupted: bool) -> receive_result:
        samples, problems, receiver = self.samples, self.problems, self.receivers.chosen()
        status, deframer, counts = self.status(), receiver.deframer, self.saver._saver.count()
        problems.note(receiver.demodulator.status())
        raise_first(problems.error)
        for note in samples.notes():
            problems.say(note)
        wanted, others = streams if counts.is_folder else streams[:1], max(counts.streams - 1, 0)
        lost = self.report_losses(wanted, others) if wanted else deframer.lost_ranges()
        samples.check(problems.say)
        if not status["bursts"]:
            problems.warn("no signal was found; " + (
                samples.explain_silence() or "check frequency, gain, format and samples per chip"))
        elif not status["link"] and not status["bursts_rejected"] and not status["lock"]:
            problems.say("only packets that hold no stream were heard, such as those of a two-way "
                         "link")
        elif not self.saver.is_complete():
            for cause in causes(lost, counts.stray_chains,
                                deframer.blocks_failed() + status["bursts_rejected"], problems.snr,
                                receiver.demodulator._needed_snr_db):
                problems.say(cause)
        cut_short = interrupted and isinstance(samples, FromRecording)
        if cut_short:
            problems.warn("interrupted before the end of the recording")
        return receive_result(
            complete=self.saver.is_complete() and not cut_short and not samples.has_missed(
                counts.is_folder),
            streams=streams, is_folder=counts.is_folder,
            other_streams=0 if counts.is_folder else others, lost_ranges=lost,
            blocks_decoded=deframer.blocks_decoded(), blocks_failed=deframer.blocks_failed(),
            bursts=status["bursts"], bursts_rejected=status["bursts_rejected"],
            signal=signal_of(status), sample_rate=samples.rate, overflows=samples.poll(),
            problems=problems.seen)
