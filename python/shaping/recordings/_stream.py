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
from contextlib import ExitStack, contextmanager
from typing import Any, Dict, Iterator, Optional

from ._names import without_compression

DECOMPRESSORS: Dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh": bz2.open}


class Stream:
    """'-' is stdin. Of a zip file, a member must be chosen."""

    def __init__(self, path: str, closing: ExitStack) -> None:
        self.path = path
        self.closing = closing
        self.stored = closing.enter_context(
            open(0 if path == "-" else path, "rb", buffering=0, closefd=path != "-"))
        self.file: Any = self.stored
        self.status = os.fstat(self.file.fileno())
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None
        self.zip: Optional[zipfile.ZipFile] = None
        if self.is_regular and without_compression(path) != path:
            self.decompress()

    def decompress(self) -> None:
        """From the start. After an error, only a new decompressor knows its place."""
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
        return self.is_regular or bool(select.select([self.file], [], [], timeout_s)[0])

    def read_some(self, into: memoryview) -> int:
        """Returns 0 at the end. One read at a time, so that all before a damaged place arrives."""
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

    def skip(self, count: int) -> None:
        while count > 0 and self.read(min(count, 1 << 20)):
            count -= 1 << 20

    def seek(self, offset: int) -> None:
        if self.file is not self.stored and not self.zip:
            self.decompress()
        with self.naming_errors():
            self.file.seek(offset)
