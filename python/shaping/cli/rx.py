# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive files, with a radio or from a recording."""

import argparse

from ..transfer import receive_file, receive_progress, receive_result, signal_status
from . import links, options, radio
from .console import DATA_LOST, SUCCESS, Console, table
from .running import Watch

SIGNAL_KEYS = ("samples_per_chip", "snr_db", "frequency_offset_hz", "clock_offset_ppm", "inverted",
               "advice")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True,
                        help="a file for the first stream that is heard, - for stdout, or FOLDER/ "
                             "for all streams")
    parser.add_argument("--keep-names", action="store_true",
                        help="give the files in FOLDER/ the names that were sent with them, made "
                             "safe; no file is ever replaced")
    radio.add_arguments(parser)
    parser.add_argument("--shift", type=options.number, metavar="HZ",
                        help="how far the signal lies above the middle of the band; a radio is "
                             "tuned that far below --freq (default: found in a recording, 0 for a "
                             "radio)")
    parser.add_argument("--duration", type=options.positive, metavar="SECONDS",
                        help="stop after this much signal (default: at the end of the recording, "
                             "or when a radio has received the end of its one file)")


def describe(signal: signal_status) -> str:
    return (f"{signal.snr_name} {signal.snr_db:.1f} dB, "
            f"carrier {signal.frequency_offset_hz:+.0f} Hz, "
            f"clock {signal.clock_offset_ppm:+.0f} ppm" + ", spectrum inverted" * signal.inverted)


def status_line(now: receive_progress) -> str:
    if now.is_scanning:
        return f"{now.seconds:.1f} s; searching"
    return (f"{now.seconds:.1f} s, {now.bytes_delivered} bytes, {now.blocks_failed} blocks lost; "
            + f"{now.overflows} overflows; " * (now.overflows > 0)
            + (f"locked, {describe(now.signal)}" if now.signal and now.signal.lock
               else "searching")
            + (f"; advice: {now.signal.advice}" if now.signal and now.signal.advice else ""))


def report(got: receive_result, console: Console) -> None:
    written = [stream for stream in got.streams if stream["path"]]
    bytes_lost = sum(max(length, 0) for _, length in got.lost_ranges)
    signal, link = got.signal, got.signal.link if got.signal else None
    console.result(
        {"bytes_out": sum(stream["size"] for stream in written), "streams": got.streams,
         "link": link, "other_streams": got.other_streams, "bytes_lost": bytes_lost,
         "lost_ranges": got.lost_ranges, "blocks": got.blocks_decoded + got.blocks_failed,
         "blocks_failed": got.blocks_failed, "bursts": got.bursts,
         "bursts_rejected": got.bursts_rejected, "problems": got.problems,
         "sample_rate": got.sample_rate, "overflows": got.overflows,
         **{key: signal and getattr(signal, key) for key in SIGNAL_KEYS}},
        table([("bytes", f"{sum(stream['bytes'] for stream in written)} received, "
                         f"{bytes_lost} known to be lost"),
               *(("stream", stream["path"]) for stream in written if got.is_folder),
               ("link", links.as_flags(link) if link else "none"),
               ("blocks", f"{got.blocks_decoded} decoded, {got.blocks_failed} failed"),
               ("bursts", f"{got.bursts} found, {got.bursts_rejected} rejected"),
               ("signal", f"{describe(signal)}, {signal.samples_per_chip:g} samples per chip"
                if signal else "none"),
               *([("advice", f"at this gain, send with {signal.advice}")]
                 if signal and signal.advice else [])]))


def run(args: argparse.Namespace, console: Console) -> int:
    end, link = radio.end_of(args, args.iq), links.from_flags(args)
    with Watch(console) as watch:
        got = receive_file(end, console.output(args.output), link, keep_names=args.keep_names,
                           samples_per_chip=args.samples_per_chip, shift_hz=args.shift,
                           duration_s=args.duration, stop=watch.stop,
                           progress=lambda now: watch.show_line(status_line(now)),
                           warn=console.warn)
    report(got, console)
    return SUCCESS if got.complete else DATA_LOST
