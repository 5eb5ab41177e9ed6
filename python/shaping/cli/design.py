# SPDX-License-Identifier: GPL-3.0-or-later
"""Compute a channel's capacity, matcher and gains, and recommend a code."""

import argparse
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, Dict, List, Sequence, Tuple

import numpy as np

from .. import (chain_format, channel_model, design, design_link, design_qam, design_result,
                ldpc_code, link_choice, read_transition)
from ..rates import capacity
from ..simulation import recommend_code
from ..transfer import link_settings
from . import channels, design_range, links, options
from .console import SUCCESS, Console, table

LISTED_WORDS = 64
KEYS = ("capacity", "pmf", "matcher_pmf", "codebook", "shaping_gain", "uniform_shaping_gain",
        "coding_gain", "rate")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    channels.add_arguments(parser, swept=True)
    parser.add_argument("--transition", metavar="FILE",
                        help="any discrete channel instead: a text or CSV matrix, a row per input")
    parser.add_argument("--costs", type=options.numbers, metavar="LIST", help="one for each input")
    parser.add_argument("--budget", type=options.number, metavar="X",
                        help="the limit on the mean cost per symbol")
    parser.add_argument("--scheme", choices=("pas", "uniform"), help="of QAM (default: pas)")
    options.add_shaping(parser)
    options.add_code(parser)
    parser.add_argument("--csv", type=Path, metavar="FILE",
                        help="write a row for each --snr, --ebn0 or --epsilon here")
    parser.add_argument("--plot", type=Path, metavar="FILE",
                        help="draw the rates over that range: .png, .svg or .pdf")


def channel_of(args: argparse.Namespace, code: ldpc_code) -> Dict[str, Any]:
    if args.transition is None:
        return {"channel": channels.make(args, code, channels.setting(args))}
    for flag in ("channel", "epsilon_zero", *channels.AXES):
        if getattr(args, flag) is not None:
            raise ValueError(f"--transition and --{flag.replace('_', '-')} both name a channel")
    inputs = len(args.durations or args.costs or ()) or None
    return {"channel": read_transition(args.transition, inputs), "durations": args.durations}


def listed(pmf: Sequence[float]) -> str:
    return ", ".join(f"{p:.6f}" for p in pmf)


def describe(best: design_result, code: ldpc_code, recommended: List[Any]) -> List[str]:
    uniform, words = best.uniform_shaping_gain, best.codebook
    lines = table([
        ("capacity", f"{best.capacity:.6f} bits per unit of duration"),
        ("best pmf", listed(best.pmf)),
        ("matcher's pmf", listed(best.matcher_pmf)),
        ("shaping gain", f"{best.shaping_gain:.5f} (uniform: "
                         + ("over the budget)" if uniform is None else f"{uniform:.5f})")),
        ("coding gain", f"{best.coding_gain:.4f} with {code.name}"),
        ("rate", f"{best.rate:.5f} bits per unit of duration"),
        *recommended,
        ("codebook", f"{len(words)} words" + " (--json lists them)" * (len(words) > LISTED_WORDS))
        if words else ("matcher", f"ccdm for P(1) = {getattr(best.matcher, 'target_p_one'):g}"
                       if len(best.pmf) == 2 else "ccdm")])
    if words and len(words) <= LISTED_WORDS:
        lines += table([("", word, "->", block) for word, block in words.items()])
    return lines


def as_model(channel: Any, durations: Any = None) -> channel_model:
    if isinstance(channel, channel_model):
        return channel
    if np.shape(channel) != (2, 2):
        raise ValueError("--code auto needs a --channel, or a --transition of two inputs and "
                         "outputs")
    return channel_model.binary_asymmetric(channel[0][1] / sum(channel[0]),
                                           channel[1][0] / sum(channel[1]), durations or (1, 1))


def design_auto(args: argparse.Namespace, wanted: link_settings,
                given: Dict[str, Any]) -> Tuple[design_result, link_choice]:
    if args.costs is not None or args.budget is not None:
        raise ValueError("--code auto takes no --costs; give the --ones that the budget allows")
    channel = as_model(**given)
    choice = wanted.choose(channel)
    return design_link(choice.format, channel), choice


def design_named(args: argparse.Namespace, code: ldpc_code, given: Dict[str, Any]) -> design_result:
    return design(code=code, block_length=args.block_length, matcher=args.matcher or "ghc",
                  p_one=args.ones, costs=args.costs, budget=args.budget, **given)


def with_value(args: argparse.Namespace, value: float) -> argparse.Namespace:
    """The flags, with that one value in the place of a list."""
    return argparse.Namespace(**{**vars(args), **{axis: value for axis in channels.AXES
                                                  if getattr(args, axis) is not None}})


