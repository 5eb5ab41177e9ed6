# SPDX-License-Identifier: GPL-3.0-or-later
"""The QAM Deframer and Demapper behind a user's carrier loop and equaliser."""

import air
import numpy as np
from gnuradio import blocks, digital, gr, gr_unittest, shaping
from gnuradio.shaping import qam_format
from support import Case, Run, logged, random_bytes, source_of

SHORT = qam_format("qam64", 3.5, "dvbs2-short-3/4", blocks=5)
MARKER, HEADER = 64, 1024  # symbols; the second includes the first
FRAME_BYTES = int(SHORT.rate * SHORT.frame_symbols) // 8 - 6
DATA = random_bytes(3 * SHORT.chain_bytes + 200)


def framed(link=SHORT, data=DATA):
    return Run(data, shaping.qam_framer_bc(link, 0)).data


def noisy(symbols, snr_db, seed=0):
    noise = air.noise(len(symbols), 1, np.random.default_rng(seed))
    return (symbols + noise * 10**(-np.asarray(snr_db) / 20)).astype(np.complex64)


def with_weights(block, symbols, weights, sink=blocks.vector_sink_b, cut=10**7):
    graph, sink = gr.top_block(), sink()
    graph.connect(source_of(symbols), block, sink)
    graph.connect(source_of(np.asarray(weights, np.float32)), (block, 1))
    graph.run(cut)
    return np.array(sink.data())


def carriers(count):
    """|H|^2 of 64 carriers behind an echo of -1 dB, with a mean of 1."""
    return np.resize(np.abs(np.fft.fft([1, 0, 0, 0.9j], 64))**2 / 1.81, count)


class Phase(Case):
    def test_any_constant_phase(self):
        rng = np.random.default_rng(1)
        for link, snr_db in ((SHORT, 11.8), (qam_format("qam1024", 8, "dvbs2-short-8/9"), 28),
                             (qam_format("qpsk", 0, "dvbs2-short-1/3", "uniform", blocks=5), -0.5)):
            for data in (DATA[:9000], DATA[:30]):
                symbols = noisy(framed(link, data), snr_db)
                for angle in (*np.arange(1, 5) * np.pi / 4, *rng.uniform(-np.pi, 0, 2)):
                    turned = symbols * np.complex64(np.exp(1j * angle))
                    self.assertSame(Run(turned, shaping.qam_deframer_cb(link)).data, data)

    def test_a_late_start_in_any_phase(self):
        symbols = noisy(framed(), 12)[777:]
        for angle in (0.8, 2, 3.1, -1.2):
            got = Run(symbols * np.complex64(np.exp(1j * angle)), shaping.qam_deframer_cb(SHORT))
            self.assertSame(got.data, DATA[SHORT.chain_bytes:])

    def slipped(self, symbols, place, turn):
        hit = symbols * np.complex64(np.exp(0.6j))
        hit[place:] *= turn
        deframer = shaping.qam_deframer_cb(SHORT, zero_fill=True)
        got = Run(hit, deframer).data
        self.assertEqual(len(got), len(DATA), (place, turn))
        return got, deframer.lost_ranges()

    def test_a_slip_costs_only_its_frame(self):
        for snr_db in (12, 30):
            symbols = noisy(framed(), snr_db)
            for within in (0, 40, 150, 1400, SHORT.frame_symbols - 40):
                for turn in (1j, -1, -1j):
                    got, lost = self.slipped(symbols, HEADER + SHORT.frame_symbols + within, turn)
                    expected = DATA.copy()
                    if lost:
                        self.assertEqual(lost, [(2 + FRAME_BYTES, FRAME_BYTES)])
                        self.assertNotEqual(within, 0)
                        expected[2 + FRAME_BYTES:][:FRAME_BYTES] = 0
                    self.assertSame(got, expected)

    def test_a_slip_in_marker_or_header_costs_nothing(self):
        symbols = noisy(framed(), 12)
        for start in (0, SHORT.chain_symbols):
            for place in (2, 20, 32, 61, MARKER, 100, 150, 250, 400, 545, 800, HEADER - 2):
                for turn in (1j, -1, -1j):
                    got, lost = self.slipped(symbols, start + place, turn)
                    self.assertEqual(lost, [], (start, place, turn))
                    self.assertSame(got, DATA)

    def test_a_loop_that_pulls_in_during_the_header(self):
        symbols = noisy(framed(), 12)
        for start in (0.78, np.pi / 2):
            left = start * np.exp(-np.arange(len(symbols)) / 200)
            turned = (symbols * np.exp(1j * (2 + left))).astype(np.complex64)
            self.assertSame(Run(turned, shaping.qam_deframer_cb(SHORT)).data, DATA)

    def test_behind_a_costas_loop(self):
        link = qam_format("qam16", 2.6, "dvbs2-short-3/4")
        symbols = noisy(framed(link), 15)
        for lock in range(4):
            turned = symbols * np.exp(1j * (lock * np.pi / 2 + 1e-4 * np.arange(len(symbols))))
            graph, sink = gr.top_block(), blocks.vector_sink_b()
            graph.connect(source_of(turned.astype(np.complex64)), digital.costas_loop_cc(0.004, 4),
                          shaping.qam_deframer_cb(link), sink)
            graph.run()
            self.assertSame(sink.data(), DATA)

    def test_what_is_left_to_the_user_is_named(self):
        symbols = framed()
        spinning = [symbols * np.exp(1j * step * np.arange(len(symbols))) for step in (0.02, 0.3)]
        for wrong, naming in ((symbols.conj() * 1j, "mirrored"), (symbols.repeat(2), "one sample"),
                              *((each, "frequency offset") for each in spinning)):
            with logged() as log:
                got = Run(wrong.astype(np.complex64), shaping.qam_deframer_cb(SHORT)).data
            self.assertEqual((len(got), len(log.lines)), (0, 1))
            self.assertIn(naming, log.text)


