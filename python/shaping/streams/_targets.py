# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the bytes of one stream go. Places that are never written hold zeros."""

import os
import stat
import tempfile
import zlib
from itertools import count
from pathlib import Path
from typing import IO, Iterator, Optional, Union

from .._writing import write_all

PIECE = 1 << 20
INCOMPLETE = ".incomplete"


class Target:
    """Keeps nothing."""

    path: Optional[str] = None
    size = 0

    def first_open_place(self) -> int:
        return 0

    def put(self, place: int, data: bytes) -> None:
        self.size = max(self.size, place + len(data))

    def settle(self, place: int) -> None:
        """Nothing more comes before it."""
        self.size = max(self.size, place)

    def crc(self) -> Optional[int]:
        return None

    def rest(self, complete: bool) -> None:
        """Another stream has its turn, or none has."""


class File(Target):
    def __init__(self, path: Optional[str], file: Optional[IO[bytes]]) -> None:
        self.path, self.file = path, file

    def opened(self) -> IO[bytes]:
        self.file = self.file or open(str(self.path), "r+b", buffering=0)
        return self.file

    def put(self, place: int, data: bytes) -> None:
        super().put(place, data)
        self.opened().seek(place)
        write_all(self.opened(), data, self.path)

    def settle(self, place: int) -> None:
        if place > self.size:
            self.size = self.opened().truncate(place)

    def pieces(self, start: int, end: int) -> Iterator[bytes]:
        self.opened().seek(start)
        return (self.opened().read(min(PIECE, end - place)) for place in range(start, end, PIECE))

    def crc(self) -> Optional[int]:
        value = 0
        for piece in self.pieces(0, self.size):
            value = zlib.crc32(piece, value)
        return value


class FileInFolder(File):
    """Has a name that no other file has, and a mark on it until it is whole."""

    def __init__(self, folder: Path, identity: int) -> None:
        names = (folder / f"stream-{identity:016x}{f'-{n}' * (n > 1)}.bin" for n in count(1))
        self.name = str(next(name for name in names if not os.path.lexists(name)
                             and not os.path.lexists(f"{name}{INCOMPLETE}")))
        super().__init__(self.name + INCOMPLETE, open(self.name + INCOMPLETE, "x+b", buffering=0))

    def rest(self, complete: bool) -> None:
        if self.file:
            self.file.close()
        wanted, self.file = self.name + INCOMPLETE * (not complete), None
        if wanted != self.path and not os.path.lexists(wanted):
            os.rename(str(self.path), wanted)
            self.path = wanted


class Pipe(Target):
    """Takes bytes in order only. Those that come early wait in a temporary file."""

    def __init__(self, path: str, file: IO[bytes]) -> None:
        self.path, self.file = path, file
        self.sent = self.sent_crc = 0
        self.early: Optional[File] = None

    def first_open_place(self) -> int:
        return self.sent

    def send(self, data: bytes) -> None:
        write_all(self.file, data, self.path)
        self.sent, self.sent_crc = self.sent + len(data), zlib.crc32(data, self.sent_crc)

    def put(self, place: int, data: bytes) -> None:
        super().put(place, data)
        if place == self.sent:
            self.send(data)
        else:
            self.early = self.early or File(None, tempfile.TemporaryFile(buffering=0))
            self.early.put(place, data)

    def settle(self, place: int) -> None:
        super().settle(place)
        early = self.early
        for piece in early.pieces(self.sent, min(place, early.size)) if early else ():
            self.send(piece)
        while self.sent < place:
            self.send(bytes(min(place - self.sent, PIECE)))

    def crc(self) -> Optional[int]:
        return self.sent_crc


def open_target(output: Union[str, int]) -> Target:
    if isinstance(output, int):
        return Pipe("-", open(output, "wb", buffering=0, closefd=False))
    file = open(output, "wb", buffering=0)
    if not stat.S_ISREG(os.fstat(file.fileno()).st_mode) or not os.access(output, os.R_OK):
        return Pipe(output, file)
    file.close()
    return File(output, open(output, "r+b", buffering=0))
