# SPDX-License-Identifier: GPL-3.0-or-later
"""The points of `simulation` have the keys that the manual promises, and can be drawn."""

import math

from gnuradio import gr_unittest, shaping
from gnuradio.shaping import plots, simulation
from support import Case

QUICK = {"max_frames": 2, "max_iterations": 5, "threads": 1}


class Points(Case):
    def assertDrawn(self, points, axis):
        plots.plot_error_rates({"curve": points}, axis, "the label", self.folder / "out.svg")
        self.assertIn(b"the label", self.read("out.svg"))

    def assertLikeTheCommand(self, point, *flags):
        printed, = self.report("simulate", *flags, "--max-frames", 2, "--iterations", 5)
        self.assertEqual({**point, "mbps": 0}, {**printed, "mbps": 0})

    def test_every_binary_channel(self):
        model, code = shaping.channel_model, "wifi-648-1/2"
        for channel, axis, *flags in (
                (model.binary_symmetric(0.05), "epsilon", "--epsilon", 0.05),
                (model.binary_asymmetric(0, 0.2), "epsilon", "--channel", "z", "--epsilon", 0.2),
                (model.binary_asymmetric(0.1, 0.2), "epsilon", "--channel", "bac",
                 "--epsilon-zero", 0.1, "--epsilon", 0.2),
                (model.bpsk(3 + 10 * math.log10(0.5), (1, 5)), "ebn0", "--channel", "awgn",
                 "--ebn0", 3),
                (model.on_off(4), "snr", "--channel", "ook", "--snr", 4)):
            point = simulation.simulate_blocks(code, channel, **QUICK)
            self.assertLikeTheCommand(point, "--scheme", "uniform", "--code", code, *flags)
        self.assertDrawn([point], axis)

    def test_chains(self):
        channel = shaping.channel_model.binary_symmetric(0.001)
        link = shaping.chain_format("dvbs2-short-3/4", blocks=2)
        points = [simulation.simulate_chains(link, channel, **QUICK),
                  simulation.simulate_best_code("uniform", channel, None, 2, max_frames=2)]
        self.assertEqual([(p["channel"], p["epsilon"]) for p in points], [("bsc", 0.001)] * 2)
        self.assertDrawn(points, "epsilon")

    def test_the_command_names_the_channel_as_its_flags_do(self):
        point, = self.report("simulate", "--scheme", "uniform", "--code", "wifi-648-1/2",
                             "--channel", "z", "--epsilon", 0, "--max-frames", 1)
        self.assertEqual(point["channel"], "z")

    def test_qam(self):
        link = shaping.qam_format("qam16", 2, "wifi-648-2/3", blocks=3)
        points = [simulation.simulate_qam(link, snr_db, power_limit=limit, **QUICK)
                  for snr_db, limit in ((0, "mean"), (20, "mean"), (21, "peak"))]
        self.assertEqual([(p["channel"], p["snr"]) for p in points],
                         [("awgn", 0), ("awgn", 20), ("awgn", 21)])
        self.assertLikeTheCommand(points[0], "--modulation", "qam16", "--rate", 2, "--code",
                                  "wifi-648-2/3", "--snr", 0)
        self.assertDrawn(points, "snr")
        self.assertRaisesRegex(ValueError, "axis is 'ebn0'", self.assertDrawn, points, "ebn0")


if __name__ == "__main__":
    gr_unittest.main()
