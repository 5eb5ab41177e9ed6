# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes as the ends of a flowgraph.

GNU Radio's own file blocks cannot be stopped while a pipe is silent, and only log a failed write.
"""

import argparse
import hashlib
import os
import select
import shutil
import stat
import tempfile
from pathlib import Path
from typing import Any, List, Optional, cast

import numpy as np
import pmt
from gnuradio import gr

from .._writing import write_all
from .console import Console

WORK_DONE = -1


def refuse_overwriting(source: os.stat_result, path: str, console: Console) -> None:
    if stat.S_ISREG(source.st_mode) and (path == "-" or os.path.exists(path)):
        if os.path.samestat(source, os.stat(console.stdout if path == "-" else path)):
            raise ValueError(f"the output '{path}' is the input; choose another path")


class Input:
    """An open file, or stdin for '-'."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.file = open(0 if path == "-" else path, "rb", buffering=0)
        self.status = os.fstat(self.file.fileno())
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None
        # A regular file never pauses, and gives the same chains every time.
        self.flush_timeout_s = 0 if self.is_regular else 0.5

    def refuse_as_output(self, path: str, console: Console) -> None:
        refuse_overwriting(self.status, path, console)

    def hold(self) -> None:
        """Reads a pipe to its end, so that it can be read again."""
        if not self.is_regular:
            with self.file as pipe:
                self.file = cast(Any, tempfile.TemporaryFile(buffering=0))
                shutil.copyfileobj(pipe, self.file)
            self.is_regular, self.size, self.flush_timeout_s = True, self.file.tell(), 0
            self.file.seek(0)

    def name(self) -> int:
        """A hash of all that is left to read."""
        start, digest = self.file.tell(), hashlib.blake2b(digest_size=8)
        while piece := self.file.read(1 << 20):
            digest.update(piece)
        self.file.seek(start)
        return int.from_bytes(digest.digest(), "big")


class FileSource(gr.sync_block):
    item: Any = np.uint8

    def __init__(self, source: Input) -> None:
        super().__init__("file_source", None, [self.item])
        self.source = source
        self.count = 0
        self.error: Optional[OSError] = None
        self.ended = False

    def end(self) -> None:
        self.ended = True

    def read(self, into: memoryview) -> int:
        count = self.source.file.readinto(into)
        self.ended |= count == 0
        self.count += count or 0
        return count or 0

    def fill(self, out: np.ndarray) -> int:
        return self.read(out.data)

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        try:
            # After a call without output, GNU Radio would wait a quarter of a second.
            while not self.ended and select.select([self.source.file], [], [], 0.1)[0]:
                count = self.fill(outputs[0])
                if count:
                    return count
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self.source.path)
        return WORK_DONE if self.ended or self.error else 0


class NamedSource(FileSource):
    """Reads a regular file several times, and tags the start of each for the framer."""

    def __init__(self, source: Input, times: int) -> None:
        super().__init__(source)
        self.start_place, self.identity = source.file.tell(), source.name()
        self.left, self.is_at_start = times, True

    def fill(self, out: np.ndarray) -> int:
        count = self.source.file.readinto(out.data) or 0
        if count == 0:
            self.ended |= self.left == 0 or self.is_at_start
            self.source.file.seek(self.start_place)
        elif self.is_at_start:
            self.left -= 1
            settings = pmt.dict_add(pmt.to_pmt({"repeats": self.left > 0}), pmt.intern("name"),
                                    pmt.from_uint64(self.identity))
            self.add_item_tag(0, self.nitems_written(0), pmt.intern("stream_start"), settings)
        self.is_at_start = count == 0
        self.count += count
        return count


def protect_definitions(args: argparse.Namespace) -> None:
    """The file of a code is an input too, and no output may replace it."""
    def files(*flags: str) -> List[Any]:
        return [path for path in map(vars(args).get, flags) if path and os.path.isfile(path)]

    for output in files("output", "alist", "csv", "plot", *["iq"] * (args.command == "tx")):
        if any(os.path.samefile(output, code) for code in files("code", "ur_code")):
            raise ValueError(f"the output '{output}' is the code's file; choose another path")


def check_writable(path: Path) -> None:
    """Fails before a long run instead of after it, and leaves the file as it is."""
    existed = path.exists() or path.is_symlink()
    open(path, "a").close()
    if not existed:
        path.unlink()


class Output:
    """A new file, or stdout for '-'."""

    def __init__(self, path: str, console: Console) -> None:
        self.path = path
        self.file = open(console.stdout_for_data() if path == "-" else path, "wb",
                         buffering=0, closefd=path != "-")
        self.count = 0

    def write(self, data: memoryview) -> None:
        self.count += write_all(self.file, data, self.path)

    def fill_to(self, size: int) -> None:
        while self.count < size:
            self.write(memoryview(bytes(min(size - self.count, 1 << 20))))


class FileSink(gr.sync_block):
    item: Any = np.uint8

    def __init__(self, output: Output) -> None:
        super().__init__("file_sink", [self.item], None)
        self.output = output
        self.error: Optional[OSError] = None

    def stored(self, items: np.ndarray) -> memoryview:
        return items.data

    def work(self, inputs: List[np.ndarray], _: List[np.ndarray]) -> int:
        try:
            self.output.write(self.stored(inputs[0]))
        except OSError as error:
            self.error = error
            return WORK_DONE
        return len(inputs[0])
