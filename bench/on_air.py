# SPDX-License-Identifier: GPL-3.0-or-later
"""How many files cross the air whole, with 8-bit samples at 2 MS/s.

Usage: bench/on_air.py PROGRAM SEEDS IMPAIRMENT SNR_DB,... [--bytes=200000] [FLAG OF TX ...]

IMPAIRMENT is one of
    usual         carrier 25 kHz off and drifting, clock 100 ppm off
    offset=HZ     that carrier offset, and the clock off by as many ppm at 2.4 GHz
    linewidth=HZ  usual, with phase noise
    outage=SHARE  usual, with that share of the samples dropped at a random place
    rough         usual, with an echo of -10 dB, a linewidth of 10 Hz and an I/Q image of -30 dB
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


def impaired(samples: np.ndarray, impairment: str, seed: int) -> Any:
    import air

    kind, _, text = impairment.partition("=")
    if kind == "offset":
        return air.off_tune(samples, float(text), seed)
    if kind == "rough":
        return air.rough(samples, seed)
    moved = air.move(samples, seed)
    if kind == "outage":
        count = int(float(text) * len(moved))
        first = np.random.default_rng(seed).integers(len(moved) - count)
        return np.delete(moved, slice(first, first + count))
    return moved if kind == "usual" else air.wander(moved, float(text) / 2e6, seed)


def main(program: str, seeds: int, impairment: str, levels: List[float], flags: List[str],
         folder: Path) -> None:
    import air

    size = int(flags.pop(0)[8:]) if flags and flags[0].startswith("--bytes=") else 200000
    data = np.random.default_rng(0).bytes(size)
    (folder / "in").write_bytes(data)
    sent = ask(program, "tx", folder / "in", "--iq", folder / "sent.cf32", *flags)
    samples = np.fromfile(folder / "sent.cf32", np.complex64)
    print(f"{sent['samples']} samples, {8 * len(data) / sent['seconds']:.0f} b/s", flush=True)
    gains_db = air.QAM_GAINS_DB if "modulation" in sent["link"] else (-30, 0)
    identical = np.zeros(len(levels), int)
    for seed in range(seeds):
        moved = impaired(samples, impairment, seed)
        for i, level in enumerate(levels):
            air.digitise(moved, level, seed, gains_db=gains_db).tofile(folder / "got.cs8")
            ask(program, "rx", "--iq", folder / "got.cs8", "-o", folder / "out")
            identical[i] += (folder / "out").read_bytes() == data
    for level, whole in zip(levels, identical):
        print(f"{level:5.2f} dB: {whole} of {seeds} files identical")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], int(sys.argv[2]), sys.argv[3],
             [float(level) for level in sys.argv[4].split(",")], sys.argv[5:], Path(scratch))
