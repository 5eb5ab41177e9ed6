# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates of tx and rx against Ec/N0, with all impairments of the tests at once.

Usage: bench/on_air.py PROGRAM SEEDS ECN0_DB,... [FLAG OF TX AND RX ...]
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, List

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python/shaping/tests"))


def ask(*command: Any) -> Any:
    result = subprocess.run([*map(str, command), "--json"], capture_output=True, text=True)
    if result.returncode > 1:
        sys.exit(result.stderr)
    return json.loads(result.stdout)


def main(program: str, seeds: int, levels: List[float], flags: List[str], folder: Path) -> None:
    import air

    data = np.random.default_rng(0).bytes(200000)
    (folder / "in").write_bytes(data)
    sent = ask(program, "tx", folder / "in", "--iq", folder / "sent.cf32", *flags)
    samples = np.fromfile(folder / "sent.cf32", np.complex64)
    print(f"{sent['samples']} samples, {8 * len(data) / sent['seconds']:.0f} b/s", flush=True)
    identical, decoded = np.zeros((2, len(levels)), int)
    for seed in range(seeds):
        moved = air.move(samples, seed)
        for i, level in enumerate(levels):
            air.digitise(moved, level, seed).tofile(folder / "got.cs8")
            got = ask(program, "rx", "--iq", folder / "got.cs8", "-o", folder / "out", *flags)
            identical[i] += (folder / "out").read_bytes() == data
            decoded[i] += got["blocks"] - got["blocks_failed"]
    for level, whole, blocks in zip(levels, identical, decoded):
        print(f"{level:5.2f} dB: {whole} of {seeds} files identical, "
              f"{1 - blocks / seeds / sent['blocks']:.4f} of blocks lost")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], int(sys.argv[2]), [float(level) for level in sys.argv[3].split(",")],
             sys.argv[4:], Path(scratch))
