# SPDX-License-Identifier: GPL-3.0-or-later
"""Run one station of a two-way link, for KISS clients or IP."""

import argparse
import json
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import asdict
from typing import Any, Optional, Tuple, Union

from .. import transfer
from ..link import direction_status, run_station, station_status
from . import options
from .console import DATA_LOST, SUCCESS, Console, as_line, table
from .running import Watch

RADIO_FLAGS = ("device", "tx_device", "rx_device", "tx_freq", "rx_freq", "tx_gain", "rx_gain",
               "tx_antenna", "rx_antenna", "ppm", "tx_ppm", "rx_ppm", "bandwidth")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    host = parser.add_mutually_exclusive_group(required=True)
    host.add_argument("--kiss", metavar="[HOST:]PORT",
                      help="serve KISS on TCP (default host: 127.0.0.1)")
    host.add_argument("--tun", metavar="NAME", help="carry the IP packets of this TUN interface")
    parser.add_argument("--call", default="", metavar="TEXT",
                        help="identifies the station at the start and every ten minutes")
    parser.add_argument("--device", metavar="ARGS",
                        help="a full-duplex SoapySDR radio, such as driver=plutosdr")
    for way, verb, gain in (("tx", "sends", "the lowest"),
                            ("rx", "receives", "the AGC, or else the driver's default")):
        parser.add_argument(f"--{way}-device", metavar="ARGS", help=f"the radio that {verb}")
        parser.add_argument(f"--{way}-freq", type=options.positive, metavar="HZ",
                            help=f"the carrier on which this station {verb}")
        parser.add_argument(f"--{way}-gain", type=options.number, metavar="DB",
                            help=f"(default: {gain})")
        parser.add_argument(f"--{way}-antenna", metavar="NAME", help="(default: the radio's own)")
        parser.add_argument(f"--{way}-ppm", type=options.number, metavar="PPM",
                            help="(default: --ppm)")
    parser.add_argument("--ppm", type=options.number, metavar="PPM",
                        help="how fast the radio's crystal runs (default: 0)")
    parser.add_argument("--bandwidth", type=options.positive, metavar="HZ",
                        help="of the radios' analogue filters (default: about the sample rate)")
    parser.add_argument("--lead", type=options.positive, metavar="SECONDS",
                        help="how far ahead samples go to the radio (default: a receive buffer, a "
                             "transmit buffer and 0.02 s)")
    parser.add_argument("--iq-in", metavar="FILE", help="received samples, or - for stdin")
    parser.add_argument("--iq-out", metavar="FILE",
                        help="gets one sample for each that is read; - for stdout")
    parser.add_argument("--format", metavar="NAME",
                        help="the raw sample format of --iq-in and --iq-out, such as cs16 "
                             "(default: by the extension, else cf32)")
    parser.add_argument("--sample-rate", type=options.positive, metavar="HZ",
                        default=transfer.radio.sample_rate, help="(default: 2e6)")
    parser.add_argument("--samples-per-chip", type=options.number, metavar="N",
                        help="2 to 128; both stations need the same chip rate (default: 4)")


def radio_of(args: argparse.Namespace, way: str) -> transfer.radio:
    device, frequency, gain, antenna, ppm = (
        getattr(args, f"{way}_{name}") for name in ("device", "freq", "gain", "antenna", "ppm"))
    if (device is None) == (args.device is None):
        raise ValueError("give either --device, or --tx-device and --rx-device, or --iq-in and "
                         "--iq-out")
    if frequency is None:
        raise ValueError("radios need --tx-freq HZ and --rx-freq HZ")
    return transfer.radio(args.device if device is None else device, frequency, args.sample_rate,
                          gain, antenna, (args.ppm or 0) if ppm is None else ppm, args.bandwidth)


