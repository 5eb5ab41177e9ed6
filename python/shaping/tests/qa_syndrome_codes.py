# SPDX-License-Identifier: GPL-3.0-or-later
"""The family of codes for known check bits."""

import hashlib
import subprocess
import sys

import numpy as np
from gnuradio import gr_unittest, shaping
from scipy import sparse
from support import ROOT, Case, random_bits, splitmix

LENGTHS = {"16k": 2**14, "64k": 2**16, "256k": 2**18, "1m": 2**20}
# Released names never change their matrices.
DIGESTS = {
    ("16k", 7, 181): "665303683c71956b",
    ("64k", 7, 181, 6): "93b6e76f43b5996f",
    ("256k", 7, 181, 21): "ed28a74461fdc9e2",
    ("1m", 16, 181, 82): "e885a760a77a2be3",
}


def matrix_of(code):
    lines = code.alist().splitlines()
    columns, rows = map(int, lines[0].split())
    listed = [[int(x) - 1 for x in line.split() if x != "0"] for line in lines[-rows:]]
    starts = np.cumsum([0, *map(len, listed)])
    return sparse.csr_matrix((np.ones(starts[-1], int), np.concatenate(listed), starts),
                             (rows, columns))


def digest(length, members):
    """Of the syndromes of a random word, in which every edge shows."""
    words = np.array(splitmix(1, LENGTHS[length] // 64), ">u8")
    data, total = np.unpackbits(words.view(np.uint8)), hashlib.sha256()
    for rows in members:
        total.update(shaping.ldpc_code(f"syndrome-{length}-{rows}").check_bits(data).tobytes())
    return total.hexdigest()[:16]


class SyndromeCodes(Case):
    def test_matrices_are_the_released_ones(self):
        self.assertEqual({key: digest(key[0], range(*key[1:])) for key in DIGESTS}, DIGESTS)

    def test_check_bits_are_the_syndrome_of_the_data(self):
        for rows in (7, 15, 76, 180):
            code = shaping.ldpc_code(f"syndrome-16k-{rows}")
            self.assertEqual((code.k, code.n - code.k), (2**14, 64 * rows))
            matrix, data = matrix_of(code), random_bits(code.k, rows)
            self.assertEqual((matrix[:, code.k:] != sparse.identity(64 * rows)).nnz, 0)
            self.assertSame(code.check_bits(data), matrix[:, :code.k] @ data % 2)

    def test_light_columns_share_no_two_checks(self):
        code = shaping.ldpc_code("syndrome-64k-76")
        matrix = matrix_of(code)[:, :code.k].tocsc()
        light = matrix[:, np.diff(matrix.indptr) <= 8]
        self.assertEqual(sparse.triu(light.T @ light, 1).max(), 1)

    def test_they_decode_where_dvb_codes_with_more_check_bits_do_not(self):
        flags = ("simulate", "--scheme", "matched", "--matcher", "ccdm", "--ones", 0.27,
                 "--epsilon", 0.063, "--max-frames", 20, "--code")
        self.assertGreater(self.report(*flags, "dvbs2-3/4")[0]["frame_errors"], 15)
        self.assertEqual(self.report(*flags, "syndrome-256k-85")[0]["frame_errors"], 0)

    def test_the_design_tool_reproduces_a_shipped_profile(self):
        script = "import design_syndrome_codes as d; print(*d.design(80))"
        counts = subprocess.run([sys.executable, "-B", "-c", script], cwd=ROOT / "scripts",
                                capture_output=True, check=True).stdout.split()
        table = (ROOT / "lib/ldpc/families/syndrome_degrees.cc").read_text()
        line, = (line for line in table.splitlines() if line.startswith("    { 80,"))
        shipped = line.replace("}", "").split("{")[-1].strip(",\n").split(",")
        self.assertSame(list(map(int, counts)), list(map(int, shipped)))

    def test_the_command_describes_the_family_and_its_names(self):
        listing = self.command("codes").stdout.decode()
        self.assertIn("syndrome-K-M", listing)
        self.assertLess(len(listing.splitlines()), 120)
        self.assertEqual(self.report("codes", "syndrome-16k-64")["n"], 20480)
        for name in ("syndrome-64k-6", "syndrome-64k-181", "syndrome-32k-76", "syndrome-64k-076"):
            self.assertRefused("M is 7 to 180", "codes", name)

    def test_a_file_keeps_its_name(self):
        self.write("syndrome-64k-76", b"4 2 8\n0 1 0 -1\n2 5 -1 0\n")
        self.assertEqual(self.report("codes", "syndrome-64k-76")["n"], 32)


if __name__ == "__main__":
    gr_unittest.main()
