#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks that each folder of lib/ includes only itself and the folders before it.

Usage: scripts/include_order.py [LIB]
"""

import os
import re
import sys
from pathlib import Path
from typing import Iterator

ORDER = ["common", "theory", "matching", "ldpc", "mapping", "coding", "framing", "streams", "link",
         "dsp", "modem", "mac", "sim", "blocks"]
INCLUDE = re.compile(r'\s*#\s*(?:include|define\s+HWY_TARGET_INCLUDE)\s*["<]([^">]+)[">]')


def faults(lib: Path, source: Path) -> Iterator[str]:
    folder = source.relative_to(lib).parts[0]
    if folder not in ORDER:
        yield f"{source}: {folder} has no place in the order of {Path(__file__).name}"
        return
    allowed = ORDER[:ORDER.index(folder) + 1]
    for number, line in enumerate(source.read_text(encoding="utf-8").splitlines(), 1):
        match = INCLUDE.match(line)
        if not match:
            continue
        beside = source.parent / match[1]
        other = Path(os.path.relpath(beside if beside.exists() else lib / match[1], lib)).parts[0]
        if (lib / other).is_dir() and other not in allowed:
            yield (f"{source}:{number}: includes {match[1]}, but {folder} may include only "
                   + ", ".join(allowed))


def main() -> int:
    lib = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1] / "lib"
    sources = sorted(path for path in lib.rglob("*") if path.suffix in (".h", ".cc")
                     and not path.name.startswith("qa_") and lib / "testing" not in path.parents)
    found = [fault for source in sources for fault in faults(lib, source)]
    for fault in found if sources else [f"{lib} holds no sources"]:
        print(fault, file=sys.stderr)
    return 1 if found or not sources else 0


if __name__ == "__main__":
    sys.exit(main())
