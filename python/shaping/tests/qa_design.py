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

    def test_text_output(self):
        self.assertIn(b"0.405685", self.command("design", "--epsilon", 0).stdout)


if __name__ == "__main__":
    gr_unittest.main()
