# SPDX-License-Identifier: GPL-3.0-or-later
"""SDRangel's .sdriq files."""

import struct
import zlib

from ._encoding import Encoding, Layout
from ._stream import Stream

# Sample rate, centre frequency, time, bits of a part, a filler, and the CRC-32 of those.
HEADER = struct.Struct("<IQQIII")


def is_sdriq(start: bytes) -> bool:
    return (len(start) >= HEADER.size
            and HEADER.unpack_from(start)[-1] == zlib.crc32(start[:HEADER.size - 4]))


def read_header(stream: Stream) -> Layout:
    header = stream.read(HEADER.size)
    if not is_sdriq(header):
        raise ValueError(f"{stream.path} has no SDRangel header with a right checksum; to read it "
                         "as raw samples, give their --format")
    rate, _, _, bits, _, _ = HEADER.unpack(header)
    if bits not in (16, 24):
        raise ValueError(f"{stream.path} has {bits}-bit samples; SDRangel's have 16 or 24 bits")
    return Layout(Encoding("ci16_le") if bits == 16 else Encoding("ci32_le", used_bits=24),
                  float(rate) or None)
