# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags of loopback's channel `air`."""

import argparse
import re
from typing import NamedTuple, Optional

from .. import air_model
from . import options


class Flag(NamedTuple):
    setting: str  # of air_model
    unit: Optional[str]  # None for a switch
    meaning: str
    needs: Optional[str] = None


FLAGS = {
    "--doppler": Flag("doppler_hz", "HZ", "Rayleigh fading, with this largest Doppler shift"),
    "--k-factor": Flag("k_factor", "K", "makes the fading Rician: the power of the direct ray over "
                       "that of the scattered ones", "--doppler"),
    "--echo": Flag("echo_db", "DB", "a second path, relative to the first"),
    "--echo-delay": Flag("echo_delay_chips", "CHIPS", "a chip of QAM is a symbol (default: 2)",
                         "--echo"),
    "--echo-doppler": Flag("echo_doppler_hz", "HZ", "how fast the echo's phase turns", "--echo"),
    "--echo-fades": Flag("echo_fades", None, "the echo has Rayleigh fading at that rate instead",
                         "--echo-doppler"),
    "--frequency-offset": Flag("frequency_offset_hz", "HZ", "of the carrier"),
    "--clock-offset": Flag("clock_offset_ppm", "PPM", "of the sender's sample clock"),
    "--leak": Flag("leak_db", "DB", "the sender's carrier leak"),
    "--image": Flag("image_db", "DB", "the receiver's I/Q image"),
    "--pulses": Flag("pulse_db", "DB", "noise that comes in pulses, while it lasts"),
    "--pulse-length": Flag("pulse_length_s", "SECONDS", "(default: 60e-6)", "--pulses"),
    "--pulse-period": Flag("pulse_period_s", "SECONDS", "(default: 2e-3)", "--pulses"),
    "--agc-overshoot": Flag("agc_overshoot_db", "DB", "the receiver's excess gain at the start"),
    "--agc-step": Flag("agc_step_db", "DB", "its gain steps by this every 20 to 100 ms"),
    "--sample-bits": Flag("sample_bits", "N", "of the receiver; 0 keeps floats (default: 8)"),
    "--sample-rate": Flag("sample_rate", "HZ", "(default: 2e6)"),
    "--samples-per-chip": Flag("samples_per_chip", "N", "(default: 4)"),
}
FLAG_OF = {"snr_db": "--snr", **{flag.setting: name for name, flag in FLAGS.items()}}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the channel air", "Each of these flags implies --channel air, which runs the whole modem "
        "of tx and rx. --snr is then the mean SNR per chip of the signal as it is sent (Es/N0 for "
        "QAM), and the noise does not follow the fading. Levels are relative to the signal's mean "
        "power.")
    for name, flag in FLAGS.items():
        if flag.unit is None:
            group.add_argument(name, dest=flag.setting, action="store_true", default=None,
                               help=flag.meaning)
        else:
            kind = options.integer(0, 16) if flag.setting == "sample_bits" else options.number
            group.add_argument(name, dest=flag.setting, type=kind, metavar=flag.unit,
                               help=flag.meaning)


def from_flags(args: argparse.Namespace) -> Optional[air_model]:
    """None for the other channels."""
    given = [name for name, flag in FLAGS.items() if getattr(args, flag.setting) is not None]
    if args.channel != "air" and not given:
        return None
    if args.channel not in (None, "air"):
        raise ValueError(f"{given[0]} goes with --channel air, not {args.channel}")
    for name in given:
        if FLAGS[name].needs not in (None, *given):
            raise ValueError(f"{name} needs {FLAGS[name].needs}")
    for key in ("ebn0", "epsilon_zero"):
        if getattr(args, key) is not None:
            raise ValueError(f"--{key.replace('_', '-')} does not go with --channel air")
    if args.snr is None:
        raise ValueError("--channel air needs --snr, the mean SNR per chip in dB")
    settings = {FLAGS[name].setting: getattr(args, FLAGS[name].setting) for name in given}
    try:
        return air_model(**{"snr_db": args.snr, "sample_bits": 8, **settings})
    except ValueError as error:
        raise ValueError(re.sub(r"^\w+", lambda name: FLAG_OF[name[0]], str(error))) from None
