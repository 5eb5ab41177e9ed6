# SPDX-License-Identifier: GPL-3.0-or-later
"""rx finds a signal anywhere in a recording's band, and follows it when it changes."""

import os

import air
import numpy as np
from gnuradio import gr_unittest
from gnuradio.shaping.recordings._conversion import Resampler
from scipy.signal import firwin, lfilter, resample_poly
from support import BUILD, AirCase, random_bytes

SHORT = ("--code", "dvbs2-short-3/4")
FILES = [bytes(random_bytes(1500, seed)) for seed in range(3)]


class Tuning(AirCase):
    def burst(self, samples_per_chip, carrier=0, data=FILES[0], link=SHORT):
        """With the same energy in a chip at any rate. Noise of power 1 makes Ec/N0 = 0 dB."""
        samples = air.shift(self.transmit(data, *link, "--samples-per-chip", samples_per_chip),
                            carrier)
        return samples / np.float32(np.std(samples) * np.sqrt(samples_per_chip))

    def noisy(self, samples, ecn0_db, before=50000):
        samples = np.pad(samples, (before, 20000)).astype(np.complex64)
        return samples + air.noise(len(samples), 10**(-ecn0_db / 10), np.random.default_rng(1))

    def check(self, samples, *args):
        report = self.receive(samples.astype(np.complex64), *args)
        self.assertEqual(self.read("out"), FILES[0])
        return report

    def files(self, samples, *args):
        report = self.receive(samples, *args, output="all/")
        return [self.read(stream["path"]) for stream in report["streams"]], report

    def test_anywhere_in_the_band(self):
        for chip, carrier, ecn0_db in ((4, 0.25, -1), (4.8, -0.11, 20), (7.3, 0.49, 3),
                                       (40, -0.31, 0)):
            with self.subTest(chip):
                report = self.check(self.noisy(self.burst(chip, carrier), ecn0_db) + 3,
                                    "--sample-rate", 2.4e6)
                self.assertAlmostEqual(report["frequency_offset_hz"], carrier * 2.4e6, delta=100)
                self.assertAlmostEqual(report["samples_per_chip"], chip, delta=chip * 2e-4)

    def test_swapped_i_and_q_give_the_same_carrier_in_the_middle_and_beside_it(self):
        for carrier in (0.01, 0.3):
            report = self.check(self.noisy(self.burst(4, carrier), 5).conj())
            self.assertAlmostEqual(report["frequency_offset_hz"], carrier * 2e6, delta=100)

    def test_a_wide_recording_with_a_spike_an_image_and_stronger_neighbours(self):
        random = np.random.default_rng(2)
        for link, ecn0_db in ((SHORT, 2), (("--modulation", "qam64", "--rate", 4), 28)):
            samples = self.noisy(air.image(self.burst(20, 0.21, link=link), 0), ecn0_db, 2400000)
            count = len(samples)
            other = resample_poly(1j**random.integers(0, 4, count // 12 + 1), 12, 1)[:count]
            hiss = lfilter(firwin(101, 0.03), 1, air.noise(count, 10, random))
            samples += 5 + air.shift(other, -0.35) + air.shift(hiss, 0.29)
            samples += air.shift(np.full(count, 2), 0.1)
            report = self.check(samples, "--sample-rate", 10e6)
            self.assertAlmostEqual(report["frequency_offset_hz"], 2.1e6, delta=100)
            self.assertEqual(report["problems"], [])

    def test_just_beside_a_usual_number(self):
        for chip, ecn0_db in ((3.985, 10), (3.985, -1), (4.002, 3), (4.0007, 3), (4.79, 3)):
            with self.subTest(chip):
                report = self.check(self.noisy(self.burst(chip), ecn0_db))
                self.assertAlmostEqual(report["samples_per_chip"], chip, delta=6e-4)

    def test_later_bursts_at_other_rates_and_carriers(self):
        for gap, settings in ((0, ((4, 0), (8, 0), (4, 0))), (0, ((8, 0.2), (2, 0), (5, -0.3))),
                              (1500000, ((4, 0), (3.985, 0), (4, 0.3)))):
            with self.subTest(settings):
                bursts = [np.pad(self.burst(*setting, data), (0, gap))
                          for setting, data in zip(settings, FILES)]
                files, report = self.files(self.noisy(np.concatenate(bursts), 6))
                self.assertEqual(files, FILES)
                self.assertEqual(report["samples_per_chip"], settings[-1][0])

    def test_a_pipe(self):
        samples = np.append(self.burst(4, 0.3), self.burst(9, -0.2, FILES[1]))
        report = self.report("rx", "--iq", "-", "--format", "cf32", "-o", "all/",
                             input=self.noisy(samples, 6, 4500000).tobytes())
        self.assertEqual([self.read(stream["path"]) for stream in report["streams"]], FILES[:2])

    def test_two_senders_at_once(self):
        first, second = self.burst(8, 0.25), self.burst(8, -0.125, FILES[1])
        samples = self.noisy(np.pad(first, (0, 30000 + len(second) - len(first)))
                             + np.pad(second, (30000, 0)), 10)
        self.assertIn("--shift -250000", self.check(samples, "--sample-rate", 2e6)["problems"][0])
        self.assertEqual(self.files(samples, "--sample-rate", 2e6, "--shift", -250e3)[0],
                         [FILES[1]])

    def test_a_given_number_stays_and_what_it_leaves_out_is_said(self):
        samples = self.noisy(np.append(self.burst(4, 0.3), self.burst(8, 0, FILES[1])), 6)
        self.assertIn("at 8 samples per chip",
                      self.check(samples, "--samples-per-chip", 4)["problems"][0])

    def test_a_radio_is_tuned_beside_the_signal(self):
        self.write("air", (self.noisy(self.burst(4, 0.2), 5) + 2).tobytes())
        report = self.report("rx", "--device", "driver=file_radio,path=air", "--freq", 433.4e6,
                             "--shift", 400e3, "-o", "out",
                             env={**os.environ, "SOAPY_SDR_PLUGIN_PATH": str(BUILD / "soapy")})
        self.assertEqual(self.read("out"), FILES[0])
        self.assertAlmostEqual(report["frequency_offset_hz"], 0, delta=100)
        self.assertRegex(self.read("air.log").decode(), r"433000000|4\.33e\+08")

    def test_refusals(self):
        command = ("rx", "--iq", self.write("a.cs8", bytes(100)), "-o", "out", "--shift", 2e6)
        self.assertRefused("--sample-rate", *command)
        self.assertRefused("within 1e+06 Hz", *command, "--sample-rate", 2e6)

    def test_the_resampler_keeps_a_tone_however_it_is_cut(self):
        random = np.random.default_rng(3)
        for step in (1 / 64, 0.4, 0.99625, 1.2, 7.7, 64):
            tone, resampler = 0.33 / max(step, 1), Resampler(step)
            samples = np.exp(2j * np.pi * tone * np.arange(int(3000 * step))).astype(np.complex64)
            got = np.concatenate([resampler.convert(part) for part in np.split(
                samples, np.sort(random.integers(0, len(samples), 9)))])
            self.assertAlmostEqual(len(got), len(samples) / step, delta=1)
            ratio = (got / np.exp(2j * np.pi * tone * step * np.arange(len(got))))[1500:]
            np.testing.assert_allclose(ratio, ratio[0] / abs(ratio[0]), atol=4e-3)


if __name__ == "__main__":
    gr_unittest.main()
