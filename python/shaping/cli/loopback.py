# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a simulated channel, in a real flowgraph."""

import argparse
import math
from typing import Any, Dict, List, Tuple, Union

import numpy as np
from gnuradio import gr

from .. import (binary_channel_bf, bootstrap_deframer_fb, bootstrap_framer_bb, llr_prior_ff,
                qam_deframer_cb, qam_framer_bc)
from . import channels, links, options, qam
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .files import FileSink, FileSource, Input, Output
from .running import Interruption, close_ranges, name_losses, raise_first, run_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="the file to send, or - for stdin")
    parser.add_argument("-o", "--output", required=True, help="where it arrives, or - for stdout")
    channels.add_arguments(parser)
    options.add_link(parser)
    options.add_repair(parser)
    options.add_seed(parser)


class BinaryPath:
    unit = "unit of duration"

    def __init__(self, args: argparse.Namespace, sent: Input) -> None:
        code = links.named_code(args)
        model = channels.make(args, code, channels.setting(args))
        choice = links.choose(args, model, sent.size) if links.is_auto(args) else None
        self.link = choice.format if choice else links.make_format(args, code, model)
        self.chosen = {"link": links.report(choice, args.ebn0)} if choice else {}
        model = model.for_ones(self.link.p_one)
        self.capacity, self.channel = model.capacity, binary_channel_bf(model, args.seed)
        self.row: List[Any] = [
            bootstrap_framer_bb(self.link, sent.flush_timeout_s, repair=args.repair), self.channel,
            llr_prior_ff(model), bootstrap_deframer_fb(self.link, zero_fill=True)]

    def air_time(self) -> float:
        return self.channel.air_time()

    def measured(self) -> Tuple[Dict[str, Any], Tuple[str, str]]:
        ones = self.channel.p_one()
        return {"ones": ones}, (
            "ones", f"{ones:.4f} of the symbols ({self.link.p_one:.4f} in full chains)")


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
    unit = "symbol"

    def __init__(self, args: argparse.Namespace, sent: Input) -> None:
        if abs(qam.needed_snr(args)) > 100:
            raise ValueError(f"--snr is {args.snr:g}; it must be from -100 to 100")
        link = qam.make_format(args, args.snr)
        self.chosen = {"link": qam.report(link)}
        self.capacity = math.log2(1 + 10**(args.snr / 10))
        self.row: List[Any] = [qam_framer_bc(link, sent.flush_timeout_s, repair=args.repair),
                               Noise(args.snr, args.seed), qam_deframer_cb(link, zero_fill=True)]

    def air_time(self) -> float:
        return float(self.row[0].nitems_written(0))

    def measured(self) -> Tuple[Dict[str, Any], Tuple[str, str]]:
        snr_db = self.row[-1].snr_db()
        if math.isnan(snr_db):
            return {"snr_db": None}, ("Es/N0", "unknown")
        return {"snr_db": snr_db}, ("Es/N0", f"{snr_db:.1f} dB, as the deframer measures it")


def run(args: argparse.Namespace, console: Console) -> int:
    is_qam, sent = qam.is_wanted(args), Input(args.input)
    path: Union[QamPath, BinaryPath] = QamPath(args, sent) if is_qam else BinaryPath(args, sent)
    framer, deframer = path.row[0], path.row[-1]
    sent.refuse_as_output(args.output, console)
    console.interrupted = interruption = Interruption()
    received = Output(args.output, console, interruption.is_overdue)

    source = FileSource(sent, framer.cut_stream)
    sink = FileSink(received, lambda: deframer.bytes_delivered() > 0)
    graph = gr.top_block()
    graph.connect(source, *path.row, sink)
    with progress_bar(sent.size, "B") as bar:
        run_graph(graph, interruption, lambda: bar.update(sink.count - bar.n), source.end)
    raise_first(source.error, sink.error)

    lost = close_ranges([*(r for r in deframer.lost_ranges() if r[1] >= 0), (sink.count, -1)],
                        source.count)
    if deframer.bytes_delivered() or (source.is_whole and not source.count):
        received.write(memoryview(b""))
        received.fill_to(source.count)
    name_losses(lost, console)
    interrupted = not source.is_whole or interruption.count > 1
    if interrupted:
        console.warn(f"interrupted; the input was sent up to byte {source.count}")
    elif lost:
        console.warn("the channel is too poor for this link; try "
                     + ("--modulation auto or a lower --rate" if is_qam else "--code auto")
                     + ", or add --repair")

    air_time, (measured, line) = path.air_time(), path.measured()
    blocks = framer.blocks_sent()
    failed = blocks - deframer.blocks_decoded()
    bytes_lost = sum(length for _, length in lost)
    net_rate = 8 * deframer.bytes_delivered() / air_time if air_time else 0.0
    console.result(
        {"bytes_in": source.count, "bytes_lost": bytes_lost, "blocks": blocks,
         "blocks_failed": failed, "air_time": air_time, "net_rate": net_rate,
         "capacity": path.capacity, "lost_ranges": lost, **measured, **path.chosen},
        table([*((key, value["flags"]) for key, value in path.chosen.items()),
               ("bytes", f"{source.count} sent, {bytes_lost} lost"),
               ("blocks", f"{blocks} sent, {failed} failed"),
               ("air time", f"{air_time:.0f}"),
               line,
               ("net rate", f"{net_rate:.5f} bits per {path.unit}, "
                            f"{net_rate / path.capacity:.1%} of capacity"),
               ("capacity", f"{path.capacity:.5f}")]))
    return DATA_LOST if lost or interrupted else SUCCESS
