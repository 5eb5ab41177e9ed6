# SPDX-License-Identifier: GPL-3.0-or-later
"""The stand-alone blocks."""

import os

import numpy as np
from gnuradio import blocks, gr, gr_unittest, shaping
from support import Case, Run, logged, random_bits, soft, source_of, wait_until

CODE = shaping.ldpc_code("dvbs2-3/4")
SHORT = shaping.ldpc_code("dvbs2-short-3/4")
MATCHER = shaping.ghc_matcher(0.27)
bsc = shaping.channel_model.binary_symmetric


class Blocks(Case):
    def building_block(self, graph, bits, seed):
        encoder = shaping.ldpc_encoder_bb(CODE, split=True)
        decoder = shaping.bp_decoder_fb(CODE, known_checks=True)
        sink = blocks.vector_sink_b()
        graph.connect(source_of(bits), shaping.matcher_bb(MATCHER), encoder,
                      shaping.binary_channel_bb(bsc(0.055), seed),
                      shaping.llr_prior_bf(bsc(0.055), MATCHER.p_one), decoder,
                      shaping.dematcher_bb(MATCHER), sink)
        graph.connect((encoder, 1), (decoder, 1))
        return sink

    def test_building_blocks_side_by_side(self):
        for cut in (10**7, 997):
            graph = gr.top_block()
            inputs = [random_bits(500000, seed) for seed in range(3)]
            sinks = [self.building_block(graph, bits, i) for i, bits in enumerate(inputs)]
            graph.run(cut)
            for bits, sink in zip(inputs, sinks):
                self.assertGreater(len(sink.data()), 480000)
                self.assertSame(sink.data(), bits[:len(sink.data())])

    def test_padding_is_removed_again(self):
        """With more ones than zeros, the prior speaks against the padding."""
        ones, sizes = shaping.ghc_matcher(0.73), np.random.default_rng(3).integers(1, 30000, 3)
        for matcher in (MATCHER, ones, shaping.ccdm_matcher(0.27, 5000)):
            for size in (1, *sizes):
                graph, sink, bits = gr.top_block(), blocks.vector_sink_b(), random_bits(size, size)
                encoder = shaping.ldpc_encoder_bb(SHORT, split=True, pad=True)
                decoder = shaping.bp_decoder_fb(SHORT, known_checks=True, threads=2)
                graph.connect(source_of(bits), shaping.matcher_bb(matcher), encoder,
                              shaping.binary_channel_bb(bsc(0.04)),
                              shaping.llr_prior_bf(bsc(0.04), None), decoder,
                              shaping.dematcher_bb(None), sink)
                graph.connect((encoder, 1), (decoder, 1))
                graph.run(997)
                self.assertSame(sink.data(), bits)
                self.assertEqual(list(sink.tags()), [])

    def test_padding_is_zeros_and_needs_a_reason(self):
        bits = random_bits(100)
        for options in ({}, {"pad": None}):
            with logged() as log:
                self.assertEqual(len(Run(bits, shaping.ldpc_encoder_bb(SHORT, **options)).data), 0)
            self.assertIn("pad=True", log.text)
        self.assertSame(Run(bits, shaping.ldpc_encoder_bb(SHORT, pad=True)).data,
                        SHORT.encode(np.pad(bits, (0, SHORT.k - 100))))

    def test_the_automatic_prior_is_for_data_bits_before_a_decoder(self):
        def priors(*after, tags=()):
            graph, sink = gr.top_block(), blocks.vector_sink_f()
            llrs = shaping.llr_prior_bf(bsc(0.1), None)
            graph.connect(source_of(np.zeros(2 * SHORT.n, np.uint8), tags), llrs, sink)
            graph.connect(llrs, *after, blocks.null_sink(1))
            with logged():
                graph.run(5003)
            return np.array(sink.data()) + np.log(9)
        frame = np.log(137 / 375) * (np.arange(SHORT.n) < SHORT.k)  # P(1) is 137 / 512
        for got, expected in (
                (priors(shaping.bp_decoder_fb(SHORT), shaping.dematcher_bb(MATCHER)), [*frame] * 2),
                (priors(shaping.bp_decoder_fb(SHORT, frame_tag="go"), shaping.dematcher_bb(MATCHER),
                        tags=[(7, "go")]), [*[0] * 7, *frame, *frame[:-7]]),
                (priors(shaping.bp_decoder_fb(SHORT)), 0),
                (priors(shaping.bootstrap_deframer_fb(shaping.chain_format())), 0)):
            np.testing.assert_allclose(got, expected, atol=1e-5)

    def test_output_does_not_depend_on_the_scheduler(self):
        bits = random_bits(3 * SHORT.k)
        llrs = Run(bits, shaping.ldpc_encoder_bb(SHORT), shaping.binary_channel_bb(bsc(0.02)),
                   shaping.llr_prior_bf(bsc(0.02))).data
        for make, data in [(lambda: shaping.matcher_bb(MATCHER), bits),
                           (lambda: shaping.dematcher_bb(MATCHER), bits),
                           (lambda: shaping.ldpc_encoder_bb(SHORT), bits),
                           (lambda: shaping.binary_channel_bb(bsc(0.1), 7), bits),
                           (lambda: shaping.bp_decoder_fb(SHORT), llrs)]:
            whole = Run(data, make()).data
            self.assertGreater(len(whole), 30000)
            for cut in (3, 4099):
                self.assertSame(Run(data, make(), cut=cut).data, whole)

    def test_tags_stay_with_their_frame(self):
        k, n = SHORT.k, SHORT.n
        bits = random_bits(3 * k)
        for cut in (10**7, 501):
            coded = Run(bits, shaping.ldpc_encoder_bb(SHORT), cut=cut,
                        tags=[(0, "a"), (k + 5, "b"), (3 * k - 1, "c")])
            self.assertEqual(coded.tags, [(0, "frame_start"), (0, "a"), (n, "frame_start"),
                                          (n + 5, "b"), (2 * n, "frame_start"),
                                          (2 * n + k - 1, "c")])
            decoded = Run(soft(coded.data), shaping.bp_decoder_fb(SHORT), cut=cut,
                          tags=[(n - 1, "check"), (n + 5, "b"), (2 * n, "c")])
            self.assertEqual(decoded.tags, [(k - 1, "check"), (k + 5, "b"), (2 * k, "c")])

    def test_tags_stay_with_their_word(self):
        bits = np.array([0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 1], np.uint8)  # 00 11000 010 1(00)
        matched = Run(bits, shaping.matcher_bb(MATCHER), tags=[(2, "a"), (8, "b"), (10, "c")])
        self.assertEqual("".join(map(str, matched.data)), "0000" "0011" "0001" "0100")
        self.assertEqual(matched.tags, [(4, "a"), (8, "b"), (12, "c")])
        back = Run(matched.data, shaping.dematcher_bb(MATCHER), tags=[(4, "a"), (11, "b")])
        self.assertSame(back.data, [*bits, 0, 0])
        self.assertEqual(back.tags, [(2, "a"), (7, "b")])

    def test_dematcher_marks_an_impossible_block(self):
        run = Run(np.array([0, 1, 1, 1, 1, 0], np.uint8),
                  shaping.dematcher_bb(shaping.ghc_matcher(0.15, 2)))
        self.assertSame(run.data, [1, 0, 0, 0, 1, 1])
        self.assertEqual(run.tags, [(2, "invalid_block")])

    def test_decoder_reports_each_frame(self):
        bits = random_bits(3 * SHORT.k)
        llrs = soft(Run(bits, shaping.ldpc_encoder_bb(SHORT)).data)
        llrs[100:7100:100] *= -1
        llrs[SHORT.n:2 * SHORT.n] = soft(random_bits(SHORT.n, 1))
        run = Run(llrs, shaping.bp_decoder_fb(SHORT, max_iterations=9), ports=["stats"])
        stats = run.messages()
        self.assertEqual([(s["frame"], s["success"], s["corrected_bits"]) for s in stats],
                         [(0, True, 70), (1, False, 0), (2, True, 0)])
        self.assertEqual([s["iterations"] for s in stats[1:]], [9, 0])
        self.assertEqual(run.tags, [(SHORT.k, "decode_failed")])
        self.assertSame(run.data[:SHORT.k], bits[:SHORT.k])

    def test_threads_change_nothing(self):
        llrs = Run(random_bits(40 * SHORT.k), shaping.ldpc_encoder_bb(SHORT),
                   shaping.binary_channel_bb(bsc(0.03)), shaping.llr_prior_bf(bsc(0.03))).data
        alone, *others = (Run(llrs, shaping.bp_decoder_fb(SHORT, False, 30, threads), cut=cut,
                              tags=[(7 * SHORT.n, "a")], ports=["stats"])
                          for threads, cut in ((1, 10**7), (2, 10**7), (5, 777)))
        self.assertIn("decode_failed", dict(alone.tags).values())
        for run in others:
            self.assertSame(run.data, alone.data)
            self.assertEqual((run.tags, run.messages()), (alone.tags, alone.messages()))

    def test_a_lone_frame_does_not_wait_for_more(self):
        read_end, write_end = os.pipe()
        graph, sink = gr.top_block(), blocks.vector_sink_b()
        graph.connect(blocks.file_descriptor_source(4, read_end),
                      shaping.bp_decoder_fb(SHORT, threads=4), sink)
        graph.start()
        os.write(write_end, soft(np.zeros(SHORT.n)).tobytes())
        arrived = wait_until(lambda: len(sink.data()) == SHORT.k)
        os.close(write_end)
        graph.wait()
        self.assertTrue(arrived)

    def test_channel_flips_and_accounts(self):
        bits = random_bits(200000)
        channel = shaping.binary_channel_bb(bsc(0.1, (2, 7)), 1)
        received = Run(bits, channel).data
        self.assertAlmostEqual(np.mean(received != bits), 0.1, delta=0.003)
        self.assertEqual(channel.air_time(), 2 * len(bits) + 5 * int(bits.sum()))
        self.assertTrue((Run(bits, shaping.binary_channel_bb(bsc(0.1), 2)).data != received).any())

    def test_llrs_are_positive_for_one(self):
        bits = np.array([0, 1], np.uint8)
        np.testing.assert_allclose(Run(bits, shaping.llr_prior_bf(bsc(0.1), 0.25)).data,
                                   np.log([1 / 27, 3]), rtol=1e-6)
        self.assertSame(Run(bits, shaping.llr_prior_bf(bsc(0), 0.25)).data, [-np.inf, np.inf])

    def test_bad_arguments_are_named(self):
        for naming, make in [("code", lambda: shaping.bp_decoder_fb(None)),
                             ("matcher", lambda: shaping.matcher_bb(None)),
                             ("p_one", lambda: shaping.llr_prior_bf(bsc(0.1), 1))]:
            self.assertRaisesRegex(ValueError, naming, make)


if __name__ == "__main__":
    gr_unittest.main()
