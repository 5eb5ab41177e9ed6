# SPDX-License-Identifier: GPL-3.0-or-later
"""Peak memory of the loopback for 100 MB of input, over that for 10 MB.

Usage: bench/memory.py build/bin/gr_shaping
"""

import os
import subprocess
import sys
import tempfile
from typing import Sequence


def peak_megabytes(command: Sequence[str]) -> float:
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_maxrss / 1000


def loopback_peak(program: str, megabytes: int) -> float:
    with tempfile.NamedTemporaryFile() as sent:
        for _ in range(megabytes):
            sent.write(os.urandom(10**6))
        sent.flush()
        return peak_megabytes([program, "loopback", sent.name, "-o", os.devnull])


if __name__ == "__main__":
    small, large = (loopback_peak(sys.argv[1], size) for size in (10, 100))
    print(f"peak for 10 MB: {small:.1f} MB, for 100 MB: {large:.1f} MB, ratio {large / small:.3f}")
