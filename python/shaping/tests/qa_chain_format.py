# SPDX-License-Identifier: GPL-3.0-or-later
"""Stored streams of format version 1, read by the deframer and by docs/chain-format.md alone."""

import struct
import zlib

import numpy as np
from gnuradio import gr_unittest, shaping
from support import TESTS, Case, Run, soft, splitmix

CODE = shaping.ldpc_code("dvbs2-short-3/4")
PAYLOAD = b"".join(b"%d," % (i * i) for i in range(600))
FORMATS = {"bootstrap": (None, "bootstrap"), "sparse-dense": (None, "sparse-dense"),
           "uniform": (None, "uniform"), "ccdm": (shaping.ccdm_matcher(0.27), "bootstrap")}


def golden(name):
    return np.unpackbits(np.fromfile(TESTS / "golden" / f"chain-v1-{name}.bin", np.uint8))


def open_block(symbols, key):
    words = {block: word for word, block in shaping.ghc_matcher(0.27, 4).codebook.items()}
    text = "".join(map(str, symbols))
    bits = "".join(words[text[i:i + 4]] for i in range(0, len(text), 4))
    capacity = int(len(text) // 4 * sum(len(word) / 2**len(word) for word in words.values()))
    message = np.packbits(list(map(int, bits[:capacity // 8 * 8]))).tobytes()
    words = splitmix(key << 16 | int.from_bytes(message[:2], "big"), len(message) // 8 + 1)
    stream = b"".join(word.to_bytes(8, "big") for word in words)
    plain = bytes(a ^ b for a, b in zip(message[2:], stream))
    assert zlib.crc32(plain[:-4]).to_bytes(4, "big") == plain[-4:]
    return plain[:-4]


class ChainFormat(Case):
    def test_version_1_opens(self):
        for name, settings in FORMATS.items():
            deframer = shaping.bootstrap_deframer_fb(shaping.chain_format(CODE, *settings))
            self.assertEqual(bytes(Run(soft(golden(name)), deframer).data), PAYLOAD)
            self.assertEqual(deframer.lost_ranges(), [])

    def test_version_1_is_what_is_sent(self):
        for name, settings in FORMATS.items():
            framer = shaping.bootstrap_framer_bb(shaping.chain_format(CODE, *settings, 3))
            self.assertSame(Run(np.frombuffer(PAYLOAD, np.uint8), framer).data, golden(name))

    def test_a_receiver_written_from_the_specification(self):
        symbols, payload, check_bytes = golden("bootstrap"), b"", (CODE.n - CODE.k) // 8
        ur_code = shaping.ldpc_code("dvbs2-short-1/2")
        while len(symbols):
            self.assertEqual(np.packbits(symbols[:128]).tobytes().hex(),
                             "42451cb72e6a1e74d80dc39fc97c9c27")
            body = open_block(symbols[128:128 + ur_code.k], 0)
            header, body, symbols = body[:20], body[20:], symbols[128 + ur_code.n:]
            version, flags, count, _, length, offset = struct.unpack(">BBHIIQ", header)
            for block in range(1, count):
                data, symbols = symbols[:CODE.k], symbols[CODE.k:]
                self.assertSame(np.unpackbits(np.frombuffer(body[:check_bytes], np.uint8)),
                                Run(data, shaping.ldpc_encoder_bb(CODE)).data[CODE.k:])
                payload += body[check_bytes:]
                body = open_block(data, zlib.crc32(header) << 16 | block)
            payload = (payload + body)[:offset + length]
            self.assertEqual((version, flags), (1, 0 if len(symbols) else 1))
        self.assertEqual(payload, PAYLOAD)


if __name__ == "__main__":
    gr_unittest.main()
