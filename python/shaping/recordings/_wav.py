# SPDX-License-Identifier: GPL-3.0-or-later
"""Two-channel WAV and RF64 (EBU Tech 3306).

libsndfile and Python's wave module go by the lengths in the header, and recorders often leave
those wrong.
"""

import struct
from typing import Optional, Tuple

from ._encoding import Encoding, Layout
from ._stream import Stream

PCM, FLOAT, EXTENSIBLE = 1, 3, 0xfffe
DATATYPES = {(PCM, 1): "cu8", (PCM, 2): "ci16_le", (PCM, 3): "ci24_le", (PCM, 4): "ci32_le",
             (FLOAT, 4): "cf32_le", (FLOAT, 8): "cf64_le"}
WRITTEN_DATATYPE = "ci16_le"
UNKNOWN_SIZE = 0xffffffff
MAX_EXTRA_BYTES = 1 << 24  # of other chunks, before the samples and after them


def is_wav(start: bytes) -> bool:
    return start[:4] in (b"RIFF", b"RF64", b"BW64") and start[8:12] == b"WAVE"


def parse_format(chunk: bytes, path: str) -> Tuple[Encoding, Optional[float]]:
    if len(chunk) < 16:
        raise ValueError(f"{path} has no whole 'fmt ' chunk before its samples")
    tag, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunk)
    if tag == EXTENSIBLE:
        tag = int.from_bytes(chunk[24:26], "little")
    if channels != 2:
        raise ValueError(f"{path} has {channels} channel{'s' * (channels != 1)}; it needs two, "
                         "I and Q: record the baseband, not the audio")
    datatype = DATATYPES.get((tag, (bits + 7) // 8))
    if not datatype:
        raise ValueError(f"{path} has {bits}-bit samples of WAV format {tag}; they must be PCM "
                         "of 8 to 32 bits, or floats")
    return Encoding(datatype), float(rate) or None


def trusted_size(start: int, size: int, riff_end: int, file_size: Optional[int]) -> Optional[int]:
    """A length can be unset, stale or wrapped at 4 GiB. So the samples run to the end of the
    file, unless the header is complete and tells of chunks behind them."""
    has_trailer = size > 0 and 0 < riff_end - (start + size) <= MAX_EXTRA_BYTES
    is_complete = riff_end - 8 != UNKNOWN_SIZE and (file_size or 0) <= riff_end
    return size if has_trailer and is_complete else None


def read_header(stream: Stream, start: bytes) -> Layout:
    """Reads on from the first 12 bytes to the first sample, without seeking."""
    if not is_wav(start):
        raise ValueError(f"{stream.path} is not a WAV or RF64 file; if it holds raw samples, "
                         "give their --format")
    riff_size, offset = int.from_bytes(start[4:8], "little"), len(start)
    chunks = {b"fmt ": b"", b"ds64": b""}
    while len(head := stream.read(8)) == 8:
        name, size = struct.unpack("<4sI", head)
        offset += 8
        if name == b"data":
            if len(chunks[b"ds64"]) >= 16:
                riff_size, size = struct.unpack_from("<QQ", chunks[b"ds64"])
            return Layout(*parse_format(chunks[b"fmt "], stream.path),
                          trusted_size(offset, size, riff_size + 8, stream.size))
        offset += size + size % 2
        if offset > MAX_EXTRA_BYTES:
            raise ValueError(f"{stream.path} has no 'data' chunk in its first "
                             f"{MAX_EXTRA_BYTES >> 20} MiB")
        body = stream.read(size + size % 2)
        if name in chunks:
            chunks[name] = body
    raise ValueError(f"{stream.path} ends before its 'data' chunk")


def header(sample_rate: float, size: int = UNKNOWN_SIZE) -> bytes:
    """The plain 44 bytes, since some SDR programs read no other header."""
    rate = round(sample_rate)
    if not 0 < 4 * rate <= UNKNOWN_SIZE:
        raise ValueError(f"the sample rate is {sample_rate:g}; WAV holds 1 to 1e9")
    return struct.pack("<4sI4s4sIHHIIHH4sI", b"RIFF", min(size + 36, UNKNOWN_SIZE), b"WAVE",
                       b"fmt ", 16, PCM, 2, rate, 4 * rate, 4, 16, b"data", min(size, UNKNOWN_SIZE))
