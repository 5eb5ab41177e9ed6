# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file with the bootstrap, and uniformly on the best code that gets it across."""

import filecmp
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Dict, Optional

EPSILON = 0.055


def ask(*command: str) -> Any:
    result = subprocess.run([*command, "--json"], capture_output=True, text=True)
    if result.returncode > 1:
        sys.exit(result.stderr.strip())
    return json.loads(result.stdout)


def send(program: str, path: str, scheme: str, code: str) -> Optional[Dict[str, Any]]:
    """The report of the loopback, if the file arrived identical."""
    with tempfile.TemporaryDirectory() as folder:
        arrived = str(Path(folder, "arrived"))
        report = ask(program, "loopback", path, "-o", arrived, "--epsilon", str(EPSILON),
                     "--blocks", "64", "--scheme", scheme, "--code", code)
        whole = report["bytes_lost"] == 0 and filecmp.cmp(path, arrived, shallow=False)
    outcome = (f"arrived identical, net rate {report['net_rate']:.5f}" if whole else
               f"lost {report['blocks_failed']} of {report['blocks']} blocks")
    print(f"  {scheme:10} {code:16} {outcome}", flush=True)
    return report if whole else None


def main(program: str, path: str) -> int:
    print(f"\nSending {path}: a 0 lasts 1, a 1 lasts 5, and {EPSILON:.1%} of symbols flip.\n")
    shaped = send(program, path, "bootstrap", "dvbs2-3/4")
    limit = 1 + EPSILON * math.log2(EPSILON) + (1 - EPSILON) * math.log2(1 - EPSILON)
    codes = [code for code in ask(program, "codes") if code["n"] == 64800 and code["rate"] < limit]
    attempts = (send(program, path, "uniform", code["name"])
                for code in sorted(codes, key=lambda code: -code["rate"]))
    uniform = next(filter(None, attempts), None)
    if not shaped or not uniform:
        return 1
    print(f"\nCapacity is {shaped['capacity']:.5f} bits per unit of duration. Shaping sends this "
          f"file {uniform['air_time'] / shaped['air_time'] - 1:.1%} faster than uniform sending.")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
