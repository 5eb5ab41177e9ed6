# SPDX-License-Identifier: GPL-3.0-or-later
"""Codes from the users' own matrices."""

import numpy as np
import scipy.sparse
from gnuradio import gr_unittest, shaping
from matrices import (GR_MATRICES, alist, dependent_columns, from_alist, lifted, lines_of,
                      random_matrix, wimax_base)
from support import Case, random_bits, random_bytes, soft


class UserCodes(Case):
    def check(self, code, matrix):
        self.assertSame(code.data_positions, dependent_columns(matrix))
        self.assertEqual(code.n, matrix.shape[1])
        data = random_bits((8, code.k))
        words = code.encode(data)
        self.assertFalse((scipy.sparse.csr_matrix(matrix) @ words.T % 2).any())
        self.assertSame(words[:, code.data_positions], data)
        self.assertSame(code.check_bits(data), np.delete(words, code.data_positions, 1))
        return data, words

    def check_corrects(self, code, data, words, erased=0.03):
        decoder, random = shaping.bp_decoder(code), np.random.default_rng(0)
        llrs = soft(words) * (random.random(words.shape) > erased)
        for result in (decoder.decode(llrs), decoder.decode(llrs[:, code.data_positions],
                                                            code.check_bits(data))):
            self.assertSame(result.data[result.success], data[result.success])
            self.assertGreaterEqual(result.success.mean(), 0.5)

    def test_every_matrix_of_gnu_radio(self):
        paths = list(GR_MATRICES.iterdir())
        self.assertGreater(len(paths), 10)
        for path in paths:
            with self.subTest(path.name):
                code = shaping.ldpc_code(path)
                self.check_corrects(code, *self.check(code, from_alist(path.read_text())), 0.01)

    def test_any_small_matrix(self):
        random = np.random.default_rng(1)
        for _ in range(400):
            rows, more = random.integers(1, 90, 2)
            matrix = (random.random((rows, rows + more)) < random.uniform(0.01, 0.3)).astype("u1")
            matrix[0, random.integers(rows)] = 1
            matrix[rows // 2:][random.random(rows - rows // 2) < 0.1] = matrix[0]
            code = shaping.ldpc_code(matrix)
            data, words = self.check(code, matrix)
            self.assertSame(shaping.bp_decoder(code).decode(soft(words)).data, data)

    def test_sparse_and_dense_matrices_agree(self):
        matrix = random_matrix(40, 90)
        for form in (scipy.sparse.csr_matrix, scipy.sparse.coo_array, scipy.sparse.lil_matrix,
                     scipy.sparse.dok_matrix, np.asfortranarray, np.float64, np.bool_,
                     np.ndarray.tolist):
            self.assertEqual(shaping.ldpc_code(form(matrix)).alist(), alist(matrix))

    def test_bad_matrices_are_refused(self):
        matrix = random_matrix(40, 90)
        twice = scipy.sparse.coo_matrix(([1, 1], ([0, 0], [1, 1])), (2, 4))
        for naming, *arguments in (
                ("transpose", matrix.T), ("0 or 1", 2 * matrix), ("0 or 1", twice),
                ("dimensions", matrix[0]), ("no ones", 0 * matrix), ("no column", np.eye(4)),
                ("real numbers", None), ("limit", scipy.sparse.coo_matrix((5, 10**9))),
                ("column 90", matrix, [90]), ("puncture fewer", matrix, range(41))):
            self.assertRaisesRegex(ValueError, naming, shaping.ldpc_code, *arguments)

    def test_circulants_are_found(self):
        random = np.random.default_rng(2)
        for z in (8, 24, 27, 65, 130):
            base = random.integers(0, z, (4, 12)) | -(random.random((4, 12)) < 0.15).astype(int)
            matrix = lifted(base, z)
            matrix[:z, :z] |= lifted([[(base[0, 0] + 3) % z]], z)  # two circulants in one block
            code = shaping.ldpc_code(self.folder / self.write("a", alist(matrix).encode()))
            self.assertEqual(code.circulant_size, z)
            self.check_corrects(code, *self.check(code, matrix))
            matrix[z + 1, 0] ^= 1
            self.assertEqual(shaping.ldpc_code(matrix).circulant_size, 0)

    def test_punctured_columns_stay_off_the_wire(self):
        base = [[0, 5, 3, -1, 7, 0, -1], [-1, 2, 9, 4, 0, 0, 0], [-1, 8, -1, 6, 1, -1, 0]]
        text = lines_of([(7, 3, 16), (), *base, (), (1, 0, 1, 1, 1, 1, 1)])
        self.write("code.qc", text.replace("-1 2 9", "-1 -1 9").encode())
        base[1][1] = -1
        whole = shaping.ldpc_code(lifted(base, 16))
        sent = np.delete(whole.encode(random_bits((8, whole.k))), range(16, 32), 1)
        self.command("codes", "code.qc", "--alist", "out")
        for code in (shaping.ldpc_code(self.folder / "code.qc"),
                     shaping.ldpc_code(self.folder / "out"),
                     shaping.ldpc_code(lifted(base, 16), punctured=range(16, 32))):
            self.assertEqual((code.n, code.k), (96, 64))
            self.assertSame(code.encode(sent[:, code.data_positions]), sent)
            self.check_corrects(code, sent[:, code.data_positions], sent, 0)

    def test_exported_dvb_codes_come_back(self):
        for name, z in (("dvbs2-1/2", 360), ("dvbs2-short-3/4", 360), ("dvbs2x-medium-1/5", 0)):
            self.command("codes", name, "--alist", "out")
            code, again = shaping.ldpc_code(name), shaping.ldpc_code(self.folder / "out")
            self.assertEqual((again.n, again.k, again.circulant_size), (code.n, code.k, z))
            data = random_bits((2, code.k))
            self.assertSame(again.encode(data), code.encode(data))
            self.check_corrects(again, data, code.encode(data))

    def test_all_schemes_run_on_scattered_data_bits(self):
        matrix = lifted(np.outer(range(4), range(22)) % 83, 83)
        self.write("code", alist(matrix).encode())
        code = self.report("codes", "code")
        self.assertEqual((code["k"] % 4, code["data_positions"]), (1, dependent_columns(matrix)))
        self.assertGreater(code["data_positions"][-1], code["k"])
        self.write("in", random_bytes(5000))
        for scheme in ("bootstrap", "sparse-dense", "uniform"):
            link = ("--code", "code", "--scheme", scheme, "--epsilon", 0.003)
            self.command("loopback", "in", "-o", "out", *link)
            self.assertEqual(self.read("out"), self.read("in"))
            self.command("tx", "in", "--iq", "air.cf32", *link, "--ur-code", "code")
            self.command("rx", "--iq", "air.cf32", "-o", "out", *link, "--ur-code", "code")
            self.assertEqual(self.read("out"), self.read("in"))

    def test_a_code_without_structure_decodes_like_one_with(self):
        matrix = lifted(np.outer(range(3), range(7)) % 67, 67)
        shuffled = np.random.default_rng(3).permutation(matrix)
        rates = []
        for form in (matrix, shuffled):
            self.write("code", alist(form).encode())
            rates += [self.report("simulate", "--code", "code", "--scheme", scheme, "--epsilon",
                                  epsilon, "--max-errors", 400)[0]["fer"]
                      for scheme, epsilon in (("uniform", 0.05), ("matched", 0.1))]
        self.assertTrue(0.02 < min(rates) and max(rates) < 0.8, rates)
        np.testing.assert_allclose(rates[:2], rates[2:], rtol=0.2)

    def test_wimax_meets_the_published_error_rates(self):
        self.write("wimax.qc", lines_of([(24, 12, 24), *wimax_base(24)]).encode())
        points = self.report("simulate", "--scheme", "uniform", "--code", "wimax.qc", "--channel",
                             "awgn", "--ebn0", "1.5,2,2.5", "--iterations", 100, "--max-frames",
                             600000, "--max-errors", 3000)
        np.testing.assert_array_less([p["fer"] for p in points], [1.05e-1, 1.16e-2, 4.39e-4])

    def test_the_command_protects_a_code_file(self):
        self.write("code", alist(random_matrix(20, 200)).encode())
        self.assertRefused("code's file", "codes", "code", "--alist", "./code")
        self.assertRefused("code's file", "loopback", "-", "-o", "code", "--code", "code")
        self.assertRefused("needs a CODE", "codes", "--alist", "out")
        self.assertRefused("directory", "codes", ".")
        self.assertEqual(self.report("codes", "code")["k"], 180)


if __name__ == "__main__":
    gr_unittest.main()
