# SPDX-License-Identifier: GPL-3.0-or-later
"""List the built-in LDPC codes, or describe one."""

import argparse
from typing import Any, Dict

from .. import ldpc_code
from .console import SUCCESS, Console, table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="the code to describe")


def describe(code: ldpc_code) -> Dict[str, Any]:
    return {"name": code.name, "n": code.n, "k": code.k, "rate": code.k / code.n}


def run(args: argparse.Namespace, console: Console) -> int:
    names = ldpc_code.names() if args.code is None else [args.code]
    codes = [describe(ldpc_code(name)) for name in names]
    console.result(codes if args.code is None else codes[0],
                   table([("name", "n", "k", "rate"),
                          *((c["name"], c["n"], c["k"], f"{c['rate']:.4f}") for c in codes)]))
    return SUCCESS
