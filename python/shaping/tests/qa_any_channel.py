# SPDX-License-Identifier: GPL-3.0-or-later
"""Designing for any discrete memoryless channel."""

import gzip

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import read_transition
from scipy import optimize, stats
from support import Case

CODE = shaping.ldpc_code("dvbs2-short-8/9")
PLAIN = "0.9 0.1 0\n0.25 0.25 0.5\n"


def entropy(pmf):
    return stats.entropy(pmf, base=2, axis=-1)


def optimised(rows, durations, costs, budget):
    def loss(pmf):
        pmf = np.maximum(pmf, 1e-15)
        return (pmf @ entropy(rows) - entropy(pmf @ rows)) / (pmf @ durations)
    limits = [{"type": "eq", "fun": lambda pmf: pmf.sum() - 1},
              {"type": "ineq", "fun": lambda pmf: budget - pmf @ costs}]
    best = optimize.minimize(loss, np.ones(len(rows)) / len(rows), method="SLSQP", tol=1e-14,
                             bounds=[(0, 1)] * len(rows), constraints=limits,
                             options={"maxiter": 2000})
    return -best.fun, loss


class AnyChannel(Case):
    def design(self, content, *flags):
        self.write("t.csv", content.encode() if isinstance(content, str) else content)
        return self.report("design", "--transition", "t.csv", *flags)

    def test_closed_forms(self):
        for p in (0.01, 0.3, 0.5, 0.9):
            z = shaping.design([[1, 0], [p, 1 - p]], CODE)
            odds = p**(p / (1 - p))
            self.assertAlmostEqual(z.capacity, np.log2(1 + (1 - p) * odds), 9)
            self.assertAlmostEqual(z.pmf[1], odds / (1 + (1 - p) * odds), 6)
            erasure = [[1 - p, p, 0], [0, p, 1 - p]]
            self.assertAlmostEqual(shaping.design(erasure, CODE).capacity, 1 - p, 9)
            self.assertAlmostEqual(shaping.design(erasure, CODE, costs=[0, 1], budget=0.2).capacity,
                                   (1 - p) * entropy([0.2, 0.8]), 9)
        noiseless = shaping.design(np.eye(3), CODE, durations=[1, 2, 3]).capacity
        self.assertAlmostEqual(sum(2**(-noiseless * w) for w in (1, 2, 3)), 1, 9)

    def test_against_a_general_optimiser(self):
        random, unused = np.random.default_rng(0), 0
        for trial in range(60):
            inputs, outputs = random.integers(2, 8, 2)
            rows = random.dirichlet([0.3] * outputs, inputs)
            durations, costs = random.uniform(1, 3, (2, inputs))
            budget = costs.mean() if trial % 2 else 3
            best = shaping.design(rows, CODE, durations=durations, costs=costs, budget=budget)
            capacity, loss = optimised(rows, durations, costs, budget)
            self.assertAlmostEqual(best.capacity, capacity, 6)
            self.assertAlmostEqual(best.capacity, -loss(best.pmf), 7)
            self.assertLessEqual(max(costs @ best.pmf, costs @ best.matcher_pmf), budget + 1e-8)
            self.assertTrue(0.8 < best.shaping_gain <= 1 + 1e-9, best.shaping_gain)
            unused += 0 in best.pmf
        self.assertGreater(unused, 20)

    def test_an_unused_symbol_is_never_sent(self):
        best = self.design("1,0\n0.5,0.5\n0,1\n", "--durations", "1,1,1")
        self.assertEqual((best["pmf"], best["matcher_pmf"]), ([0.5, 0, 0.5],) * 2)
        self.assertEqual(set("".join(best["codebook"].values())), {"0", "2"})
        self.assertAlmostEqual(best["shaping_gain"], 1)
        self.assertAlmostEqual(best["uniform_shaping_gain"], 2 / 3)

    def test_the_papers_channel_as_a_file(self):
        best = self.design("0.9425 0.0575\n0.0575 0.9425", "--durations", "1,5")
        self.assertEqual([round(best[key], 5) for key in ("capacity", "shaping_gain", "rate")],
                         [0.26901, 0.99524, 0.24088])

    def test_budgets(self):
        for matcher in ("ghc", "ccdm"):
            best = self.design("1 0\n0 1", "--costs", "0,1", "--budget", 0.2137,
                               "--matcher", matcher)
            self.assertTrue(0.15 < best["matcher_pmf"][1] <= 0.2137)
            self.assertIsNone(best["uniform_shaping_gain"])
        self.assertGreater(best["shaping_gain"], 0.999)
        tight = shaping.design(np.eye(3), CODE, costs=[1, 1, 2], budget=1)
        self.assertEqual((round(tight.capacity, 9), tight.matcher_pmf), (1, [0.5, 0.5, 0]))

    def test_a_large_alphabet(self):
        best = shaping.design(0.9 * np.eye(40) + 0.1 / 40, CODE)
        self.assertAlmostEqual(best.capacity, np.log2(40) - entropy([0.9025] + [0.0025] * 39))
        self.assertEqual({len(block.split()) for block in best.codebook.values()}, {3})

    def test_files_as_people_save_them(self):
        expected = self.design(PLAIN)
        for content in (PLAIN.encode("utf-16"), PLAIN.replace(" ", ",").encode("utf-8-sig"),
                        "sep=;\r\n0,9;0,1;0;\r\n;;;\r\n0,25;0,25;0,5;",
                        "0,9\t0,1\t0\r0,25\t0,25\t0,5",
                        "My channel\n\nin,a,b,c\nlow,90%,10%,0%\nhigh,1/4,1/4,1/2\n",
                        ",0,1,2\n0,0.9,0.1,0.0\n1,0.25,0.25,0.5\n", "0,1,2\n.9,.1,0\n.25,.25,.5",
                        "0 e 1\n" + PLAIN, "input,0,erased,1\na,.9,.1,0\nb,.25,.25,.5",
                        '"0,9","0,1","0"\n"0,25","0,25","0,5"', "0,9 0,1 0\n0,25 0,25 0,5",
                        "# größer\n[[9e-1, 0.1, 0],  # a\n [0.25, 0.25, 0.5]]".encode("latin-1")):
            self.assertEqual(self.design(content), expected, content)
        self.assertEqual(self.design("x\\y,0,1\n0,1,0\n1,0.5,0.5"), self.design("1 0\n0.5 0.5"))
        self.assertEqual(len(self.design("0.0,1.0\n1,0\n0.5,0.5")["pmf"]), 3)
        self.assertEqual(len(self.design("0,1,0\n1,0,0")["pmf"]), 2)

    def rows(self, content, inputs=None):
        content = content.encode() if isinstance(content, str) else content
        return read_transition(self.folder / self.write("t.csv", content), inputs)

    def test_a_first_line_of_0_and_1(self):
        z = [[1, 0], [0.5, 0.5]]
        for text in ("0,1\n1,0\n.5,.5", '"0";"1"\n1;0\n0,5;0,5', "Z channel\n0 1\n1 0\n.5 .5"):
            self.assertRaisesRegex(ValueError, "line [12]: .*ambiguous", self.rows, text)
            self.assertEqual(self.rows(text, inputs=2), z)
            self.assertEqual(self.rows(text, inputs=3), [[0, 1], *z])
        for text in ("#0,1\n1,0\n.5,.5", "  0 1\n0 1 0\n1 .5 .5", "0,1\na,1,0\nb,.5,.5"):
            self.assertEqual(self.rows(text), z)
        self.assertEqual(self.rows("y0,y1\n0,1\n1,0\n.5,.5"), [[0, 1], *z])
        self.assertEqual(self.rows("0,1\n.5,.5"), [[0, 1], [0.5, 0.5]])

    def test_a_row_of_bad_cells_is_not_dropped(self):
        for cell in ("#REF!", "#NV", "#¡REF!", "#ЗНАЧ!", "#Н/Д", "####", "NA", "Err:502"):
            self.assertRaisesRegex(ValueError, f"line 1: '{cell}'", self.rows,
                                   f"{cell},{cell}\n1,0\n0,1")
        self.assertEqual(self.rows("#NOTE! measured\n####\n1,0\n0,1"), [[1, 0], [0, 1]])

    def test_gzip_and_a_typeset_minus(self):
        packed = gzip.compress("9e\u22121,1e\u20131\n0,1".encode())
        self.assertEqual(self.rows(packed), [[0.9, 0.1], [0, 1]])
        self.assertRaisesRegex(ValueError, "damaged", self.rows, packed[:-3])

    def test_bad_input_is_named(self):
        for naming, content, *flags in (
                ("line 1: 'O.1'", "0.9 O.1\n" + "0 1\n" * 2), ("line 2: 1 outputs", "1 0\n1"),
                ("line 1: the row adds up to 1.15", "0.9 0.25\n0.1 0.75"), ("two inputs", ""),
                ("'-0.1'", "-0.1 1.1\n0 1"), ("'nan'", "1 0\nnan 1"), ("no capacity", "1 0\n1 0"),
                ("'#DIV/0!'", "#DIV/0!,0.1\n1,0\n0,1"), ("'#N/A'", "#N/A,#N/A\n1,0\n0,1"),
                ("line 1: '0, 1' is ambiguous", "0,1\n0.9,0.1\n0.1,0.9"),
                ("3 durations for 2", PLAIN, "--durations", "1,2,3"),
                ("3 costs for 2", PLAIN, "--costs", "1,2,3", "--budget", 2),
                ("lowest cost", PLAIN, "--costs", "1,2", "--budget", 0.5),
                ("together", PLAIN, "--budget", 1), ("both", PLAIN, "--epsilon", 0.1),
                ("two inputs", PLAIN + "0 0 1", "--ones", 0.3)):
            self.write("t.csv", content.encode())
            self.assertRefused(naming, "design", "--transition", "t.csv", *flags)


if __name__ == "__main__":
    gr_unittest.main()
