# SPDX-License-Identifier: GPL-3.0-or-later
"""Achievable rates, and gr_shaping design over a range."""

import csv

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import rates
from scipy.special import logsumexp
from support import Case


def monte_carlo(points, pmf, labels, snr_db, count=100000):
    """The mutual information and the bit-metric rate, each within about 0.005."""
    rng = np.random.default_rng(1)
    sent, variance = rng.choice(len(pmf), count, p=pmf), pmf @ abs(points)**2 / 10**(snr_db / 10)
    got = points[sent] + rng.normal(0, np.sqrt(variance / 2), (count, 2)) @ [1, 1j]
    logs = np.log(pmf) - abs(got[:, None] - points)**2 / variance
    logs -= logsumexp(logs, 1, keepdims=True)
    entropy, posterior = -pmf @ np.log2(pmf), np.exp(logs)
    right = np.where(labels[sent], posterior @ labels, posterior @ (1 - labels))
    return (entropy + logs[range(count), sent].mean() / np.log(2),
            entropy + np.log2(right).sum(1).mean())


class Rates(Case):
    def test_known_values(self):
        """64-QAM carries 4 bits at these SNRs, and a code of rate 1/2 on QPSK needs 0.187 dB."""
        pmf = rates.best_amplitude_pmf("qam64", 11.85)
        self.assertAlmostEqual(rates.required_snr_db("qam64", 4, pmf), 11.8481, delta=0.001)
        self.assertAlmostEqual(rates.mutual_information("qam64", 11.8425, pmf), 4, delta=1e-4)
        self.assertAlmostEqual(rates.mutual_information("qam64", 12.6187), 4, delta=1e-4)
        self.assertAlmostEqual(rates.required_snr_db("qpsk", 1), 0.187, 3)
        self.assertAlmostEqual(rates.mutual_information([-1, 1], 0.187 - 3.0103), 0.5, 4)

    def test_any_points_pmf_and_labels_against_monte_carlo(self):
        rng, link = np.random.default_rng(0), shaping.qam_format("qam16", 0, "wifi-648-2/3")
        labels = rng.permutation(link.labels).astype(int)
        points, pmf = rng.normal(size=(16, 2)) @ [3, 3j], rng.dirichlet(np.ones(16))
        for name, given, snr_db in ((points, (points, pmf, labels), 12),
                                    ("qam16", (link.constellation, pmf, link.labels), 9),
                                    (link, (link.constellation, link.pmf, labels), 10)):
            np.testing.assert_allclose([rates.mutual_information(name, snr_db, given[1]),
                                        rates.bit_metric_rate(name, snr_db, *given[1:])],
                                       monte_carlo(*given, snr_db), atol=0.02)

    def test_a_format_is_its_points(self):
        link, snrs = shaping.qam_format("qam64", 3, "wifi-648-3/4"), [[-3, 6], [14, 23]]
        for rate in (rates.mutual_information, rates.bit_metric_rate):
            expected = rate(link.constellation, snrs, link.pmf)
            self.assertEqual(expected.shape, (2, 2))
            for got in (rate(link, snrs), rate("qam64", snrs, link.amplitude_pmf),
                        rate("qam64", snrs, link.pmf)):
                np.testing.assert_allclose(got, expected, atol=1e-5)

    def test_bounds_hold_for_random_pmfs(self):
        rng, snrs = np.random.default_rng(0), np.array([-200, -10, 0, 10, 20, 30, 200])
        for name, count in (("qam16", 2), ("qam64", 4), ("qam256", 8), ("qam1024", 16)):
            pmf = rng.dirichlet(np.ones(count))
            information = rates.mutual_information(name, snrs, pmf)
            bitwise = rates.bit_metric_rate(name, snrs, pmf)
            self.assertTrue(all(information <= np.log2(1 + 10**(snrs / 10)) + 1e-9))
            self.assertTrue(all(bitwise <= information + 1e-9) and all(np.diff(bitwise) >= 0))
            self.assertAlmostEqual(bitwise[-1], 2 - 2 * pmf @ np.log2(pmf))
        self.assertAlmostEqual(rates.bit_metric_rate("qam64", 3, [0, 0, 1, 0]),
                               rates.bit_metric_rate("qpsk", 3))

    def test_no_other_nu_is_better(self):
        for name, count, snr_db in (("qam16", 2, -5), ("qam64", 4, 3), ("qam256", 8, 19),
                                    ("qam64", 4, 40)):
            tried = np.exp(-np.geomspace(1e-5, 3, 60)[:, None] * (2 * np.arange(count) + 1)**2)
            self.assertGreater(
                rates.bit_metric_rate(name, snr_db, rates.best_amplitude_pmf(name, snr_db)) + 1e-7,
                max(rates.bit_metric_rate(name, snr_db, pmf / pmf.sum()) for pmf in tried))

    def test_bad_arguments_are_named(self):
        for naming, *arguments in (
                ("modulation is 'qam32'", "qam32", 3), ("snr_db is nan", "qpsk", np.nan),
                ("16 points or 2 amplitudes", "qam16", 3, [1]),
                ("adds up to 2", "qam16", 3, [1, 1]),
                ("0 or more", "qam16", 3, [2, -1]), ("finite points", [1, np.inf], 3),
                ("mean power of 0", [0, 1], 3, [1, 0]), ("row of 0", [1, -1], 3, None, [0, 1]),
                ("same row", [1, -1], 3, None, [[0], [0]])):
            self.assertRaisesRegex(ValueError, naming, rates.bit_metric_rate, *arguments)
        self.assertRaisesRegex(ValueError, "entropy", rates.required_snr_db, "qam16", 4)
        self.assertRaisesRegex(ValueError, "does not pass", rates.required_snr_db, [1, 1], 0.5)


