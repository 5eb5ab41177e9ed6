# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are sent with their names, as "File names" in docs/chain-format.md specifies."""

import errno
import hashlib
import os
import struct
import zlib
from collections import Counter
from contextlib import ExitStack, closing, nullcontext
from typing import Iterator, List, Sequence

from .._writing import naming_errors
from ._files import PIECE_BYTES, Input, Path

LABEL_VERSION = 1
MOST_FILES = 1 << 16
MOST_NAME_BYTES = 1024


def hash_of(data: bytes) -> bytes:
    return hashlib.blake2b(data, digest_size=8).digest()


class LabelledFile:
    """It is open only while it is read, since a process may not have thousands of files open.

    `seen` counts the files before it, so that even an equal one gets an identity of its own.
    """

    def __init__(self, path: Path, seen: "Counter[bytes]", after: ExitStack) -> None:
        self.path, self.name = os.fspath(path), os.path.basename(os.fsencode(path))
        if len(self.name) > MOST_NAME_BYTES:
            raise ValueError(f"the name of '{self.path}' has {len(self.name)} bytes; at most "
                             f"{MOST_NAME_BYTES} can be sent")
        digest, self.size, self.crc = hashlib.blake2b(digest_size=8), 0, 0
        with ExitStack() as now:
            source = now.enter_context(closing(Input(path)))
            self.status, self.copy = source.status, None if source.is_regular else source
            source.hold()
            for piece in source.pieces():
                digest.update(piece)
                self.size, self.crc = self.size + len(piece), zlib.crc32(piece, self.crc)
            if self.copy:
                after.push(now.pop_all())
        key = digest.digest() + self.name
        self.identity = hash_of(struct.pack(">H", seen[key]) + key)
        seen[key] += 1

    def pieces(self) -> Iterator[bytes]:
        """The bytes that were hashed. If they have changed, it raises before the last piece."""
        with nullcontext(self.copy) if self.copy else closing(Input(self.path)) as source:
            left, crc = self.size, 0
            with naming_errors(self.path):
                source.file.seek(0)
                while left:
                    piece = source.file.read(min(left, PIECE_BYTES))
                    left, crc = left - len(piece), zlib.crc32(piece, crc)
                    if not piece or not left and crc != self.crc:
                        raise OSError(errno.EIO, "it changed while it was sent")
                    yield piece


def labelled_files(paths: Sequence[Path], after: ExitStack) -> List[LabelledFile]:
    """Reads each once. The copies of pipes last until `after` closes."""
    if len(paths) > MOST_FILES:
        raise ValueError(f"{len(paths)} files are given; at most {MOST_FILES} can be sent together")
    if "-" in paths:
        raise ValueError("stdin has no name to send; send it alone and without --send-name")
    seen: "Counter[bytes]" = Counter()
    return [LabelledFile(path, seen, after) for path in paths]


def labels_of(files: Sequence[LabelledFile]) -> List[bytes]:
    batch = hash_of(b"".join(file.identity for file in files))
    return [struct.pack(">BQI8sHH", LABEL_VERSION, file.size, file.crc, batch, index,
                        len(files) - 1) + file.name for index, file in enumerate(files)]
