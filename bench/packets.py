# SPDX-License-Identifier: GPL-3.0-or-later
"""How many packets arrive at the SNR that they were chosen for, and what noise alone delivers."""

import argparse
from typing import Any, Dict, Tuple

import numpy as np
import pmt
from gnuradio import analog, blocks, gr, shaping

CHANNELS: Dict[str, Dict[str, Any]] = {
    "noise": {},
    "offsets": {"frequency_offset_hz": 150e3, "clock_offset_ppm": 100},
    "echo": {"frequency_offset_hz": -25e3, "clock_offset_ppm": -100, "echo_db": -10,
             "echo_doppler_hz": 1}}


def sent(link: shaping.chain_format, size: int, count: int) -> Tuple[np.ndarray, int]:
    """Streams of that size, and how many of them were packets."""
    data = np.random.default_rng(size).integers(0, 256, size * count).tolist()
    tags = [gr.tag_utils.python_to_tag((size * i, pmt.intern("stream_start"), pmt.PMT_T, pmt.PMT_F))
            for i in range(count)]
    graph, sender, sink = gr.top_block(), shaping.transmitter_bc(link), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_b(data, False, 1, tags), sender, sink)
    graph.run()
    return np.array(sink.data(), np.complex64), sender._sent()[1]


def power_of(samples: np.ndarray) -> float:
    return float(np.vdot(samples, samples).real / np.count_nonzero(samples))


def default_power() -> float:
    return power_of(sent(shaping.chain_format("dvbs2-short-3/4"), 3000, 1)[0])


def received(*row: Any) -> Tuple[int, Dict[str, Any]]:
    """The bytes that were delivered, and the status."""
    graph, receiver = gr.top_block(), shaping.receiver_cb()
    receiver.demodulator().set_log_level("off")
    graph.connect(*row, receiver, blocks.null_sink(1))
    graph.run()
    return receiver.deframer().bytes_delivered(), pmt.to_python(receiver.demodulator().status())


def arrivals(args: argparse.Namespace) -> None:
    print("power limit, SNR, bytes: symbols each, packets; lost in " + ", ".join(CHANNELS))
    for limit in args.power_limit:
        for snr_db in args.snr:
            for size in args.bytes:
                samples, packets = sent(shaping.choose_air_qam_format(snr_db, limit), size,
                                        args.different)
                power = default_power() if limit == "peak" else power_of(samples)
                rounds, lost = -(-args.count // args.different), []
                for effects in CHANNELS.values():
                    model = shaping.air_model(snr_db=snr_db, **effects)
                    source = blocks.vector_source_c(samples, True)
                    arrived, _ = received(source, blocks.head(8, rounds * len(samples)),
                                          shaping.air_channel_cc(model, power, size))
                    lost.append(rounds * args.different - arrived // size)
                print(f"{limit}, {snr_db:g} dB, {size}: {len(samples) / 4 / args.different:.0f}, "
                      f"{rounds * packets}; {lost}", flush=True)


def noise(seconds: float) -> None:
    source = analog.fastnoise_source_c(analog.GR_GAUSSIAN, 0.1, 1, 1 << 20)
    arrived, status = received(source, blocks.head(8, int(seconds * 2e6)))
    print(f"{seconds:g} s of noise at 2 MS/s: {status['bursts']} preambles, {arrived} bytes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--snr", type=float, nargs="*", default=[0, 5, 10, 15, 20, 25, 30])
    parser.add_argument("--bytes", type=int, nargs="+", default=[100, 1500])
    parser.add_argument("--power-limit", nargs="+", default=["peak", "mean"])
    parser.add_argument("--count", type=int, default=1000, help="packets for each figure")
    parser.add_argument("--different", type=int, default=20, help="payloads among them")
    parser.add_argument("--noise", type=float, default=600, metavar="SECONDS")
    args = parser.parse_args()
    arrivals(args)
    if args.noise:
        noise(args.noise)


if __name__ == "__main__":
    main()
