# SPDX-License-Identifier: GPL-3.0-or-later
"""Definitions as values: pickled, named instead of made, and refused in words."""

import multiprocessing
import pickle

import numpy as np
from gnuradio import gr_unittest, shaping
from matrices import GR_MATRICES
from support import TESTS, Case, Run, random_bits, random_bytes, soft

PATH = GR_MATRICES / "n_0300_k_0152_gap_03.alist"
CODE = shaping.ldpc_code("dvbs2-short-3/4")
model = shaping.channel_model


def copied(value):
    return pickle.loads(pickle.dumps(value))


def decode(code, llrs):
    return shaping.bp_decoder(code).decode(llrs)


def definitions():
    hamming = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
    return [shaping.ldpc_code(hamming, punctured=[6]), model.on_off(1.5, 0.2, (1, 2)),
            shaping.chain_format(CODE, shaping.ccdm_matcher(0.25), "sparse-dense", 7)]


class Objects(Case):
    def test_codes_pickle_without_their_file(self):
        path = self.folder / self.write("own.alist", PATH.read_bytes())
        codes = [CODE, shaping.ldpc_code(path), shaping.ldpc_code(path, punctured=[3, 299])]
        path.unlink()
        for code in [*codes, definitions()[0]]:
            data = random_bits(code.k)
            self.assertEqual(copied(code).name, code.name)
            self.assertSame(copied(code).encode(data), code.encode(data))

    def test_matchers_channels_and_formats_pickle(self):
        bits = random_bits(5000)
        for matcher in (shaping.ghc_matcher(0.2, 6), shaping.ccdm_matcher(0.2, 100)):
            self.assertSame(copied(matcher).match(bits), matcher.match(bits))
            link = shaping.chain_format(CODE, matcher, blocks=3, ur_code="dvbs2-short-1/3")
            self.assertSame(*(Run(random_bytes(4000), shaping.bootstrap_framer_bb(each)).data
                              for each in (link, copied(link))))
        for channel in (model.binary_symmetric(0.5, (2, 3)), model.binary_asymmetric(0, 0.2),
                        model.on_off(3, 0.3)):
            self.assertSame(copied(channel).transmit(bits, 1), channel.transmit(bits, 1))
            self.assertEqual((copied(channel).capacity, copied(channel).durations),
                             (channel.capacity, channel.durations))

    def test_results_cross_between_processes(self):
        data = random_bits((2, CODE.k))
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            result = pool.apply(decode, (CODE, soft(CODE.encode(data))))
            best = pool.apply(shaping.design, (model.binary_symmetric(0), "dvbs2-3/4"))
        self.assertSame(result.data, data)
        self.assertSame(result.success, [True, True])
        self.assertAlmostEqual(best.capacity, 0.405685, 6)
        self.assertAlmostEqual(best.matcher.p_one, 0.26758, 5)
        self.assertEqual(copied(shaping.bp_decoder(CODE, 3)).code.name, CODE.name)

    def test_pickles_of_version_1_load(self):
        code, channel, link = pickle.loads((TESTS / "golden/definitions-v1.pickle").read_bytes())
        self.assertSame(code.encode([1, 0, 0, 0]), [1, 0, 0, 0, 1, 1])
        self.assertAlmostEqual(channel.llrs([0])[0], -10**0.15 / 0.2 / 2, 5)
        self.assertEqual((str(link), link.blocks, link.matcher.ones),
                         ("sparse-dense, dvbs2-short-3/4", 7, 2970))

    def test_a_file_can_be_punctured(self):
        whole, punctured = shaping.ldpc_code(PATH), shaping.ldpc_code(PATH, punctured=[298, 299])
        word = punctured.encode(random_bits(punctured.k))
        result = shaping.bp_decoder(whole).decode([*soft(word), 0, 0])
        self.assertEqual((punctured.n, result.success, result.corrected_bits), (298, True, 0))
        self.assertRaisesRegex(ValueError, "column 300", shaping.ldpc_code, PATH, [300])

    def test_a_name_stands_for_its_code(self):
        data = random_bits(CODE.k)
        self.assertSame(Run(data, shaping.ldpc_encoder_bb(CODE.name),
                            shaping.llr_prior_bf(model.binary_symmetric(0.1)),
                            shaping.bp_decoder_fb(CODE.name)).data, data)
        self.assertEqual(shaping.chain_format(CODE.name).code.k, CODE.k)
        self.assertEqual(shaping.bp_decoder(PATH).code.n, 300)
        self.assertEqual(shaping.fec_encoder(CODE.name).get_input_size(), CODE.k)
        self.assertRaisesRegex(ValueError, "unknown code 'dvbs2'", shaping.fec_decoder, "dvbs2")

    def test_wrong_kinds_are_named(self):
        link = shaping.chain_format()
        for naming, make in [
                ("code is 5; it must be an ldpc_code", lambda: shaping.bp_decoder_fb(5)),
                ("matcher is 0.27", lambda: shaping.chain_format(CODE, 0.27)),
                ("format is 'dvbs2-3/4'", lambda: shaping.receiver_cb("dvbs2-3/4")),
                ("block_length is 4.5; it must be a whole", lambda: shaping.ghc_matcher(0.2, 4.5)),
                ("durations is 5; it must be two", lambda: shaping.transmitter_bc(link, 5)),
                ("seed is -1", lambda: shaping.binary_channel_bb(model.on_off(0), -1)),
                ("epsilon is None", lambda: model.binary_symmetric(None)),
                ("sample_rate is 'x'", lambda: shaping.radio_feeder_cc("x"))]:
            self.assertRaisesRegex(TypeError, naming, make)
        self.assertEqual(shaping.chain_format(blocks=np.int64(3)).blocks, 3)


if __name__ == "__main__":
    gr_unittest.main()
