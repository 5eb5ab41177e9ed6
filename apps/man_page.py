# SPDX-License-Identifier: GPL-3.0-or-later
"""Write the man page from the command's own help.

Usage: man_page.py FOLDER_OF_THE_BUILT_PACKAGE OUTPUT.gz
"""

import argparse
import gzip
import importlib
import sys
from pathlib import Path
from typing import Iterator

import gnuradio


def escaped(text: object) -> str:
    return "\\&" + str(text).replace("\\", "\\e").replace("-", "\\-")


def page(parser: argparse.ArgumentParser, version: str) -> Iterator[str]:
    yield f'.TH GR_SHAPING 1 "" "gr-shaping {version}"'
    yield ".SH NAME\ngr_shaping \\- probabilistic shaping and LDPC decoding for GNU Radio"
    yield ".SH SYNOPSIS\n.B gr_shaping\n.I COMMAND\n.RI [ FLAGS ]\n.SH COMMANDS"
    commands = next(a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        formatter = command._get_formatter()
        yield f".SS {name}\n{escaped(command.description)}"
        for action in command._actions[1:]:  # the first is --help
            yield f".TP\n\\fB{escaped(formatter._format_action_invocation(action))}\\fR"
            yield escaped(formatter._expand_help(action) if action.help else "")
    yield f".SH EXIT STATUS\n{escaped(str(parser.epilog).partition(': ')[2])}"
    yield ".SH SEE ALSO\n.BR gnuradio\\-companion (1),\nand the manual in share/doc/gr\\-shaping."


def main(packages: str, output: str) -> None:
    gnuradio.__path__.insert(0, packages)
    cli = importlib.import_module("gnuradio.shaping.cli")
    text = "\n".join(page(cli.make_parser(), cli.__version__)) + "\n"
    Path(output).write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
