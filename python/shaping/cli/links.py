# SPDX-License-Identifier: GPL-3.0-or-later
"""From the link flags to a chain format, and back."""

import argparse
import math
import os
import shlex
from typing import Any, Dict, Optional

from .. import (_design, chain_format, channel_model, choose_link, ghc_matcher, ldpc_code,
                link_choice, matcher)
from . import options


def is_auto(args: argparse.Namespace) -> bool:
    return bool(args.code == "auto" and not os.path.isfile(args.code))


def named_code(args: argparse.Namespace) -> ldpc_code:
    """With auto, the default one, to whose rate --ebn0 then refers."""
    return ldpc_code(options.DEFAULT_CODE if is_auto(args) or args.code is None else args.code)


def make_matcher(args: argparse.Namespace, code: ldpc_code, channel: channel_model) -> matcher:
    kind = args.matcher or "ghc"
    p_one = args.ones or _design.target_for(kind, channel.p_one)
    return _design.make_matcher(kind, p_one, args.block_length, code.k)


def make_format(args: argparse.Namespace, code: ldpc_code, channel: channel_model) -> chain_format:
    scheme = args.scheme or "bootstrap"
    shaper = None if scheme == "uniform" else make_matcher(args, code, channel)
    link = chain_format(code, shaper, scheme, args.blocks or 32,
                        ldpc_code(args.ur_code) if args.ur_code else None,
                        vars(args).get("link_version", 2))
    excess = link.chain_symbols - (args.max_chain or link.chain_symbols)
    if excess <= 0:
        return link
    per_block = code.k if scheme == "bootstrap" else code.n
    blocks = link.blocks + excess // -per_block
    if args.blocks or blocks < 1:
        needed = link.chain_symbols - (0 if args.blocks else (link.blocks - 1) * per_block)
        raise ValueError(f"--max-chain is {args.max_chain}, but a chain needs {needed} symbols")
    return chain_format(code, shaper, scheme, blocks, link.ur_code, link.version)


def wishes(args: argparse.Namespace) -> Dict[str, Any]:
    given = vars(args)
    if given.get("link_version") == 1:
        raise ValueError("--code auto chooses for --link-version 2 only")
    return dict(max_chain=args.max_chain, matcher=args.matcher, block_length=args.block_length,
                scheme={"matched": "bootstrap"}.get(given.get("scheme", ""), given.get("scheme")),
                p_one=args.ones, blocks=given.get("blocks"), ur_code=given.get("ur_code"))


def choose(args: argparse.Namespace, channel: channel_model,
           payload_bytes: Optional[int] = None) -> link_choice:
    return choose_link(channel, payload_bytes=payload_bytes, **wishes(args))


def settings(link: chain_format) -> Dict[str, Any]:
    """The flags that give this format, by their names in JSON."""
    shaper: Dict[str, Any] = {"matcher": "ccdm", "ones": link.matcher.target_p_one}
    if isinstance(link.matcher, ghc_matcher):
        shaper.update(matcher="ghc", block_length=link.matcher.block_length)
    return {"scheme": link.scheme, "code": link.code.name, "ur_code": link.ur_code.name,
            **({} if link.scheme == "uniform" else shaper), "blocks": link.blocks}


def as_flags(values: Dict[str, Any]) -> str:
    def text(value: Any) -> str:
        return ",".join(map(str, value)) if isinstance(value, (list, tuple)) else str(value)

    return " ".join(f"--{key.replace('_', '-')} {shlex.quote(text(value))}"
                    for key, value in values.items())


def report(choice: link_choice, ebn0_db: Optional[float] = None) -> Dict[str, Any]:
    """What JSON has under `link`. The chosen code's rate gives the same noise another Eb/N0."""
    values = settings(choice.format)
    if ebn0_db is not None:
        default, code = ldpc_code(options.DEFAULT_CODE), choice.format.code
        values["ebn0"] = round(
            ebn0_db + 10 * math.log10(default.k / default.n * code.n / code.k), 4)
    return {**values, "flags": as_flags(values), "predicted_goodput": choice.goodput,
            "predicted_loss": choice.loss}
