# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_shaping simulate and reproduce."""

import csv
import json
import math
import os
import re
import signal
import subprocess
import time
from pathlib import Path

from gnuradio import gr_unittest
from gnuradio.shaping import plots
from scipy import stats
from support import PROGRAM, TESTS, Case, random_bytes

SHORT = ("--code", "dvbs2-short-3/4")
MPIRUN = ("mpirun", "--allow-run-as-root", "--oversubscribe", "-np", 2, "--mca", "pml", "ob1",
          "--mca", "btl", "self,vader")
if b") 4." in subprocess.check_output(["mpirun", "--version"]):  # Open MPI 5 refuses this.
    MPIRUN += ("--mca", "oob_tcp_if_include", "lo")


def counts(points):
    return [{key: value for key, value in point.items() if key != "mbps"} for point in points]


class Simulate(Case):
    def points(self, scheme, *args, frames=2000, errors=10**6):
        return self.report("simulate", "--scheme", scheme, "--max-frames", frames,
                           "--max-errors", errors, *args)

    def test_the_papers_error_rates(self):
        for scheme, rate, epsilon, limit, gain in (("matched", "3/4", 0.0575, 0.01, 0.8997),
                                                   ("matched", "4/5", 0.037, 0.01, 0.9237),
                                                   ("uniform", "3/4", 0.0285, 0.03, 0.9223)):
            point, = self.points(scheme, "--code", "dvbs2-" + rate, "--epsilon", epsilon,
                                 frames=5000)
            self.assertLessEqual(point["fer"], limit)
            self.assertEqual((point["frames"], point["undetected"]), (5000, 0))
            self.assertAlmostEqual(point["coding_gain"], gain, 4)

    def test_published_awgn_points(self):
        points = self.points("uniform", *SHORT, "--channel", "awgn", "--ebn0", "2.3:2.4:0.1",
                             "--iterations", 50, frames=10000)
        for point, published in zip(points, (3.07e-2, 1.90e-3)):
            self.assertTrue(published / 3 < point["fer"] <= published, point)

    def test_a_failing_decoder_shows_the_raw_error_rate(self):
        points = self.points("uniform", *SHORT, "--channel", "awgn", "--ebn0", "-9,-8",
                             "--iterations", 1, frames=20)
        for point, ebn0 in zip(points, (-9, -8)):
            raw = stats.norm.sf(math.sqrt(2 * 11880 / 16200 * 10**(ebn0 / 10)))
            self.assertAlmostEqual(point["ber"], raw, delta=0.004)
            self.assertEqual((point["ebn0"], point["fer"], point["goodput"]), (ebn0, 1, 0))

    def test_no_floor_far_from_the_waterfall(self):
        for point in self.points("matched", "--epsilon", "0,0.01,0.05", frames=5000):
            self.assertEqual(point["frame_errors"], 0)
            self.assertAlmostEqual(point["goodput"], 0.24088, delta=2e-4)

    def test_counts_do_not_depend_on_threads_or_ranks(self):
        for scheme, epsilon in (("uniform", "0.03,0.02"), ("sparse-dense", "0.037"),
                                ("bootstrap", "0.06")):
            args = ("simulate", "--scheme", scheme, *SHORT, "--epsilon", epsilon, "--blocks", 4,
                    "--max-frames", 301, "--max-errors", 9, "--seed", 5, "--json")
            runs = [self.command(*args, "--threads", threads) for threads in (1, 3)]
            runs.append(self.call(*MPIRUN, PROGRAM, *args))
            first, *others = (counts(json.loads(run.stdout)) for run in runs)
            self.assertEqual(others, [first, first])
            self.assertGreater(first[0]["frame_errors"], 0)
            self.assertNotEqual(counts(self.report(*args, "--seed", 6)), first)

    def test_limits_and_interval(self):
        point, = self.points("uniform", *SHORT, "--epsilon", 0.031, errors=7)
        self.assertEqual(point["frame_errors"], 7)
        exact = stats.binomtest(7, point["frames"]).proportion_ci()
        self.assertAlmostEqual(point["fer_low"], exact.low)
        self.assertAlmostEqual(point["fer_high"], exact.high)

    def test_chains_count_overhead_and_error_propagation(self):
        clean, noisy = self.points("bootstrap", "--epsilon", "0.05,0.059", frames=320)
        sent = self.write("in", random_bytes(2000000))
        loopback = self.report("loopback", sent, "-o", "out")
        self.assertAlmostEqual(clean["goodput"], loopback["net_rate"], delta=5e-4)
        block, = self.points("matched", "--epsilon", 0.059, frames=320)
        self.assertGreater(noisy["fer"], 3 * block["fer"])
        self.assertAlmostEqual(noisy["goodput"], (1 - noisy["fer"]) * clean["goodput"], delta=0.003)
        self.assertGreater(noisy["fer_high"] - noisy["fer_low"], 0.2)  # 10 chains, not 320 frames

    def test_ctrl_c_keeps_the_counts(self):
        with subprocess.Popen([PROGRAM, "simulate", "--epsilon", "0.03,0.04", "--max-frames",
                               "1000000000", "--threads", "9", "--json", "--csv", "out.csv"],
                              cwd=self.folder, stdout=subprocess.PIPE) as process:
            status = Path(f"/proc/{process.pid}/status")
            while not int(status.read_text().split("SigCgt:")[1].split()[0], 16) >> 14 & 1:
                time.sleep(0.02)  # until it handles SIGTERM, and so SIGINT
            process.send_signal(signal.SIGINT)
            point, = json.load(process.stdout)
            self.assertEqual(process.wait(), 1)
        self.assertGreater(point["frames"], 0)
        self.assertEqual(len(self.read("out.csv").splitlines()), 2)

    def test_saved_results_keep_version_1(self):
        point, = self.points("uniform", *SHORT, "--epsilon", 0.01, "--csv", "out.csv",
                             "--plot", "out.png", frames=10)
        self.assertEqual(self.read("out.png")[1:4], b"PNG")
        (now,), (golden,) = (csv.DictReader(path.read_text().splitlines()) for path in
                             (self.folder / "out.csv", TESTS / "golden/points-v1.csv"))
        self.assertEqual(now, {key: str(value) for key, value in point.items()})
        self.assertEqual(list(now)[:len(golden)], list(golden))
        for key in golden.keys() - {"mbps", "iterations", "channel", "scheme", "code"}:
            self.assertAlmostEqual(float(now[key]), float(golden[key]), msg=key)

    def test_a_gain_that_no_link_can_have_is_explained(self):
        def run(code, epsilon):
            result = self.command("simulate", "--scheme", "matched", "--code", code, "--epsilon",
                                  epsilon, "--max-frames", 1, "--iterations", 2, "--json")
            return json.loads(result.stdout)[-1]["coding_gain"], result.stderr.decode()
        gain, warning = run("dvbs2-short-1/2", "0.01,0.02")
        self.assertLess(gain, 0)
        self.assertRegex(warning, r"^.*negative at epsilon 0.01, 0.02: .*higher rate\n$")
        gain, warning = run("dvbs2-short-3/4", "0.01,0.2")
        self.assertGreater(gain, 1)
        self.assertIn("1 or more at epsilon 0.2:", warning)
        self.assertEqual(run("dvbs2-short-3/4", "0.01")[1], "")

    def test_the_plot_marks_where_errors_end(self):
        for axis, errors, marks in (("epsilon", (0, 0, 3, 0, 9), ["2 and below"]),
                                    ("ebn0", (9, 0, 3, 0, 0), ["4 and above"]),
                                    ("snr", (0, 0), ["1 and above"]), ("snr", (0, 1), [])):
            points = [{axis: x, "frame_errors": count, "fer": count / 10, "fer_low": count / 20,
                       "fer_high": 0.1 + count / 10} for x, count in enumerate(errors, 1)]
            plots.plot_error_rates({"curve": points}, axis, axis, self.folder / "out.svg")
            picture = self.read("out.svg").decode()
            self.assertEqual(re.findall("no errors seen at (.*) -->", picture), marks)

    def test_bad_usage(self):
        for naming, *args in [("needs --epsilon",), ("--channel awgn", "--ebn0", 1),
                              ("0:1:0", "--epsilon", "0:1:0"), ("0.6", "--epsilon", "0.1,0.6"),
                              ("No such file", "--epsilon", 0, "--csv", "absent/x.csv"),
                              (".png", "--epsilon", 0, "--plot", "x.txt")]:
            self.assertRefused(naming, "simulate", *args)
        self.assertEqual(os.listdir(self.folder), [])

    def test_reproduce(self):
        points = self.report("reproduce", "-o", "paper", "--max-frames", 20)
        for name in ("uniform", "matched", "goodput"):
            self.assertEqual(self.read(f"paper/{name}.png")[1:4], b"PNG")
        self.assertIn(b"| matched | dvbs2-3/4 | 0.0575 |", self.read("paper/table.md"))
        best = {p["scheme"]: p for p in points if p["figure"] == "goodput" and p["epsilon"] == 0.05}
        self.assertLess(1.1 * best["uniform"]["goodput"], best["bootstrap"]["goodput"])
        self.assertTrue(all(p["goodput"] < p["capacity"] for p in points))


if __name__ == "__main__":
    gr_unittest.main()
