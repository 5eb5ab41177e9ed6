# SPDX-License-Identifier: GPL-3.0-or-later
"""tx and rx with --device, through gr-soapy and the driver in file_radio.cc."""

import json
import os
import re
import shlex
import signal
import subprocess
import time
import wave

import air
import numpy as np
from gnuradio import blocks, gr, gr_unittest, soapy
from scipy.signal import resample_poly
from support import BUILD, PROGRAM, ROOT, Case, random_bytes, wait_until

os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(BUILD / "soapy")
LINK = ("--code", "dvbs2-short-3/4", "--blocks", "4")
DEVICE = "driver=file_radio,path=air"
DATA = bytes(random_bytes(8000))


class Radio(Case):
    def log(self):
        return self.read("air.log").decode().splitlines()

    def broadcast(self, keep=slice(None)):
        self.command("tx", self.write("in", DATA), "--iq", "sent.cf32", *LINK)
        samples = np.fromfile(self.folder / "sent.cf32", np.complex64)
        self.write("air", air.add_noise(samples, 3, before=9999, after=9999)[keep].tobytes())

    def assertLeftWhole(self, *link):
        """But for silence, the air has what a recording has."""
        self.command("tx", "in", "--iq", "sent.cf32", *link)
        sent, heard = (np.fromfile(self.folder / name, np.complex64)
                       for name in ("sent.cf32", "air"))
        self.assertTrue(np.array_equal(heard[heard != 0], sent[sent != 0]))

    def test_the_driver_loses_what_the_real_ones_do(self):
        """A HackRF never sends a second buffer that is not full, and a LimeSDR takes 40 s of
        samples at once."""
        for like, rate, count, most in [("hackrf", 2e7, 262143, 131072),
                                        ("lime", 1e5, 4000000, 3000000)]:
            sink = soapy.sink(f"driver=file_radio,path={self.folder}/air,like={like}", "fc32", 1,
                              "", "", [""], [""])
            sink.set_sample_rate(0, rate)
            graph = gr.top_block()
            graph.connect(blocks.vector_source_c([1] * 999, True), blocks.head(8, count), sink)
            graph.run()
            self.assertLessEqual(len(self.read("air")), 8 * most)

    def test_settings_reach_the_radio(self):
        self.command("tx", self.write("in", b"x"), "--device", DEVICE, "--freq", 433e6,
                     "--gain", 12, "--antenna", "TX", *LINK)
        self.assertEqual(self.log(), ["rate 2e+06", "frequency 433000000", "antenna TX", "gain 12"])
        self.assertLeftWhole(*LINK)

    def test_the_default_gain_is_the_lowest_and_the_bandwidth_a_flag(self):
        self.command("tx", self.write("in", b"x"), "--device", DEVICE + ",like=bladerf",
                     "--freq", 433e6, "--bandwidth", 1.5e6, *LINK)
        self.assertEqual(self.log()[2:], ["bandwidth 1500000", "gain -23"])

    def test_files_leave_whole(self):
        """Those of 20000 bytes overfill the queue."""
        for like, size, rate in [("hackrf", 3000, 1e6), ("hackrf", 20000, 4e6),
                                 ("lime", 20000, 2e6)]:
            with self.subTest(like=like, size=size):
                self.command("tx", self.write("in", random_bytes(size)), "--freq", 433e6,
                             "--device", f"{DEVICE},like={like}", "--sample-rate", rate, *LINK)
                self.assertLeftWhole(*LINK)

    def heard(self):
        if (self.folder / "air").exists():
            samples = self.read("air")
            self.write("heard.cf32", samples[:len(samples) // 8 * 8])
            subprocess.run([PROGRAM, "rx", "--iq", "heard.cf32", "-o", "out", *LINK],
                           cwd=self.folder, capture_output=True)
        return self.read("out") if (self.folder / "out").exists() else b""

    def live(self, like, *flags):
        return subprocess.Popen([PROGRAM, "tx", "-", "--device", f"{DEVICE},like={like}", "--freq",
                                 "433e6", *LINK, *flags], cwd=self.folder, stdin=subprocess.PIPE,
                                bufsize=0)

    def test_a_lone_message_needs_nothing_behind_it(self):
        for like, messages in [("hackrf", (b"lone", b" again")), ("lime", (b"other",))]:
            with self.subTest(like), self.live(like) as tx:
                sent = b""
                for message in messages:
                    tx.stdin.write(message)
                    sent += message
                    self.assertTrue(wait_until(lambda: time.sleep(0.4) or self.heard() == sent))
            self.assertEqual(tx.returncode, 0)

    def test_max_delay_sends_a_trickle_that_never_pauses(self):
        """It ends after 1.5 s, which is one burst with the default."""
        with subprocess.Popen([PROGRAM, "tx", "-", "--iq", "sent.cf32", "--max-delay", "0.1",
                               *LINK], cwd=self.folder, stdin=subprocess.PIPE, bufsize=0) as tx:
            tx.stdin.write(DATA[:1])
            wait_until((self.folder / "sent.cf32").exists)
            for byte in DATA[1:30]:
                tx.stdin.write(bytes([byte]))
                time.sleep(0.05)
        report = self.report("rx", "--iq", "sent.cf32", "-o", "out", *LINK)
        self.assertGreaterEqual(report["bursts"], 4)
        self.assertEqual(self.read("out"), DATA[:30])
        self.assertRefused("--max-delay", "tx", "out", "--iq", "sent.cf32", "--max-delay", -1)

    def test_ppm_corrects_carrier_and_chip_rate(self):
        """A crystal 400 ppm fast makes 1 GHz of 999.60016 MHz, and needs 400 ppm more samples."""
        self.write("in", DATA)
        nominal = self.report("tx", "in", "--iq", "sent.cf32", *LINK)["samples"]
        radio = ("--device", DEVICE, "--freq", 1e9, "--sample-rate", 8e6, "--ppm", 400, *LINK)
        self.assertAlmostEqual(self.report("tx", "in", *radio)["samples"] / nominal, 1.0004, 5)
        self.assertIn("frequency 999600160", self.log())

        samples = np.fromfile(self.folder / "sent.cf32", np.complex64)
        fast = air.add_noise(air.resample(samples, -400, 0), 6, before=9999, after=9999)
        self.write("air", fast.astype(np.complex64).tobytes())
        report = self.report("rx", "-o", "out", "--samples-per-chip", 4, *radio)
        self.assertEqual(self.read("out"), DATA)
        self.assertLess(abs(report["clock_offset_ppm"]), 20)
        self.assertIn("frequency 999600160", self.log())

    def test_from_the_manuals_command_to_a_wav_file(self):
        manual = (ROOT / "docs/radio.md").read_text().replace("\\\n", "")
        command = re.search(r"gr_shaping (tx photo.jpg .*)", manual)[1]
        command = command.replace("driver=hackrf", DEVICE + ",like=hackrf")
        self.write("photo.jpg", random_bytes(12000))
        self.command(*shlex.split(command.replace("$FREQ", "433e6")))
        self.assertIn("rate 8e+06", self.log())

        samples = resample_poly(np.fromfile(self.folder / "air", np.complex64), 3, 10)
        samples = air.add_noise(air.shift(samples, 7e3 / 2.4e6), 6, 0, 4.8, 50000, 50000)
        with wave.open(str(self.folder / "heard.wav"), "wb") as recording:
            recording.setparams((2, 2, 2400000, 0, "NONE", ""))
            recording.writeframes((samples.astype(np.complex64).view(np.float32) * 4000)
                                  .astype("<i2").tobytes())
        self.command("rx", "--iq", "heard.wav", "-o", "arrived.jpg")
        self.assertEqual(self.read("arrived.jpg"), self.read("photo.jpg"))

    def test_rx_ends_with_the_file(self):
        self.broadcast()
        self.command("rx", "--device", DEVICE, "--freq", 433e6, "-o", "out", *LINK)
        self.assertEqual(self.read("out"), DATA)

    def test_an_overflow_costs_part_of_one_chain(self):
        self.broadcast()
        report = self.report("rx", "--device", DEVICE + ",overflow_at=800000", "--freq", 433e6,
                             "-o", "out", *LINK, status=1)
        (start, length), = report["lost_ranges"]
        self.assertLess(length, len(DATA) / 2)
        self.assertEqual(self.read("out"), DATA[:start] + bytes(length) + DATA[start + length:])

    def test_rx_counts_overflows(self):
        """Each comes up to 8000 samples late, so 350000 samples hold three."""
        self.write("air", bytes(8 * 600000))
        device = DEVICE + ",overflow_at=100000,overflow_every=100000"
        result = self.command("rx", "--device", device, "--freq", 433e6, "-o", "out",
                              "--duration", 0.175, "--json", status=1)
        self.assertEqual(json.loads(result.stdout)["overflows"], 3)
        self.assertIn(b"dropped samples 3 times", result.stderr)

    def test_ctrl_c_keeps_what_arrived(self):
        self.broadcast(slice(900000))
        with subprocess.Popen([PROGRAM, "rx", "--device", DEVICE, "--freq", "1e8", "-o", "out",
                               "--json", *LINK], cwd=self.folder, stdout=subprocess.PIPE) as rx:
            wait_until(lambda: (self.folder / "air.log").exists() and "silent" in self.log())
            rx.send_signal(signal.SIGINT)
            report = json.loads(rx.communicate(timeout=60)[0])
        self.assertEqual(rx.returncode, 1)
        arrived = report["lost_ranges"][0][0]
        self.assertGreater(arrived, 3000)
        self.assertEqual(self.read("out")[:arrived], DATA[:arrived])

    def test_refusals(self):
        self.write("in", b"x")
        self.write("out", b"earlier")
        self.write("x.cf32", bytes(8))
        for naming, *args in [("no_such_radio", "--device", "driver=no_such_radio", "--freq", 1e8),
                              ("--freq", "--device", DEVICE),
                              ("--device", "--freq", 1e8),
                              ("2e+09", "--device", DEVICE, "--freq", 3e9),
                              ("0 to 40", "--device", DEVICE, "--freq", 1e8, "--gain", 50),
                              ("TX, RX", "--device", DEVICE, "--freq", 1e8, "--antenna", "C"),
                              ("sample rate", "--device", DEVICE, "--freq", 1e8,
                               "--sample-rate", 1e5),
                              ("1000000, 2000000, 3000000", "--device", DEVICE + ",like=hackrf",
                               "--freq", 1e8, "--sample-rate", 2.4e6),
                              ("tuned to 1e+09", "--device", DEVICE + ",like=plutosdr",
                               "--freq", 1e8),
                              ("ppm is 2000", "--device", DEVICE, "--freq", 1e8, "--ppm", 2000),
                              ("no filter", "--device", DEVICE, "--freq", 1e8, "--bandwidth", 1e6),
                              ("1750000, 2500000", "--device", DEVICE + ",like=hackrf",
                               "--freq", 1e8, "--bandwidth", 2e6),
                              ("chip rate, 500000", "--device", DEVICE + ",like=bladerf",
                               "--freq", 1e8, "--bandwidth", 3e5, "--samples-per-chip", 4),
                              ("--bandwidth", "--iq", "x.cf32", "--bandwidth", 2e6),
                              ("--ppm", "--iq", "x.cf32", "--ppm", 2)]:
            self.assertRefused(naming, "tx", "in", *args)
            self.assertRefused(naming, "rx", "-o", "out", *args)
        self.assertEqual(self.read("out"), b"earlier")
        self.assertRefused("cannot transmit", "tx", "in", "--device", DEVICE + ",like=rtlsdr",
                           "--freq", 1e8)

    def test_a_device_must_name_its_driver(self):
        self.assertRefused("driver=", "tx", self.write("in", b"x"), "--device", "serial=1",
                           "--freq", 1e8)


if __name__ == "__main__":
    gr_unittest.main()
