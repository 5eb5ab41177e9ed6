# SPDX-License-Identifier: GPL-3.0-or-later
"""Sending a file, with a radio or into a recording."""

from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Optional

from .. import chain_format, link_choice, radios
from ._ends import DEFAULT_SAMPLE_RATE, End, check_end, chip_samples, open_radio, recording
from ._files import FileSource, Input, NamedSource, Path
from ._link import link_settings, sender_format
from ._recordings import RecordingSink
from ._running import Progress, Run, Warn, ignore, raise_first, stop_request
from ._sender import Sender


@dataclass(frozen=True)
class send_result:
    """What send_file() has sent."""

    complete: bool  #: False if it was stopped before the end
    format: chain_format
    choice: Optional[link_choice]  #: with its predictions, for the code "auto"
    bytes_in: int  #: with all repeats
    blocks: int  #: with the words of packets
    samples: int
    seconds: float  #: of air time
    packets: int = 0  #: sent in the place of bursts


def send_file(input: Path, to: End, link: link_settings = link_settings(), *,
              snr_db: Optional[float] = None, samples_per_chip: Optional[float] = None,
              repair: float = 0, repeat: int = 1, max_delay_s: float = 2,
              stop: Optional[stop_request] = None, progress: Progress = ignore,
              warn: Warn = ignore) -> send_result:
    """Sends a file, or stdin for '-', to a recording or a radio.

    `snr_db` is the SNR at the receiver, for a link with "auto": as it is shown for the default
    signal at this gain, unless the link's power limit is "mean". `samples_per_chip` defaults to 4.
    `repair` adds that share of erasure-coded payload, and `repeat` is how often the file is sent in
    all. A byte from a pipe waits no longer than `max_delay_s` for more.

    `progress(bytes_sent, total)` is called once both ends are open, and then ten times a second;
    the total of a pipe is None. `warn` is called with each problem.
    """
    check_end(to)
    if repeat < 1:
        raise ValueError(f"--repeat is {repeat}; it must be 1 or more")
    if repeat > 1 and link.link_version == 1:
        raise ValueError("--repeat needs --link-version 2")
    rate, per_chip = to.sample_rate or DEFAULT_SAMPLE_RATE, chip_samples(to, samples_per_chip)
    with ExitStack() as after:
        sent = after.enter_context(closing(Input(input)))
        format, choice = sender_format(link, snr_db, rate / max(per_chip, 1), sent.size)
        sender = Sender(format, link, per_chip, sent.flush_timeout_s, max_delay_s, repair)
        if repeat > 1:
            sent.hold()
        source = (NamedSource(sent, sender.cut_stream, repeat) if sent.is_regular
                  else FileSource(sent, sender.cut_stream))
        run, supervisor = Run(stop), None
        if isinstance(to, recording):
            sink = RecordingSink(to, rate, sent, after, run.is_overdue)
        else:
            sink = open_radio(to, False, per_chip)
            supervisor = radios.supervisor(sink, warn)
        run.graph.connect(source, *sender.row, sink)
        blocks_per_byte = format.blocks / format.chain_bytes * (1 + repair)

        def tick() -> None:
            progress(min(round(sender.blocks_sent() / blocks_per_byte), source.count),
                     sent.size and sent.size * repeat)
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
