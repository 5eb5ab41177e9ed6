# SPDX-License-Identifier: GPL-3.0-or-later
"""Stored QAM, read by the blocks and written again from docs/qam-format.md alone."""

import functools
import zlib

import numpy as np
from gnuradio import gr_unittest, shaping
from support import TESTS, Case, Run, splitmix

PAYLOAD = bytes(i * i % 251 for i in range(400))
LINKS = {"qam64-ccdm": ("qam64", 3.5, "wifi-1944-3/4"),
         "qam256-ess": ("qam256", 5.5, "nr-1701-1901", "pas", "ess", 30),
         "qam1024-ccdm": ("qam1024", 7, "wifi-1944-5/6")}
LEVEL_ORDER = {3: (2, 1, 0), 4: (3, 2, 1, 0), 5: (3, 4, 1, 2, 0)}


def scrambler(key, count):
    words = np.array(splitmix(key << 16, count // 64 + 1), ">u8")
    return np.unpackbits(words.view(np.uint8))[:count]


def composition(ratio, kinds, length):
    weights, step = [2**24], ratio
    while len(weights) < kinds:
        weights.append(weights[-1] * step >> 24)
        step = step * ratio >> 24
    counts, remainders = map(list, zip(*(divmod(w * length, sum(weights)) for w in weights)))
    for a in sorted(range(kinds), key=lambda a: -remainders[a])[:length - sum(counts)]:
        counts[a] += 1
    return counts


def word_length(counts):
    mantissa, exponent = 31 << 36, -1
    for a in range(1, len(counts)):
        for i in range(1, counts[a] + 1):
            mantissa = mantissa * (sum(counts[:a]) + i) // i
            while mantissa >= 2**41:
                mantissa, exponent = mantissa // 2, exponent + 1
    return exponent


def by_ccdm(bits, kinds, length):
    ratio = 2**24
    for power in reversed(range(24)):
        if word_length(composition(ratio - 2**power, kinds, length)) >= len(bits):
            ratio -= 2**power
    counts, text = composition(ratio, kinds, length), "".join(map(str, bits)) + "0" * 256
    digits = (int(text[i:i + 32], 2) for i in range(0, len(text), 32))
    width, point = 2**32, next(digits)
    for left in range(length, 0, -1):
        starts = [width if below == left else width * below * ((2**64 - 1) // left) >> 64
                  for below in (sum(counts[:a]) for a in range(kinds + 1))]
        a = next(a for a in range(kinds) if point < starts[a + 1])
        width, point = starts[a + 1] - starts[a], point - starts[a]
        counts[a] -= 1
        if width < 2**32:
            width, point = width << 32, point << 32 | next(digits)
        yield a


def by_ess(bits, kinds, length, block_length):
    @functools.cache
    def blocks(size, energy):
        if size == 0 or energy < size:
            return int(energy >= size)
        return sum(blocks(size - 1, energy - (2 * a + 1)**2) for a in range(kinds))

    for start in range(0, length, block_length):
        end = min(start + block_length, length)
        word = bits[len(bits) * start // length:len(bits) * end // length]
        number, energy = int("".join(map(str, word)), 2), end - start
        while blocks(end - start, energy) < 2**len(word):
            energy += 8
        for rest in reversed(range(end - start)):
            a = 0
            while number >= blocks(rest, energy - (2 * a + 1)**2):
                number -= blocks(rest, energy - (2 * a + 1)**2)
                a += 1
            energy -= (2 * a + 1)**2
            yield a


def first_frame(header, link):
    """As odd integers."""
    code, levels = link.code, len(link.amplitude_pmf).bit_length()
    length = 2 * -(-code.n // (2 * levels))
    capacity, labelled = round(link.rate * length / 2), (levels - 1) * length
    body = PAYLOAD[2:][:capacity // 8 - 6]
    plain = np.unpackbits(np.frombuffer(body + zlib.crc32(body).to_bytes(4, "big"), np.uint8))
    message = np.r_[[0] * 16, np.pad(plain, (0, capacity % 8))
                    ^ scrambler(zlib.crc32(header) << 16 | 1, capacity - 16)]
    matched = capacity - (code.k - labelled)
    sizes = (message[:matched], len(link.amplitude_pmf), length)
    numbers = np.array([*(by_ess(*sizes, link.block_length) if link.block_length
                          else by_ccdm(*sizes))])

    def traded(row):
        first = np.array([i for i in range(length) if i % 5 < 2 and levels == 4], int)
        row[first], row[first + length] = row[first + length], row[first]
        return row

    places, data = code.data_positions, np.empty(code.k, int)
    data[traded(np.argsort(places < 0, kind="stable"))] = np.concatenate(
        [*((numbers ^ numbers >> 1) >> levels - 1 - level & 1
           for level in LEVEL_ORDER[levels][:-1]),
         message[matched:]])
    sent = places[places >= 0]
    row = np.r_[code.encode(data)[np.r_[sent, np.setdiff1d(range(code.n), sent)]],
                np.arange(code.n, levels * length) % 2]
    return (2 * numbers + 1) * (2 * row[labelled:] - 1)


class QamFormat(Case):
    def stored(self, name):
        return np.fromfile(TESTS / f"golden/chain-v2-{name}.cf32", np.complex64)

    def test_stored_chains_open_and_are_still_sent(self):
        for name, settings in LINKS.items():
            link = shaping.qam_format(*settings)
            got = Run(self.stored(name), shaping.qam_deframer_cb(link)).data
            self.assertEqual(bytes(got), PAYLOAD)
            sent = Run(np.frombuffer(PAYLOAD, np.uint8), shaping.qam_framer_bc(link, 0)).data
            np.testing.assert_allclose(sent, self.stored(name), rtol=1e-6)

    def test_the_specification_gives_the_same_frame(self):
        for name, settings in LINKS.items():
            link, parts = shaping.qam_format(*settings), self.stored(name).view(np.float32)
            self.assertEqual(np.packbits(parts[:128] > 0).tobytes().hex(),
                             "42451cb72e6a1e74d80dc39fc97c9c27")
            message = shaping.bp_decoder("nr-384-1920").decode(parts[128:2048]).data
            header = np.packbits(message[16:] ^ scrambler(0, 368)).tobytes()[:40]
            frame = parts[2048:][:2 * link.frame_symbols]
            self.assertSame(np.rint(frame / np.abs(frame).min()), first_frame(header, link))

    def test_a_stored_recording(self):
        self.command("rx", "--iq", TESTS / "golden/waveform-v2-qam.cs8", "-o", "out")
        self.assertEqual(self.read("out"), PAYLOAD)


if __name__ == "__main__":
    gr_unittest.main()
