# SPDX-License-Identifier: GPL-3.0-or-later
"""The core on arrays, without a flowgraph."""

import ast
import inspect
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from gnuradio import gr_unittest, shaping
from support import ROOT, Case, Run, random_bits, soft

CODE = shaping.ldpc_code("dvbs2-short-3/4")


class Arrays(Case):
    def test_the_manuals_example(self):
        examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/numpy.md").read_text(), re.S)
        self.assertEqual([self.call(sys.executable, "-c", text).stdout for text in examples],
                         [b"True True\n", b"4.05 bits, 0.87 dB gained\n", *[b"True True\n"] * 2])
        for page, printed in (("README.md", b"b'shaped'"), ("docs/qam.md", b"54000 bytes at 12")):
            text, = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
            self.assertIn(printed, self.call(sys.executable, "-c", text).stdout)

    def test_design(self):
        best = shaping.design(shaping.channel_model.binary_symmetric(0.0575))
        self.assertEqual([round(x, 4) for x in (best.capacity, best.pmf[1], best.shaping_gain,
                                                best.coding_gain)], [0.269, 0.2751, 0.9952, 0.8997])

    def test_arrays_and_blocks_agree(self):
        matcher, bits = shaping.ghc_matcher(0.2, 6), random_bits(5001)
        symbols = matcher.match(bits)
        self.assertSame(symbols, Run(bits, shaping.matcher_bb(matcher)).data)
        self.assertSame(matcher.dematch(symbols)[:len(bits)], bits)
        channel = shaping.channel_model.binary_symmetric(0.1)
        self.assertSame(channel.llrs(channel.transmit(symbols, seed=4)),
                        Run(symbols, shaping.binary_channel_bb(channel, 4),
                            shaping.llr_prior_bf(channel)).data)

    def test_any_shape_type_and_layout(self):
        data = random_bits((2, 3, CODE.k))
        words = CODE.encode(np.asfortranarray(data.astype(bool)))
        self.assertSame(words[1, 2], CODE.encode(data[1, 2].tolist()))
        llrs = np.repeat(soft(words).astype(np.float64), 2, -1)[..., ::2]
        llrs[0, 1, :5] *= -1
        llrs[1, 0] = 0
        result = shaping.bp_decoder(CODE).decode(llrs)
        self.assertSame(result.success, [[True, True, True], [False, True, True]])
        self.assertSame(result.corrected_bits, [[0, 5, 0], [0, 0, 0]])
        self.assertSame(result.data[result.success], data[result.success])
        self.assertIs(shaping.bp_decoder(CODE).decode(llrs[0, 0]).success, True)
        self.assertEqual(CODE.encode(np.empty((0, CODE.k))).shape, (0, CODE.n))

    def test_bad_arrays_are_refused(self):
        decode, zeros = shaping.bp_decoder(CODE).decode, np.zeros(CODE.k)
        sparse = shaping.ghc_matcher(0.12, 4)
        for naming, action, *arguments in (
                ("11880", CODE.encode, zeros[1:]), ("0 or 1", CODE.encode, zeros + 256),
                ("16200", decode, zeros), ("real", decode, np.zeros(CODE.n, complex)),
                ("numbers of frames", decode, zeros, np.zeros((2, CODE.n - CODE.k))),
                ("one dimension", sparse.match, [[0]]), ("multiple", sparse.dematch, [0] * 5),
                ("symbol 4", sparse.dematch, [0] * 4 + [1] * 4)):
            self.assertRaisesRegex(ValueError, naming, action, *arguments)

    def test_threads_share_a_decoder(self):
        data = random_bits((40, CODE.k))
        llrs = soft(CODE.encode(data) ^ (np.random.default_rng(0).random((40, CODE.n)) < 0.02))
        with ThreadPoolExecutor(4) as pool:
            self.assertSame([r.data for r in pool.map(shaping.bp_decoder(CODE).decode, llrs)], data)

    def test_decoding_releases_the_gil(self):
        """With switching turned off, only a release lets this thread in while the other decodes."""
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        noise, decoder, done = soft(random_bits((30, CODE.n))), shaping.bp_decoder(CODE), []
        thread = threading.Thread(target=lambda: done.append(decoder.decode(noise)))
        thread.start()
        self.assertEqual(done, [])
        thread.join()

    def test_stubs_and_docstrings_cover_the_api(self):
        stubs = ast.parse(Path(shaping.__file__).with_name("shaping_python.pyi").read_text())
        declared = {node.name: {getattr(m, "name", None) or m.target.id for m in node.body
                                if not isinstance(m, ast.Expr)}
                    for node in stubs.body if hasattr(node, "name")}
        for node in stubs.body:
            for base in map(ast.unparse, getattr(node, "bases", ())):
                if base.startswith("_"):  # Exists in the stubs alone.
                    declared[node.name] |= declared[base]
        for name in set(shaping.__all__) & set(dir(shaping.shaping_python)) - {"__version__"}:
            thing = getattr(shaping, name)
            self.assertTrue(thing.__doc__, name)
            members = vars(thing) if inspect.isclass(thing) else ()
            self.assertEqual(*({m for m in each if m[0] != "_"}
                               for each in (members, declared[name])))


if __name__ == "__main__":
    gr_unittest.main()
