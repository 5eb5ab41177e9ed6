# SPDX-License-Identifier: GPL-3.0-or-later
"""The channels that the command knows, and their flags."""

import argparse
import math
from typing import Any, Callable, Dict, NamedTuple, Optional, Tuple

from .. import channel_model, ldpc_code
from . import options

Durations = Tuple[float, float]


class Kind(NamedTuple):
    axis: str  # the flag that sets the noise
    label: str  # of that flag, on a plot
    durations: Durations
    make: Callable[[float, Durations, argparse.Namespace, ldpc_code], channel_model]


def symmetric(epsilon: float, durations: Durations, *_: Any) -> channel_model:
    if not 0 <= epsilon < 0.5:
        raise ValueError(f"--epsilon is {epsilon:g}; it must be at least 0 and below 0.5")
    return channel_model.binary_symmetric(epsilon, durations)


def asymmetric(epsilon: float, durations: Durations, args: Any, _: ldpc_code) -> channel_model:
    return channel_model.binary_asymmetric(args.epsilon_zero or 0, epsilon, durations)


def bpsk(ebn0_db: float, durations: Durations, _: Any, code: ldpc_code) -> channel_model:
    return channel_model.bpsk(ebn0_db + 10 * math.log10(code.k / code.n), durations)


def on_off(snr_db: float, durations: Durations, *_: Any) -> channel_model:
    return channel_model.on_off(snr_db, durations=durations)


KINDS = {"bsc": Kind("epsilon", "flip probability", (1, 5), symmetric),
         "z": Kind("epsilon", "probability that a 1 flips", (1, 1), asymmetric),
         "bac": Kind("epsilon", "probability that a 1 flips", (1, 1), asymmetric),
         "awgn": Kind("ebn0", "Eb/N0 in dB", (1, 5), bpsk),
         "ook": Kind("snr", "mean power over noise in dB", (1, 1), on_off)}
AXES = {"epsilon": "flip probability; on z and bac, that of a 1", "ebn0": "Eb/N0 in dB, for awgn",
        "snr": "in dB: mean power over noise variance for ook, and Es/N0 for QAM"}
DEFAULTS: Dict[str, Optional[float]] = {"epsilon": 0.05}


def add_arguments(parser: argparse.ArgumentParser, swept: bool = False,
                  with_air: bool = False) -> None:
    parser.add_argument("--channel", choices=[*KINDS, *["air"] * with_air],
                        help="binary symmetric, Z, binary asymmetric, BPSK or on-off keying in "
                             f"Gaussian noise{', or the modem on the air' * with_air} "
                             "(default: bsc)")
    for axis, meaning in AXES.items():
        more = ", as a,b,c or start:stop:step" if swept else (
            f" (default: {DEFAULTS[axis]})" if axis in DEFAULTS else "")
        parser.add_argument(f"--{axis}", type=options.sweep if swept else options.number,
                            metavar="LIST" if swept else "X", help=meaning + more)
    parser.add_argument("--epsilon-zero", type=options.number, metavar="P",
                        help="on bac, the probability that a 0 flips")


def name(args: argparse.Namespace) -> str:
    return str(args.channel or "bsc")


def setting(args: argparse.Namespace, swept: bool = False) -> Any:
    """The value, or the values, of the flag that goes with the channel."""
    own = KINDS[name(args)].axis
    for axis in AXES:
        if axis != own and getattr(args, axis) is not None:
            users = " or ".join(key for key, kind in KINDS.items() if kind.axis == axis)
            raise ValueError(f"--{axis} goes with --channel {users}, not {name(args)}")
    if (args.epsilon_zero is None) == (name(args) == "bac"):
        raise ValueError("--channel bac and --epsilon-zero go together")
    value = getattr(args, own)
    if value is None and (swept or own not in DEFAULTS):
        raise ValueError(f"--channel {name(args)} needs --{own}" + " LIST" * swept)
    return DEFAULTS[own] if value is None else value


def make(args: argparse.Namespace, code: ldpc_code, value: float) -> channel_model:
    kind = KINDS[name(args)]
    return kind.make(value, options.duration_pair(args, kind.durations), args, code)
