# SPDX-License-Identifier: GPL-3.0-or-later
"""From the flags to a QAM format, and back."""

import argparse
from typing import Any, Dict, Optional

from .. import choose_qam_format, qam_format
from . import links

# What the modem may lose against the bare code.
AIR_MARGIN_DB = 0.6


def is_wanted(args: argparse.Namespace) -> bool:
    """Refuses flags of the other kind of link."""
    given = vars(args)
    if args.modulation is None:
        for flag, is_given in (("--scheme pas", args.scheme == "pas"), ("--rate", args.rate),
                               ("--matcher ess", args.matcher == "ess")):
            if is_given:
                raise ValueError(f"{flag} needs a --modulation, such as qam64")
        if (args.block_length or 0) > 16:
            raise ValueError(f"--block-length is {args.block_length}; for ghc it is 1 to 16")
        return False
    usual = {"scheme": ("pas", "uniform"), "matcher": ("ccdm", "ess"), "channel": ("awgn",),
             "link_version": (2,)}
    for key in (*usual, "epsilon", "epsilon_zero", "ebn0", "durations", "ones", "ur_code",
                "transition", "costs", "budget"):
        if given.get(key) is not None and given[key] not in usual.get(key, ()):
            shown = f" {given[key]}" * (key in usual)
            raise ValueError(f"--{key.replace('_', '-')}{shown} does not go with --modulation")
    return True


def is_auto(args: argparse.Namespace) -> bool:
    return bool(args.modulation == "auto")


def needed_snr(args: argparse.Namespace) -> Any:
    if args.snr is None:
        raise ValueError(f"--modulation {args.modulation} needs --snr, which is Es/N0 in dB")
    return args.snr


def with_blocks(args: argparse.Namespace, snr_db: Optional[float], blocks: int) -> qam_format:
    if is_auto(args):
        for key in ("rate", "matcher", "block_length", *["code"] * (not links.is_auto(args))):
            if getattr(args, key) is not None:
                raise ValueError(f"--modulation auto chooses --{key.replace('_', '-')} itself")
        return choose_qam_format(needed_snr(args) if snr_db is None else snr_db,
                                 args.scheme or "pas", blocks)
    if links.is_auto(args):
        raise ValueError("for QAM, --code auto goes with --modulation auto")
    scheme = args.scheme or ("uniform" if args.modulation == "qpsk" else "pas")
    if scheme == "pas" and args.rate is None and args.modulation != "qpsk":
        raise ValueError("--scheme pas needs --rate BITS, or --modulation auto")
    return qam_format(args.modulation, args.rate or 0, args.code, scheme, args.matcher or "ccdm",
                      args.block_length or 0, blocks)


def make_format(args: argparse.Namespace, snr_db: Optional[float]) -> qam_format:
    blocks = vars(args).get("blocks")
    link = with_blocks(args, snr_db, blocks or 0)
    excess = link.chain_symbols - (args.max_chain or link.chain_symbols)
    if excess <= 0:
        return link
    fitting = link.blocks + excess // -link.frame_symbols
    if blocks or fitting < 2:
        needed = link.chain_symbols - (0 if blocks else (link.blocks - 2) * link.frame_symbols)
        raise ValueError(f"--max-chain is {args.max_chain}, but a chain needs {needed} symbols")
    return with_blocks(args, snr_db, fitting)


def report(link: qam_format) -> Dict[str, Any]:
    """What JSON has under `link`."""
    values = {"scheme": link.scheme, "modulation": link.modulation, "rate": round(link.rate, 6),
              "code": link.code.name, "matcher": link.amplitude_matcher,
              "block_length": link.block_length, "blocks": link.blocks}
    values = {key: value for key, value in values.items() if value}
    return {**values, "flags": links.as_flags(values)}
