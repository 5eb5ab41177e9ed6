# SPDX-License-Identifier: GPL-3.0-or-later
"""QAM at a fixed gain: the level, the choice of a link, and the receiver's advice.

bench/full_power.py runs the transfers on 20 seeds.
"""

import pickle

import air
import moving_air
import numpy as np
import pmt
from gnuradio import gr_unittest, shaping
from gnuradio.shaping.simulation import simulate_qam
from gnuradio.shaping.simulation._montecarlo import Simulator
from gnuradio.shaping.simulation._qam import AirQamLink
from support import TESTS, AirCase, Run, random_bytes

DEFAULT_DBFS = -4.5
DATA = bytes(random_bytes(600000))


def dbfs(samples):
    return 10 * np.log10(np.mean(np.abs(samples)**2))


def outside_band_db(samples, samples_per_chip):
    power = np.abs(np.fft.fft(samples, 1 << (len(samples) - 1).bit_length()))**2
    outside = np.abs(np.fft.fftfreq(len(power), 1 / samples_per_chip)) > 0.75
    return 10 * np.log10(power[outside].sum() / power.sum())


def snr_of(advice):
    return float(advice.split()[-1])


class Level(AirCase):
    def assertWithinLimits(self, samples, samples_per_chip):
        self.assertLessEqual(np.abs(samples).max(), 0.95)
        self.assertLess(outside_band_db(samples, samples_per_chip), -45)

    def test_peak_band_and_mean(self):
        for least_dbfs, link in ((-3.6, shaping.qam_format("qpsk", scheme="uniform")),
                                 (-7.6, shaping.qam_format("qam64", 3.7)),
                                 (-10.5, shaping.qam_format("qam1024", 7.24)),
                                 (-4.6, shaping.qam_format("qam256", 4, peak_limit_db=2.5)),
                                 (-4.8, shaping.choose_air_qam_format(13))):
            for per_chip in (2, 2.37, 4, 16):
                sent = Run(random_bytes(30000), shaping.transmitter_bc(link, (1, 5), per_chip)).data
                self.assertWithinLimits(sent, per_chip)
                self.assertGreater(dbfs(sent), least_dbfs)
                self.assertAlmostEqual(dbfs(sent), shaping.design_qam(link).mean_power_dbfs,
                                       delta=0.35)
        self.assertWithinLimits(Run(random_bytes(2000), shaping.transmitter_bc(link, (1, 5), 128))
                                .data, 128)

    def test_any_symbols(self):
        link, count = shaping.qam_format("qam64", 3, peak_limit_db=2.5), 20000
        gaussian = air.noise(count, 1, np.random.default_rng(0))
        for symbols in (gaussian, 1e6 * gaussian, np.full(count, 3), 3 * (-1)**np.arange(count),
                        np.where(np.arange(count) % 99, gaussian, np.nan),
                        np.where(np.arange(count) % 99, gaussian, np.inf),
                        3 * np.sign(gaussian.real), np.sign(gaussian.real), (-1)**np.arange(count),
                        2 * (np.arange(count) % 4 == 0), 0 * gaussian):
            for per_chip in (2, 5.5):
                self.assertWithinLimits(
                    Run(symbols.astype(np.complex64), shaping.qam_modulator_cc(link, per_chip),
                        tags=[(0, "chain_length", count)]).data, per_chip)

    def test_the_modulator_follows_the_framer(self):
        data, link = random_bytes(9000), shaping.qam_format("qam256", 6, peak_limit_db=5)
        self.assertSame(Run(data, shaping.qam_framer_bc(link),
                            shaping.qam_modulator_cc(shaping.qam_format("qam16", 2))).data,
                        Run(data, shaping.transmitter_bc(link)).data)

    def test_a_named_link_loses_under_a_tenth_of_a_decibel(self):
        """By the decoder's work just above the waterfall, which falls steeply with the SNR."""
        def iterations(snr_db, peak_limit_db):
            link = shaping.qam_format(modulation, rate, blocks=13, peak_limit_db=peak_limit_db)
            tally = Simulator(24, 100).count(AirQamLink(link, snr_db, False))
            self.assertEqual(tally["frame_errors"], 0)
            return tally["iterations"]

        for modulation, rate, snr_db in (("qam64", 3.7, 11.8), ("qam256", 5.92, 18.8)):
            self.assertLess(iterations(snr_db + 0.1, 0), iterations(snr_db, 20))

    def test_pickles_keep_the_limit(self):
        link = shaping.qam_format("qam64", 3.7, peak_limit_db=4.2)
        stored = (TESTS / "golden" / "qam-format-v2.pickle").read_bytes()
        for data in (pickle.dumps(link), stored):
            self.assertEqual(pickle.loads(data).settings, link.settings)
        self.assertEqual(link.settings["peak_limit"], 4.2)


