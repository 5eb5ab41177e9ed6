# SPDX-License-Identifier: GPL-3.0-or-later
"""tx and rx with --device, through gr-soapy and the driver in file_radio.cc."""

import json
import os
import signal
import subprocess

import air
import numpy as np
from gnuradio import gr_unittest
from support import BUILD, PROGRAM, Case, random_bytes, wait_until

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

    def test_bursts_leave_whole(self):
        report = self.report("tx", self.write("in", DATA), "--device", DEVICE, "--freq", 433e6,
                             "--gain", 12, "--antenna", "TX", *LINK)
        self.command("tx", "in", "--iq", "sent.cf32", *LINK)
        self.assertTrue(self.read("air") == self.read("sent.cf32"))
        self.assertEqual(self.log(), ["rate 2e+06", "frequency 4.33e+08", "antenna TX", "gain 12",
                                      f"end {report['samples']}"])

    def test_a_lone_burst_needs_nothing_behind_it(self):
        with subprocess.Popen([PROGRAM, "tx", "-", "--device", DEVICE, "--freq", "1e8", *LINK],
                              cwd=self.folder, stdin=subprocess.PIPE, bufsize=0) as tx:
            tx.stdin.write(b"lone")
            wait_until(lambda: (self.folder / "air.log").exists() and len(self.log()) == 3)
            self.write("lone.cf32", self.read("air"))
        self.command("rx", "--iq", "lone.cf32", "-o", "out", *LINK, status=1)  # no end of stream
        self.assertEqual(self.read("out"), b"lone")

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
        for naming, *args in [("no_such_radio", "--device", "driver=no_such_radio", "--freq", 1e8),
                              ("--freq", "--device", DEVICE),
                              ("--device", "--freq", 1e8),
                              ("2e+09", "--device", DEVICE, "--freq", 3e9),
                              ("0 to 40", "--device", DEVICE, "--freq", 1e8, "--gain", 50),
                              ("TX, RX", "--device", DEVICE, "--freq", 1e8, "--antenna", "C"),
                              ("sample rate", "--device", DEVICE, "--freq", 1e8,
                               "--sample-rate", 1e5)]:
            self.assertRefused(naming, "tx", "in", *args)
            self.assertRefused(naming, "rx", "-o", "out", *args)
        self.assertEqual(self.read("out"), b"earlier")

    def test_a_device_must_name_its_driver(self):
        self.assertRefused("driver=", "tx", self.write("in", b"x"), "--device", "serial=1")


if __name__ == "__main__":
    gr_unittest.main()
