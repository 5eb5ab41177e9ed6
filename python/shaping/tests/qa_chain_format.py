# SPDX-License-Identifier: GPL-3.0-or-later
"""Stored streams of both versions, read by the deframer and by docs/chain-format.md alone."""

import struct
import zlib

import numpy as np
from gnuradio import gr_unittest, shaping
from support import TESTS, Case, Run, soft, splitmix

CODE = shaping.ldpc_code("dvbs2-short-3/4")
UR_CODE = shaping.ldpc_code("dvbs2-short-1/2")
MARKER = np.unpackbits(np.frombuffer(bytes.fromhex("42451cb72e6a1e74d80dc39fc97c9c27"), np.uint8))
PAYLOAD = b"".join(b"%d," % (i * i) for i in range(600))
FORMATS = {"bootstrap": (None, "bootstrap"), "sparse-dense": (None, "sparse-dense"),
           "uniform": (None, "uniform"), "ccdm": (shaping.ccdm_matcher(0.27), "bootstrap")}


def golden(name, version=1):
    return np.unpackbits(np.fromfile(TESTS / "golden" / f"chain-v{version}-{name}.bin", np.uint8))


def times(a, b):
    """In GF(256)."""
    return 0 if b == 0 else a * (b & 1) ^ times(a << 1 ^ 0x11d * (a >> 7), b >> 1)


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


def open_tail(symbols, form, key):
    """Its body, and the symbols after it."""
    k, body = 64 * min(form, 60), b""
    n = -(-(k // 8 * 9 + 400) * UR_CODE.n // UR_CODE.k)
    for word in range(max(form - 59, 1)):
        data = shaping.bp_decoder(shaping.ldpc_code(f"nr-{k}-{n}")).decode(soft(symbols[:n])).data
        body, symbols = body + open_block(data, key + word), symbols[n:]
    return body, symbols


class ChainFormat(Case):
    def test_version_1_opens(self):
        for name, settings in FORMATS.items():
            deframer = shaping.bootstrap_deframer_fb(shaping.chain_format(CODE, *settings))
            self.assertEqual(bytes(Run(soft(golden(name)), deframer).data), PAYLOAD)
            self.assertEqual(deframer.lost_ranges(), [])

    def test_version_1_is_what_is_sent(self):
        for name, settings in FORMATS.items():
            link = shaping.chain_format(CODE, *settings, 3, version=1)
            framer = shaping.bootstrap_framer_bb(link)
            self.assertSame(Run(np.frombuffer(PAYLOAD, np.uint8), framer).data, golden(name))

    def test_a_receiver_written_from_the_specification(self):
        symbols, payload, check_bytes = golden("bootstrap"), b"", (CODE.n - CODE.k) // 8
        while len(symbols):
            self.assertSame(symbols[:128], MARKER)
            body = open_block(symbols[128:128 + UR_CODE.k], 0)
            header, body, symbols = body[:20], body[20:], symbols[128 + UR_CODE.n:]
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

    def test_version_2_opens_and_is_what_is_sent(self):
        for name in ("bootstrap", "ccdm"):
            link = shaping.chain_format(CODE, *FORMATS[name], 3)
            framer = shaping.bootstrap_framer_bb(link, repair=0.5)
            stored = golden(name, 2)
            self.assertSame(np.packbits(Run(np.frombuffer(PAYLOAD, np.uint8), framer).data),
                            np.packbits(stored))
            for start in (0, 3000):  # without its first chain too
                deframer = shaping.bootstrap_deframer_fb(link)
                self.assertEqual(bytes(Run(soft(stored[start:]), deframer).data), PAYLOAD)

    def test_a_receiver_of_version_2_written_from_the_specification(self):
        symbols, chains = golden("bootstrap", 2), []
        while len(symbols):
            self.assertSame(symbols[:128], MARKER)
            body = open_block(symbols[128:128 + UR_CODE.k], 0)
            (version, flags, blocks, number, length, offset, _, before, after, tail, data_chains,
             repair_chains, index) = struct.unpack(">BBHIIQQIIBBBB", body[:40])
            self.assertEqual((version, flags, blocks, number, index), (2, 1, 1, *[len(chains)] * 2))
            self.assertEqual((length, offset, before, after),
                             (len(PAYLOAD), 0, 0, zlib.crc32(PAYLOAD)))
            rest, symbols = open_tail(symbols[128 + UR_CODE.n:], tail,
                                      zlib.crc32(body[:40]) << 16 | 1)
            chains.append((body[40:] + rest)[:-(-length // data_chains)])
        self.assertEqual((data_chains, repair_chains), (4, 2))
        self.assertEqual(b"".join(chains[:4])[:length], PAYLOAD)
        for i in (4, 5):
            weights = [next(x for x in range(256) if times(x, i ^ j) == 1) for j in range(4)]
            terms = [[times(weight, byte) for byte in chain]
                     for weight, chain in zip(weights, chains)]
            self.assertEqual(bytes(np.bitwise_xor.reduce(terms).tolist()), chains[i])

    def test_a_short_chain_by_the_specification(self):
        framer = shaping.bootstrap_framer_bb(shaping.chain_format(CODE))
        symbols, places = Run(np.frombuffer(b"short", np.uint8), framer).data, np.arange(128)
        self.assertEqual(np.packbits(symbols[:128]).tobytes().hex(),
                         "651b459b23ca8cb6f1c93aa77b0362a6")
        word = symbols[128:256] ^ MARKER[places ^ 85]
        form, = [f for f in range(256)
                 if all(word == [bin(f & i + 128).count("1") % 2 for i in places])]
        body, rest = open_tail(symbols[256:], form, 0)
        self.assertEqual((body[2:4], body[36], body[40:45], len(rest)),
                         (bytes(2), form, b"short", 0))


if __name__ == "__main__":
    gr_unittest.main()
