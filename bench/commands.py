# SPDX-License-Identifier: GPL-3.0-or-later
"""Peak memory of loopback and rx for two sizes of input, and the speed of rx against real time.

Usage: bench/commands.py build/bin/gr_shaping
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Tuple

import numpy as np

SAMPLE_RATE = 2e6


def measure(*command: Any) -> Tuple[float, float]:
    """Peak megabytes, and seconds."""
    start = time.monotonic()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(f"{command} failed")
    return usage.ru_maxrss / 1000, time.monotonic() - start


def random_file(path: Path, kilobytes: int) -> Path:
    with open(path, "wb") as file:
        for _ in range(kilobytes):
            file.write(os.urandom(1000))
    return path


def receive(program: str, folder: Path, kilobytes: int, signal: float) -> float:
    """With signal = 1, Ec/N0 is -1 dB. Returns the peak."""
    clean, noisy, random = folder / "clean.cs8", folder / "noisy.cs8", np.random.default_rng(0)
    measure(program, "tx", random_file(folder / "in", kilobytes), "--iq", clean)
    with open(clean, "rb") as source, open(noisy, "wb") as sink:
        while len(parts := np.fromfile(source, np.int8, 1 << 18)):
            noise = random.normal(0, 24, len(parts))
            levels = np.clip(np.rint(0.2 * signal * parts + noise), -127, 127)
            sink.write(levels.astype(np.int8).data)
    peak, seconds = measure(program, "rx", "--iq", noisy, "-o", os.devnull)
    duration = noisy.stat().st_size / 2 / SAMPLE_RATE
    print(f"rx, {duration:.0f} s of {'signal' if signal else 'noise'}: "
          f"{duration / seconds:.1f} times real time, peak {peak:.1f} MB")
    return peak


def main(program: str, folder: Path) -> None:
    small, large = (measure(program, "loopback", random_file(folder / "in", size), "-o",
                            os.devnull)[0] for size in (10000, 100000))
    print(f"loopback: peak {small:.1f} MB for 10 MB, {large / small:.2f} times that for 100 MB")
    small, large = (receive(program, folder, size, 1) for size in (200, 2000))
    print(f"rx: {large / small:.2f} times the peak for ten times the input")
    receive(program, folder, 800, 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
