# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the installation, and name the fix for what is wrong."""

# This file also runs alone, when the package cannot be imported. So it imports nothing of ours, and
# asks fresh interpreters, which see what a user's flowgraph would see.

import argparse
import json
import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path
from typing import Any, Dict, Iterator, List, NamedTuple, Tuple

PACKAGE = Path(__file__).absolute().parents[1]
REBUILD = "delete the build folder, then build and install gr-shaping again"
A_BLOCK = "shaping_bp_decoder.block.yml"

ASK_GNURADIO = "from gnuradio import gr; print(gr.version())"
ASK_PYBIND11 = """
import re
from gnuradio.gr import gr_python
with open(gr_python.__file__, "rb") as file:
    print(re.search(rb"__pybind11_internals_(v[0-9]\\w*)__", file.read())[1].decode())
"""
ASK_MODULE = "from gnuradio import shaping; print(shaping.__path__[0])"
ASK_BINDINGS = """
import sys, gnuradio
gnuradio.__path__.insert(0, sys.argv[1])
from gnuradio import shaping
code = shaping.ldpc_code("dvbs2-short-1/2")
assert shaping.bp_decoder(code).decode([1] + [-4] * (code.n - 1)).corrected_bits == 1
print(shaping.simd_target())
"""
ASK_GRC = """
import inspect, os
from gnuradio import gr
from gnuradio.grc.core.Config import Config
options = {"prefs": gr.prefs()}
if "install_prefix" in inspect.signature(Config).parameters:  # conda-forge adds this one
    options["install_prefix"] = gr.prefix()
print(os.pathsep.join(Config(gr.version(), **options).block_paths))
"""


class Check(NamedTuple):
    """One line of the report: what was checked, whether it passed, what was found, and the fix."""

    name: str
    ok: bool
    found: str
    fix: str


def ask(script: str) -> Tuple[bool, str]:
    """Runs `script`. Returns whether it succeeded, and the last line of its output or error."""
    result = subprocess.run([sys.executable, "-B", "-c", script, PACKAGE.parent], cwd="/",
                            capture_output=True, text=True, errors="backslashreplace")
    text = result.stderr if result.returncode else result.stdout
    return result.returncode == 0, (text.splitlines() or [f"status {result.returncode}"])[-1]


def prepend(variable: str, folder: Path) -> str:
    """The advice to put `folder` first in the search path `variable`."""
    return (f"add to ~/.profile: export {variable}={shlex.quote(str(folder))}"
            f"${{{variable}:+:${variable}}}")


def release(version: str) -> List[str]:
    """The first three numbers of GNU Radio's `version`; builds that share them are compatible."""
    return version.lstrip("v").split(".")[:3]


def checks() -> Iterator[Check]:
    """Runs the checks. Causes come before their effects, so the first failure matters most."""
    built = json.loads((PACKAGE / "build.json").read_text())
    python = "{}.{}".format(*sys.version_info)
    yield Check("python", python == built["python"],
                f"{python} at {sys.executable}, built for {built['python']}", REBUILD)

    ok, found = ask(ASK_GNURADIO)
    yield Check("gnuradio", ok and release(found) == release(built["gnuradio"]),
                f"{found}, built for {built['gnuradio']}",
                REBUILD if ok else f"install GNU Radio 3.10 for {sys.executable}")

    known, found = ask(ASK_PYBIND11)
    if known and built["pybind11"]:
        yield Check("pybind11", found == built["pybind11"],
                    f"GNU Radio has the ABI {found}, built for {built['pybind11']}",
                    f"install the pybind11 that GNU Radio was built with, {REBUILD}")

    loads, found = ask(ASK_BINDINGS)
    yield Check("bindings", loads, f"gr-shaping {built['version']}" if loads else found, REBUILD)
    if loads:
        yield Check("simd", True, found, "")
        ok, found = ask(ASK_MODULE)
        ours = ok and Path(found).resolve() == PACKAGE.resolve()
        yield Check("import", ours, f"another copy comes first: {found}" if ok and not ours else
                    found.partition(" (")[0], f"uninstall the copy in {found}" if ok else
                    prepend("PYTHONPATH", PACKAGE.parents[1]))

    blocks = (PACKAGE / built["blocks"]).resolve()
    ok, found = ask(ASK_GRC)
    copies = {Path(f).resolve() for f in found.split(os.pathsep) if Path(f, A_BLOCK).exists()}
    if not ok:
        yield Check("grc", False, found, "install GNU Radio Companion")
    elif not (blocks / A_BLOCK).exists():
        yield Check("grc", False, f"the blocks are missing from {blocks}", "install again")
    elif blocks not in copies:
        yield Check("grc", False, f"GRC does not search {blocks}",
                    prepend("GRC_BLOCKS_PATH", blocks))
    else:
        others = ", ".join(map(str, copies - {blocks}))
        yield Check("grc", not others, f"GRC also finds our blocks in {others}" if others else
                    str(blocks), "uninstall the other copy")

    ok, found = ask("import numpy, tqdm; print('NumPy and tqdm')")
    yield Check("packages", ok, found, "conda install -c conda-forge numpy tqdm"
                if Path(sys.prefix, "conda-meta").is_dir() else
                "install python3-numpy and python3-tqdm")


def report() -> Tuple[Dict[str, Any], List[str]]:
    """The results of all checks, as values for JSON and as lines of text."""
    found = [check._replace(fix="") if check.ok else check for check in checks()]
    lines = [f"{'ok' if c.ok else 'FAILED':7}{c.name:9}{c.found}"
             + f"\n{'':7}{'fix':9}{c.fix}" * (not c.ok) for c in found]
    return {"ok": all(c.ok for c in found), "checks": [c._asdict() for c in found]}, lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Leaves `parser` as it is, since this command has no flags of its own."""


def run(args: argparse.Namespace, console: Any) -> int:
    """Prints the report on `console` and returns the exit status. It needs nothing from `args`."""
    values, lines = report()
    console.result(values, lines)
    return 0 if values["ok"] else 1


def run_alone() -> int:
    """Prints the report without the rest of the package, and returns the exit status."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python would go on flushing to a stalled reader
    values, lines = report()
    try:
        with open(1, "w", closefd=False, errors="backslashreplace") as out:
            print(json.dumps(values, indent=2) if "--json" in sys.argv else "\n".join(lines),
                  file=out)
    except OSError as error:
        print(f"gr_shaping doctor: stdout: {error.strerror}", file=sys.stderr)
        return 2
    return 0 if values["ok"] else 1


if __name__ == "__main__":
    sys.exit(run_alone())
