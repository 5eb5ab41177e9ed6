# SPDX-License-Identifier: GPL-3.0-or-later
"""loopback through the whole modem, and its channel as a block."""

import pickle
import subprocess

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import transfer
from gnuradio.shaping.cli import air
from installed import InstalledCase
from support import PROGRAM, AirCase, Run, random_bytes

QAM = ("--modulation", "qam64", "--rate", 3.7)
DATA = bytes(random_bytes(60000))


class LoopbackAir(AirCase):
    def send(self, data, *args, status=0):
        return self.report("loopback", self.write("in", data), "-o", "out", *args, status=status)

    def test_it_sends_as_tx_does_and_the_snr_is_that_of_the_signal_as_sent(self):
        for snr_db, data, *link in ((14, DATA, *QAM), (3, DATA[:9000]),
                                    (15, DATA, "--modulation", "auto"),
                                    (3, DATA[:9000], "--code", "auto", "--samples-per-chip", 2.5)):
            report = self.send(data, "--snr", snr_db, "--frequency-offset", 20e3, "--clock-offset",
                               -100, *link)
            self.assertEqual(self.read("out"), data)
            sent = self.transmit(data, *link, *["--snr", snr_db] * ("auto" in link))
            self.assertLessEqual(self.sent["link"].items(), report["link"].items())
            chips = len(sent) / (2.5 if 2.5 in link else 4)  # tx also sends the stream's name
            self.assertAlmostEqual(report["air_time"] / chips, 1, delta=0.005)
            self.assertAlmostEqual(report["level_dbfs"],
                                   10 * np.log10(np.mean(np.abs(sent[sent != 0])**2)), delta=0.15)
            self.assertAlmostEqual(report["snr_db"], snr_db, delta=0.5)

    def test_losses_are_named_and_depend_on_the_seed_alone(self):
        data, reports = DATA * 3, []
        for seed in (1, 1, 2):
            reports.append(self.send(data, *QAM, "--blocks", 4, "--snr", 14, "--doppler", 10,
                                     "--seed", seed, status=1))
            expected = bytearray(data)
            for offset, length in reports[-1]["lost_ranges"]:
                expected[offset:offset + length] = bytes(length)
            self.assertEqual(self.read("out"), expected)
            self.assertLess(reports[-1]["bytes_lost"], len(data))
        self.assertEqual(reports[0], reports[1])
        self.assertNotEqual(reports[0]["lost_ranges"], reports[2]["lost_ranges"])
        report = self.send(b"abc", "--channel", "air", "--snr", -30, status=1)
        self.assertEqual((report["lost_ranges"], report["snr_db"]), ([[0, 3]], None))

    def test_nothing_and_a_live_pipe(self):
        self.send(b"", "--channel", "air", "--snr", 10)
        self.assertEqual(self.read("out"), b"")
        with subprocess.Popen(["timeout", "30", PROGRAM, "loopback", "-", "-o", "-", "--snr", "10",
                               "--echo", "-10"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as process:
            process.stdin.write(b"live")
            process.stdin.flush()
            self.assertEqual(process.stdout.read(4), b"live")
        self.assertEqual(process.returncode, 0)

    def test_bad_flags(self):
        self.write("in", b"precious")
        for naming, *args in [("needs --snr", "--doppler", 5),
                              ("--doppler is 5000; it must be from 0 to 4000", "--snr", 9,
                               "--doppler", 5000),
                              ("--snr is 500", "--snr", 500, "--channel", "air"),
                              ("--k-factor needs --doppler", "--snr", 9, "--k-factor", 5),
                              ("not ook", "--snr", 9, "--channel", "ook", "--leak", -9),
                              ("--ebn0", "--snr", 9, "--ebn0", 9, "--leak", -9)]:
            self.assertRefused(naming, "loopback", "in", "-o", "out", *args)
        self.assertFalse((self.folder / "out").exists())
        with self.assertRaisesRegex(ValueError, "needs an snr_db"):
            transfer.loopback_file(self.folder / "in", self.folder / "out", shaping.air_model())

    def test_the_model(self):
        model = shaping.air_model(echo_db=-10, echo_fades=True)
        self.assertEqual(repr(pickle.loads(pickle.dumps(model))),
                         "air_model(echo_db=-10.0, echo_fades=True)")
        self.assertEqual(set(model.settings), set(air.FLAG_OF))
        with self.assertRaisesRegex(TypeError, "no setting dopler_hz"):
            shaping.air_model(dopler_hz=1)
        with self.assertRaisesRegex(TypeError, "snr_db is 'high'"):
            shaping.air_model(snr_db="high")

    def test_the_block(self):
        samples = np.exp(0.1j * np.arange(30000)).astype(np.complex64)
        gain = Run(samples, shaping.air_channel_cc(shaping.air_model())).data / samples
        np.testing.assert_allclose(gain, gain[0] / abs(gain[0]), atol=1e-6)
        model = shaping.air_model(snr_db=10, doppler_hz=100, clock_offset_ppm=1000)
        changed = shaping.air_channel_cc(shaping.air_model(), seed=3)
        changed.set_model(model, 0.5)
        self.assertSame(Run(samples, changed, cut=100).data,
                        Run(samples, shaping.air_channel_cc(model, 0.5, 3)).data)


class InGrc(InstalledCase):
    def test_the_block_goes_between_transmitter_and_receiver(self):
        self.write("in", DATA[:5000])
        row = ["blocks_file_source", "shaping_transmitter", "shaping_air_channel",
               "shaping_receiver", "blocks_file_sink"]
        for snr_db, expected in (("0", DATA[:5000]), ("-15", b"")):
            self.python(self.compile(self.flowgraph(
                "on_air", [row], shaping_air_channel={"snr_db": snr_db, "echo_db": "-20"},
                blocks_file_source={"file": "in", "type": "byte", "repeat": "False"},
                blocks_file_sink={"file": "out", "type": "byte"})))
            self.assertEqual(self.read("out"), expected)


if __name__ == "__main__":
    gr_unittest.main()
