# SPDX-License-Identifier: GPL-3.0-or-later
"""The constant-composition matcher."""

import itertools
import math

import numpy as np
from gnuradio import gr_unittest, shaping
from support import Case, Run, random_bits, random_bytes


def as_specified(word, length, ones):
    """From docs/chain-format.md."""
    digits = (int("".join(map(str, word[i:i + 32])).ljust(32, "0"), 2)
              for i in itertools.count(0, 32))
    width, point, block = 2**32, next(digits), []
    for left in range(length, 0, -1):
        split = width * (left - ones) * ((2**64 - 1) // left) >> 64
        block.append(int(ones > 0 and point >= split))
        width, point, ones = (width - split, point - split, ones - 1) if block[-1] else (
            split, point, ones)
        if width < 2**32:
            width, point = width << 32, point << 32 | next(digits)
    return block


def word_length_as_specified(length, ones):
    m, e = 31 * 2**36, -1
    for i in range(1, ones + 1):
        m = m * (length - ones + i) // i
        while m >= 2**41:
            m, e = m // 2, e + 1
    return max(e, 0)


def all_words(length):
    return np.array(list(itertools.product((0, 1), repeat=length)), np.uint8)


class Ccdm(Case):
    def test_short_blocks_exhaustively(self):
        for length in range(3, 13):
            blocks = all_words(length)
            for ones in range(1, length):
                matcher = shaping.ccdm_matcher(ones / length, length)
                self.assertEqual(matcher.word_length,
                                 (31 * math.comb(length, ones) // 32).bit_length() - 1)
                words = all_words(matcher.word_length).ravel()
                made = matcher.match(words).reshape(-1, length)
                self.assertSame(made.sum(1), ones)
                self.assertSame(matcher.dematch(made.ravel()), words)
                known = set(map(bytes, made))
                for block in blocks[abs(blocks.sum(1, int) - ones) <= (length < 9)]:
                    if bytes(block) not in known:
                        self.assertRaisesRegex(ValueError, "never makes", matcher.dematch, block)

    def test_long_blocks_and_extreme_words(self):
        random = np.random.default_rng(0)
        sizes = [(length, p) for length in (48600, 58320)
                 for p in (1 / length, 0.001, 0.1396, 0.275, 0.5, 0.9, 1 - 1 / length)]
        sizes += zip(random.integers(20, 3000, 150), random.uniform(0.04, 0.96, 150))
        for length, p_one in [*sizes, (2**21, 0.3), (2**21, 1e-5)]:
            matcher = shaping.ccdm_matcher(p_one, length)
            self.assertLessEqual(abs(matcher.ones - p_one * length), 0.6)
            place = np.arange(matcher.word_length)
            cut = random.choice(place)
            words = np.concatenate([place < 0, place >= 0, place == 0, place > 0, place < cut,
                                    place >= cut, place == place[-1], place < place[-1], place % 2,
                                    random_bits(3 * len(place))])
            symbols = matcher.match(words)
            self.assertSame(symbols.reshape(12, length).sum(1), matcher.ones)
            self.assertSame(matcher.dematch(symbols), words)

    def test_a_block_is_accepted_only_if_it_is_made(self):
        matcher, random = shaping.ccdm_matcher(0.3, 4000), np.random.default_rng(1)
        accepted = 0
        for _ in range(600):
            block = random.permutation(4000) < matcher.ones
            try:
                word = matcher.dematch(block)
            except ValueError:
                continue
            self.assertSame(matcher.match(word), block)
            accepted += 1
        self.assertAlmostEqual(accepted / 600, 2**matcher.word_length / math.comb(4000, 1200),
                               delta=0.07)

    def test_it_loses_at_most_a_bit(self):
        for p_one in (0.01, 0.1396, 0.275, 0.5, 0.8):
            matcher = shaping.ccdm_matcher(p_one, 48600)
            most = math.comb(48600, matcher.ones).bit_length() - 1
            self.assertIn(most - matcher.word_length, (0, 1))

    def test_it_follows_its_specification(self):
        for p_one, length in ((0.275, 11880), (0.7, 333), (0.02, 1024)):
            matcher = shaping.ccdm_matcher(p_one, length)
            ones = (round(2**24 * p_one) * length + 2**23) // 2**24
            word = random_bits(word_length_as_specified(length, ones))
            self.assertSame(matcher.match(word), as_specified(word, length, ones))

    def test_the_blocks(self):
        matcher = shaping.ccdm_matcher(0.2, 48600)
        size = matcher.word_length
        bits = random_bits(3 * size)
        sent = Run(bits, shaping.matcher_bb(matcher), tags=[(size + 9, "here")], cut=1000)
        self.assertSame(sent.data, matcher.match(bits))
        self.assertEqual(sent.tags, [(48600, "here")])
        sent.data[50000] ^= 1
        got = Run(sent.data, shaping.dematcher_bb(matcher))
        bits[size:2 * size] = 0
        self.assertSame(got.data, bits)
        self.assertEqual(got.tags, [(size, "invalid_block")])

    def test_it_beats_ghc_on_the_papers_channel(self):
        best = self.report("design", "--epsilon", 0.0575, "--matcher", "ccdm")
        self.assertTrue(0.999 <= best["shaping_gain"] < 1)
        self.write("in", random_bytes(1000000))
        rates = [self.report("loopback", "in", "-o", "out", "--epsilon", 0.055, "--blocks", 64,
                             "--matcher", matcher)["net_rate"] for matcher in ("ghc", "ccdm")]
        self.assertEqual(self.read("out"), self.read("in"))
        self.assertGreater(rates[1], 1.01 * rates[0])

    def test_over_the_air(self):
        self.write("in", random_bytes(3000))
        link = ("--code", "dvbs2-short-3/4", "--iq", "air.cs8")
        for version, known in ((2, ()), (1, ("--matcher", "ccdm"))):
            self.command("tx", "in", *link, "--matcher", "ccdm", "--link-version", version)
            self.command("rx", "-o", "out", *link, *known)
            self.assertEqual(self.read("out"), self.read("in"))
        self.assertIn(b"another matcher", self.command("rx", "-o", "out", *link, status=1).stderr)

    def test_bad_arguments_are_named(self):
        for naming, *arguments in (("p_one", 1), ("block_length", 0.3, 0), ("no data", 0.001, 100)):
            self.assertRaisesRegex(ValueError, naming, shaping.ccdm_matcher, *arguments)
        self.assertRefused("block length", "design", "--matcher", "ccdm", "--block-length", 4)


if __name__ == "__main__":
    gr_unittest.main()