class Weights(Case):
    def test_weights_of_any_scale_rescue_a_selective_channel(self):
        sent = framed()
        weights = carriers(len(sent))
        symbols = noisy(sent, 15.3 + 10 * np.log10(weights)) * np.complex64(0.01j)
        self.assertLess(len(Run(symbols, shaping.qam_deframer_cb(SHORT)).data), len(DATA) / 10)
        for scale, given, cut in ((1, None, 10**7), (1e-20, None, 333), (1e20, 15.3, 10**7)):
            deframer = shaping.qam_deframer_cb(SHORT, given, weighted=True)
            self.assertSame(with_weights(deframer, symbols, scale * weights, cut=cut), DATA)
            self.assertAlmostEqual(deframer.snr_db(), 15.3, delta=0.5)

    def test_a_weight_that_is_no_snr_erases_its_symbol(self):
        symbols = noisy(framed(), 18)
        symbols[::16] = 1e6
        for bad in (0, -1, np.nan, np.inf):
            weights = np.ones(len(symbols))
            weights[::16] = bad
            deframer = shaping.qam_deframer_cb(SHORT, weighted=True)
            self.assertSame(with_weights(deframer, symbols[777:], weights[777:]),
                            DATA[SHORT.chain_bytes:])

    def test_the_shorter_input_ends_the_stream(self):
        symbols, end = framed(), SHORT.chain_symbols + 100
        for cut, weights in ((symbols, np.ones(end)), (symbols[:end], np.ones(len(symbols)))):
            graph, deframer = gr.top_block(), shaping.qam_deframer_cb(SHORT, weighted=True)
            graph.connect(source_of(cut), deframer)
            graph.connect(source_of(weights.astype(np.float32)), (deframer, 1))
            graph.run()
            self.assertEqual(deframer.bytes_delivered(), SHORT.chain_bytes)
            self.assertEqual(deframer.lost_ranges(), [(SHORT.chain_bytes, -1)])

    def test_the_demapper_loses_no_information(self):
        """Against Bayes' rule, in bits of doubt; 0.3 dB would be 0.04 for each part."""
        rng, pmf = np.random.default_rng(2), np.tile(SHORT.amplitude_pmf, 2) / 2
        points = np.array([-1, -3, -5, -7, 1, 3, 5, 7]) / np.sqrt(
            2 * np.dot(pmf, np.tile([1, 9, 25, 49], 2)))
        bits = np.array([0, 1, 3, 2, 4, 5, 7, 6])[:, None] >> np.array([2, 1, 0]) & 1
        sent, weights = rng.choice(8, 20000, p=pmf), 10**rng.uniform(-3, 1, 10000)
        symbols = noisy(points[sent].view(complex), 14 + 10 * np.log10(weights))
        distances = (symbols.view(np.float32)[:, None] - points)**2
        chances = pmf * np.exp(-distances * 10**1.4 * weights.repeat(2)[:, None]) + 1e-300
        exact = np.log(chances @ bits) - np.log(chances @ (1 - bits))
        demapper = shaping.qam_demapper_cf("qam64", -16, SHORT.amplitude_pmf, weighted=True)
        got = with_weights(demapper, symbols, 1000 * weights, blocks.vector_sink_f).reshape(-1, 3)
        doubts = [np.logaddexp2(0, (1 - 2 * bits[sent]) * llrs / np.log(2)).sum(1).mean()
                  for llrs in (got, exact)]
        self.assertAlmostEqual(*doubts, delta=0.002)
        erased = with_weights(demapper, symbols[:4], [0, -1, np.nan, np.inf], blocks.vector_sink_f)
        np.testing.assert_allclose(erased, np.tile(np.log(pmf @ bits / (pmf @ (1 - bits))), 8),
                                   atol=1e-6)


class FadedHeaders(Case):
    def receive(self, sent, header_snrs_db):
        snr_db = np.full(len(sent), 16.0)
        for chain, faded in header_snrs_db.items():
            snr_db[chain * SHORT.chain_symbols:][:HEADER] = faded
        deframer = shaping.qam_deframer_cb(SHORT, zero_fill=True, weighted=True)
        return with_weights(deframer, noisy(sent, snr_db), 10**(snr_db / 10))

    def test_the_chain_before_helps(self):
        self.assertSame(self.receive(framed(), {1: -7, 2: -7}), DATA)

    def test_a_shorter_last_chain(self):
        data = DATA[:2 * SHORT.chain_bytes + 3000]
        self.assertSame(self.receive(framed(data=data), {2: -6.5}), data)

    def test_another_stream_is_not_taken_for_this_one(self):
        other = framed(data=DATA[::-1].copy())
        spliced = np.concatenate([framed()[:SHORT.chain_symbols], other[SHORT.chain_symbols:][
            :SHORT.chain_symbols]])
        self.assertSame(self.receive(spliced, {1: -7}), DATA[:SHORT.chain_bytes])


if __name__ == "__main__":
    gr_unittest.main()
