# SPDX-License-Identifier: GPL-3.0-or-later
"""What tx and rx share: their flags, and radios through gr-soapy."""

import argparse
import ctypes
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, Callable, Tuple

from .. import chain_format, ldpc_code
from . import channels, options
from .samples import format_names

DEFAULT_SAMPLE_RATE = 2e6
DEFAULT_SAMPLES_PER_CHIP = 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    end = parser.add_mutually_exclusive_group(required=True)
    end.add_argument("--iq", metavar="FILE", help="a recording, or - for a pipe")
    end.add_argument("--device", metavar="ARGS", help="a SoapySDR radio, such as driver=hackrf")
    parser.add_argument("--format", choices=format_names(),
                        help="of the recording (default: by its header or extension)")
    parser.add_argument("--freq", type=options.positive, metavar="HZ", help="carrier frequency")
    parser.add_argument("--sample-rate", type=options.positive, metavar="HZ",
                        help="(default: what the recording's header, metadata or name says, "
                        "else 2e6)")
    parser.add_argument("--samples-per-chip", type=options.number, metavar="N",
                        help="2 to 128 (default: 4; rx works it out for a recording of known rate)")
    parser.add_argument("--gain", type=options.number, metavar="DB",
                        help="(default: the radio's own)")
    parser.add_argument("--antenna", metavar="NAME", help="(default: the radio's own)")
    options.add_link(parser)
    parser.add_argument("--epsilon", type=options.number, default=0.05, metavar="P",
                        help="flip probability to design the matcher for (default: %(default)s)")


def make_link(args: argparse.Namespace) -> Tuple[chain_format, Tuple[int, int], float]:
    """The first three arguments of the modem's blocks."""
    w0, w1 = options.duration_pair(args)
    if not all(w.is_integer() and 1 <= w <= 16 for w in (w0, w1)):
        raise ValueError(f"--durations is {w0:g},{w1:g}; on the air each is 1 to 16 whole chips")
    if args.iq and (args.gain is not None or args.antenna):
        raise ValueError("--gain and --antenna go with --device")
    link = options.make_format(args, ldpc_code(args.code),
                               channels.symmetric(args.epsilon, (w0, w1)))
    given = args.samples_per_chip
    return link, (int(w0), int(w1)), DEFAULT_SAMPLES_PER_CHIP if given is None else given


def check_range(flag: str, value: float, ranges: Any) -> None:
    if ranges and not any(r.minimum() <= value <= r.maximum() for r in ranges):
        allowed = ", ".join(f"{r.minimum():g} to {r.maximum():g}" for r in ranges)
        raise ValueError(f"{flag} is {value:g}; this radio takes {allowed}")


def configure(radio: Any, args: argparse.Namespace, receiving: bool) -> None:
    """Sets only what the radio says that it has."""
    rate = args.sample_rate or DEFAULT_SAMPLE_RATE
    radio.set_sample_rate(0, rate)
    if abs(radio.get_sample_rate(0) / rate - 1) > 1e-4:
        raise ValueError(f"--sample-rate is {rate:g}, but the radio runs at "
                         f"{radio.get_sample_rate(0):g}; choose a rate that it has")
    check_range("--freq", args.freq, radio.get_frequency_range(0))
    radio.set_frequency(0, args.freq)
    if args.antenna:
        if args.antenna not in radio.list_antennas(0):
            raise ValueError(f"--antenna is '{args.antenna}'; this radio has "
                             f"{', '.join(radio.list_antennas(0)) or 'no choice'}")
        radio.set_antenna(0, args.antenna)
    if receiving and radio.has_gain_mode(0):
        radio.set_gain_mode(0, args.gain is None)
    if args.gain is not None:
        check_range("--gain", args.gain, [radio.get_gain_range(0)])
        radio.set_gain(0, args.gain)
    if receiving and radio.has_dc_offset_mode(0):
        radio.set_dc_offset_mode(0, True)


def in_zeroed_memory(make: Callable[[], Any]) -> Any:
    """gr-soapy 3.10.5 never initialises its sink's burst counter. Unless that happens to be 0, the
    sink discards every tagged burst."""
    perturb = -6  # glibc's M_PERTURB: new memory is filled with the complement of the value
    mallopt = getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)
    mallopt(perturb, 0xff)
    try:
        with ThreadPoolExecutor(1) as thread:  # an old thread has a cache that is not filled
            return thread.submit(make).result()
    finally:
        mallopt(perturb, 0)


def open_radio(args: argparse.Namespace, receiving: bool) -> Any:
    # Without a driver, SoapySDR would search everywhere and take the first radio that answers.
    pairs = (part.partition("=") for part in args.device.split(","))
    if not any(key.strip() == "driver" and value.strip() for key, _, value in pairs):
        raise ValueError(f"--device is '{args.device}'; it must name a driver, as in driver=hackrf")
    if args.freq is None:
        raise ValueError("--device needs --freq HZ")
    try:
        from gnuradio import soapy
    except ImportError as error:
        raise ValueError(f"radios need gr-soapy: {error}") from None
    try:
        make = partial(soapy.source if receiving else soapy.sink, args.device, "fc32", 1, "", "",
                       [""], [""])
        radio = make() if receiving else in_zeroed_memory(make)
    except (RuntimeError, ValueError) as error:
        raise ValueError(f"cannot open the radio '{args.device}' ({error}); check the driver's "
                         "name, that its soapysdr-module package is installed, and the cable")
    try:
        configure(radio, args, receiving)
    except RuntimeError as error:
        raise ValueError(f"the radio '{args.device}' refuses a setting: {error}") from None
    return radio
