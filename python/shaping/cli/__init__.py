# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_shaping command. Its flags and JSON keys are stable; these modules are not an API."""

import argparse
import errno
import os
import re
from typing import Any, List, NoReturn

from .. import __version__
from . import codes, design, doctor, link, loopback, reproduce, rx, simulate, tx
from .console import BAD_INPUT, DATA_LOST, Console

SUBCOMMANDS = (loopback, design, simulate, reproduce, tx, rx, link, codes, doctor)


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # No abbreviations: a flag added later must not change what a script means.
        super().__init__(allow_abbrev=False, **options)
        # Lets '-2,-1' and '-2:0:0.5' be values. No flag starts with a digit.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message}\n")


def make_parser() -> Parser:
    parser = Parser(prog="gr_shaping", description="Probabilistic shaping for GNU Radio.",
                    epilog="Exit status: 0 success, 1 data lost, 2 bad usage or input.")
    parser.add_argument("--version", action="version", version=f"gr_shaping {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for module in SUBCOMMANDS:
        command = commands.add_parser(module.__name__.rpartition(".")[2], help=module.__doc__,
                                      description=module.__doc__)
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print the result as JSON")
        command.set_defaults(run=module.run)
    return parser


def protect_definitions(args: argparse.Namespace) -> None:
    """The file of a code is an input too, and no output may replace it."""
    def files(*flags: str) -> List[Any]:
        return [path for path in map(vars(args).get, flags) if path and os.path.isfile(path)]

    for output in files("output", "alist", "csv", "plot", *["iq"] * (args.command == "tx")):
        if any(os.path.samefile(output, code) for code in files("code", "ur_code")):
            raise ValueError(f"the output '{output}' is the code's file; choose another path")


def main() -> int:
    args = make_parser().parse_args()
    console = Console(f"gr_shaping {args.command}", args.json)
    try:
        protect_definitions(args)
        status: int = args.run(args, console)
        return status
    except ValueError as error:
        console.warn(str(error))
    except BrokenPipeError:
        console.warn("the reader of the output has gone")
        return DATA_LOST
    except OSError as error:
        console.warn(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        if error.errno == errno.EINTR:
            return DATA_LOST
    except MemoryError:
        console.warn("out of memory")
    except KeyboardInterrupt:
        console.warn("interrupted")
        return DATA_LOST
    finally:
        console.close()
    return BAD_INPUT
