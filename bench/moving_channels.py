# SPDX-License-Identifier: GPL-3.0-or-later
"""The share of a file that arrives on moving channels, with 8-bit samples at 2 MS/s.

Usage: PYTHONPATH=build/python bench/moving_channels.py [--rows rician,agc] [--seeds 20]
The rows are those of python/shaping/tests/moving_air.py, and then GNU Radio's own channel models.
Those that start with "doppler" and "delay" look for the limits, and run only if they are named.
There is no repair. The speed is that of receive_file(), in CPU time.
"""

import argparse
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any, Dict, List, Tuple

import numpy as np
from gnuradio import blocks, channels, gr
from gnuradio.shaping import transfer

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python/shaping/tests"))
import moving_air  # noqa: E402

RATE = moving_air.SAMPLE_RATE
PATHS = [0, 1.8, 4.6], [1, 0.5, 0.25]  # delays in samples, and amplitudes
LIMITS = ("doppler", "delay")


def through(block: Any, samples: np.ndarray) -> Any:
    """The mean power stays as it was, since the stock models do not keep it."""
    with tempfile.NamedTemporaryFile() as before, tempfile.NamedTemporaryFile() as after:
        samples.tofile(before.name)
        graph, sink = gr.top_block(), blocks.file_sink(gr.sizeof_gr_complex, after.name)
        graph.connect(blocks.file_source(gr.sizeof_gr_complex, before.name), block, sink)
        graph.run()
        sink.close()
        faded = np.fromfile(after.name, np.complex64)
    return faded * (np.linalg.norm(samples) / np.linalg.norm(faded))


def flat(samples: np.ndarray, seed: int, k_factor: float) -> Any:
    return through(channels.fading_model(8, 40 / RATE, k_factor > 0, k_factor, 10 * seed + 1),
                   samples)


def selective(samples: np.ndarray, seed: int) -> Any:
    return through(channels.selective_fading_model(8, 10 / RATE, False, 0, 10 * seed + 1, *PATHS,
                                                   8), samples)


def dynamic(samples: np.ndarray, seed: int) -> Any:
    """Clock and carrier walk at random, by up to 10 ppm and 1 kHz."""
    return through(channels.dynamic_channel_model(RATE, 0.01, 20, 0.1, 1000, 8, 10, True, 4, *PATHS,
                                                  8, 0, 10 * seed + 1), samples)


def all_rows(args: argparse.Namespace) -> Dict[str, Any]:
    row, rows = moving_air.Row, dict(moving_air.ROWS)
    rows.update({"stock-rayleigh": row(25, None, partial(flat, k_factor=0)),
                 "stock-rician": row(20, None, partial(flat, k_factor=4)),
                 "stock-selective": row(25, None, selective),
                 "stock-dynamic": row(25, None, dynamic)})
    for level_db in args.interference_db if args.interference else ():
        rows[f"interference{level_db:+g}"] = row(20, None, at_the_receiver=partial(
            moving_air.interference, recording=np.fromfile(args.interference, np.complex64),
            level_db=level_db))
    for hertz in (500, 1000, 1500, 2000, 3000):
        fading = partial(moving_air.fading, doppler_hz=hertz)
        rows[f"doppler-qam64-{hertz}"] = row(25, None, fading)
        rows[f"doppler-qpsk-{hertz}"] = row(15, None, fading, link=moving_air.QPSK)
    for hertz in (10, 15, 20, 50):
        rows[f"doppler-echo-{hertz}"] = row(17, None, partial(moving_air.moving_echo, hertz=hertz))
    for symbols in (4, 6, 8, 10, 12):
        rows[f"delay-{symbols}"] = row(17, None, partial(moving_air.moving_echo,
                                                         latest_symbols=symbols))
    return rows


class Trials:
    def __init__(self, folder: Path, size: int) -> None:
        self.folder, self.data = folder, moving_air.payload(size)
        self.data.tofile(folder / "in")
        self.sent: Dict[Any, np.ndarray] = {}

    def send(self, link: Any) -> np.ndarray:
        if link not in self.sent:
            path = self.folder / "sent.cf32"
            transfer.send_file(self.folder / "in", transfer.recording(path),
                               transfer.link_settings(**dict(link)))
            self.sent[link] = np.fromfile(path, np.complex64)
        return self.sent[link]

    def receive(self, parts: np.ndarray) -> Tuple[float, float]:
        """The share delivered, and the samples received in a second of CPU time."""
        path, output = self.folder / "heard.cs8", self.folder / "out"
        parts.tofile(path)
        output.write_bytes(b"")
        start = time.process_time()
        transfer.receive_file(transfer.recording(path), output)
        speed = len(parts) / 2 / (time.process_time() - start)
        return moving_air.arrived(self.data, np.fromfile(output, np.uint8)).mean(), speed


def seed_list(text: str) -> List[int]:
    return [int(seed) for seed in text.split(",") if seed] if "," in text else [*range(int(text))]


def main(folder: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", help="those whose names start with one of these, separated by "
                        f"commas: {', '.join([*moving_air.ROWS, 'stock', *LIMITS])}")
    parser.add_argument("--seeds", type=seed_list, default="20",
                        help="how many, or a list such as 3,7 or 3,")
    parser.add_argument("--bytes", type=int, default=200000)
    parser.add_argument("--extra-db", type=float, default=0, help="is added to each row's SNR")
    parser.add_argument("--interference", metavar="FILE",
                        help="a cf32 recording at 2 MS/s, for rows of that name")
    parser.add_argument("--interference-db", type=float, nargs="+", default=[-6],
                        help="its mean power over the signal's")
    args = parser.parse_args()
    rows = {name: row for name, row in all_rows(args).items()
            if (name.startswith(tuple(args.rows.split(","))) if args.rows
                else not name.startswith(LIMITS))}
    if not rows:
        parser.error(f"no row starts with {args.rows}")
    trials = Trials(folder, args.bytes)
    print("channel              SNR, dB  wanted  delivered  worst (seed)  whole  MS/s a core")
    for name, row in rows.items():
        shares, speeds = np.transpose([
            trials.receive(moving_air.heard(trials.send(row.link), row, seed, args.extra_db))
            for seed in args.seeds])
        wanted = "" if row.wanted is None else f"{row.wanted:.0%}"
        print(f"{name:22}{row.snr_db + args.extra_db:6.1f}{wanted:>8}{shares.mean():11.1%}"
              f"{shares.min():9.1%} ({args.seeds[shares.argmin()]:2}){np.sum(shares == 1):7}"
              f"{np.median(speeds) / 1e6:13.1f}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
