# SPDX-License-Identifier: GPL-3.0-or-later
"""Asymmetric channels and on-off keying."""

import numpy as np
from gnuradio import gr_unittest, shaping
from scipy import optimize, stats
from support import Case, Run, random_bytes

Model = shaping.channel_model
SYMBOLS = (random_bytes(400000) < 40).astype(np.uint8)


def on_off_information(snr_db, p):
    y = np.linspace(-12, 30, 8001)
    density = (1 - p) * stats.norm.pdf(y) + p * stats.norm.pdf(y, np.sqrt(10**(snr_db / 10) / p))
    return (-np.trapz(density * np.log(density), y) - stats.norm.entropy()) / np.log(2)


class Channels(Case):
    def test_asymmetric_flips_and_soft_bits(self):
        for flip_zero, if_one in ((0, np.inf), (0.02, np.log(0.7 / 0.02))):
            channel = Model.binary_asymmetric(flip_zero, 0.3)
            got = Run(SYMBOLS, shaping.binary_channel_bb(channel)).data
            np.testing.assert_allclose([got[SYMBOLS == x].mean() for x in (0, 1)],
                                       [flip_zero, 0.7], 0.05)
            llrs = Run(np.uint8([0, 1]), shaping.llr_prior_bf(channel, 0.2)).data
            np.testing.assert_allclose(llrs - np.log(0.25), [np.log(0.3 / (1 - flip_zero)), if_one],
                                       1e-5)

    def test_on_off_power_and_soft_bits(self):
        channel = Model.on_off(-1.5, SYMBOLS.mean())
        block = shaping.binary_channel_bf(channel, 1)
        got = Run(SYMBOLS, block).data
        self.assertAlmostEqual(np.mean(got**2) - 1, 10**-0.15, delta=0.012)
        self.assertAlmostEqual(got[SYMBOLS == 0].var(), 1, delta=0.01)
        self.assertEqual((block.p_one(), block.air_time()), (SYMBOLS.mean(), len(SYMBOLS)))
        level = np.sqrt(10**-0.15 / SYMBOLS.mean())
        expected = stats.norm.logpdf(got, level) - stats.norm.logpdf(got)
        np.testing.assert_allclose(Run(got, shaping.llr_prior_ff(channel)).data, expected,
                                   atol=1e-4)
        for bytes_only in (shaping.binary_channel_bb, shaping.llr_prior_bf):
            self.assertRaisesRegex(ValueError, "real numbers", bytes_only, channel)

    def test_on_off_theory(self):
        for snr_db in (-10, -1.5, 6):
            best = optimize.minimize_scalar(lambda p: -on_off_information(snr_db, p),
                                            bounds=(0.005, 0.6), method="bounded")
            found = shaping.design(Model.on_off(snr_db), matcher="ccdm")
            np.testing.assert_allclose(
                [found.capacity, found.pmf[1], found.uniform_shaping_gain * found.capacity],
                [-best.fun, best.x, on_off_information(snr_db, 0.5)], 1e-3)
        shaped = optimize.brentq(lambda snr: Model.on_off(snr).capacity - 0.25, -5, 0)
        uniform = optimize.brentq(lambda snr: on_off_information(snr, 0.5) - 0.25, -5, 0)
        self.assertAlmostEqual(uniform - shaped, 2.04, 2)

    def test_files_cross_every_channel(self):
        self.write("in", random_bytes(30000))
        for channel in (("z", "--epsilon", 0.1), ("ook", "--snr", 8), ("awgn", "--ebn0", 4),
                        ("bac", "--epsilon", 0.05, "--epsilon-zero", 0.005)):
            for scheme, matcher in (("bootstrap", "ccdm"), ("sparse-dense", "ghc"),
                                    ("uniform", "ghc")):
                self.command("loopback", "in", "-o", "out", "--channel", *channel,
                             "--scheme", scheme, "--matcher", matcher, "--code", "dvbs2-2/3")
                self.assertEqual(self.read("out"), self.read("in"))

    def test_on_off_saves_power_in_whole_chains(self):
        """Uniform sending fails 1.3 dB above where whole chains work."""
        uniform, = self.report("simulate", "--channel", "ook", "--snr", -0.18,
                               "--scheme", "uniform", "--code", "dvbs2-1/4", "--max-errors", 20)
        shaped, = self.report("simulate", "--channel", "ook", "--snr", -1.48, "--matcher", "ccdm",
                              "--ones", 0.141, "--blocks", 64, "--max-frames", 12800,
                              "--max-errors", 12800)
        self.assertGreater(uniform["fer_low"], 0.01)
        self.assertLess(shaped["fer"], 0.01)
        self.assertGreaterEqual(shaped["goodput"], 0.25)
        link = shaping.chain_format(matcher=shaping.ccdm_matcher(0.141), blocks=64)
        self.assertAlmostEqual(shaped["ones"], link.p_one, 4)  # which sets the level

    def test_advice_holds_on_the_z_channel(self):
        channel = ("--channel", "z", "--epsilon", 0.1, "--matcher", "ccdm")
        advice = self.report("design", *channel)
        point, = self.report("simulate", *channel, "--code", advice["recommended_code"], "--blocks",
                             advice["recommended_blocks"], "--max-frames", 2048, "--seed", 1)
        self.assertAlmostEqual(point["goodput"], advice["recommended_net_rate"], delta=0.03)
        self.assertLess(point["goodput"], advice["capacity"])

    def test_flags_must_fit_the_channel(self):
        for naming, *flags in (("needs --snr", "--channel", "ook"), ("--channel ook", "--snr", 1),
                               ("--epsilon-zero", "--channel", "bac"), ("--ones", "--ones", 1),
                               ("sum below 1", "--channel", "z", "--epsilon", 1),
                               ("power limit", "--channel", "ook", "--snr", 1, "--costs", "0,1",
                                "--budget", 0.2)):
            self.assertRefused(naming, "design", *flags)


if __name__ == "__main__":
    gr_unittest.main()
