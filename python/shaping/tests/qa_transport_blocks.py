# SPDX-License-Identifier: GPL-3.0-or-later
"""5G transport blocks on arrays, and code names with a base graph."""

import hashlib
import pickle
import re
import sys

import numpy as np
from gnuradio import gr_unittest, shaping
from support import ROOT, TESTS, AirCase, random_bits, random_bytes, soft, splitmix

# size, rate, bits_per_symbol, layers, buffer_bits, length
CHECKED = [
    (3824, 0.44, 2, 1, 0, 8640), (384, 0.66, 4, 1, 0, 576), (288, 0.75, 2, 1, 0, 400),
    (24, 0.12, 1, 1, 0, 901), (101, 0.5, 2, 1, 0, 240), (176, 0.3, 2, 1, 0, 600),
    (184, 0.3, 2, 1, 0, 600), (544, 0.67, 6, 1, 0, 840), (552, 0.6, 8, 1, 0, 960),
    (632, 0.6, 2, 1, 0, 1100), (296, 0.68, 2, 1, 0, 460), (3840, 0.25, 2, 1, 0, 15362),
    (3840, 0.26, 2, 1, 0, 15000), (8424, 0.92, 8, 1, 0, 9152), (8456, 0.5, 6, 1, 0, 60006),
    (8426, 0.5, 2, 1, 0, 17002), (25104, 0.75, 10, 3, 0, 33510), (25104, 0.6, 4, 4, 12611, 42016),
    (3752, 0.2, 2, 2, 7001, 19000), (54296, 0.438, 2, 2, 0, 124800)]
# Taken when every transmission in it had been compared with py3gpp by Benjamin Menküc,
# and the encoder had given the transport-block vectors of NVIDIA's Sionna.
DIGEST = "e4cb6bed12e563b6"

TRIPLE = shaping.nr_transport_block(25104, 0.75, 4)  # three code blocks
SMALL = shaping.nr_transport_block(1032, 0.5, 2)


