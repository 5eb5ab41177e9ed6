# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: segments of samples, each behind a header.

A header is a serialised PMT dictionary of a fixed size, and then one of extras. Its few numbers are
picked out here, because PMT's own reader trusts the lengths that it meets.
"""

import math
import os
import struct
from contextlib import ExitStack
from functools import partial
from typing import NamedTuple, Optional

from ._encoding import Encoding, Layout
from ._stream import Stream

HEADER_BYTES = 149
MAX_EXTRA_BYTES = 1 << 24
DATATYPES = {0: "ci8", 1: "ci16_le", 2: "ci32_le", 3: "ci32_le", 5: "cf32_le", 6: "cf64_le"}
NUMBERS = {b"\x03": ">i", b"\x04": ">d", b"\x0b": ">Q"}  # by PMT's type byte
TRUE = b"\0"


class Header(NamedTuple):
    datatype: str
    sample_rate: Optional[float]
    size: int


def symbol(name: str) -> bytes:
    return struct.pack(">BH", 2, len(name)) + name.encode()


def is_header(start: bytes) -> bool:
    return start[1:3] == b"\7\2" and symbol("strt") in start and symbol("rx_rate") in start


def number(header: bytes, key: str) -> float:
    value = header.partition(symbol(key))[2]
    return struct.unpack_from(NUMBERS[value[:1]], value, 1)[0]  # type: ignore[no-any-return]


def read_header(stream: Stream) -> Header:
    header = stream.read(HEADER_BYTES)
    try:
        kind, item, start, size = (int(number(header, key))
                                   for key in ("type", "size", "strt", "bytes"))
        rate = number(header, "rx_rate")
    except (KeyError, ValueError, OverflowError, struct.error):
        start = 0
    if not len(header) == HEADER_BYTES <= start <= MAX_EXTRA_BYTES or size < 0:
        raise ValueError(f"{stream.path} is damaged or cut short: a header of the File Meta Sink "
                         "is not whole")
    is_complex = symbol("cplx") + TRUE in header
    if kind not in DATATYPES or not (is_complex or item == Encoding(DATATYPES[kind]).size):
        raise ValueError(f"{stream.path} does not hold I and Q; record with the File Meta Sink's "
                         "input type set to complex")
    stream.skip(start - HEADER_BYTES)
    return Header(DATATYPES[kind], rate if 0 < rate < math.inf else None, size)


def segment_size(stream: Stream, header: Header) -> Optional[int]:
    """A flowgraph that was killed leaves 0 in its last header, and samples behind it."""
    return header.size or (0 if is_header(stream.peek(HEADER_BYTES)) else None)


def next_segment(stream: Stream) -> Optional[int]:
    return segment_size(stream, read_header(stream)) if stream.peek(1) else None


def open_inline(stream: Stream) -> Layout:
    header = read_header(stream)
    return Layout(Encoding(header.datatype), header.sample_rate, segment_size(stream, header),
                  partial(next_segment, stream))


def detached_layout(path: str) -> Optional[Layout]:
    """Other programs write .hdr files too, so the content decides."""
    if not os.path.isfile(path + ".hdr"):
        return None
    with ExitStack() as closing:
        stream = Stream(path + ".hdr", closing)
        if not is_header(stream.peek(HEADER_BYTES)):
            return None
        header = read_header(stream)
    return Layout(Encoding(header.datatype), header.sample_rate)
