# SPDX-License-Identifier: GPL-3.0-or-later
"""List the built-in LDPC codes, or describe or export one."""

import argparse
from typing import Any, Dict

import numpy as np

from .. import ldpc_code
from .console import SUCCESS, Console, table

LISTED_RUNS = 8
FAMILIES = ["syndrome-K-M, for known check bits, such as syndrome-64k-76:",
            "  K is 16k, 64k, 256k or 1m, for 2^14, 2^16, 2^18 or 2^20 data bits",
            "  M is 7 to 180, the check bits per 256 data bits",
            "nr-K-N, 5G with K data bits in N, such as nr-8448-12672:",
            "  K is 1 to 8448, and N is above K",
            "  nr-bg1-K-N and nr-bg2-K-N name the base graph"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="a name, or an alist or .qc file")
    parser.add_argument("--alist", metavar="FILE",
                        help="write the code's parity-check matrix here, or to - for stdout")


def describe(code: ldpc_code) -> Dict[str, Any]:
    return {"name": code.name, "n": code.n, "k": code.k, "rate": code.k / code.n,
            "circulant_size": code.circulant_size}


def runs(places: np.ndarray) -> str:
    if not len(places):
        return "none"
    parts = np.split(places, np.flatnonzero(np.diff(places) != 1) + 1)
    named = (f"{p[0]}-{p[-1]}" if len(p) > 1 else str(p[0]) for p in parts[:LISTED_RUNS])
    return ", ".join(named) + ", ... (--json lists them)" * (len(parts) > LISTED_RUNS)


def run(args: argparse.Namespace, console: Console) -> int:
    if args.code is None:
        if args.alist is not None:
            raise ValueError("--alist needs a CODE to export")
        codes = [describe(ldpc_code(name)) for name in ldpc_code.names()]
        console.result(codes, table([("name", "n", "k", "rate"), *(
            (c["name"], c["n"], c["k"], f"{c['rate']:.4f}") for c in codes)]) + ["", *FAMILIES])
        return SUCCESS

    code = ldpc_code(args.code)
    if args.alist is not None:
        if args.alist == "-":
            console.write(console.stdout_for_data(), code.alist().encode(), "stdout")
        else:
            console.write(args.alist, code.alist().encode())
    z, places = code.circulant_size, code.data_positions
    unsent = np.count_nonzero(places < 0)
    console.result({**describe(code), "data_positions": places.tolist()},
                   table([("name", code.name), ("n", code.n), ("k", code.k),
                          ("rate", f"{code.k / code.n:.4f}"),
                          ("structure", f"quasi-cyclic, Z = {z}" if z else "none found"),
                          ("data bits", runs(places[places >= 0])
                           + f"; {unsent} more are not sent" * (unsent > 0))]))
    return SUCCESS
