# SPDX-License-Identifier: GPL-3.0-or-later
"""The QAM blocks, in a user's own flowgraph."""

import pickle

import air
import numpy as np
import pmt
from gnuradio import blocks, gr, gr_unittest, shaping
from gnuradio.shaping import qam_format
from scipy.special import logsumexp
from support import Case, Run, listen, logged, random_bytes, source_of, stored, wait_until

SHORT = qam_format("qam64", 3.5, "dvbs2-short-3/4", blocks=9)
HEADER = 1024  # symbols, with the marker
DATA = random_bytes(30000)


def framed(link, data=DATA):
    return Run(data, shaping.qam_framer_bc(link, 0)).data


def noisy(symbols, snr_db, seed=0):
    return symbols + air.noise(len(symbols), 10**(-snr_db / 10), np.random.default_rng(seed))


class Qam(Case):
    def test_codes_of_every_family(self):
        self.command("codes", "wifi-1296-3/4", "--alist", "own.alist")
        for modulation, rate, code, *more in (
                ("qam16", 2.2, "dvbs2x-short-32/45"), ("qam256", 5.5, "dvbs2-short-5/6"),
                ("qam1024", 7, "wifi-1944-5/6", "pas", "ess"), ("qam64", 3.4, "wifi-648-3/4"),
                ("qam64", 3.6, "nr-8448-10560", "pas", "ess", 40), ("qam256", 5.6, "nr-7001-8003"),
                ("qam64", 3.5, self.folder / "own.alist"), ("qam16", 3, "ccsds-c2"),
                ("qpsk", 0, "nr-500-2001", "uniform"), ("qam256", 0, "wifi-648-1/2", "uniform")):
            link = pickle.loads(pickle.dumps(qam_format(modulation, rate, code, *more)))
            symbols = framed(link)
            self.assertAlmostEqual(np.mean(np.abs(symbols)**2), 1, delta=0.015)
            snr_db = shaping.design_qam(link).limit_snr_db + (4 if rate else 6)
            got = Run(0.03 * noisy(symbols, snr_db), shaping.qam_deframer_cb(link)).data
            self.assertTrue(np.array_equal(got, DATA), link)

    def test_every_scheme_and_modulation_has_a_default_rate(self):
        for modulation, shaped, uniform in (("qpsk", 1.5, 1.5), ("qam16", 2.26, 3),
                                            ("qam64", 3.7, 4.5), ("qam256", 5.92, 6),
                                            ("qam1024", 7.24, 7.5)):
            self.assertEqual(qam_format(modulation).rate, qam_format(modulation, shaped).rate)
            self.assertAlmostEqual(qam_format(modulation).rate, shaped, 3)
            self.assertEqual(qam_format(modulation, scheme="uniform").rate, uniform)
        self.assertEqual(qam_format("qpsk").scheme, "uniform")

    def test_the_default_rate_suits_the_code(self):
        for modulation in ("qam16", "qam64", "qam256", "qam1024"):
            for code in ("wifi-648-5/6", "dvbs2-short-8/9", "nr-1701-1801"):
                for matcher in ("ccdm", "ess"):
                    link = qam_format(modulation, code=code, matcher=matcher)
                    self.assertTrue(0.35 < link.code.k / link.frame_symbols - link.rate < 1.15)
                    self.assertGreater(link.amplitude_pmf[0], 1.5 * link.amplitude_pmf[-1])

    def test_amplitudes_follow_maxwell_and_boltzmann(self):
        parts = framed(SHORT)[HEADER:HEADER + SHORT.frame_symbols].view(np.float32)
        _, counts = np.unique(np.abs(parts), return_counts=True)
        np.testing.assert_allclose(counts / len(parts), SHORT.amplitude_pmf)
        slopes = np.diff(np.log(counts)) / np.diff([1, 9, 25, 49])
        np.testing.assert_allclose(slopes, slopes[0], rtol=0.01)
        self.assertAlmostEqual(np.mean(parts > 0), 0.5, delta=0.03)

    def test_a_failed_frame_loses_only_itself(self):
        symbols = noisy(framed(SHORT), 13)
        size = int(SHORT.rate * SHORT.frame_symbols) // 8 - 6
        for damage in (0, np.nan, 1e30, -symbols[HEADER:][:SHORT.frame_symbols]):
            hit = symbols.copy()
            hit[HEADER + 2 * SHORT.frame_symbols:][:SHORT.frame_symbols] = damage
            deframer = shaping.qam_deframer_cb(SHORT, zero_fill=True)
            run, expected = Run(hit, deframer), DATA.copy()
            expected[2 + 2 * size:][:size] = 0
            self.assertSame(run.data, expected)
            self.assertEqual(deframer.lost_ranges(), [(2 + 2 * size, size)])
            self.assertIn((2 + 2 * size, "lost"), run.tags)

    def test_noise_is_measured_or_given(self):
        for snr_db, given in ((12, None), (30, None), (12, 12)):
            deframer = shaping.qam_deframer_cb(SHORT, given)
            self.assertSame(Run(40 * noisy(framed(SHORT), snr_db), deframer).data, DATA)
            self.assertAlmostEqual(deframer.snr_db(), snr_db, delta=0.4)

    def test_level_and_noise_may_jump_between_frames(self):
        symbols = framed(SHORT)
        edge = HEADER + 3 * SHORT.frame_symbols
        for gain in (1, 0.5):
            jumped = np.concatenate([symbols[:edge], gain * noisy(symbols[edge:], 11.8)])
            self.assertSame(Run(jumped, shaping.qam_deframer_cb(SHORT)).data, DATA)

    def test_a_late_start_and_a_slip_cost_their_chain(self):
        symbols = noisy(framed(SHORT), 13)
        for cut in (symbols[777:], np.delete(symbols, slice(5000, 5037))):
            with logged() as log:
                got = Run(cut, shaping.qam_deframer_cb(SHORT, zero_fill=True)).data
            self.assertRegex(log.text, r"lost \d+ bytes from byte \d+ on: ")
            self.assertSame(got[SHORT.chain_bytes:], DATA[SHORT.chain_bytes:])
            self.assertTrue(np.all((got == DATA) | (got == 0)))

    def test_pdus(self):
        graph, framer = gr.top_block(), shaping.qam_framer_bc(SHORT)
        deframer = shaping.qam_deframer_cb(SHORT)
        graph.connect(framer, deframer)
        store = listen(graph, deframer, "pdus")
        graph.start()
        sizes = (1, 20, 700, 25000)
        for count, size in enumerate(sizes, 1):
            framer._post(pmt.intern("pdus"),
                         pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(size, DATA[:size].tolist())))
            wait_until(lambda: store.num_messages() == count)
        graph.stop()
        graph.wait()
        self.assertEqual([pmt.u8vector_elements(pmt.cdr(pdu)) for pdu in stored(store)],
                         [DATA[:size].tolist() for size in sizes])

    def test_the_format_changes_without_loss(self):
        graph, framer, sink = gr.top_block(), shaping.qam_framer_bc(SHORT), blocks.vector_sink_b()
        deframer = shaping.qam_deframer_cb(SHORT)
        graph.connect(source_of(DATA, repeat=True), framer, deframer, sink)
        symbols = blocks.probe_signal_c()
        graph.connect(framer, symbols)
        graph.start()
        wait_until(deframer.bytes_delivered)
        framer.set_format(qam_format("qpsk", 0, "wifi-648-1/2", "uniform", blocks=3))
        start = deframer.blocks_decoded()
        self.assertTrue(wait_until(lambda: deframer.blocks_decoded() > start + 3000))
        graph.stop()
        graph.wait()
        self.assertSame(sink.data(), np.resize(DATA, len(sink.data())))
        self.assertLess(deframer.bytes_delivered() / deframer.blocks_decoded(), 600)

    def test_the_demapper_is_bayes_rule(self):
        for modulation, pmf, snr_db in (("qpsk", [1], -3), ("qam64", [0.5, 0.3, 0.15, 0.05], 11),
                                        ("qam1024", [1 / 16] * 16, 25)):
            numbers, signs = np.tile(range(len(pmf)), 2), np.repeat([0, 1], len(pmf))
            points = (2 * signs - 1) * (2 * numbers + 1)
            points = points / np.sqrt(np.dot(np.tile(pmf, 2), points**2))
            labels = signs * len(pmf) + (numbers ^ numbers >> 1)
            symbols = air.noise(500, 1.5, np.random.default_rng(0))
            weights = (np.log(np.tile(pmf, 2))
                       - (symbols.view(np.float32)[:, None] - points)**2 * 10**(snr_db / 10))
            expected = np.transpose([
                logsumexp(weights[:, labels >> bit & 1 == 1], 1)
                - logsumexp(weights[:, labels >> bit & 1 == 0], 1)
                for bit in reversed(range(len(pmf).bit_length()))])
            got = Run(symbols, shaping.qam_demapper_cf(modulation, snr_db, pmf)).data
            np.testing.assert_allclose(got, expected.ravel(), atol=0.02, rtol=0.02)

    def test_bad_arguments_are_named(self):
        for naming, make, *arguments in (
                ("from 0.501 to 4.497", qam_format, "qam64", 5),
                ("from 0.501 to 4.497", qam_format, "qam64", float("nan")),
                ("a share of 3/4", qam_format, "qam256", 4, "dvbs2-2/3"),
                ("a share of 2/3", qam_format, "qam64", 3, "nr-8448-12672"),
                ("gives only 4.5", qam_format, "qam64", 4, "dvbs2-3/4", "uniform"),
                ("3.6, 4, 4.5", qam_format, "qam64", 3.9, None, "uniform"),
                ("uniform qpsk gives", qam_format, "qpsk", 3),
                ("qam1024", qam_format, "qam32", 3),
                ("QAM Framer", shaping.bootstrap_framer_bb, SHORT),
                ("QAM Modulator", shaping.duration_modulator_bc, SHORT),
                ("4 amplitudes", shaping.qam_demapper_cf, "qam64", 10, [0.5, 0.5])):
            self.assertRaisesRegex(ValueError, naming, make, *arguments)
        self.assertRaisesRegex(TypeError, "qam_format", shaping.qam_framer_bc,
                               shaping.chain_format())


if __name__ == "__main__":
    gr_unittest.main()
