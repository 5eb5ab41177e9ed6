# SPDX-License-Identifier: GPL-3.0-or-later
"""Matchers for any alphabet, against enumeration and the reference values."""

import itertools
import math
import pickle
from collections import Counter

import numpy as np
from gnuradio import gr_unittest, shaping
from gnuradio.shaping import symbol_matcher
from support import Case, Run, random_bits


def all_words(length):
    return np.array(list(itertools.product((0, 1), repeat=length)), np.uint8)


def energy(block):
    return sum((2 * int(symbol) + 1)**2 for symbol in block)


def arrangements(counts):
    return math.factorial(sum(counts)) // math.prod(map(math.factorial, counts))


def sphere(length, limit):
    """How many blocks of 1, 3, 5, 7 there are of each energy."""
    counts = Counter({0: 1})
    for _ in range(length):
        counts = sum((Counter({total + square: count for total, count in counts.items()
                               if total + square <= limit}) for square in (1, 9, 25, 49)),
                     Counter())
    return counts


class SymbolMatchers(Case):
    def assertExact(self, matcher):
        """Every word comes back, and every other block is refused. Returns the blocks in use."""
        words = all_words(matcher.word_length)
        blocks = matcher.match(words.ravel()).reshape(len(words), -1)
        self.assertSame(matcher.dematch(blocks.ravel()), words.ravel())
        used = list(map(tuple, blocks))
        for block in set(itertools.product(range(len(matcher.pmf)),
                                           repeat=matcher.block_length)) - set(used):
            self.assertRaisesRegex(ValueError, "never makes", matcher.dematch, block)
        np.testing.assert_allclose(
            matcher.pmf, np.bincount(blocks.ravel(), minlength=len(matcher.pmf)) / blocks.size,
            atol=1e-12)
        return used

    def test_short_compositions(self):
        for counts in ((3, 2, 1), (2, 0, 2, 2), (4, 3), (1, 1, 1, 1, 1), (0, 3, 3), (3, 3, 0)):
            matcher = symbol_matcher.ccdm(np.divide(counts, sum(counts)), sum(counts))
            self.assertEqual(matcher.word_length, int(math.log2(arrangements(counts) * 31 / 32)))
            for block in self.assertExact(matcher):
                self.assertSame(np.bincount(block, minlength=len(counts)), counts)

    def test_short_spheres(self):
        for amplitudes, length, limit in ((4, 4, 28), (3, 6, 70), (2, 9, 41), (5, 3, 999)):
            within = [block for block in itertools.product(range(amplitudes), repeat=length)
                      if energy(block) <= limit]
            matcher = symbol_matcher.ess(amplitudes, length, limit)
            self.assertEqual(self.assertExact(matcher), within[:1 << int(math.log2(len(within)))])
            if limit == 28:
                self.assertEqual(len(within), 19)

    def test_long_spheres(self):
        for length, limit, bits, mean in ((96, 1120, 168, 11.426), (216, 2376, 374, 10.901)):
            counts = sphere(length, limit)
            total = sum(counts.values())
            self.assertAlmostEqual(sum(e * n for e, n in counts.items()) / total / length, mean, 3)
            matcher = symbol_matcher.ess(4, length, limit)
            self.assertEqual((matcher.word_length, total.bit_length() - 1), (bits, bits))
            self.assertAlmostEqual(np.dot(matcher.pmf, (1, 9, 25, 49)), mean, delta=0.02)

    def test_ccdm_loses_little(self):
        matcher = symbol_matcher.ccdm([0.5, 0.32, 0.14, 0.04], 21600)
        loss = -np.dot(matcher.pmf, np.log2(matcher.pmf)) - matcher.rate
        self.assertTrue(0 < loss < 0.005, loss)

    def test_ghc_is_the_dyadic_pmf(self):
        pmf = [0.328, 0.32, 0.22, 0.11, 0.022]
        self.assertEqual(symbol_matcher.ghc(pmf, 1).pmf, shaping.ghc(pmf))
        self.assertRaisesRegex(ValueError, "never makes", symbol_matcher.ghc(pmf, 1).dematch, [4])

    def test_two_symbols_give_the_bits_of_the_binary_matchers(self):
        bits = random_bits(5000)
        for binary, general in ((shaping.ghc_matcher(0.27, 4), symbol_matcher.ghc([0.73, 0.27], 4)),
                                (shaping.ccdm_matcher(0.27, 900),
                                 symbol_matcher.ccdm([0.73, 0.27], 900))):
            self.assertSame(general.match(bits), binary.match(bits))

    def test_random_matchers_are_invertible(self):
        random = np.random.default_rng(0)
        for seed in range(30):
            kinds = 32 if seed < 3 else int(random.integers(2, 33))
            pmf = random.dirichlet(np.full(kinds, 1.5))
            length = int(random.integers(20, 120))
            for matcher in (symbol_matcher.ghc(pmf, 3),
                            symbol_matcher.ccdm(pmf, 1 << 18 if seed == 0 else length**2),
                            symbol_matcher.ess(kinds, length, int(length * random.uniform(2, 60)))):
                size = 3 * (matcher.word_length or 1000)
                for bits in (random_bits(size, seed), np.zeros(size, int), np.ones(size, int)):
                    self.assertSame(matcher.dematch(matcher.match(bits))[:size], bits)

    def test_blocks_and_pickles(self):
        matcher = symbol_matcher.ess(4, 96, 1120)
        bits = random_bits(168 * 50)
        symbols = Run(bits, shaping.matcher_bb(pickle.loads(pickle.dumps(matcher)))).data
        self.assertSame(symbols, matcher.match(bits))
        symbols[96] = 200
        back = Run(symbols, shaping.dematcher_bb(matcher))
        self.assertEqual(back.tags, [(168, "invalid_block")])
        self.assertSame(back.data[336:], bits[336:])

    def test_design_gives_a_matcher(self):
        bits = random_bits(400000)
        for inputs, kind in ((3, "ghc"), (8, "ghc"), (8, "ccdm"), (40, "ghc")):
            best = shaping.design(0.95 * np.eye(inputs) + 0.05 / inputs, matcher=kind,
                                  durations=np.linspace(1, 3, inputs))
            symbols = best.matcher.match(bits)
            self.assertSame(best.matcher.dematch(symbols)[:len(bits)], bits)
            np.testing.assert_allclose(np.bincount(symbols, minlength=inputs) / len(symbols),
                                       best.matcher_pmf, atol=0.005)

    def test_bad_arguments_are_named(self):
        for naming, make, *arguments in (
                ("2 to 32", symbol_matcher.ccdm, [1 / 33] * 33, 99),
                ("add up to", symbol_matcher.ccdm, [0.5, 0.2, 0.1], 99),
                ("no data", symbol_matcher.ccdm, [1, 0, 0], 99),
                ("at most 8", symbol_matcher.ghc, [0.25] * 4, 9),
                ("from 104 on", symbol_matcher.ess, 4, 96, 100),
                ("64 MiB", symbol_matcher.ess, 32, 1000, 10**6),
                ("0 to 3", symbol_matcher.ess(4, 4, 28).dematch, [0, 0, 0, 4]),
                ("symbol_matcher", shaping.chain_format, None, symbol_matcher.ess(2, 8, 30))):
            self.assertRaisesRegex(ValueError, naming, make, *arguments)


if __name__ == "__main__":
    gr_unittest.main()
