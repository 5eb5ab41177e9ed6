# SPDX-License-Identifier: GPL-3.0-or-later
"""A file through a simulated channel, in a real flowgraph."""

import math
import os
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any, List, Optional, Sequence, Union

import numpy as np
from gnuradio import gr

from .. import (air_model, binary_channel_bf, bootstrap_deframer_fb, bootstrap_framer_bb,
                chain_format, channel_model, link_choice, llr_prior_ff, qam_deframer_cb,
                qam_framer_bc)
from ._air_path import AirPath
from ._causes import ByteRange, name_losses
from ._file_source import FileSource
from ._files import FileSink, Input, Output, Path, Target, as_target, refuse_overwriting
from ._link import link_settings
from ._running import Progress, Run, Warn, ignore, raise_first, stop_request


@dataclass(frozen=True)
class loopback_result:
    """What loopback_file() has measured. Time is in units of duration, or in symbols of QAM.

    Through the whole modem, a unit of duration is a chip, and the time includes preambles, headers
    and pilots.

    Attributes:
        complete: True if all of the input was sent and has arrived.
        format: The format of the link.
        choice: The link that the code "auto" has chosen, with its predictions; otherwise None.
        bytes_in: The bytes that were sent.
        lost_ranges: The offset and length of each gap.
        blocks: The blocks of chains that were sent.
        blocks_failed: Those of them that were not delivered.
        air_time: The time that all symbols took.
        net_rate: The delivered bits per unit of time.
        capacity: The channel's capacity in that unit; for an air_model, that of its noise alone.
        ones: The share of ones that was sent into a channel_model; otherwise None.
        snr_db: The SNR that the QAM deframer measured, or the modem on its last burst.
        level_dbfs: The sender's mean power, for an air_model.
    """

    complete: bool
    format: chain_format
    choice: Optional[link_choice]
    bytes_in: int
    lost_ranges: List[ByteRange]
    blocks: int
    blocks_failed: int
    air_time: float
    net_rate: float
    capacity: float
    ones: Optional[float]
    snr_db: Optional[float]
    level_dbfs: Optional[float] = None


class BinaryPath:
    remedy = "--code auto"
    level_dbfs = None

    def __init__(self, channel: channel_model, link: link_settings, sent: Input, repair: float,
                 seed: int) -> None:
        self.choice = link.choose(channel, sent.size) if link.is_auto else None
        self.format = self.choice.format if self.choice else link.make_format(channel)
        model = channel.for_ones(self.format.p_one)
        self.capacity, self.channel = model.capacity, binary_channel_bf(model, seed)
        self.row: List[Any] = [
            bootstrap_framer_bb(self.format, sent.flush_timeout_s, repair=repair), self.channel,
            llr_prior_ff(model), bootstrap_deframer_fb(self.format, zero_fill=True)]
        self.framer, self.deframer = self.row[0], self.row[-1]

    def air_time(self) -> float:
        return self.channel.air_time()

    def ones(self) -> Optional[float]:
        return self.channel.p_one()

    def snr_db(self) -> Optional[float]:
        return None


