# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file uniformly on the best code for that, on the paper's link, and on the best link."""

import filecmp
import json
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


def send(program: str, path: str, title: str, *flags: str) -> Optional[Dict[str, Any]]:
    """The report of the loopback, if the file arrived identical."""
    with tempfile.TemporaryDirectory() as folder:
        arrived = str(Path(folder, "arrived"))
        report = ask(program, "loopback", path, "-o", arrived, "--epsilon", str(EPSILON), *flags)
        whole = report["bytes_lost"] == 0 and filecmp.cmp(path, arrived, shallow=False)
    outcome = (f"arrived identical, net rate {report['net_rate']:.4f}, "
               f"{report['net_rate'] / report['capacity']:.1%} of capacity" if whole else
               f"lost {report['blocks_failed']} of {report['blocks']} blocks")
    code = report["link"]["code"] if "link" in report else "dvbs2-3/4"
    print(f"  {title:17} {code:17} {outcome}", flush=True)
    return report if whole else None


def main(program: str, path: str) -> int:
    print(f"\nSending {path}: a 0 lasts 1, a 1 lasts 5, and {EPSILON:.1%} of symbols flip.\n")
    uniform = send(program, path, "uniform", "--scheme", "uniform", "--code", "auto")
    paper = send(program, path, "the paper's link", "--blocks", "64")
    best = send(program, path, "--code auto", "--code", "auto")
    if not (uniform and paper and best):
        return 1
    if best["net_rate"]:
        print(f"\n--code auto sends this file {best['net_rate'] / uniform['net_rate'] - 1:.1%} "
              f"faster than uniform sending. It chose\n  {best['link']['flags']}")
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
