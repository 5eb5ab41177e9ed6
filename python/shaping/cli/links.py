# SPDX-License-Identifier: GPL-3.0-or-later
"""From the link flags to link settings, and from a format back to flags."""

import argparse
import math
import shlex
from dataclasses import fields
from typing import Any, Dict, Optional

from .. import chain_format, ldpc_code, link_choice
from ..transfer import link_settings

BINARY_CHANNEL_FLAGS = ("epsilon_zero", "ebn0", "transition", "costs", "budget")


def from_flags(args: argparse.Namespace) -> link_settings:
    given = {key: value for key, value in vars(args).items() if value is not None}
    if given.get("scheme") == "matched" and not args.modulation:
        given["scheme"] = "bootstrap"  # of which that is the building block
    link = link_settings(**{f.name: given[f.name] for f in fields(link_settings)
                            if f.name in given})
    if link.modulation:
        if given.get("channel", "awgn") not in ("awgn", "air"):
            raise ValueError(f"--channel {args.channel} does not go with --modulation")
        for key in BINARY_CHANNEL_FLAGS:
            if key in given:
                raise ValueError(f"--{key.replace('_', '-')} does not go with --modulation")
    return link


def needed_snr(args: argparse.Namespace) -> Any:
    if args.snr is None:
        raise ValueError(f"--modulation {args.modulation} needs --snr, which is Es/N0 in dB")
    return args.snr


def as_flags(values: Dict[str, Any]) -> str:
    def text(value: Any) -> str:
        return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)

    return " ".join(f"--{key.replace('_', '-')} {shlex.quote(text(value))}"
                    for key, value in values.items())


def with_flags(format: chain_format, **more: Any) -> Dict[str, Any]:
    """What JSON has under `link`."""
    values = {**format.settings, **more}
    return {**values, "flags": as_flags(values)}


def report(choice: link_choice, ebn0_db: Optional[float] = None) -> Dict[str, Any]:
    """The same for --code auto. The chosen code's rate gives the same noise another Eb/N0."""
    more = {}
    if ebn0_db is not None:
        default, code = ldpc_code(link_settings.DEFAULT_CODE), choice.format.code
        more["ebn0"] = round(ebn0_db + 10 * math.log10(default.k / default.n * code.n / code.k), 4)
    return {**with_flags(choice.format, **more), "predicted_goodput": choice.goodput,
            "predicted_loss": choice.loss}
