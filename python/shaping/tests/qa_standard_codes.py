# SPDX-License-Identifier: GPL-3.0-or-later
"""The codes of CCSDS, 802.11n and 5G, and codes that leave data bits unsent."""

import hashlib
import pickle

import numpy as np
from gnuradio import blocks, fec, gr_unittest, shaping
from support import TESTS, Case, Run, random_bits, random_bytes, soft, splitmix

NR = [f"nr-{k}-{n}" for k, n in (
    (64, 128), (75, 210), (200, 220), (256, 412), (562, 871), (698, 878), (948, 1024), (1487, 3554),
    (2657, 3754), (5478, 6045), (6479, 13235), (8445, 18665), (8448, 25344), (30, 400),
    (5000, 19000))]
LISTED = [name for name in shaping.ldpc_code.names() if not name.startswith("dvb")]
# Taken when the codewords had been compared with the sources that docs/codes.md names.
DIGESTS = {
    "ccsds-ar4ja": "7b9f88e4be050c5a",
    "ccsds-c2": "6ee40d587da38a95",
    "ccsds-tc": "ab9c1ec043683d78",
    "wifi": "ab5156e3dc43a00d",
    "nr": "c583a348848cfb40",
}


def digest(start):
    total = hashlib.sha256()
    for code in (shaping.ldpc_code(name) for name in LISTED + NR if name.startswith(start)):
        data = np.unpackbits(np.array(splitmix(1, code.k // 16 + 1), ">u8").view(np.uint8))
        total.update(code.encode(data[:4 * code.k].reshape(4, -1)).tobytes())
    return total.hexdigest()[:16]


def through_noise(code, words, above_capacity_db):
    snr = (4**(code.k / code.n) - 1) * 10**(above_capacity_db / 10)
    noise = np.random.default_rng(0).standard_normal(words.shape)
    return (2 * (soft(words, snr) + snr**0.5 * noise)).astype(np.float32)


class StandardCodes(Case):
    def test_codewords_are_the_released_ones(self):
        self.assertEqual(len(LISTED), 25)
        self.assertEqual({start: digest(start) for start in DIGESTS}, DIGESTS)

    def test_they_correct_noise(self):
        for code in map(shaping.ldpc_code, LISTED + NR):
            data = random_bits((20, code.k))
            llrs = through_noise(code, code.encode(data), 7.5 if code.k < 300 else 5)
            result = shaping.bp_decoder(code).decode(llrs)
            self.assertSame(result.data, data)
            wrong = ((llrs > 0) != code.encode(data)).sum()
            self.assertTrue(code.n > 3 * code.k or code.name == "ccsds-c2"  # repeats and padding
                            or result.corrected_bits.sum() == wrong, code.name)

    def test_an_export_is_the_same_code(self):
        for name in ("ccsds-c2", "ccsds-ar4ja-1024-4/5", "wifi-648-2/3", "nr-200-220", "nr-30-400"):
            code = shaping.ldpc_code(name)
            again = shaping.ldpc_code(self.folder / self.write("code", code.alist().encode()))
            data = random_bits((8, code.k))
            self.assertSame(pickle.loads(pickle.dumps(again)).encode(data), code.encode(data))

    def test_5g_sends_from_bit_2z_on_and_then_repeats(self):
        code, data = shaping.ldpc_code("nr-30-400"), random_bits(30)
        word = code.encode(data)  # Z = 5: 20 data bits and 42 Z check bits
        self.assertSame(word[:20], data[10:])
        self.assertSame(word[230:], word[:170])
        self.assertSame(code.data_positions, [-1] * 10 + list(range(20)))
        llrs = soft(word)
        llrs[:170] = np.nan
        self.assertSame(shaping.bp_decoder(code).decode(llrs).data, data)

    def test_names_that_are_none(self):
        for name, naming in (("nr-8449-20000", "1 to 8448"), ("nr-100-100", "above K"),
                             ("nr-4000-16000", "less than 16000"), ("nr-x", "nr-K-N"),
                             ("wifi-648-7/8", "5/6"), ("ccsds-tc-64", "128, 256 or 512")):
            self.assertRefused(naming, "codes", name)

    def test_unsent_data_bits_serve_some_schemes(self):
        self.write("in", random_bytes(3000))
        flags = ("--code", "nr-2000-3000", "--epsilon", 0.02, "--scheme")
        for scheme in ("uniform", "sparse-dense"):
            self.command("loopback", "in", "-o", scheme, *flags, scheme)
            self.assertEqual(self.read(scheme), self.read("in"))
            point, = self.report("simulate", *flags, scheme, "--max-frames", 300)
            self.assertAlmostEqual(point["goodput"] / point["capacity"],
                                   point["shaping_gain"] * point["coding_gain"], delta=0.005)
        for scheme in ("bootstrap", "matched"):
            self.assertRefused("416 data bits unsent", "simulate", *flags, scheme)
        code = shaping.ldpc_code("nr-2000-3000")
        for use in (lambda: code.check_bits(np.zeros(2000)),
                    lambda: shaping.bp_decoder(code).decode(np.ones(2000), np.zeros(1000)),
                    lambda: shaping.ldpc_encoder_bb(code, True),
                    lambda: shaping.bp_decoder_fb(code, True)):
            self.assertRaisesRegex(ValueError, "unsent", use)

    def test_users_name_their_data_columns(self):
        golden = TESTS / "golden/data-v1.qc"
        lines = golden.read_bytes().splitlines(keepends=True)
        plain = self.folder / self.write("plain", b"".join(lines[1:]))
        data = random_bits(16)
        second, first = data[:8], data[8:]
        checks = [first ^ np.roll(second, -1)]
        checks.append(np.roll(first, -2) ^ np.roll(second, -5) ^ checks[0])
        checks.append(np.roll(first, -3) ^ checks[1])
        for code in (shaping.ldpc_code(golden),
                     shaping.ldpc_code(plain, data=[*range(8, 16), *range(8)])):
            self.assertSame(code.encode(data), np.concatenate([second, *checks]))
        self.assertSame(shaping.ldpc_code(plain).data_positions, range(16))
        for naming, columns in (("do not determine", range(15)), ("are not free", range(17)),
                                ("twice", [1, 1]), ("there are 40", [40])):
            self.assertRaisesRegex(ValueError, naming, shaping.ldpc_code, plain, data=list(columns))
        for naming, line in (("version 2", b"2 1 16"), ("first and the last", b"1 1"),
                             ("1 to 40", b"1 9 41"), ("twice", b"1 1 9 9 15")):
            self.write("bad", b"# gr-shaping data v" + line + b"\n" + b"".join(lines[1:]))
            self.assertRefused(naming, "codes", "bad")

    def test_blocks_take_bytes_and_pack(self):
        for name, threads in (("wifi-648-5/6", 1), ("nr-75-210", 2), ("ccsds-c2", 1)):
            code = shaping.ldpc_code(name)
            data = random_bits((300 if code.n < 1000 else 5, code.k))
            words = Run(data.ravel(), shaping.ldpc_encoder_bb(code)).data.reshape(len(data), -1)
            llrs = through_noise(code, words, 7.5 if code.k < 300 else 5)
            narrow = np.clip(np.rint(8 * llrs), -128, 127).astype(np.int8)
            packed = np.packbits(data, axis=1)
            block = shaping.bp_decoder_bb(code, threads=threads, packed=True)
            got = Run(narrow.view(np.uint8).ravel(), block, tags=[(code.n + 20, "mine")])
            self.assertSame(got.data, packed.ravel())
            self.assertEqual(got.tags, [(packed.shape[1] + 2, "mine")])
            for scale in (1, 0.125):
                result = shaping.bp_decoder(code).decode(narrow, scale=scale, packed=True)
                self.assertSame(result.data, packed)
            decoder = fec.decoder(shaping.fec_decoder(code), 4, 1)
            self.assertSame(Run(llrs.ravel(), decoder, blocks.copy(1)).data, data.ravel())


if __name__ == "__main__":
    gr_unittest.main()