class DesignOverARange(Case):
    def test_the_best_pmf_at_each_snr(self):
        points = self.report("design", "--modulation", "qam64", "--snr", "-4,11.8481,12.6187",
                             "--csv", "rates.csv", "--plot", "rates.svg")
        self.assertAlmostEqual(points[1]["bit_metric_rate"], 4, 3)
        self.assertAlmostEqual(points[2]["uniform_mutual_information"], 4, 4)
        rows = list(csv.DictReader(self.read("rates.csv").decode().splitlines()))
        self.assertEqual([[*map(float, row["pmf"].split())] for row in rows],
                         [point["pmf"] for point in points])
        self.assertEqual(list(rows[0]), list(points[0]))
        self.assertIn(b"shaped, bit-metric rate", self.read("rates.svg"))

    def test_a_link_at_each_snr(self):
        for point in self.report("design", "--modulation", "auto", "--snr", "0:24:12"):
            link = shaping.choose_qam_format(point["snr"])
            self.assertEqual((point["rate"], point["pmf"]), (link.rate, link.amplitude_pmf))
            self.assertLess(point["rate"], point["bit_metric_rate"])
        self.assertRegex(self.command("design", "--modulation", "qam16", "--rate", 2, "--snr",
                                      "5,6").stdout, rb"\n6 +2.3165 .* 2.0000 +--scheme pas")

    def test_a_binary_channel(self):
        points = self.report("design", "--epsilon", "0,0.0575", "--plot", "rates.svg")
        self.assertEqual([(p["epsilon"], round(p["capacity"], 6)) for p in points],
                         [(0, 0.405685), (0.0575, 0.269009)])
        self.assertIn(b"flip probability", self.read("rates.svg"))

    def test_bad_flags_are_named(self):
        for naming, *flags in (("needs --snr", "--modulation", "qam16", "--plot", "a.png"),
                               ("one --snr", "--modulation", "auto", "--snr", "5,6",
                                "--power-limit", "peak"),
                               ("single channel", "--transition", "a", "--csv", "b")):
            self.assertRefused(naming, "design", *flags)


if __name__ == "__main__":
    gr_unittest.main()
