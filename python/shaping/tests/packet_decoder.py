# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver of clean packets, from docs/packets.md. Only the decoding of 5G's codes is left
to the library."""

import struct
import zlib

import numpy as np
from gnuradio import shaping
from support import splitmix


def sequence(key, count):
    return 1j**np.array([word >> 62 for word in splitmix(key, count)])


def descrambled(bits, key):
    data = np.packbits(bits)
    mask = np.array(splitmix(key, len(data) // 8 + 1), ">u8").view(np.uint8)
    return bytes(data ^ mask[:len(data)])


def root_raised_cosine(per_chip, roll_off=0.35):
    t = np.arange(-8 * per_chip, 8 * per_chip + 1) / per_chip + 1e-9
    return ((np.sin(np.pi * t * (1 - roll_off))
             + 4 * roll_off * t * np.cos(np.pi * t * (1 + roll_off)))
            / (np.pi * t * (1 - (4 * roll_off * t)**2)))


def codeword_of(symbols, m):
    values = np.column_stack([symbols.real, symbols.imag]).ravel() * np.sqrt(2 * (4**m - 1) / 3)
    a = np.minimum(np.abs(values) // 2, 2**(m - 1) - 1).astype(int)
    levels = [values > 0, *((a ^ a >> 1) >> shift & 1 for shift in range(m - 2, -1, -1))]
    order = (3, 4, 1, 2, 0) if m == 5 else range(m - 1, -1, -1)
    row = np.concatenate([levels[level] for level in order]).astype(np.uint8)
    if m == 4:
        i = np.flatnonzero(np.arange(len(values)) % 5 < 2)
        row[i], row[len(values) + i] = row[len(values) + i], row[i]
    return row[::-1] if m > 1 else row


def data_of(symbols, m, k):
    bits = codeword_of(symbols, m)
    decoder = shaping.bp_decoder(shaping.ldpc_code(f"nr-{k}-{len(bits)}"))
    return decoder.decode((4 * (2.0 * bits - 1)).astype(np.float32)).data


def packets(samples, per_chip):
    """Yields the header's fields and the bytes of the words."""
    filtered, preamble = np.convolve(samples, root_raised_cosine(per_chip)), sequence(6, 256)
    spread = np.kron(preamble, np.eye(per_chip)[0])
    scores = np.abs(np.correlate(filtered, spread, "valid"))
    starts = [i for i in np.flatnonzero(scores > scores.max() / 2)
              if scores[i] == scores[max(i - 9, 0):i + 9].max()]
    for start in starts:
        chips = filtered[start::per_chip]
        chips = chips[256:] / np.mean(chips[:256] / preamble)
        groups = chips[:len(chips) // 32 * 32].reshape(-1, 32)
        symbols = groups[:, :31].ravel()
        header = descrambled(data_of(symbols[:248], 1, 64), 7)
        kind, mode, words, size, limit, crc = struct.unpack(">BBBHBH", header)
        assert crc == zlib.crc32(header[:6]) % 2**16
        m, k = 1 + sum(mode > last for last in (22, 50, 80, 111)), 8 * (size + 4)
        length = -(-16 * k // (mode + 4))
        count = 8 + -(-words * length // 31)
        assert np.abs(groups[:count, 31] - sequence(2, count)).max() < 0.6
        data = b""
        for word in range(words):
            sealed = descrambled(data_of(symbols[248 + word * length:][:length], m, k),
                                 zlib.crc32(header) * 2**16 + 256 + word)
            assert sealed[size:] == struct.pack(">I", zlib.crc32(sealed[:size]))
            data += sealed[:size]
        yield (kind, mode, words, size, limit), data
