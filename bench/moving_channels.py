# SPDX-License-Identifier: GPL-3.0-or-later
"""The share of a file that arrives on moving channels, with 8-bit samples at 2 MS/s.

Usage: PYTHONPATH=build/python bench/moving_channels.py [--rows rician,agc] [--seeds 20]
The channels are those of python/shaping/tests/moving_air.py. There is no repair.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Dict, List, Tuple

import numpy as np
from gnuradio.shaping import transfer

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python/shaping/tests"))
import moving_air  # noqa: E402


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
    parser.add_argument("--rows", default="", help="those whose names start with one of these, "
                        f"separated by commas: {', '.join(moving_air.ROWS)}")
    parser.add_argument("--seeds", type=seed_list, default="20",
                        help="how many, or a list such as 3,7 or 3,")
    parser.add_argument("--bytes", type=int, default=200000)
    parser.add_argument("--extra-db", type=float, default=0, help="is added to each row's SNR")
    args = parser.parse_args()
    rows = {name: row for name, row in moving_air.ROWS.items()
            if name.startswith(tuple(args.rows.split(",")))}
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