class Choice(AirCase):
    def test_more_snr_is_never_slower(self):
        for power_limit in ("peak", "mean"):
            for scheme in ("pas", "uniform"):
                rates = [shaping.choose_air_qam_format(snr_db, power_limit, scheme).rate
                         for snr_db in np.arange(-2, 36, 0.1)]
                self.assertEqual(rates, sorted(rates))
                self.assertGreater(rates[-1], 8.9)

    def test_the_flag_holds_at_a_fixed_gain_and_as_sent(self):
        for snr_db in (-2, 6.1, 13.3, 22.2, 29):
            link = shaping.choose_air_qam_format(snr_db)
            self.assertFalse(simulate_qam(link, snr_db, max_frames=12, power_limit="peak")["fer"])
            for power_limit in ("peak", "mean"):
                sent = self.transmit(DATA[:50000], "--modulation", "auto", "--snr", snr_db,
                                     "--power-limit", power_limit)
                self.receive(air.add_noise(sent, snr_db))
                self.assertTrue(self.read("out") == DATA[:50000])

    def test_the_mean_limit_keeps_the_shaping_gain(self):
        for snr_db in (3, 9, 15, 20):
            self.assertAlmostEqual(shaping.choose_air_qam_format(snr_db, "mean").rate,
                                   shaping.choose_qam_format(snr_db - 0.6).rate, delta=0.04)

    def test_the_commands_agree(self):
        auto, peak = ("--modulation", "auto", "--snr", 15), ("--power-limit", "peak")
        sent = self.transmit(DATA[:9000], *auto)
        flags = self.sent["link"]["flags"]
        self.assertSame(self.transmit(DATA[:9000], *flags.split()), sent)
        self.assertEqual(self.report("design", *auto, *peak)["link"]["flags"], flags)
        point, = self.report("simulate", *auto, *peak, "--max-frames", 1)
        self.assertEqual((point["link"]["flags"], point["fer"]), (flags, 0))
        self.assertEqual(self.report("design", *auto)["rate"], shaping.choose_qam_format(15).rate)

    def test_refusals(self):
        self.write("in", b"text")
        for naming, *flags in (("is -2.3 dB", "--modulation", "auto", "--snr", -2.3),
                               ("is -7 dB", "--modulation", "auto", "--snr", -7, "--power-limit",
                                "mean"),
                               ("needs a --modulation", "--power-limit", "mean"),
                               ("from 2.5 to 20", "--modulation", "qpsk", "--peak-limit", 1),
                               ("--peak-limit itself", "--modulation", "auto", "--snr", 9,
                                "--peak-limit", 4)):
            self.assertRefused(naming, "tx", "in", "--iq", "sent.cf32", *flags)
        with self.assertRaisesRegex(ValueError, "peak or mean"):
            shaping.choose_air_qam_format(9, "average")


class Advice(AirCase):
    def test_a_file_on_advice(self):
        probe = self.transmit(DATA[:10000])
        self.assertAlmostEqual(dbfs(probe), DEFAULT_DBFS, delta=0.1)
        for full_scale_db, least in ((12, 2.15), (18, 3.35), (26, 5.25)):
            advice = self.receive(air.at_fixed_gain(probe, full_scale_db))["advice"]
            sent = self.transmit(DATA, *advice.split())
            self.assertGreater(8 * len(DATA) / (len(sent) / 4), least)
            self.receive(air.at_fixed_gain(air.move(sent, 1), full_scale_db, 1))
            self.assertTrue(self.read("out") == DATA)

    def test_whatever_it_hears(self):
        for flags in ((), ("--scheme", "uniform"), ("--modulation", "qpsk"),
                      ("--modulation", "qam64", "--rate", 2), ("--modulation", "auto", "--snr", 6),
                      ("--modulation", "auto", "--snr", 12, "--power-limit", "mean")):
            sent = self.transmit(DATA[:60000 if "--modulation" in flags else 10000], *flags)
            advice = self.receive(air.at_fixed_gain(sent, 22))["advice"]
            self.assertAlmostEqual(snr_of(advice), 22 + DEFAULT_DBFS - 0.2, delta=0.45)
        text = self.command("rx", "--iq", "got.cf32", "-o", "out").stdout.decode()
        self.assertIn(advice, text)
        receiver = shaping.receiver_cb()
        self.assertEqual(pmt.to_python(receiver.demodulator().status())["advice"], "")
        Run(air.at_fixed_gain(sent, 22), receiver)
        self.assertAlmostEqual(snr_of(pmt.to_python(receiver.demodulator().status())["advice"]),
                               snr_of(advice), delta=0.2)

    def test_links_that_fail_and_weak_signals(self):
        sent = self.transmit(DATA[:100000], "--modulation", "qam1024", "--rate", 8)
        advice = self.receive(air.at_fixed_gain(sent, 18), status=1)["advice"]
        self.assertAlmostEqual(snr_of(advice), 18 + DEFAULT_DBFS - 0.2, delta=0.45)
        weak = air.at_fixed_gain(self.transmit(DATA[:10000]), 1.7)
        self.assertRegex(self.receive(weak)["advice"], r"--code auto --snr -[23]")
        self.assertIsNone(self.receive(air.at_fixed_gain(0 * weak, 10), status=1)["advice"])

    def test_fading_is_allowed_for(self):
        def faded(samples, seed):
            return air.at_fixed_gain(moving_air.fading(samples, seed, 25, 10), 26, seed)

        advice = self.receive(faded(self.transmit(DATA[:30000]), 0))["advice"]
        self.assertTrue(10 < snr_of(advice) < 19, advice)
        self.receive(faded(self.transmit(DATA[:200000], *advice.split()), 1))
        self.assertTrue(self.read("out") == DATA[:200000])


if __name__ == "__main__":
    gr_unittest.main()
