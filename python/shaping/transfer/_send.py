# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending files, with a radio or into a recording."""

import os
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Callable, Optional, Sequence, Union

from .. import chain_format, link_choice, radios
from ._ends import DEFAULT_SAMPLE_RATE, End, check_end, chip_samples, open_radio, recording
from ._file_source import ByteSource, FileSource, NamedSource, repeats_of, rounds_of
from ._files import Input, Path
from ._labels import labelled_files
from ._link import link_settings, sender_format
from ._recordings import RecordingSink
from ._running import Progress, Run, Warn, ignore, raise_first, stop_request
from ._sender import Sender


@dataclass(frozen=True)
class send_result:
    """What send_file() has sent.

    Attributes:
        complete: False if the sender was stopped before the end.
        format: The format of the link.
        choice: The link that the code "auto" has chosen, with its predictions; otherwise None.
        bytes_in: The bytes of all files that were sent, including the repeats.
        blocks: The blocks of all chains, and the codewords of all packets.
        samples: The samples that were sent.
        seconds: The air time.
        packets: The packets that were sent in place of bursts.
    """

    complete: bool
    format: chain_format
    choice: Optional[link_choice]
    bytes_in: int
    blocks: int
    samples: int
    seconds: float
    packets: int = 0


class OneFile:
    """A file or a pipe, without its name."""

    def __init__(self, path: Path, after: ExitStack) -> None:
        self.input = after.enter_context(closing(Input(path)))
        self.statuses = [self.input.status]
        self.largest, self.flush_timeout_s = self.input.size, self.input.flush_timeout_s

    def size(self) -> Optional[int]:
        return self.input.size

    def source(self, times: int, on_cut: Callable[[], None]) -> ByteSource:
        if times > 1:
            self.input.hold()
        if not self.input.is_regular:
            return FileSource(self.input, on_cut)
        return NamedSource(repeats_of(self.input, times), on_cut)


class Batch:
    """Files with their names."""

    flush_timeout_s = 0

    def __init__(self, paths: Sequence[Path], after: ExitStack) -> None:
        self.files, self.after = labelled_files(paths, after), after
        self.statuses = [file.status for file in self.files]
        self.largest = max(file.size for file in self.files)

    def size(self) -> Optional[int]:
        return sum(file.size for file in self.files)

    def source(self, times: int, on_cut: Callable[[], None]) -> ByteSource:
        return self.after.enter_context(closing(NamedSource(rounds_of(self.files, times), on_cut)))


def send_file(input: Union[Path, Sequence[Path]], to: End, link: link_settings = link_settings(), *,
              send_name: bool = False, snr_db: Optional[float] = None,
              samples_per_chip: Optional[float] = None, repair: float = 0, repeat: int = 1,
              max_delay_s: float = 2, stop: Optional[stop_request] = None,
              progress: Progress = ignore, warn: Warn = ignore) -> send_result:
    """Sends one file or several, with a radio or into a recording.

    Args:
        input: A path, '-' for stdin, or a list of up to 65,536 paths. Several files are sent in
            turn, each with its name, which is the last part of its path.
        to: The recording or the radio.
        link: The settings of the link.
        send_name: Sends the name of a single file too.
        snr_db: The SNR at the receiver, for a link with "auto". It is the SNR that the receiver
            shows for the default signal at this gain, unless the link's power limit is "mean".
        samples_per_chip: From 2 to 128; the default is 4.
        repair: Adds this share of erasure-coded payload: 0, or from 0.01 to 2.
        repeat: How many times each file is sent in all.
        max_delay_s: How long a byte from a pipe may wait for more; 0 sets no limit.
        stop: Lets another thread or a signal handler end the call.
        progress: Is called with the bytes sent and their total, once both ends are open and then
            ten times a second. The total of a pipe is None.
        warn: Is called with each problem, as a sentence.
    """
    check_end(to)
    paths = [input] if isinstance(input, (str, bytes, os.PathLike)) else list(input)
    send_name = send_name or len(paths) > 1
    if not paths:
        raise ValueError("no file to send is given")
    if repeat < 1:
        raise ValueError(f"--repeat is {repeat}; it must be 1 or more")
    if repeat > 1 and link.link_version == 1:
        raise ValueError("--repeat needs --link-version 2")
    if send_name and link.link_version == 1:
        raise ValueError("--send-name and several files need --link-version 2")
    rate, per_chip = to.sample_rate or DEFAULT_SAMPLE_RATE, chip_samples(to, samples_per_chip)
    with ExitStack() as after:
        sent: Union[Batch, OneFile] = Batch(paths, after) if send_name else OneFile(paths[0], after)
        format, choice = sender_format(link, snr_db, rate / max(per_chip, 1), sent.largest)
        sender = Sender(format, link, per_chip, sent.flush_timeout_s, max_delay_s, repair)
        source = sent.source(repeat, sender.cut_stream)
        size = sent.size()
        run, supervisor = Run(stop), None
        if isinstance(to, recording):
            sink = RecordingSink(to, rate, sent.statuses, after, run.is_overdue)
        else:
            sink = open_radio(to, False, per_chip)
            supervisor = radios.supervisor(sink, warn)
        run.graph.connect(source, *sender.row, sink)
        blocks_per_byte = format.blocks / format.chain_bytes * (1 + repair)

        def tick() -> None:
            progress(min(round(sender.blocks_sent() / blocks_per_byte), source.count),
                     size and size * repeat)
            if supervisor and not supervisor.poll():
                run.graph.stop()

        tick()
        run.to_end(tick, run.graph.stop if supervisor else source.end)
    raise_first(source.error, (supervisor or sink).error)

    complete = not run.stop.count or not supervisor and source.is_whole
    if not complete:
        warn("interrupted; the input was not sent whole, and a receiver will say so. Send it again "
             "to complete it")
    blocks, packets, samples = sender.counts()
    return send_result(complete, format, choice, source.count, blocks, samples, samples / rate,
                       packets)
