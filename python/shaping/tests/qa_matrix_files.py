# SPDX-License-Identifier: GPL-3.0-or-later
"""Matrix files as people save them, and damaged ones."""

import gzip
import lzma
import re

from gnuradio import gr_unittest, shaping
from matrices import alist, lifted, lines_of, random_matrix
from support import TESTS, Case

MATRIX = random_matrix(12, 30)
MATRIX[:, 4] = MATRIX[:, 0] = MATRIX[7] = 0
MATRIX[[0, 5, 9], 0] = 1
ALIST = alist(MATRIX)
BASE = [[0, 3, -1, 1, 0], [2, -1, 5, 0, 8]]
QC = lines_of([(5, 2, 9), *BASE])


def spellings(text):
    yield text.replace(" ", "\t").encode()
    yield text.replace("\n", "  \r\n\r\n").encode()
    yield text.replace("\n", "\r").encode()
    yield text.replace(" ", ", ").rstrip().encode()
    yield ("% größer\n// 1 2\n" + text.replace("\n", " # 3 4\n")).encode("latin-1")
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"):
        yield text.encode(encoding)
        yield ("# größer ∞\r\n" + text).encode(encoding)
    yield ("\ufeff" + text).encode("utf-16-be")
    yield ("sep=;\n" + re.sub(r"[^ \n]+", r'"\g<0>"', text).replace(" ", ";")).encode()
    yield re.sub(r"[^ \n]+", r'"\g<0>"', text).replace(" ", ",").encode()
    yield ("#NOTE!\n#NOTE! from table 2\n#Z 9\n#####\n### 1 2\n" + text).encode()
    for minus, encoding in (("\u2212", "utf-8"), ("\u2212", "utf-16"), ("\u2013", "cp1252")):
        yield text.replace("-", minus).replace(" ", "\xa0").encode(encoding)
    yield gzip.compress(text.encode("utf-16"))
    yield gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode())


def with_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


class MatrixFiles(Case):
    def load(self, content):
        content = content.encode() if isinstance(content, str) else content
        return shaping.ldpc_code(self.folder / self.write("code.txt", content))

    def refused(self, content, pattern):
        self.assertRaisesRegex(ValueError, "code.txt, line " + pattern, self.load, content)

    def test_alists_read_the_same(self):
        wrapped = with_line(ALIST, 3, ALIST.splitlines()[2].replace(" ", "\n", 3))
        for text in (ALIST, alist(MATRIX, padded=False), alist(MATRIX.T), wrapped):
            for content in spellings(text):
                self.assertEqual(self.load(content).alist(), ALIST)

    def test_base_matrices_read_the_same(self):
        for text in (QC, QC + "1 1 1 1 1\n", with_line(QC, 1, "2 5 9"),
                     lines_of([(2, 5, 9), *zip(*BASE)]),
                     lines_of([(5, 2, 9), *([f"{s:.18e}" for s in row] for row in BASE)])):
            for content in spellings(text):
                self.assertEqual(self.load(content).alist(), alist(lifted(BASE, 9)))

    def test_shifts_count_modulo_z(self):
        table = [[9, 255, -1, 307, 18], [2, -1, 383, 0, 8]]
        self.assertEqual(self.load(lines_of([(5, 2, 9), *table])).alist(), alist(lifted(BASE, 9)))

    def test_a_spreadsheets_error_is_no_comment(self):
        """Without the row, the puncturing line would pass for the last shifts."""
        for cell in ("#REF!", "#N/A", "#DIV/0!", "#NAME?", "#BEZUG!", "#NV", "#¡REF!", "#ЗНАЧ!",
                     "#Н/Д", '"#REF!"', "#####"):
            for row in (f"{cell},3,-1,1,0", f"0;{cell};-1;1;0", f"{cell}\t{cell}\t-1\t1\t0"):
                self.refused(with_line(QC + "1 1 1 1 1", 2, row), "2: .*spreadsheet")
        self.refused(with_line(QC + "1 1 1 1 1", 3, "#REF! -1 5 0 8"), "3: '#REF!'")
        self.refused(with_line(ALIST, 7, "#VALUE!"), "7: '#VALUE!'")

    def test_damaged_archives(self):
        packed = gzip.compress(QC.encode())
        for size in range(1, len(packed)):
            self.refused(packed[:size], r"\d+: .*cut short")
        self.refused(packed[:-8] + bytes(4) + packed[-4:], r"\d+: .*damaged")
        self.refused(lzma.compress(QC.encode()), "1: .*archive")

    def test_a_gzipped_file_of_many_buffers(self):
        text = shaping.ldpc_code("dvbs2-short-8/9").alist()
        self.assertEqual(self.load(gzip.compress(text.encode(), 1)).alist(), text)

    def test_every_truncation_is_refused(self):
        for text in (alist(MATRIX, padded=False), QC):
            for size in range(len(text.rstrip())):
                self.refused(text[:size], r"\d+: ")

    def test_contradictions_name_their_line(self):
        for number, line, naming in (
                (1, "30 12 1 1", "4 numbers"), (1, "30 0", "empty"), (1, "30 1x", "'1x'"),
                (2, "3", "two numbers"), (3, "4 " * 30, "weight 4"), (3, "3 " * 29, "not the 30"),
                (4, "1 " * 12, "add up"), (5, "1 2 13", "there are 12"), (5, "1 1 2", "twice"),
                (5, "0 1 2", "counted from 1"), (5, "1 2", "does not list the 3"),
                (5, "1 2.5 3", "whole"), (5, "1 2 -3", "row -3")):
            self.refused(with_line(ALIST, number, line), f"{number}: .*{naming}")
        self.refused(with_line(ALIST, 5, "1 2 3"), r"\d+: .*column 1, which .* line 5")
        self.refused(ALIST + "1\n", "47: numbers follow")
        for number, line, naming in ((1, "5 2 0", "Z is 0"), (2, '0,3,"1,0",0', "'1,0'"),
                                     (3, "0 3 -2 1 0", "shift -2"), (3, "0 3 1", "3 shifts")):
            self.refused(with_line(QC, number, line), f"{number}: .*{naming}")
        self.refused(QC + "1 1 0", "4: .*puncturing")

    def test_limits_come_before_allocation(self):
        for size in ("2097153 5", "4000000000 2000000000", "1" + "0" * 25 + " 2", "100 50 1000000",
                     "5 2 999999999999"):
            self.refused(size, "1: .*limit")
        self.refused(lines_of([(10000, 9000), (9000, 9000), [9000] * 10000]), "3: .*limit")

    def test_version_1_of_the_puncturing_line(self):
        golden = TESTS / "golden/punctured-v1.alist"
        code = shaping.ldpc_code(golden)
        self.assertEqual((code.n, code.k, code.alist()), (5, 3, golden.read_text()))
        self.assertSame(code.encode([1, 0, 0]), [1, 0, 0, 1, 1])
        self.refused(golden.read_text().replace("v1", "v2"), "1: .*version 2")


if __name__ == "__main__":
    gr_unittest.main()
