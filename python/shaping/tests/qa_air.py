# SPDX-License-Identifier: GPL-3.0-or-later
"""tx and rx through recordings of a bad channel."""

import air
import numpy as np
from gnuradio import gr_unittest
from support import AirCase, random_bytes

LINK = ("--code", "dvbs2-short-3/4", "--blocks", 4)
DATA = bytes(random_bytes(11000))  # four chains


class Air(AirCase):
    def test_everything_at_once(self):
        data = bytes(random_bytes(200000))
        sent = self.transmit(data)
        self.assertLess(np.abs(sent).max(), 1)
        for seed in (1, 2):
            report = self.receive(air.everything(sent, -1, seed))
            self.assertTrue(self.read("out") == data)
            self.assertAlmostEqual(report["snr_db"], -1, delta=0.8)
            self.assertAlmostEqual(abs(report["frequency_offset_hz"]), 25000, delta=2600)
            self.assertAlmostEqual(abs(report["clock_offset_ppm"]), 100, delta=15)
        chips = self.report("loopback", "in", "-o", "out")["air_time"]
        self.assertLessEqual(1 - 4 * chips / len(sent), 0.06)

    def test_shaping_pays_at_0_db(self):
        """Against the highest rate that uniform sending has, whether or not it would arrive."""
        data, code = bytes(random_bytes(200000)), ("--code", "dvbs2-9/10")
        shaped = self.transmit(data, *code)
        self.receive(air.add_noise(shaped, 0), *code)
        self.assertTrue(self.read("out") == data)
        uniform = self.transmit(data, *code, "--scheme", "uniform")
        self.assertGreaterEqual(len(uniform) / len(shaped), 1.12)

    def test_schemes_durations_and_sample_rates(self):
        for scheme, durations, oversampling in (("sparse-dense", "1,2", 2), ("uniform", "3,1", 3),
                                                ("bootstrap", "2,6", 4.8),
                                                ("bootstrap", "1,16", 2)):
            link = (*LINK, "--scheme", scheme, "--durations", durations,
                    "--code", "dvbs2-short-5/6", "--samples-per-chip", oversampling)
            sent = self.transmit(DATA, *link)
            self.receive(air.everything(sent, 7, 3, oversampling), *link)
            self.assertEqual(self.read("out"), DATA)

    def test_damage_costs_one_chain(self):
        sent = self.transmit(DATA, *LINK)
        noisy, middle = air.add_noise(sent, 1), len(sent) * 3 // 8
        end = np.flatnonzero(sent[middle:] == 0)[0] + middle
        pulse, broken = noisy.copy(), noisy.copy()
        pulse[middle:middle + 60000] += 30 * np.exp(0.1j * np.arange(60000))
        broken[middle:middle + 60000] = [np.nan, np.inf, 1e38] * 20000
        for name, samples in (("dropped", np.delete(noisy, slice(middle, middle + 777))),
                              ("end dropped", np.delete(noisy, range(end - 50000, end))),
                              ("late", noisy[100000:]), ("short", noisy[:-100000]),
                              ("pulse", pulse), ("not finite", broken)):
            with self.subTest(name):
                (start, length), = self.receive(samples, *LINK, status=1)["lost_ranges"]
                self.assertTrue(0 < length < len(DATA) / 3)
                self.assertEqual(self.read("out"),
                                 DATA[:start] + bytes(length) + DATA[start + length:])

    def test_a_missing_byte_costs_one_burst_at_most(self):
        link = (*LINK, "--samples-per-chip", 2)  # the fewer, the more a slip between I and Q hurts
        sent = self.transmit(DATA, *link)
        parts = air.add_noise(air.shift(sent, 0.02), 0, 5, 2).view(np.float32)
        stored = np.rint(20 * parts / parts.std()).astype(np.int8)
        (first, length), = self.receive(np.delete(stored, len(stored) * 3 // 8), *link,
                                        status=1)["lost_ranges"]
        self.assertTrue(0 < first < first + length < len(DATA) * 2 / 3)
        self.assertEqual(self.read("out"), DATA[:first] + bytes(length) + DATA[first + length:])
        whole, slipped = self.receive(stored, *link), self.receive(stored[1:], *link)
        self.assertEqual(self.read("out"), DATA)
        self.assertEqual((whole["inverted"], slipped["inverted"]), (False, True))
        self.assertAlmostEqual(slipped["snr_db"], whole["snr_db"], delta=0.1)

    def test_cheap_oscillators(self):
        data = bytes(random_bytes(30000))
        sent = self.transmit(data)
        cases = ((150e3, 0, 0), (0, 50, 0), (0, 150, 6))
        for seed, (hertz, linewidth, ecn0_db) in enumerate(cases):
            moved = air.wander(air.off_tune(sent, hertz, seed), linewidth / 2e6, seed)
            report = self.receive(air.digitise(moved, ecn0_db, seed))
            self.assertTrue(self.read("out") == data)
            self.assertAlmostEqual(abs(report["frequency_offset_hz"]), hertz, delta=100)

    def test_a_click_costs_nothing(self):
        samples = air.add_noise(self.transmit(DATA, *LINK), 1)
        samples[300000:300020] = 100
        self.receive(samples, *LINK)
        self.assertEqual(self.read("out"), DATA)

    def test_a_minute_of_noise(self):
        random = np.random.default_rng(0)
        with open(self.folder / "noise.cs8", "wb") as file:
            for _ in range(60):
                file.write((random.standard_normal(4 * 10**6, np.float32) * 20).astype(np.int8))
        result = self.command("rx", "--iq", "noise.cs8", "-o", "out", status=1)
        self.assertIn(b"no signal was found", result.stderr)
        self.assertFalse((self.folder / "out").exists())

    def test_other_settings_of_version_1_are_named(self):
        self.transmit(b"hello", "--link-version", 1)
        for naming, *args in [("scheme bootstrap, not uniform", "--scheme", "uniform"),
                              ("durations 1,5, not 1,4", "--durations", "1,4"),
                              ("k = 48600, not dvbs2-4/5", "--code", "dvbs2-4/5"),
                              ("not dvbs2x-135/180", "--code", "dvbs2x-135/180"),
                              ("another matcher", "--block-length", 8),
                              ("another ur-block code", "--ur-code", "dvbs2-1/2"),
                              ("--samples-per-chip 4, not 8", "--samples-per-chip", 8)]:
            result = self.command("rx", "--iq", "sent.cf32", "-o", "out", *args, status=1)
            self.assertIn(naming, result.stderr.decode())
            self.assertFalse((self.folder / "out").exists())


if __name__ == "__main__":
    gr_unittest.main()
