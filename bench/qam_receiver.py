# SPDX-License-Identifier: GPL-3.0-or-later
"""rx on shaped 64-QAM, beside GNU Radio's stock QAM demodulator without any decoder.

Usage: bench/qam_receiver.py build/bin/gr_shaping
Both read the same number of samples, 4 a symbol, from a file of floats. The time of rx includes
its start; that of the stock demodulator does not. Then rx reads a short and a long run of 8-bit
samples from moving channels. Its speed in CPU time is what one core would do.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, Tuple

import numpy as np
from commands import measure, random_file
from gnuradio import blocks, digital, gr

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python/shaping/tests"))

SNR_DB = 12
MOVING = ("rayleigh-220", "fading-echo", "agc", "pulses")


def record(program: str, folder: Path, kilobytes: int) -> int:
    clean, random = folder / "clean.cf32", np.random.default_rng(0)
    sent = json.loads(subprocess.check_output(
        [program, "tx", random_file(folder / "in", kilobytes), "--iq", clean, "--modulation",
         "qam64", "--rate", "3.7", "--json"]))
    size = np.std(np.fromfile(clean, np.float32, 1 << 21)) * 2 / 10**(SNR_DB / 20)
    with open(clean, "rb") as source, open(folder / "noisy.cf32", "wb") as sink:
        while len(parts := np.fromfile(source, np.float32, 1 << 18)):
            sink.write((parts + size * random.standard_normal(len(parts), np.float32)).data)
    return int(sent["samples"])


def stock_seconds(path: Path) -> float:
    graph = gr.top_block()
    demodulator = digital.generic_demod(digital.qam_constellation(64), samples_per_symbol=4)
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, str(path)), demodulator,
                  blocks.null_sink(1))
    start = time.monotonic()
    graph.run()
    return time.monotonic() - start


def receive(program: str, recording: Path, output: Any) -> Tuple[float, float, float]:
    """Peak megabytes, seconds, and seconds of CPU time."""
    before = os.times()
    peak, seconds = measure(program, "rx", "--iq", recording, "-o", output)
    return peak, seconds, sum(os.times()[2:4]) - sum(before[2:4])


def record_moving(program: str, folder: Path) -> None:
    import moving_air

    measure(program, "tx", random_file(folder / "in", 400), "--iq", folder / "clean.cf32",
            "--modulation", "qam64", "--rate", "3.7")
    sent = np.fromfile(folder / "clean.cf32", np.complex64)
    for name in MOVING:
        moving_air.heard(sent, moving_air.ROWS[name], 0).tofile(folder / f"{name}.cs8")


def on_moving_channels(program: str, folder: Path) -> None:
    # A child inherits the peak memory of this process, so the large arrays are made in another.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(record_moving, program, folder).result()
    for name in MOVING:
        for times in (3, 15):
            with open(folder / "long.cs8", "wb") as file:
                for _ in range(times):
                    file.write((folder / f"{name}.cs8").read_bytes())
            samples = (folder / "long.cs8").stat().st_size / 2
            peak, seconds, cpu = receive(program, folder / "long.cs8", os.devnull)
            print(f"{name}, {samples / 2e6:.0f} s: {samples / seconds / 1e6:.1f} MS/s, "
                  f"{samples / cpu / 1e6:.1f} in CPU time, peak {peak:.0f} MB", flush=True)


def on_a_steady_channel(program: str, folder: Path) -> None:
    for kilobytes in (2000, 20000):
        samples = record(program, folder, kilobytes)
        peak, seconds, cpu = receive(program, folder / "noisy.cf32", folder / "out")
        whole = subprocess.run(["cmp", folder / "in", folder / "out"]).returncode == 0
        print(f"{kilobytes} kB, {'whole' if whole else 'DAMAGED'}: "
              f"{samples / seconds / 1e6:.1f} MS/s, {samples / cpu / 1e6:.1f} in CPU time, "
              f"peak {peak:.0f} MB, "
              f"{stock_seconds(folder / 'noisy.cf32') / seconds:.1f} times the stock demodulator",
              flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        on_a_steady_channel(sys.argv[1], Path(scratch))
        on_moving_channels(sys.argv[1], Path(scratch))
