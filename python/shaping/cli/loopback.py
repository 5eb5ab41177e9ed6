# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file through a simulated channel, in a real flowgraph."""

import argparse
from typing import Any, Dict

from ..transfer import loopback_file
from . import air, channels, links, options
from .console import DATA_LOST, SUCCESS, Console, table
from .running import Watch


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="the file to send, or - for stdin")
    parser.add_argument("-o", "--output", required=True, help="where it arrives, or - for stdout")
    channels.add_arguments(parser, with_air=True)
    options.add_link(parser)
    options.add_repair(parser)
    options.add_seed(parser)
    air.add_arguments(parser)


def run(args: argparse.Namespace, console: Console) -> int:
    link, on_air = links.from_flags(args), air.from_flags(args)
    channel = on_air or (links.needed_snr(args) if link.modulation
                         else channels.make(args, link.named_code, channels.setting(args)))
    with Watch(console) as watch:
        got = loopback_file(args.input, console.output(args.output), channel, link,
                            repair=args.repair, seed=args.seed, stop=watch.stop,
                            progress=watch.show_bytes, warn=console.warn)
    more: Dict[str, Any]
    if on_air:
        unit, more = "symbol" if link.modulation else "chip", {
            "snr_db": got.snr_db, "level_dbfs": got.level_dbfs,
            "link": links.report(got.choice) if got.choice else links.with_flags(got.format)}
        heard = "no burst" if got.snr_db is None else f"{got.snr_db:.1f} dB on the last burst"
        line = ("signal", f"sent at {got.level_dbfs:.1f} dBFS; the receiver found {heard}")
    elif link.modulation:
        unit, more = "symbol", {"snr_db": got.snr_db, "link": links.with_flags(got.format)}
        line = ("Es/N0", "unknown" if got.snr_db is None
                else f"{got.snr_db:.1f} dB, as the deframer measures it")
    else:
        unit, more = "unit of duration", {"ones": got.ones}
        line = ("ones", f"{got.ones:.4f} of the symbols ({got.format.p_one:.4f} in full chains)")
        if got.choice:
            more["link"] = links.report(got.choice, args.ebn0)
    bytes_lost = sum(length for _, length in got.lost_ranges)
    console.result(
        {"bytes_in": got.bytes_in, "bytes_lost": bytes_lost, "blocks": got.blocks,
         "blocks_failed": got.blocks_failed, "air_time": got.air_time, "net_rate": got.net_rate,
         "capacity": got.capacity, "lost_ranges": got.lost_ranges, **more},
        table([*([("link", more["link"]["flags"])] if "link" in more else []),
               ("bytes", f"{got.bytes_in} sent, {bytes_lost} lost"),
               ("blocks", f"{got.blocks} sent, {got.blocks_failed} failed"),
               ("air time", f"{got.air_time:.0f}"),
               line,
               ("net rate", f"{got.net_rate:.5f} bits per {unit}, "
                            f"{got.net_rate / got.capacity:.1%} of capacity"),
               ("capacity", f"{got.capacity:.5f}")]))
    return SUCCESS if got.complete else DATA_LOST