def ends_of(args: argparse.Namespace, console: Console) -> Union[
        Tuple[transfer.radio, transfer.radio], Tuple[transfer.recording, transfer.recording]]:
    if args.iq_in is None and args.iq_out is None:
        if args.format:
            raise ValueError("--format goes with --iq-in and --iq-out")
        return radio_of(args, "rx"), radio_of(args, "tx")
    if args.iq_in is None or args.iq_out is None:
        raise ValueError("--iq-in and --iq-out go together")
    for name in RADIO_FLAGS:
        if getattr(args, name) is not None:
            raise ValueError(f"--{name.replace('_', '-')} is for radios, and does not go with "
                             "--iq-in and --iq-out")
    return (transfer.recording(args.iq_in, args.format, args.sample_rate),
            transfer.recording(console.output(args.iq_out), args.format, args.sample_rate))


def describe(way: direction_status) -> str:
    return (("" if way.snr_db is None else f"{way.snr_db:.1f} dB ")
            + f"mode {way.mode} {way.goodput_bps / 1e3:.0f} kb/s {way.retransmissions} resent"
            + f" {way.dropped} dropped" * (way.dropped > 0))


def status_line(now: station_status) -> str:
    if not now.connected:
        return f"{now.seconds:.0f} s; no answer; {now.sending.dropped} frames dropped"
    return (f"tx {describe(now.sending)}; rx {describe(now.receiving)}"
            + ("" if now.round_trip_s is None else f"; rtt {now.round_trip_s * 1e3:.0f} ms")
            + f"; {now.overflows} overflows" * (now.overflows > 0))


class Reporter:
    """Prints from a thread of its own, so that a reader that stalls does not stall the link."""

    def __init__(self, console: Console, watch: Watch, json_fd: Optional[int]) -> None:
        self.console, self.watch, self.json_fd = console, watch, json_fd
        watch.bar(None, bar_format="{desc}", hidden=json_fd == 2)
        self.printer = watch.enter_context(ThreadPoolExecutor(1))
        self.printing: Optional["Future[Any]"] = None
        self.json_at = 0.0
        self.peer: Optional[str] = None

    def __call__(self, now: station_status) -> None:
        if self.printing:
            if not self.printing.done():
                return
            self.printing.result()
        self.printing = self.printer.submit(self.show, now)

    def show(self, now: station_status) -> None:
        self.watch.show_line(status_line(now))
        peer = (now.peer_call or "the other station") if now.connected else None
        if peer != self.peer and self.json_fd is None:
            self.console.warn(f"connected to {peer}" if peer else f"no answer from {self.peer}")
        if self.json_fd is not None and (peer != self.peer or time.monotonic() >= self.json_at):
            self.json_at = time.monotonic() + 1
            print_json(self.console, self.json_fd, now)
        self.peer = peer


def print_json(console: Console, descriptor: int, now: station_status) -> None:
    console.write(descriptor, as_line(json.dumps(asdict(now), allow_nan=False)),
                  "stderr" if descriptor == 2 else "stdout")


def run(args: argparse.Namespace, console: Console) -> int:
    json_fd = (2 if args.iq_out == "-" else console.stdout) if args.json else None
    console.as_json = False  # it is printed here, a line at a time
    source, sink = ends_of(args, console)
    with Watch(console) as watch:
        reporter: Optional[Reporter] = None

        def progress(now: station_status) -> None:
            nonlocal reporter
            reporter = reporter or Reporter(console, watch, json_fd)
            reporter(now)

        last = run_station(source, sink, kiss=args.kiss, tun=args.tun, call=args.call,
                           samples_per_chip=args.samples_per_chip, lead_s=args.lead,
                           progress=progress, warn=console.warn, stop=watch.stop)
    if json_fd is None:
        console.result(None, table([
            (name, f"{way.frames} frames, {way.bytes} bytes, {way.retransmissions} "
                   f"retransmissions, {way.dropped} frames dropped")
            for name, way in (("sent", last.sending), ("received", last.receiving))]))
    else:
        print_json(console, json_fd, last)
    if args.tun or not (last.sending.dropped or last.receiving.dropped):
        return SUCCESS  # IP expects losses, and TCP finds its rate by them
    console.warn(f"dropped {last.sending.dropped} frames that were malformed or not acknowledged, "
                 f"and {last.receiving.dropped} that were cut off or that no client took")
    return DATA_LOST