class Noise(gr.sync_block):
    """GNU Radio's noise differs between its versions, and takes the seed 0 for the time."""

    def __init__(self, snr_db: float, seed: int) -> None:
        super().__init__("noise", [np.complex64], [np.complex64])
        self.size, self.random = math.sqrt(10**(-snr_db / 10) / 2), np.random.default_rng(seed)

    def work(self, inputs: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        parts = self.random.standard_normal(2 * len(outputs[0]), np.float32)
        outputs[0][:] = inputs[0] + self.size * parts.view(np.complex64)
        return len(outputs[0])


class QamPath:
    remedy = "--modulation auto or a lower --rate"
    choice = level_dbfs = None

    def __init__(self, snr_db: float, link: link_settings, sent: Input, repair: float,
                 seed: int) -> None:
        if not abs(snr_db) <= 100:
            raise ValueError(f"--snr is {snr_db:g}; it must be from -100 to 100")
        self.format = link.make_qam_format(snr_db)
        self.capacity = math.log2(1 + 10**(snr_db / 10))
        self.row: List[Any] = [qam_framer_bc(self.format, sent.flush_timeout_s, repair=repair),
                               Noise(snr_db, seed), qam_deframer_cb(self.format, zero_fill=True)]
        self.framer, self.deframer = self.row[0], self.row[-1]

    def air_time(self) -> float:
        return float(self.row[0].nitems_written(0))

    def ones(self) -> Optional[float]:
        return None

    def snr_db(self) -> Optional[float]:
        measured: float = self.deframer.snr_db()
        return None if math.isnan(measured) else measured


def close_ranges(ranges: Sequence[ByteRange], total: int) -> List[ByteRange]:
    """Gives an open-ended last range its length, for those who know the total."""
    closed: List[ByteRange] = []
    for offset, length in ranges:
        end = total if length < 0 else offset + length
        if closed and sum(closed[-1]) == offset:
            offset = closed.pop()[0]
        if end > offset:
            closed.append((offset, end - offset))
    return closed


def loopback_file(input: Path, output: Target, channel: Union[channel_model, float, air_model],
                  link: link_settings = link_settings(), *, repair: float = 0, seed: int = 0,
                  stop: Optional[stop_request] = None, progress: Progress = ignore,
                  warn: Warn = ignore) -> loopback_result:
    """Sends a file through framer, channel and deframer. Lost bytes are written as zeros.

    Args:
        input: A path, or '-' for stdin.
        output: A file, a descriptor, or '-' for stdout.
        channel: A channel_model for a binary link, or for QAM the Es/N0 in dB of Gaussian noise.
            With an air_model, either link runs through the whole modem, as from send_file() to
            receive_file(). The model's `snr_db` then refers to the mean power at which this link
            is sent, and a link with "auto" is chosen for it.
        link: The settings of the link.
        repair: Adds this share of erasure-coded payload: 0, or from 0.01 to 2.
        seed: The same seed always gives the same noise.
        stop: Lets another thread or a signal handler end the call.
        progress: Is called with the bytes so far and their total, which is None for a pipe.
        warn: Is called with each problem and loss, as a sentence.
    """
    output, run = as_target(output), Run(stop)
    with ExitStack() as after:
        sent = after.enter_context(closing(Input(input)))
        path: Union[AirPath, BinaryPath, QamPath] = (
            AirPath(channel, link, sent, repair, seed) if isinstance(channel, air_model)
            else BinaryPath(channel, link, sent, repair, seed) if isinstance(channel, channel_model)
            else QamPath(channel, link, sent, repair, seed))
        framer, deframer = path.framer, path.deframer
        deframer.set_log_level("off")  # the losses are reported below
        refuse_overwriting(sent.status, output)
        received = after.enter_context(closing(Output(output, run.is_overdue)))
        source = FileSource(sent, framer.cut_stream)
        sink = FileSink(received, lambda: deframer.bytes_delivered() > 0)
        run.graph.connect(source, *path.row, sink)
        progress(0, sent.size)
        run.to_end(lambda: progress(sink.count, sent.size), source.end)
        raise_first(source.error, sink.error)
        # Nothing but zeros does not replace a file that is there.
        if (deframer.bytes_delivered() or (source.is_whole and not source.count)
                or (source.count and not os.path.isfile(output))):
            received.write(memoryview(b""))
            received.fill_to(source.count)

    lost = close_ranges([*(r for r in deframer.lost_ranges() if r[1] >= 0), (sink.count, -1)],
                        source.count)
    name_losses(lost, warn)
    interrupted = not source.is_whole or run.stop.count > 1
    if interrupted:
        warn(f"interrupted; the input was sent up to byte {source.count}")
    elif lost:
        warn(f"the channel is too poor for this link; try {path.remedy}, or add --repair")
    air_time, blocks = path.air_time(), framer.blocks_sent()
    return loopback_result(
        complete=not (lost or interrupted), format=path.format, choice=path.choice,
        bytes_in=source.count, lost_ranges=lost, blocks=blocks,
        blocks_failed=blocks - deframer.blocks_decoded(), air_time=air_time,
        net_rate=8 * deframer.bytes_delivered() / air_time if air_time else 0.0,
        capacity=path.capacity, ones=path.ones(), snr_db=path.snr_db(), level_dbfs=path.level_dbfs)
