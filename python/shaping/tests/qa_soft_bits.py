# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft bits as other blocks make them: of any scale, hard, or of the wrong sign."""

import numpy as np
from gnuradio import digital, gr_unittest, shaping
from support import Case, Run, logged, random_bits, random_bytes, soft

CODE = shaping.ldpc_code("dvbs2-short-3/4")
FORMAT = shaping.chain_format(CODE, blocks=4)
SCALES = (1e-6, 0.1, 0.6, 2, 1e6)


def gaussian_llrs(bits, sigma):
    noise = np.random.default_rng(1).normal(0, sigma, bits.shape)
    return (2 * (soft(bits, 1) + noise) / sigma**2).astype(np.float32)


def flipped(bits, epsilon):
    return bits ^ (np.random.default_rng(1).random(bits.shape) < epsilon)


def framed(data, link=FORMAT):
    return Run(data, shaping.bootstrap_framer_bb(link)).data


class SoftBits(Case):
    def test_any_scale_is_within_a_tenth_of_a_decibel(self):
        """In the waterfall, where 0.1 dB is a factor of ten in frame errors."""
        for name, ebn0_db in (("dvbs2-short-3/4", 2.15), ("dvbs2-short-1/3", 0.1)):
            code = shaping.ldpc_code(name)
            words, decoder = code.encode(random_bits((40, code.k))), shaping.bp_decoder(code, 60)

            def failures(ebn0_db, scale):
                sigma = np.sqrt(code.n / code.k / 2 / 10**(ebn0_db / 10))
                return np.sum(~decoder.decode(scale * gaussian_llrs(words, sigma)).success)

            allowed = failures(ebn0_db, 1)
            self.assertTrue(4 <= allowed <= 36, allowed)
            for scale in SCALES:
                self.assertLessEqual(failures(ebn0_db + 0.1, scale), allowed, (name, scale))

    def test_hard_decisions_reach_the_decoder_block(self):
        data = random_bits(6 * CODE.k)
        received = flipped(CODE.encode(data.reshape(6, -1)).ravel(), 0.026)
        for size in (1, *SCALES):
            self.assertSame(Run(soft(received, size), shaping.bp_decoder_fb(CODE)).data, data)

    def test_the_constellation_soft_decoder_feeds_the_decoder_block(self):
        data = random_bits(2 * CODE.k)
        bits = CODE.encode(data.reshape(2, -1)).ravel()
        for make, snr_db in ((digital.constellation_qpsk, 5), (digital.constellation_qpsk, 30),
                             (digital.constellation_8psk, 30), (digital.constellation_16qam, 30)):
            shape = make()
            size = shape.bits_per_symbol()
            points = np.array(shape.points())[bits.reshape(-1, size) @ (1 << np.arange(size)[::-1])]
            sigma = np.sqrt(np.mean(abs(points)**2) / 2 / 10**(snr_db / 10))
            noise = np.random.default_rng(0).normal(0, sigma, (len(points), 2)) @ [1, 1j]
            demapper = digital.constellation_soft_decoder_cf(shape.base())
            # From 3.10.8 on, its default noise power gives a quarter of these bits the wrong sign.
            if size == 4 and hasattr(demapper, "set_npwr"):
                demapper.set_npwr(2 * sigma**2)
            got = Run((points + noise).astype(np.complex64), demapper,
                      shaping.bp_decoder_fb(CODE)).data
            self.assertSame(got, data)

    def test_the_deframer_takes_any_scale(self):
        data = random_bytes(6000)
        for scheme, matcher, epsilon in (("bootstrap", shaping.ghc_matcher(0.27), 0.055),
                                         ("bootstrap", shaping.ccdm_matcher(0.2), 0.055),
                                         ("sparse-dense", shaping.ccdm_matcher(0.05), 0.04),
                                         ("uniform", None, 0.025)):
            link = shaping.chain_format(CODE, matcher, scheme, 4)
            symbols = framed(data, link)
            for received in (soft(symbols, 1), soft(flipped(symbols, epsilon), 1),
                             gaussian_llrs(symbols, 0.55)):
                for scale in (1e-4, 1, 1e4):
                    with logged() as log:
                        got = Run(np.float32(scale) * received, shaping.bootstrap_deframer_fb(link))
                    self.assertEqual((bytes(got.data), log.lines), (bytes(data), []))

    def assertAdvises(self, naming, llrs, block):
        with logged() as log:
            Run(llrs, block)
        self.assertEqual(len(log.lines), 1, log.text)
        self.assertIn(naming, log.text)

    def test_the_deframer_says_what_to_check(self):
        llrs = soft(framed(random_bytes(5 * FORMAT.chain_bytes)))
        other = shaping.chain_format(CODE, shaping.ghc_matcher(0.15), blocks=4)
        for naming, given, link in (("wrong sign", -llrs, FORMAT), ("this format", llrs, other),
                                    ("no chain starts", soft(random_bits(70000)), FORMAT),
                                    ("centred on 0", llrs + 4.5, FORMAT),
                                    ("ended within", llrs[:5000], FORMAT)):
            self.assertAdvises(naming, given, shaping.bootstrap_deframer_fb(link, False, 20))

    def test_the_decoder_says_what_to_check(self):
        code = shaping.ldpc_code("dvbs2-short-1/2")
        llrs = soft(code.encode(random_bits((12, code.k))).ravel())
        self.assertAdvises("wrong sign", -llrs, shaping.bp_decoder_fb(code, False, 20))
        for frames in (2, 12):
            self.assertAdvises("has the code dvbs2-short-3/4", llrs[:frames * code.n],
                               shaping.bp_decoder_fb(CODE, False, 20))


if __name__ == "__main__":
    gr_unittest.main()
