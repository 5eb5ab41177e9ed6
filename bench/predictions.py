# SPDX-License-Identifier: GPL-3.0-or-later
"""What choose_link() predicts beside simulated chains, on random channels and durations.

Usage: PYTHONPATH=build/python /usr/bin/python3 bench/predictions.py [CHANNELS]
"""

import sys
import time
from typing import Tuple

import numpy as np
from gnuradio import shaping
from gnuradio.shaping import simulation

Model = shaping.channel_model
SYMBOLS = 2**24  # at least, for each channel


def random_channel(number: int) -> Tuple[str, shaping.channel_model]:
    random = np.random.default_rng(number)
    durations = tuple(random.permutation([1, round(12**random.random(), 1)]).tolist())
    flip, level = round(10**random.uniform(-2.7, -0.65), 4), round(random.uniform(-6, 8), 1)
    make, noise = ((Model.binary_symmetric, [flip]), (Model.binary_asymmetric, [0, 3 * flip]),
                   (Model.binary_asymmetric, [2 * flip, flip * random.random()]),
                   (Model.bpsk, [level - 2]), (Model.on_off, [level, 0.5]))[number % 5]
    return f"{make.__name__}{np.round(noise, 4).tolist()}, {durations}", make(*noise, durations)


def main(count: int) -> None:
    print("channel | longest chain | code | seconds | predicted, of capacity | simulated, of that")
    for number in range(count):
        name, channel = random_channel(number)
        limit, start = (2**25, 2**22, 2**19)[number % 3], time.monotonic()
        scheme = {3: "sparse-dense", 7: "uniform"}.get(number % 8)
        choice = shaping.choose_link(channel, max_chain=limit, scheme=scheme)
        seconds, link = time.monotonic() - start, choice.format
        frames = link.blocks * -(-SYMBOLS // link.chain_symbols)
        point = simulation.simulate_chains(link, channel, max_frames=frames, max_errors=frames)
        print(name, limit, f"{link.scheme} {link.code.name}", f"{seconds:.1f}",
              f"{choice.goodput / channel.capacity:.3f}",
              f"{point['goodput'] / choice.goodput:.4f}", sep=" | ", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30)
