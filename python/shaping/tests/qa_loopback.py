# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_shaping loopback, and what all subcommands share."""

import json
import os
import signal
import subprocess

from gnuradio import gr_unittest
from support import PROGRAM, ROOT, Case, random_bytes


class Loopback(Case):
    def send(self, data, *args, status=0):
        return self.report("loopback", self.write("in", data), "-o", "out", *args, status=status)

    def test_files_arrive_identical(self):
        for data in (b"", b"x", b"\xff" * 200000, (ROOT / "LICENSE").read_bytes()):
            report = self.send(data, "--epsilon", 0.055)
            self.assertEqual(self.read("out"), data)
            self.assertEqual((report["bytes_in"], report["bytes_lost"], report["blocks_failed"]),
                             (len(data), 0, 0))
            self.assertAlmostEqual(report["net_rate"], 8 * len(data) / report["air_time"])

    def test_net_rate_is_near_the_papers_for_any_data(self):
        rates = []
        for data in (bytes(2000000), bytes(random_bytes(2000000))):
            rates.append(self.send(data, "--epsilon", 0.055, "--blocks", 64)["net_rate"])
            self.assertEqual(self.read("out"), data)
        self.assertGreaterEqual(min(rates), 0.236)
        self.assertLess(max(rates), 0.24088)
        self.assertAlmostEqual(rates[0] / rates[1], 1, delta=0.005)

    def test_schemes_rank_as_the_paper_says(self):
        data, rates = bytes(random_bytes(300000)), []
        for scheme, code in (("uniform", "3/5"), ("sparse-dense", "3/5"), ("bootstrap", "3/4")):
            rates.append(self.send(data, "--scheme", scheme, "--code", "dvbs2-" + code)["net_rate"])
            self.assertEqual(self.read("out"), data)
        self.assertEqual(rates, sorted(rates))
        self.assertAlmostEqual(rates[0], 0.2, delta=0.004)

    def test_losses_are_named_and_zero_filled(self):
        data = bytes(random_bytes(400000))
        for epsilon, everything in ((0.09, True), (0.0602, False)):
            report = self.send(data, "--epsilon", epsilon, "--blocks", 8, status=1)
            expected = bytearray(data)
            for offset, length in report["lost_ranges"]:
                expected[offset:offset + length] = bytes(length)
            self.assertEqual(self.read("out"), expected)
            self.assertEqual(report["bytes_lost"], sum(size for _, size in report["lost_ranges"]))
            self.assertEqual(report["bytes_lost"] == len(data), everything)
            self.assertGreater(report["blocks_failed"], 0)
        result = self.command("loopback", "-", "-o", "-", "--epsilon", 0.3, input=b"abc", status=1)
        self.assertEqual(result.stdout, bytes(3))
        self.assertIn(b"lost bytes 0 to 2", result.stderr)

    def test_pipes_carry_only_data(self):
        data = bytes(random_bytes(300000))
        result = self.command("loopback", "-", "-o", "-", "--epsilon", 0, input=data)
        self.assertEqual(result.stdout, data)
        self.assertIn(b"net rate", result.stderr)

    def test_ctrl_c_keeps_what_was_sent(self):
        os.mkfifo(self.folder / "out")
        with subprocess.Popen([PROGRAM, "loopback", "-", "-o", "out", "--json"], cwd=self.folder,
                              stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
            process.stdin.write(b"live")
            with open(self.folder / "out", "rb") as arrived:
                self.assertEqual(arrived.read(4), b"live")
                process.send_signal(signal.SIGINT)
                self.assertEqual(process.wait(60), 1)
            self.assertEqual(json.load(process.stdout)["bytes_in"], 4)

    def test_bad_input_costs_no_file(self):
        self.write("in", b"precious")
        self.write("out", b"earlier")
        os.symlink("in", self.folder / "link")
        for naming, *args in [("is the input", "in", "-o", "link"),
                              ("No such file", "absent", "-o", "out"),
                              ("Is a directory", ".", "-o", "out"),
                              ("No such file", "in", "-o", "absent/out"),
                              ("No space left", "in", "-o", "/dev/full"),
                              ("stdout", "in", "-o", "-", "--json"),
                              ("--output", "in")]:
            self.assertRefused(naming, "loopback", *args)
        for naming, *args in [("0.7", "--epsilon", 0.7), ("nan", "--epsilon", "nan"),
                              ("two", "--durations", 1), ("-5", "--durations", "1,-5"),
                              ("nope", "--code", "nope"), ("32400", "--code", "dvbs2-1/2"),
                              ("--blocks", "--blocks", 0), ("17", "--block-length", 17),
                              ("--seed", "--seed", -1)]:
            self.assertRefused(naming, "loopback", "in", "-o", "out", *args)
        self.assertEqual((self.read("in"), self.read("out")), (b"precious", b"earlier"))

    def test_codes(self):
        self.assertIn("dvbs2x-7/9", [code["name"] for code in self.report("codes")])
        code = self.report("codes", "dvbs2-short-3/4")
        self.assertEqual((code["n"], code["k"]), (16200, 11880))
        self.assertRefused("dvbs2-0/1", "codes", "dvbs2-0/1")


if __name__ == "__main__":
    gr_unittest.main()
