# SPDX-License-Identifier: GPL-3.0-or-later
"""Shaped QAM on arrays, without a flowgraph."""

import pickle
import sys
import threading
import zlib

import air
import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import qam_format
from qa_qam_format import scrambler
from scipy.special import logsumexp
from support import Case, Run, random_bits, random_bytes

SHORT = qam_format("qam64", 3.5, "wifi-1944-3/4")
LINKS = (SHORT, qam_format("qam16", 0, "wifi-648-2/3", matcher="ess"),
         qam_format("qam256", 5.5, "nr-1701-1901", matcher="ess", block_length=30),
         qam_format("qam1024", 7, "wifi-1944-5/6"), qam_format("qpsk", 0, "nr-500-2001"),
         qam_format("qam256", 0, "wifi-648-1/2", "uniform"))


def noisy(symbols, variance):
    noise = air.noise(symbols.size, 1, np.random.default_rng(0)).reshape(symbols.shape)
    return (symbols + np.sqrt(variance) * noise).astype(np.complex64)


def nearest(link, symbols):
    return np.abs(symbols[..., None] - link.constellation).argmin(-1)


class QamArrays(Case):
    def test_encode_gives_what_the_framer_sends(self):
        """The frame's bits are put together as docs/chain-format.md says."""
        payload = random_bytes(12000)
        for link in (*LINKS, qam_format("qam64")):
            sent = Run(payload, shaping.qam_framer_bc(link, 0)).data
            opened = shaping.bp_decoder(link.ur_code).decode(sent.view(np.float32)[128:2048]).data
            header = np.packbits(opened[16:] ^ scrambler(0, 368)).tobytes()[:40]
            size = link.frame_bits // 8 - 6
            for frame in (0, 1):
                body = payload[2 + frame * size:][:size].tobytes()
                plain = np.unpackbits(bytearray(body + zlib.crc32(body).to_bytes(4, "big")))
                key = zlib.crc32(header) << 16 | frame + 1
                bits = np.r_[[0] * 16, np.pad(plain, (0, link.frame_bits % 8))
                             ^ scrambler(key, link.frame_bits - 16)]
                self.assertSame(link.encode(bits),
                                sent[1024 + frame * link.frame_symbols:][:link.frame_symbols])

    def test_frames_come_back_in_any_shape(self):
        for link in LINKS:
            bits = random_bits((2, 8, link.frame_bits))
            variance = 10**(-(shaping.design_qam(link).limit_snr_db + 5) / 10)
            symbols = link.encode(np.asfortranarray(bits.astype(bool)))
            self.assertEqual((symbols.shape, symbols.dtype),
                             ((2, 8, link.frame_symbols), np.complex64))
            got = noisy(symbols, variance)
            for result in (link.decode(got, variance), link.decode(symbols, 0),
                           link.decode(np.asfortranarray(got, complex),
                                       np.full(link.frame_symbols, variance))):
                self.assertSame(pickle.loads(pickle.dumps(result)).data, bits)
                self.assertSame(result.success, np.ones((2, 8)))
            self.assertIs(link.decode(got[1, 2].tolist(), variance).success, True)
            for noise in (1, np.ones((0, 1)), np.ones(link.frame_symbols)):
                self.assertEqual(link.decode(link.encode(bits[0, :0]), noise).data.shape,
                                 (0, link.frame_bits))

    def test_the_published_threshold(self):
        """Böcherer, Steiner and Schulte lose 1.5e-3 of these frames at 11.45 dB."""
        link = qam_format("qam64")
        bits = random_bits((4, link.frame_bits))
        variances = 10**-np.array([[1.145], [1.1], [1.145], [1.145]])
        got = noisy(link.encode(bits), variances)
        for noise in (variances, np.broadcast_to(variances, got.shape)):
            result = link.decode(got, noise)
            self.assertSame(result.success, [True, False, True, True])
            self.assertSame((result.data == bits).all(1), result.success)

    def test_the_symbols_follow_the_constellation_and_its_pmf(self):
        for link in LINKS:
            points, pmf = link.constellation, link.pmf
            self.assertAlmostEqual(pmf @ np.abs(points)**2, 1, 5)
            symbols = link.encode(random_bits((20000 // link.frame_symbols, link.frame_bits)))
            values, counts = np.unique(symbols, return_counts=True)
            index = nearest(link, values)
            self.assertSame(points[index], values)
            np.testing.assert_allclose(np.sqrt(np.bincount(index, counts, len(pmf))),
                                       np.sqrt(pmf * symbols.size), atol=2.5)
            self.assertSame(link.labels @ 2**np.arange(link.labels.shape[1])[::-1], range(len(pmf)))
            distances = np.abs(points[:, None] - points)
            one, other = np.nonzero(np.isclose(distances, distances[distances > 0].min(), 1e-3))
            self.assertEqual(set((link.labels[one] != link.labels[other]).sum(1)), {1})

    def test_soft_bits_are_bayes_rule(self):
        """On this code, each third of the codeword is one bit of the labels of I and Q in turns."""
        variances = np.geomspace(1e-4, 100, SHORT.frame_symbols)
        got = noisy(SHORT.encode(random_bits(SHORT.frame_bits)), variances)
        logs = np.log(SHORT.pmf) - (np.abs(got[:, None].astype(complex) - SHORT.constellation)**2
                                    / variances[:, None])
        llrs = np.transpose([logsumexp(logs[:, bit == 1], 1) - logsumexp(logs[:, bit == 0], 1)
                             for bit in SHORT.labels.T])
        np.testing.assert_allclose(SHORT.soft_bits(got, variances),
                                   llrs.reshape(-1, 3).T[::-1].ravel(), 1e-4, 1e-3)
        ones = SHORT.pmf @ SHORT.labels[:, 2::-1]
        prior = np.repeat(np.log(ones / (1 - ones)), 2 * SHORT.frame_symbols)
        for erased in (SHORT.soft_bits(got, np.inf), SHORT.soft_bits(got * np.nan, 1)):
            np.testing.assert_allclose(erased, prior, atol=1e-6)

    def test_bp_decoder_takes_the_soft_bits(self):
        for link in LINKS:
            bits = random_bits((3, link.frame_bits))
            symbols, data = link.encode(bits), link.data_bits(bits)
            self.assertSame(link.soft_bits(symbols, 1e-5) > 0, link.code.encode(data))
            variance = 10**(-(shaping.design_qam(link).limit_snr_db + 5) / 10)
            llrs = link.soft_bits(noisy(symbols, variance), variance)
            self.assertSame(shaping.bp_decoder(link.code).decode(llrs).data, data)

    def test_each_symbol_has_its_own_variance(self):
        bits = random_bits((4, SHORT.frame_bits))
        variances = np.where(np.arange(SHORT.frame_symbols) % 12, 0.01, 10)
        got = noisy(SHORT.encode(bits), variances)
        self.assertSame(SHORT.decode(got, variances).data, bits)
        self.assertSame(SHORT.decode(got, np.where(variances > 1, np.inf, variances)).data, bits)
        self.assertSame(SHORT.decode(np.where(variances > 1, np.nan, got), 0.01).data, bits)
        self.assertFalse(SHORT.decode(got, variances.mean(), 20).success.any())

    def test_a_frame_without_information_fails(self):
        for link in LINKS:
            symbols = link.encode(random_bits(link.frame_bits))
            for got, variance in ((symbols, np.inf), (symbols * np.nan, 0.1),
                                  (noisy(symbols, 100), 100)):
                for noise in (variance, np.full(link.frame_symbols, variance)):
                    self.assertFalse(link.decode(got, noise, 20).success)

    def test_silence_succeeds_no_more_often_than_in_bp_decoder(self):
        """Silence looks like the innermost points, and on a short code those can be a codeword."""
        for link in LINKS:
            got = noisy(np.zeros((8, link.frame_symbols)), 0.01)
            claimed = shaping.bp_decoder(link.code, 20).decode(link.soft_bits(got, 0.01)).success
            self.assertFalse((link.decode(got, 0.01, 20).success & ~claimed).any())

    def test_only_what_the_matcher_makes_is_a_success(self):
        """All of these are codewords, and shuffled amplitudes even have the right composition."""
        rng, outcomes = np.random.default_rng(0), set()
        for matcher, rate in (("ccdm", 2), ("ccdm", 2.01), ("ccdm", 1.2), ("ess", 2)):
            link = qam_format("qam16", rate, "wifi-648-2/3", matcher=matcher)
            data = link.data_bits(random_bits((60, link.frame_bits)))
            data[:, :324] = rng.permuted(data[:, :324], axis=1)
            data[0, :324] = 1
            words = link.code.encode(data).reshape(60, 2, -1, 2)
            symbols = link.constellation[words[:, 1] @ [8, 2] + words[:, 0] @ [4, 1]]
            self.assertTrue(shaping.bp_decoder(link.code).decode(
                link.soft_bits(symbols, 0.01)).success.all())
            result = link.decode(symbols, 0.01)
            self.assertSame(result.success, (link.encode(result.data) == symbols).all(1))
            self.assertFalse(result.data[~result.success].any())
            outcomes |= set(result.success[1:])
        self.assertEqual(outcomes, {False, True})

    def test_bad_arrays_are_named(self):
        bits = random_bits((2, SHORT.frame_bits))
        symbols = SHORT.encode(bits)
        for naming, action, *arguments in (
                ("frame_bits = 1134", SHORT.encode, bits.T), ("frame_bits", SHORT.data_bits, 1),
                ("0 or 1", SHORT.encode, bits * 2), ("complex", SHORT.decode, symbols.real, 1),
                ("frame_symbols = 324", SHORT.decode, symbols.ravel(), 1),
                (r"shape \(2,\).*one value per frame", SHORT.decode, symbols, [1, 1]),
                ("broadcast", SHORT.soft_bits, symbols[0], np.ones(symbols.shape)),
                ("noise_variance has the value -3", SHORT.decode, symbols, -3),
                ("noise_variance has the value nan", SHORT.soft_bits, symbols, [[1], [np.nan]]),
                ("noise_variance must be real", SHORT.decode, symbols, None),
                ("max_iterations is 0", SHORT.decode, symbols, 1, 0)):
            self.assertRaisesRegex(ValueError, naming, action, *arguments)

    def test_the_gil_is_released(self):
        """With switching turned off, only a release lets this thread in while the other works."""
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        symbols = noisy(SHORT.encode(random_bits((2000, SHORT.frame_bits))), 0.05)
        for action in (SHORT.decode, SHORT.soft_bits):
            done = []
            thread = threading.Thread(target=lambda: done.append(action(symbols, 0.05)))
            thread.start()
            self.assertEqual(done, [])
            thread.join()


if __name__ == "__main__":
    gr_unittest.main()
