# SPDX-License-Identifier: GPL-3.0-or-later
"""The mean Es/N0 at which half of the frames decode on 64 unequal OFDM carriers.

Usage: PYTHONPATH=build/python bench/qam_weights.py [--frames 10]
Exact LLRs, from Bayes' rule with the true gain and noise, meet the QAM Deframer with and without
weights. All three get the same noise.
"""

import argparse
from functools import partial
from typing import Callable

import numpy as np
from gnuradio import blocks, gr, shaping
from scipy.special import logsumexp

HEADER = 1024  # symbols
LINKS = (("qpsk", 0, "dvbs2-1/2", "uniform"), ("qam16", 2.4, None, "pas"),
         ("qam64", 3.7, None, "pas"))
RNG = np.random.default_rng(0)
CHANNELS = {"echo of -1 dB": np.array([1, 0, 0, 0.9j]),
            "16 random taps": RNG.normal(size=32).view(complex)}


class Trial:
    def __init__(self, link: shaping.qam_format, taps: np.ndarray) -> None:
        self.link = link
        graph, sink = gr.top_block(), blocks.vector_sink_c()
        graph.connect(blocks.vector_source_b(RNG.integers(256, size=link.chain_bytes).tolist()),
                      shaping.qam_framer_bc(link, 0), sink)
        graph.run()
        self.sent = np.array(sink.data())
        response = np.abs(np.fft.fft(taps, 64))**2
        self.weights = np.resize(response / response.mean(), len(self.sent))
        self.noise = RNG.normal(size=2 * len(self.sent)).view(complex) / np.sqrt(2 * self.weights)

    def heard(self, snr_db: float) -> np.ndarray:
        return self.sent + self.noise * 10**(-snr_db / 20)

    def deframed(self, weighted: bool, snr_db: float) -> float:
        graph, deframer = gr.top_block(), shaping.qam_deframer_cb(self.link, weighted=weighted)
        graph.connect(blocks.vector_source_c((0.3j * self.heard(snr_db)).tolist()), deframer)
        if weighted:
            graph.connect(blocks.vector_source_f((50 * self.weights).tolist()), (deframer, 1))
        graph.run()
        return deframer.bytes_delivered() / self.link.chain_bytes

    def exact(self, snr_db: float) -> float:
        size = len(self.link.amplitude_pmf)
        pmf, numbers = np.tile(self.link.amplitude_pmf, 2), np.tile(range(size), 2)
        signs = np.repeat([0, 1], size)
        points = (2 * signs - 1) * (2 * numbers + 1.0)
        points /= np.sqrt(np.dot(pmf, points**2))
        labels = signs * size + (numbers ^ numbers >> 1)
        decoder, good = shaping.bp_decoder(self.link.code), []
        for start in range(HEADER, len(self.sent), self.link.frame_symbols):
            frame = slice(start, start + self.link.frame_symbols)
            snrs = 10**(snr_db / 10) * self.weights[frame].repeat(2)[:, None]
            logs = np.log(pmf) - snrs * (self.heard(snr_db)[frame].view(float)[:, None] - points)**2
            good.append(decoder.decode(np.concatenate([
                logsumexp(logs[:, labels >> bit & 1 == 1], 1)
                - logsumexp(logs[:, labels >> bit & 1 == 0], 1)
                for bit in range(size.bit_length())])).success)
        return float(np.mean(good))


def threshold_db(share: Callable[[float], float], low_db: float) -> float:
    """To 0.02 dB, within 20 dB above `low_db`."""
    middle = low_db + 10
    for halvings in range(1, 10):
        middle += (-10 if share(middle) >= 0.5 else 10) / 2**halvings
    return middle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=10)
    frames = parser.parse_args().frames
    print("| link | channel | exact LLRs | with weights | without |\n" + "| --- " * 5 + "|")
    for modulation, rate, code, scheme in LINKS:
        link = shaping.qam_format(modulation, rate, code, scheme, blocks=frames + 1)
        for name, taps in CHANNELS.items():
            trial = Trial(link, taps)
            shannon_db = 10 * np.log10(2**link.rate - 1)
            found = [threshold_db(trial.exact, shannon_db)]
            found += [threshold_db(partial(trial.deframed, weighted), shannon_db)
                      for weighted in (True, False)]
            print(f"| `{modulation}`, rate {link.rate:.1f} | {name} |",
                  *(f"{each:.2f} dB |" for each in found), flush=True)


if __name__ == "__main__":
    main()
