# SPDX-License-Identifier: GPL-3.0-or-later
"""The bytes of a file, a compressed file or a pipe."""

import bz2
import gzip
import lzma
import os
import select
import stat
import zipfile
import zlib
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, Dict, Iterator, Optional

from ._names import without_compression

DECOMPRESSORS: Dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}


class Stream:
    """'-' is stdin. Of a zip file, a member must be chosen."""

    def __init__(self, path: str, closing: ExitStack) -> None:
        self.path = path
        self.closing = closing
        with self.naming_errors():
            self.stored = closing.enter_context(
                open(0 if path == "-" else path, "rb", buffering=0, closefd=path != "-"))
            self.status = os.fstat(self.stored.fileno())
        self.file: Any = self.stored
        self.peeked = b""
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None
        self.zip: Optional[zipfile.ZipFile] = None
        if self.is_regular and without_compression(path) != path:
            self.decompress()

    def decompress(self) -> None:
        """From the start. After an error, only a new decompressor knows its place."""
        with self.naming_errors():
            self.stored.seek(0)
            magic = os.pread(self.stored.fileno(), 8, 0)
        for start, decompressor in DECOMPRESSORS.items():
            if magic.startswith(start):
                self.file = self.closing.enter_context(decompressor(self.stored))
                self.size = None
        if magic.startswith(b"PK\3\4"):
            with self.naming_errors():
                self.zip = self.closing.enter_context(zipfile.ZipFile(self.stored))

    def choose(self, member: str) -> None:
        assert self.zip
        with self.naming_errors():
            self.file = self.closing.enter_context(self.zip.open(member))
        self.size = self.zip.getinfo(member).file_size

    def choose_only(self) -> None:
        """For a recording that is one file, and may have been zipped."""
        if self.zip:
            names = [name for name in self.zip.namelist()
                     if not name.endswith("/") and not os.path.basename(name).startswith("._")]
            if len(names) != 1:
                raise ValueError(f"{self.path} holds {len(names)} files; unpack it and name one")
            self.choose(names[0])

    @contextmanager
    def naming_errors(self) -> Iterator[None]:
        try:
            yield
        except (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            if isinstance(error, OSError) and error.errno:
                raise OSError(error.errno, error.strerror, self.path) from None
            raise ValueError(f"{self.path} is damaged or cut short: {error}") from None
        except RuntimeError as error:  # zipfile's word for a password, or a method that it lacks
            raise ValueError(f"{self.path} cannot be unpacked: {error}") from None

    def is_ready(self, timeout_s: Optional[float]) -> bool:
        with self.naming_errors():
            return self.is_regular or bool(self.peeked
                                           or select.select([self.file], [], [], timeout_s)[0])

    def read_some(self, into: memoryview) -> int:
        """Returns 0 at the end. One read at a time, so that all before a damaged place arrives."""
        if self.peeked:
            size = min(len(into), len(self.peeked))
            into[:size], self.peeked = self.peeked[:size], self.peeked[size:]
            return size
        with self.naming_errors():
            return int(getattr(self.file, "readinto1", self.file.readinto)(into))

    def read(self, count: int) -> bytes:
        """Gives fewer only at the end."""
        result, piece = bytearray(), memoryview(bytearray(min(count, 1 << 16)))
        while len(result) < count and self.is_ready(None):
            size = self.read_some(piece[:count - len(result)])
            if not size:
                break
            result += piece[:size]
        return bytes(result)

    def peek(self, count: int) -> bytes:
        start = self.read(count)
        self.peeked = start + self.peeked
        return start

    def skip(self, count: int) -> None:
        while count > 0 and self.read(min(count, 1 << 20)):
            count -= 1 << 20

    def tell(self) -> int:
        with self.naming_errors():
            return int(self.file.tell()) - len(self.peeked)

    def whole_size(self) -> Optional[int]:
        """Unpacks a compressed file to learn it. A pipe and a damaged file have none."""
        size = self.size
        if size is None and self.is_regular:
            place = self.tell()
            with suppress(ValueError):
                self.skip(2**63)
                size = self.tell()
            self.seek(place)
        return size

    def seek(self, offset: int) -> None:
        self.peeked = b""
        if self.file is not self.stored and not self.zip:
            self.decompress()
        with self.naming_errors():
            self.file.seek(offset)