def payload(size):
    return np.unpackbits(np.array(splitmix(size, size // 64 + 1), ">u8").view(np.uint8))[:size]


def digest():
    total = hashlib.sha256()
    for *settings, length in CHECKED:
        block = shaping.nr_transport_block(*settings)
        for rv in range(4):
            total.update(block.encode(payload(block.size), length, rv).tobytes())
    return total.hexdigest()[:16]


def noisy(bits, esn0_db, seed=0):
    snr = 2 * 10**(esn0_db / 10)
    return 2 * (soft(bits, snr) + snr**0.5 * np.random.default_rng(seed).standard_normal(len(bits)))


class TransportBlocks(AirCase):
    def assertArrived(self, result, data):
        self.assertEqual((result.success, result.missing, result.other_block), (True, [], False))
        self.assertSame(result.data, data)

    def test_transmissions_are_the_checked_ones(self):
        self.assertEqual(digest(), DIGEST)

    def test_the_manuals_example(self):
        page = (ROOT / "docs/transport-blocks.md").read_text()
        text, = re.findall(r"```python\n(.*?)```", page, re.S)
        self.assertEqual(self.call(sys.executable, "-c", text).stdout,
                         b"False [0, 1, 2]\nTrue []\n")

    def test_every_redundancy_version_adds_to_the_others(self):
        """Each is shorter than the payload, and they come in a random order."""
        for seed, (*settings, _) in enumerate(CHECKED):
            block = shaping.nr_transport_block(*settings)
            data, decoder = payload(block.size), shaping.nr_decoder(block)
            unit = block.bits_per_symbol * block.layers
            results = []
            for turn, rv in enumerate([*np.random.default_rng(seed).permutation(4)] * 2):
                sent = block.encode(data, (block.size // unit - turn % 2) * unit, rv)
                results.append(decoder.decode(noisy(sent, 6, turn), rv))
            self.assertFalse(results[0].success, block)
            self.assertArrived(results[-1], data)

    def test_the_graph_follows_the_payload_and_can_be_named(self):
        for size, length, z in ((3824, 8640, 384), (384, 576, 52), (288, 400, 40)):
            block, data = shaping.nr_transport_block(size, size / length, 1), payload(size)
            self.assertEqual((block.base_graph, block.lifting_size), (2, z))
            remainder = 0
            for bit in [*data.tolist(), *[0] * 16]:
                remainder = (remainder << 1 | bit) ^ (0x11021 if remainder >> 15 else 0)
            bits = [*data, *map(int, f"{remainder:016b}")]
            plain, first, second = (shaping.ldpc_code(f"nr-{graph}{size + 16}-{length}")
                                    for graph in ("", "bg1-", "bg2-"))
            self.assertSame(second.encode(bits), block.encode(data))
            self.assertSame(plain.encode(bits), first.encode(bits))
            self.assertNotEqual(plain.circulant_size, z)
        for naming, name in (("take nr-bg1-3841", "nr-bg2-3841-9000"), ("bg2-K-N", "nr-bg3-9-20")):
            self.assertRaisesRegex(ValueError, naming, shaping.ldpc_code, name)

    def test_either_graph_serves_any_size(self):
        for name in (f"nr-bg{graph}-{k}-{n}" for graph in (1, 2) for k in (1, 2, 5, 23, 45, 3840)
                     for n in (3 * k + 20, 9 * k + 200)):
            code = shaping.ldpc_code(name)
            data = random_bits((4, code.k))
            result = shaping.bp_decoder(code).decode(soft(code.encode(data)))
            self.assertSame(result.data, data)
            self.assertTrue(result.success.all(), name)

    def test_a_burst_tells_the_named_graph(self):
        data = random_bytes(3000)
        for name in ("nr-bg2-3840-8640", "nr-bg1-2000-4000"):
            self.receive(self.transmit(data, "--code", name, "--scheme", "uniform"), output=name)
            self.assertEqual(self.read(name), bytes(data))

    def test_repeats_add_their_energy(self):
        data, decoder = payload(TRIPLE.size), shaping.nr_decoder(TRIPLE)
        first, second = (noisy(TRIPLE.encode(data), -0.5, seed) for seed in (1, 2))
        self.assertEqual(decoder.decode(first).missing, [0, 1, 2])
        self.assertArrived(decoder.decode(second), data)
        decoder.reset()
        self.assertFalse(decoder.decode(second).success)

    def test_only_missing_code_blocks_are_decoded(self):
        data, decoder = payload(TRIPLE.size), shaping.nr_decoder(TRIPLE)
        llrs = noisy(TRIPLE.encode(data, 33600), 4).reshape(3, -1)
        llrs[1, ::3] = np.nan
        self.assertEqual(decoder.decode(llrs.ravel()).missing, [1])
        again = noisy(TRIPLE.encode(data, 12000, 2), 4).reshape(3, -1)
        again[[0, 2]] *= -np.inf  # nothing could be decoded with these
        self.assertArrived(decoder.decode(again.ravel(), 2), data)

    def test_a_first_transmission_may_have_any_version(self):
        data = payload(SMALL.size)
        for rv in (1, 2, 3):
            decoder = shaping.nr_decoder(SMALL)
            self.assertArrived(decoder.decode(soft(SMALL.encode(data, 5400, rv)), rv), data)
            decoder.reset()
            short = decoder.decode(soft(SMALL.encode(data, 1500, rv)), rv)
            self.assertEqual(short.success, rv == 3)
            self.assertArrived(decoder.decode(soft(SMALL.encode(data, 900))), data)

    def test_no_information_is_not_the_payload_of_zeros(self):
        for block in (shaping.nr_transport_block(24, 0.2, 2), SMALL, TRIPLE):
            length, zeros = block.nominal_length, np.zeros(block.size)
            few = np.where(np.arange(length) % 8 == 0, 1., 0)
            for rv in range(4):
                for llrs in (np.zeros(length), np.full(length, np.nan), -9 * few,
                             np.where(np.arange(length) == 5, 1, np.nan),
                             noisy(np.full(length, 0.5), 0)):
                    self.assertFalse(shaping.nr_decoder(block, 5).decode(llrs, rv).success)
            self.assertArrived(shaping.nr_decoder(block).decode(soft(block.encode(zeros))), zeros)

    def test_an_offset_is_not_the_payload_of_zeros(self):
        for block in (SMALL, TRIPLE):
            llrs = noisy(block.encode(payload(block.size)), 10)
            self.assertFalse(shaping.nr_decoder(block).decode(llrs - 200).success)

    def test_a_wrong_code_block_with_a_good_crc_is_decoded_again(self):
        data, decoder = payload(TRIPLE.size), shaping.nr_decoder(TRIPLE)
        right, wrong = (soft(TRIPLE.encode(x, 33600)).reshape(3, -1) for x in (data, 1 - data))
        result = decoder.decode(np.concatenate([right[0], wrong[1], right[2]]))
        self.assertEqual((result.success, result.missing), (False, [0, 1, 2]))
        self.assertArrived(decoder.decode(np.concatenate([0 * right[0], 3 * right[1],
                                                          0 * right[2]])), data)

    def test_a_forgotten_reset_does_not_give_the_old_payload(self):
        for block in (SMALL, TRIPLE):
            data, decoder = payload(block.size), shaping.nr_decoder(block)
            for rv in (0, 2, 0):
                self.assertArrived(decoder.decode(soft(block.encode(data, rv=rv)), rv), data)
            data[0] ^= 1
            result = decoder.decode(soft(block.encode(data)))
            self.assertEqual((result.success, result.other_block), (False, True))
            decoder.reset()
            self.assertArrived(decoder.decode(soft(block.encode(data))), data)

    def test_kinds_of_soft_bits(self):
        data = payload(SMALL.size)
        sent = SMALL.encode(data)
        for llrs in (sent, sent.astype(bool), sent.astype(float), 100 + 56 * sent, soft(sent, 1e-3),
                     soft(sent).astype(np.int8), soft(sent, np.inf), soft(sent).tolist()):
            self.assertArrived(shaping.nr_decoder(SMALL).decode(llrs), data)
        decoder = shaping.nr_decoder(SMALL)
        for llrs in (soft(sent[:2], np.inf), soft(sent[:2], -np.inf)):
            self.assertFalse(decoder.decode(llrs).success)
        self.assertArrived(decoder.decode(soft(sent)), data)

    def test_refusals_say_what_to_change(self):
        make, data = shaping.nr_transport_block, payload(SMALL.size)
        decode = shaping.nr_decoder(SMALL).decode
        for naming, call, *arguments in (
                ("3 equal code blocks.*take 19992 or 20016", make, 20000, 0.5, 2),
                ("size is 0", make, 0, 0.5, 2), ("size is 2097153", make, 2**21 + 1, 0.5, 2),
                ("by 1024", make, 24, 490, 2), ("rate is nan", make, 24, np.nan, 2),
                ("raise it", make, 24, 1e-30, 2), ("8 or 10", make, 24, 0.5, 3),
                ("1 to 4", make, 24, 0.5, 2, 5), ("above 1120", make, 1032, 0.5, 2, 1, 1120),
                ("such as 2002", SMALL.encode, data, 2001), ("length is 0", SMALL.encode, data, 0),
                ("to 33554432", SMALL.encode, data, 2**40), ("rv is 4", SMALL.encode, data, 20, 4),
                ("takes 1032", SMALL.encode, data[1:]), ("0 or 1", SMALL.encode, 2 * data),
                ("length is 0", decode, []), ("rv is -1", decode, [1, -1], -1),
                ("one dimension", decode, np.ones((2, 2))),
                ("block is missing", shaping.nr_decoder, None),
                ("max_iterations is 0", shaping.nr_decoder, SMALL, 0)):
            self.assertRaisesRegex(ValueError, naming, call, *arguments)
        self.assertRaisesRegex(TypeError, "size is 24.5", make, 24.5, 0.5, 2)
        self.assertRaisesRegex(TypeError, "must be an nr_transport_block", shaping.nr_decoder, 24)

    def test_help_shows_types(self):
        # pybind11 3 writes int and float as the protocols that it accepts.
        self.assertRegex(shaping.nr_transport_block.__init__.__doc__,
                         r"size: (int|typing.SupportsInt[^,]*), rate: (float|typing.SupportsFloat)")

    def test_pickles(self):
        stored = pickle.loads((TESTS / "golden/transport-block-v1.pickle").read_bytes())
        for block, result in (stored, pickle.loads(pickle.dumps(stored))):
            self.assertEqual(repr(block), "nr_transport_block(24, 0.25, 4, 2, 200)")
            self.assertArrived(result, payload(24))


if __name__ == "__main__":
    gr_unittest.main()