def binary_point(flags: argparse.Namespace, wanted: link_settings, value: float) -> Dict[str, Any]:
    """A point of a range has no codebook, and no advice that would need a simulation."""
    args = with_value(flags, value)
    given, chosen = channel_of(args, wanted.named_code), {}
    if wanted.is_auto:
        best, choice = design_auto(args, wanted, given)
        chosen["link"] = links.report(choice, args.ebn0)
    else:
        best = design_named(args, wanted.named_code, given)
    return {**{key: getattr(best, key) for key in KEYS if key != "codebook"}, **chosen}


def run_auto(args: argparse.Namespace, wanted: link_settings, given: Dict[str, Any],
             console: Console) -> int:
    best, choice = design_auto(args, wanted, given)
    link, chosen = choice.format, links.report(choice, args.ebn0)
    console.result({**{key: getattr(best, key) for key in KEYS}, "link": chosen,
                    "recommended_code": link.code.name, "recommended_blocks": link.blocks,
                    "recommended_net_rate": choice.goodput},
                   describe(best, link.code, [
                       ("link", chosen["flags"]),
                       ("net rate", f"{choice.goodput:.5f} predicted, "
                                    f"{choice.goodput / best.capacity:.1%} of capacity")]))
    return SUCCESS


def run_qam(args: argparse.Namespace, wanted: link_settings, console: Console) -> int:
    link = wanted.make_qam_format(args.snr)
    at_fixed_gain = args.snr is not None and wanted.power_limit == "peak"
    found, settings = design_qam(link, args.snr if at_fixed_gain else None), links.with_flags(link)
    at_snr = {} if args.snr is None else {"capacity": capacity(args.snr),
                                          "gap_db": args.snr - found.shannon_snr_db}
    snr_db = found.effective_snr_db if at_fixed_gain else args.snr
    if snr_db is not None and snr_db < found.limit_snr_db:
        console.warn(f"no code gives this rate below {found.limit_snr_db:.2f} dB")
    console.result({**asdict(found), **at_snr, "link": settings}, table([
        ("link", settings["flags"]),
        ("rate", f"{found.rate:.4f} bits per symbol; the matcher loses {found.matcher_loss:.4f}"),
        *([("capacity", f"{at_snr['capacity']:.4f} at {args.snr:g} dB; Shannon's limit for the "
                        f"rate is {at_snr['gap_db']:.2f} dB below")] if at_snr else []),
        ("amplitudes", listed(found.pmf)),
        ("least Es/N0", f"{found.limit_snr_db:.2f} dB with a perfect code (uniform: "
                        f"{found.uniform_limit_snr_db:.2f}, Shannon: {found.shannon_snr_db:.2f})"),
        ("peak power", f"{found.peak_db:.2f} dB above the mean (uniform: "
                       f"{found.uniform_peak_db:.2f})"),
        ("on the air", f"{found.mean_power_dbfs:.1f} dBFS, with samples up to "
                       f"{found.peak_limit_db:g} dB above the mean"),
        *([("at this gain", f"the symbols are {snr_db:.2f} dB above noise and distortion")]
          if at_fixed_gain else [])]))
    return SUCCESS


def run(args: argparse.Namespace, console: Console) -> int:
    wanted = links.from_flags(args)
    if args.scheme and not wanted.modulation:
        raise ValueError("in design, --scheme needs a --modulation")
    lists = [getattr(args, axis) for axis in channels.AXES if getattr(args, axis)]
    if args.csv or args.plot or any(len(values) > 1 for values in lists):
        return design_range.run(args, console, partial(binary_point, args, wanted))
    if lists:
        args = with_value(args, lists[0][0])
    if wanted.modulation:
        return run_qam(args, wanted, console)
    code = wanted.named_code
    given = channel_of(args, code)
    if wanted.is_auto:
        return run_auto(args, wanted, given, console)
    best = design_named(args, code, given)
    advice, recommended = None, []
    if isinstance(given["channel"], channel_model) and best.matcher:
        chain_format(code, best.matcher)  # refuses a code whose check bits do not fit
        advice = recommend_code(given["channel"], best.matcher, args.max_chain)
        recommended = [("recommended", f"--code {advice.code.name} --blocks {advice.blocks}, for a "
                                       f"net rate of {advice.net_rate:.4f}"
                        if advice else "no built-in code works here")]
    if best.coding_gain >= 1:
        console.warn(f"{code.name} cannot work on this channel: its coding gain is 1 or more")
    if best.rate <= 0:
        console.warn(f"the check bits of {code.name} leave no room for payload")
    console.result({**{key: getattr(best, key) for key in KEYS},
                    "recommended_code": advice and advice.code.name,
                    "recommended_blocks": advice and advice.blocks,
                    "recommended_net_rate": advice and advice.net_rate},
                   describe(best, code, recommended))
    return SUCCESS
