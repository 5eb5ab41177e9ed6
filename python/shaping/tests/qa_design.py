# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_shaping design."""

from gnuradio import gr_unittest
from support import Case


class Design(Case):
    def test_the_papers_operating_point(self):
        report = self.report("design", "--epsilon", 0.0575)
        for key, value in [("capacity", "0.269009"), ("shaping_gain", "0.99524"),
                           ("uniform_shaping_gain", "0.8458"), ("coding_gain", "0.8997"),
                           ("rate", "0.24088")]:
            self.assertEqual(f"{report[key]:.{len(value) - 2}f}", value)
        self.assertAlmostEqual(report["pmf"][1], 0.275087, 6)
        lengths = sorted((block.count("1"), len(word))
                         for word, block in report["codebook"].items())
        paper = [2, 3, 3, 5, 3, 5, 5, 7, 3, 5, 5, 6, 5, 6, 6, 7]
        self.assertEqual(lengths, sorted((bin(i).count("1"), n) for i, n in enumerate(paper)))

    def test_the_advice_holds_and_the_next_code_fails(self):
        for epsilon, code, faster in ((0.02, "dvbs2x-154/180", "dvbs2-8/9"),
                                      (0.055, "dvbs2-3/4", "dvbs2x-7/9")):
            advice = self.report("design", "--epsilon", epsilon)
            self.assertEqual(advice["recommended_code"], code)
            run = ("simulate", "--epsilon", epsilon, "--blocks", advice["recommended_blocks"],
                   "--seed", 1, "--max-frames", 1000, "--code")
            self.assertAlmostEqual(self.report(*run, code)[0]["goodput"],
                                   advice["recommended_net_rate"], delta=0.004)
            self.assertGreater(self.report(*run, faster, "--blocks", 8)[0]["fer"], 0.5)
        self.assertIsNone(self.report("design", "--epsilon", 0.4)["recommended_code"])

    def test_text_output(self):
        self.assertIn(b"0.405685", self.command("design", "--epsilon", 0).stdout)


if __name__ == "__main__":
    gr_unittest.main()
