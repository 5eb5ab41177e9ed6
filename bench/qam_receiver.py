# SPDX-License-Identifier: GPL-3.0-or-later
"""rx on shaped 64-QAM, beside GNU Radio's stock QAM demodulator without any decoder.

Usage: bench/qam_receiver.py build/bin/gr_shaping
Both read the same number of samples, 4 a symbol, from a file of floats. The time of rx includes
its start; that of the stock demodulator does not.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from commands import measure, random_file
from gnuradio import blocks, digital, gr

SNR_DB = 12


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


def main(program: str, folder: Path) -> None:
    for kilobytes in (2000, 20000):
        samples = record(program, folder, kilobytes)
        peak, seconds = measure(program, "rx", "--iq", folder / "noisy.cf32", "-o", folder / "out")
        whole = subprocess.run(["cmp", folder / "in", folder / "out"]).returncode == 0
        print(f"{kilobytes} kB, {'whole' if whole else 'DAMAGED'}: "
              f"{samples / seconds / 1e6:.1f} MS/s, peak {peak:.0f} MB, "
              f"{stock_seconds(folder / 'noisy.cf32') / seconds:.1f} times the stock demodulator",
              flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
