# SPDX-License-Identifier: GPL-3.0-or-later
"""The points of `simulation` have the keys that the manual promises, and can be drawn."""

from gnuradio import gr_unittest, shaping
from gnuradio.shaping import plots, simulation
from support import Case

QUICK = {"max_frames": 2, "max_iterations": 5, "threads": 1}


class Points(Case):
    def assertDrawn(self, points, axis):
        plots.plot_error_rates({"curve": points}, axis, "the label", self.folder / "out.svg")
        self.assertIn(b"the label", self.read("out.svg"))

    def test_qam(self):
        link = shaping.qam_format("qam16", 2, "wifi-648-2/3", blocks=3)
        points = [simulation.simulate_qam(link, snr_db, power_limit=limit, **QUICK)
                  for snr_db, limit in ((0, "mean"), (20, "mean"), (21, "peak"))]
        self.assertEqual([(p["channel"], p["snr"]) for p in points],
                         [("awgn", 0), ("awgn", 20), ("awgn", 21)])
        self.assertDrawn(points, "snr")
        self.assertRaisesRegex(ValueError, "axis is 'ebn0'", self.assertDrawn, points, "ebn0")


if __name__ == "__main__":
    gr_unittest.main()
