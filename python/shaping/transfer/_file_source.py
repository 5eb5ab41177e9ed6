# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes as the source of a flowgraph.

GNU Radio's own File Source cannot be stopped while a pipe is silent.
"""

import errno
import hashlib
import select
import struct
import time
from typing import Callable, Generator, List, NamedTuple, Optional, Sequence

import numpy as np
import pmt
from gnuradio import gr

from .._callbacks import WORK_DONE
from .._writing import naming_errors
from ._files import Input
from ._labels import LabelledFile, labels_of

# Ctrl-C also ends the program that writes to our pipe, which must not pass for the input's end.
SIGNAL_LAG_S = 0.15
# As a stream's name, it announces the prefix of lib/streams/file_prefix.h.
PREFIXED_STREAM = 0xf11e_1abe_15c0_3e01


class ByteSource(gr.sync_block):
    """Calls `on_cut` before it ends anywhere but at the end of its input."""

    def __init__(self, on_cut: Callable[[], None]) -> None:
        super().__init__("file_source", None, [np.uint8])
        self.on_cut = on_cut
        self.count = 0
        self.error: Optional[OSError] = None
        self.is_stopped = self.is_whole = False

    def end(self) -> None:
        self.is_stopped = True

    def fill(self, out: np.ndarray) -> int:
        """Returns how many bytes it has put there, and keeps `count` and `is_whole`."""
        raise NotImplementedError

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        try:
            count = 0 if self.is_stopped else self.fill(outputs[0])
            if not (self.is_stopped or self.is_whole) or count:
                return count
        except OSError as error:
            self.error = error
        if not self.is_whole:
            self.on_cut()
        return WORK_DONE


class FileSource(ByteSource):
    """Reads a file or a pipe once, as a stream that is known by its first part."""

    def __init__(self, source: Input, on_cut: Callable[[], None]) -> None:
        super().__init__(on_cut)
        self.source = source

    def fill(self, out: np.ndarray) -> int:
        with naming_errors(self.source.path):
            if not select.select([self.source.file], [], [], 0.1)[0]:
                return 0
            count = self.source.file.readinto(out.data)
        if count == 0 and not self.source.is_regular:
            time.sleep(SIGNAL_LAG_S)
        self.is_whole = count == 0 and (self.source.is_regular or not self.is_stopped)
        self.count += count or 0
        return count or 0


class Piece(NamedTuple):
    data: bytes  # never empty
    name: Optional[int] = None  # of the stream that starts with it
    repeats: bool = False


Pieces = Generator[Piece, None, None]


class NamedSource(ByteSource):
    """Tags the start of each stream for the framer."""

    def __init__(self, pieces: Pieces, on_cut: Callable[[], None]) -> None:
        super().__init__(on_cut)
        self.pieces, self.rest, self.is_prefix = pieces, memoryview(b""), False

    def close(self) -> None:
        self.pieces.close()

    def fill(self, out: np.ndarray) -> int:
        if not self.rest:
            piece = next(self.pieces, Piece(b""))
            self.rest, self.is_whole = memoryview(piece.data), not piece.data
            self.is_prefix = piece.name == PREFIXED_STREAM
            if piece.name is not None:
                settings = pmt.dict_add(pmt.to_pmt({"repeats": piece.repeats}), pmt.intern("name"),
                                        pmt.from_uint64(piece.name))
                self.add_item_tag(0, self.nitems_written(0), pmt.intern("stream_start"), settings)
        count = min(len(out), len(self.rest))
        out.data[:count], self.rest = self.rest[:count], self.rest[count:]
        self.count += 0 if self.is_prefix else count
        return count


def repeats_of(source: Input, times: int) -> Pieces:
    """What is left to read of a regular file. It is hashed at once, and read again on demand."""
    start, digest = source.file.tell(), hashlib.blake2b(digest_size=8)
    for data in source.pieces():
        digest.update(data)
    end, identity = source.file.tell(), int.from_bytes(digest.digest(), "big")

    def pieces() -> Pieces:
        for left in reversed(range(times if end > start else 1)):
            source.file.seek(start)
            for index, data in enumerate(source.pieces()):
                yield Piece(data, None if index else identity, left > 0)
            if source.file.tell() < end:
                raise OSError(errno.EIO, "it became shorter while it was sent", source.path)

    return pieces()


def rounds_of(files: Sequence[LabelledFile], times: int) -> Pieces:
    """All files in turn, so that an outage does not hit all repeats of one."""
    labels = labels_of(files)
    for left in reversed(range(times)):
        for file, label in zip(files, labels):
            is_last = left == 0 and file is files[-1]
            yield Piece(file.identity + struct.pack(">?H", is_last, len(label)) + label,
                        PREFIXED_STREAM, left > 0)
            yield from map(Piece, file.pieces())
