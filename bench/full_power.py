# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends a file on the receiver's advice at a fixed gain, and times the sender.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/full_power.py [SEEDS]

Each seed hears 10 kB of the default signal, and then gets 600 kB, both in white
noise that does not follow the signal's level.
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Optional

import numpy as np
from gnuradio import blocks, gr, shaping
from gnuradio.shaping import transfer

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python/shaping/tests"))
import air  # noqa: E402

DATA = np.random.default_rng(0).bytes(600000)


def send(folder: Path, data: bytes, snr_db: Optional[float] = None) -> np.ndarray:
    (folder / "in").write_bytes(data)
    link = transfer.link_settings(modulation=None if snr_db is None else "auto")
    transfer.send_file(folder / "in", transfer.recording(folder / "air.cf32"), link, snr_db=snr_db)
    return np.fromfile(folder / "air.cf32", np.complex64)


def hear(folder: Path, sent: np.ndarray, full_scale_db: float, seed: int) -> str:
    air.at_fixed_gain(sent, full_scale_db, seed).tofile(folder / "air.cf32")
    (folder / "out").write_bytes(b"")
    got = transfer.receive_file(transfer.recording(folder / "air.cf32"), folder / "out")
    return got.signal.advice if got.signal else ""


def transfers(folder: Path, seeds: int) -> None:
    probe = send(folder, DATA[:10000])
    for full_scale_db in (12, 18, 26):
        advised, rates, whole = [], [], 0
        for seed in range(seeds):
            advised.append(float(hear(folder, probe, full_scale_db, seeds + seed).split()[-1]))
            sent = send(folder, DATA, advised[-1])
            rates.append(8 * len(DATA) / (len(sent) / 4))
            hear(folder, sent, full_scale_db, seed)
            whole += (folder / "out").read_bytes() == DATA
        print(f"{full_scale_db} dB: --snr {min(advised)} to {max(advised)}, {min(rates):.2f} to "
              f"{max(rates):.2f} bits per symbol, {whole} of {seeds} whole", flush=True)


def processor_seconds_per_sample(link: shaping.qam_format, samples_per_chip: float) -> float:
    graph, sink = gr.top_block(), blocks.null_sink(gr.sizeof_gr_complex)
    graph.connect(blocks.vector_source_b(list(DATA)),
                  shaping.transmitter_bc(link, (1, 5), samples_per_chip), sink)
    start = time.process_time()
    graph.run()
    return (time.process_time() - start) / sink.nitems_read(0)


def speeds() -> None:
    for per_chip in (2, 4, 16):
        reduced, plain = (processor_seconds_per_sample(
            shaping.qam_format("qam64", 3.65, "dvbs2-2/3", peak_limit_db=limit_db), per_chip)
            for limit_db in (3.6, 20))
        print(f"{per_chip} samples per symbol: {1e-6 / reduced:.0f} MS/s on one core, "
              f"{plain / reduced:.2f} of the speed with no peak to reduce", flush=True)


if __name__ == "__main__":
    speeds()
    with tempfile.TemporaryDirectory() as name:
        transfers(Path(name), int(sys.argv[1]) if len(sys.argv) > 1 else 20)
