# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft bits as other blocks make them: of any scale, hard, or of the wrong sign."""

import numpy as np
from gnuradio import blocks, digital, fec, gr_unittest, shaping
from support import Case, Run, logged, random_bits, random_bytes, soft

CODE = shaping.ldpc_code("dvbs2-short-3/4")
FORMAT = shaping.chain_format(CODE, blocks=4)
AR4JA = shaping.ldpc_code("ccsds-ar4ja-4096-2/3")  # it has a codeword of nearly all ones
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

    def assertDecodes(self, code, llrs, data, *checks, **options):
        result = shaping.bp_decoder(code).decode(llrs, *checks, **options)
        self.assertTrue(np.all(result.success), (code.name, llrs.dtype, result.success))
        self.assertSame(result.data, data)

    def test_unsigned_bytes_are_centred_on_128(self):
        data = random_bits((3, AR4JA.k))
        words = AR4JA.encode(data)
        self.assertDecodes(AR4JA, (68 + 120 * words).astype("uint8"), data)
        signed = np.clip(np.rint(8 * gaussian_llrs(words, 0.6)), -128, 127)
        unsigned = np.asfortranarray((signed + 128).astype("uint8"))
        self.assertDecodes(AR4JA, unsigned, data, scale=0.125)
        decoder = shaping.bp_decoder(AR4JA)
        for dtype in ("int8", "int16", ">i4", "int64", "float16"):
            self.assertSame(decoder.decode(signed.astype(dtype)).corrected_bits,
                            decoder.decode(unsigned).corrected_bits)
        for dtype in ("uint16", ">u4", "uint64"):
            with self.assertRaisesRegex(ValueError, "no usual centre"):
                decoder.decode(unsigned.astype(dtype))

    def test_bits_of_any_type_are_hard_decisions(self):
        for code in (AR4JA, CODE, *map(shaping.ldpc_code, ("nr-200-600", "ccsds-tc-128"))):
            data = random_bits((14, code.k))
            data[0], data[1] = 0, 1
            bits = flipped(code.encode(data), 0.005)
            bits[0] = 0
            for dtype in ("bool", "uint8", "int8", "uint16", "int64", "uint64", "float32", "f8"):
                for scale in (1, 3):
                    self.assertDecodes(code, bits.astype(dtype), data, scale=scale)
        data = random_bits(CODE.k)
        for dtype in (bool, float):
            self.assertDecodes(CODE, flipped(data, 0.02).astype(dtype), data, CODE.check_bits(data))
        for dtype in ("int8", "float32"):
            self.assertFalse(shaping.bp_decoder(CODE).decode(np.zeros(CODE.n, dtype)).success)

    def test_the_blocks_take_bits(self):
        code, data = AR4JA, random_bits(3 * AR4JA.k)
        bits = flipped(code.encode(data.reshape(3, -1)).ravel(), 0.02)
        floats = bits.astype(np.float32)
        self.assertSame(Run(floats, shaping.bp_decoder_fb(code)).data, data)
        self.assertSame(Run(floats, fec.decoder(shaping.fec_decoder(code), 4, 1),
                            blocks.copy(1)).data, data)
        for scale in (0.125, 0.3):
            self.assertSame(Run(bits, shaping.bp_decoder_bb(code, scale=scale)).data, data)
        self.assertSame(Run(68 + 120 * bits, blocks.add_const_bb(128),
                            shaping.bp_decoder_bb(code)).data, data)

    def test_an_offset_does_not_pass_for_a_word_of_zeros_or_ones(self):
        for code in (AR4JA, CODE, *map(shaping.ldpc_code, ("nr-200-600", "ccsds-tc-512"))):
            data = random_bits((13 if code.n < 1000 else 2, code.k))
            words = code.encode(data)
            levels = np.clip(np.rint(gaussian_llrs(words, 0.4) / 5 + 3.5), 0, 7)  # of 3 bits
            for llrs in (levels, levels.astype("uint8"), -1 - levels, 68.0 + 120 * words,
                         255.0 * words, (255 * words).view("int8")):
                result = shaping.bp_decoder(code, 20).decode(llrs)
                self.assertSame(result.data[result.success], data[result.success])

    def test_constant_words_still_decode(self):
        for code in (AR4JA, CODE, *map(shaping.ldpc_code, ("nr-200-600", "ccsds-tc-128"))):
            for bit in (0, 1):
                data = np.full((30000 // code.n + 1, code.k), bit)
                words = code.encode(data)
                sizes = np.random.default_rng(0).choice([2, 6], words.shape)
                for llrs in (soft(words, 1), gaussian_llrs(words, 0.2), soft(words, sizes),
                             soft(flipped(words, 0.005))):
                    self.assertDecodes(code, llrs, data)

    def test_known_padding_may_be_any_large_number(self):
        for name, share, sigma in (("dvbs2-short-3/4", 0.5, 0.66), ("dvbs2-short-3/4", 0.9, 0.9),
                                   (AR4JA.name, 0.5, 0.78), ("nr-1000-2000", 0.3, 0.84)):
            code = shaping.ldpc_code(name)
            data = random_bits((4, code.k))
            words = code.encode(data)
            padding = code.data_positions[-int(share * code.k):]
            for factor in (0.25, 1e-4):
                llrs = factor * gaussian_llrs(words, sigma)
                for size in (np.inf, 127, 1e6, 1e38):
                    llrs[:, padding] = soft(words[:, padding], size)
                    self.assertDecodes(code, llrs, data)

    def test_faint_erasures_do_not_make_the_rest_known(self):
        data = random_bits((4, CODE.k))
        llrs = 0.1 * gaussian_llrs(CODE.encode(data), 0.45)
        llrs[:, ::10] *= 1e-9
        self.assertDecodes(CODE, llrs, data)

    def test_inverted_soft_bits_can_give_the_inverted_word(self):
        for name in ("ccsds-tc-128", "ccsds-tc-256", "ccsds-tc-512", "wifi-648-5/6"):
            code = shaping.ldpc_code(name)
            data = random_bits(code.k)
            self.assertDecodes(code, -soft(code.encode(data)), 1 - data)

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
