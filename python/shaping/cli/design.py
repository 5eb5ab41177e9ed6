# SPDX-License-Identifier: GPL-3.0-or-later
"""Compute a channel's capacity, matcher and gains, and recommend a code."""

import argparse

from .. import chain_format, design, ldpc_code
from . import options
from .advice import advise
from .console import SUCCESS, Console, table

LISTED_WORDS = 64


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_channel(parser)
    options.add_shaping(parser)
    options.add_code(parser)


def run(args: argparse.Namespace, console: Console) -> int:
    model = options.make_channel(args)
    code = ldpc_code(args.code)
    best = design(model, code, args.block_length)
    matcher, codebook = best.matcher, best.codebook
    chain_format(code, matcher)
    advice = advise(model, matcher)

    lines = table([
        ("capacity", f"{best.capacity:.6f} bits per unit of duration"),
        ("best pmf", ", ".join(f"{p:.6f}" for p in best.pmf)),
        ("shaping gain", f"{best.shaping_gain:.5f} (uniform: {best.uniform_shaping_gain:.5f})"),
        ("coding gain", f"{best.coding_gain:.4f} with {code.name}"),
        ("rate", f"{best.rate:.5f} bits per unit of duration"),
        ("recommended", f"--code {advice.code.name} --blocks {advice.blocks}, for a net rate of "
                        f"{advice.net_rate:.4f}" if advice else "no built-in code works here"),
        ("codebook", f"{len(codebook)} words"
                     + " (--json lists them)" * (len(codebook) > LISTED_WORDS)),
    ])
    if len(codebook) <= LISTED_WORDS:
        lines += table([("", word, "->", block) for word, block in codebook.items()])
    if best.coding_gain >= 1:
        console.warn(f"{code.name} cannot work on this channel: its coding gain is 1 or more")
    console.result({"capacity": best.capacity, "pmf": best.pmf, "codebook": codebook,
                    "shaping_gain": best.shaping_gain,
                    "uniform_shaping_gain": best.uniform_shaping_gain,
                    "coding_gain": best.coding_gain, "rate": best.rate,
                    "recommended_code": advice and advice.code.name,
                    "recommended_blocks": advice and advice.blocks,
                    "recommended_net_rate": advice and advice.net_rate}, lines)
    return SUCCESS
