# SPDX-License-Identifier: GPL-3.0-or-later
"""QAM in simulate, design and loopback, against Böcherer, Steiner and Schulte's figures."""

import math

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping.simulation import simulate_qam
from support import Case, random_bytes

PAS = ("--scheme", "pas", "--modulation", "qam64")


class QamCommands(Case):
    def test_published_points(self):
        for modulation, rate, snr_db, published in (
                ("qam16", 2.26, 6.7, 5.2e-3), ("qam64", 3.7, 11.45, 1.5e-3),
                ("qam256", 5.92, 18.4, 2e-2), ("qam1024", 7.24, 22.6, 2.1e-3)):
            point, = self.report("simulate", "--scheme", "pas", "--modulation", modulation,
                                 "--rate", rate, "--snr", snr_db, "--max-frames", 1000)
            self.assertLessEqual(point["fer"], published)
            self.assertAlmostEqual(point["goodput"], rate * (1 - point["fer"]), 3)
        below = simulate_qam(shaping.qam_format("qam64", 3.7), 11.2, max_errors=10)
        self.assertGreater(below["fer"], 0.5)

    def test_shaping_gains_more_than_08_db(self):
        shaped, = self.report("simulate", *PAS, "--rate", 4, "--snr", 12.5, "--max-frames", 500)
        uniform, = self.report("simulate", "--scheme", "uniform", "--modulation", "qam64", "--rate",
                               4, "--snr", 13.3, "--max-errors", 10, "--csv", "points.csv")
        self.assertEqual((uniform["code"], shaped["code"]), ("dvbs2-2/3", "dvbs2-3/4"))
        self.assertLess(shaped["fer_high"], uniform["fer_low"])
        self.assertAlmostEqual(uniform["peak_db"], 10 * math.log10(49 / 21))
        self.assertIn(b"gap_db,peak_db", self.read("points.csv"))

    def test_the_bit_metric_rate(self):
        """At best, it reaches 4 bits on 64-QAM at 11.8481 dB."""
        found = self.report("design", *PAS, "--rate", 4, "--snr", 12.5)
        self.assertAlmostEqual(found["shannon_snr_db"], 11.7609, 4)
        self.assertTrue(11.8481 < found["limit_snr_db"] < 11.9 < 12.6187
                        < found["uniform_limit_snr_db"])
        self.assertTrue(0 < found["matcher_loss"] < 0.01)

    def test_auto_is_near_the_limit(self):
        for snr_db in np.arange(0, 25.01, 0.1):
            rate = shaping.choose_qam_format(snr_db).rate
            self.assertLess(snr_db - 10 * math.log10(2**rate - 1),
                            1 if 6.99 < snr_db < 22.01 else 1.5)
        for point in self.report("simulate", "--modulation", "auto", "--snr", "0.6,7,15.3,25",
                                 "--max-frames", 500):
            self.assertLessEqual(point["frame_errors"], 1)
            again, = self.report("simulate", *point["link"]["flags"].split(), "--snr", point["snr"],
                                 "--max-frames", 1)
            self.assertEqual((again["code"], again["rate"]), (point["code"], point["rate"]))

    def test_loopback(self):
        self.write("in", random_bytes(200000))
        for link, least in (((*PAS, "--rate", 3.7, "--snr", 11.7), 3.55),
                            ((*PAS, "--rate", 3.7, "--matcher", "ess", "--snr", 12), 3.55),
                            (("--modulation", "qpsk", "--snr", 4.5), 1.48),
                            (("--modulation", "auto", "--snr", 20, "--repair", 0.1), 4)):
            self.assertGreater(self.report("loopback", "in", "-o", "out", *link)["net_rate"], least)
            self.assertTrue(self.read("out") == self.read("in"))
        lossy = self.report("loopback", "in", "-o", "out", *PAS, "--rate", 3.7, "--snr", 11.27,
                            status=1)
        expected = bytearray(self.read("in"))
        for offset, length in lossy["lost_ranges"]:
            expected[offset:offset + length] = bytes(length)
        self.assertTrue(self.read("out") == expected and 0 < lossy["bytes_lost"] < 200000)

    def test_the_rate_has_a_default(self):
        link = self.report("tx", self.write("in", b"1"), "--iq", "air.cf32", *PAS)["link"]
        self.assertAlmostEqual(link["rate"], 3.7, 3)

    def test_bad_flags_are_named(self):
        for naming, *flags in (("from 0.501 to 4.497", *PAS, "--rate", 0.4, "--snr", 9),
                               ("needs --snr", *PAS, "--rate", 3),
                               ("needs a --modulation", "--scheme", "pas"),
                               ("needs a --modulation", "--matcher", "ess"),
                               ("--epsilon does not", *PAS, "--epsilon", 0.1),
                               ("--matcher ghc", *PAS, "--matcher", "ghc"),
                               ("--rate itself", "--modulation", "auto", "--snr", 9, "--rate", 2),
                               ("start at -2", "--modulation", "auto", "--snr", -5),
                               ("needs 11824", *PAS, "--rate", 3, "--snr", 9, "--max-chain", 5000)):
            self.assertRefused(naming, "simulate", *flags)


if __name__ == "__main__":
    gr_unittest.main()
