# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a simulated channel, in a real flowgraph."""

import argparse

from gnuradio import gr

from .. import binary_channel_bf, bootstrap_deframer_fb, bootstrap_framer_bb, llr_prior_ff
from . import channels, links, options
from .console import DATA_LOST, SUCCESS, Console, progress_bar, table
from .files import FileSink, FileSource, Input, Output
from .running import close_ranges, name_losses, raise_first, run_graph


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="the file to send, or - for stdin")
    parser.add_argument("-o", "--output", required=True, help="where it arrives, or - for stdout")
    channels.add_arguments(parser)
    options.add_link(parser)
    options.add_repair(parser)
    options.add_seed(parser)


def run(args: argparse.Namespace, console: Console) -> int:
    code = links.named_code(args)
    model = channels.make(args, code, channels.setting(args))
    sent = Input(args.input)
    choice = links.choose(args, model, sent.size) if links.is_auto(args) else None
    link = choice.format if choice else links.make_format(args, code, model)
    chosen = {"link": links.report(choice, args.ebn0)} if choice else {}
    model = model.for_ones(link.p_one)
    framer = bootstrap_framer_bb(link, sent.flush_timeout_s, repair=args.repair)
    sent.refuse_as_output(args.output, console)
    received = Output(args.output, console)

    source, sink = FileSource(sent), FileSink(received)
    channel = binary_channel_bf(model, args.seed)
    deframer = bootstrap_deframer_fb(link, zero_fill=True)
    graph = gr.top_block()
    graph.connect(source, framer, channel, llr_prior_ff(model), deframer, sink)
    with progress_bar(sent.size, "B") as bar:
        interrupted = run_graph(graph, lambda: bar.update(received.count - bar.n), source.end)
    raise_first(source.error, sink.error)

    lost = close_ranges([*(r for r in deframer.lost_ranges() if r[1] >= 0), (received.count, -1)],
                        source.count)
    received.fill_to(source.count)
    name_losses(lost, console)
    if interrupted:
        console.warn(f"interrupted; the input was sent up to byte {source.count}")

    air_time = channel.air_time()
    blocks = framer.blocks_sent()
    failed = blocks - deframer.blocks_decoded()
    bytes_lost = sum(length for _, length in lost)
    net_rate = 8 * deframer.bytes_delivered() / air_time if air_time else 0.0
    console.result(
        {"bytes_in": source.count, "bytes_lost": bytes_lost, "blocks": blocks,
         "blocks_failed": failed, "air_time": air_time, "net_rate": net_rate,
         "capacity": model.capacity, "lost_ranges": lost, "ones": channel.p_one(), **chosen},
        table([*((key, value["flags"]) for key, value in chosen.items()),
               ("bytes", f"{source.count} sent, {bytes_lost} lost"),
               ("blocks", f"{blocks} sent, {failed} failed"),
               ("air time", f"{air_time:.0f}"),
               ("ones", f"{channel.p_one():.4f} of the symbols ({link.p_one:.4f} in full chains)"),
               ("net rate", f"{net_rate:.5f} bits per unit of duration, "
                            f"{net_rate / model.capacity:.1%} of capacity"),
               ("capacity", f"{model.capacity:.5f}")]))
    return DATA_LOST if lost or interrupted else SUCCESS
