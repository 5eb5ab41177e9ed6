# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes as the ends of a flowgraph.

GNU Radio's own file blocks cannot be stopped while a pipe is silent, and only log a failed write.
"""

import errno
import hashlib
import os
import select
import shutil
import stat
import tempfile
import time
from typing import IO, Any, Callable, List, Optional, Tuple, Union, cast

import numpy as np
import pmt
from gnuradio import gr

from .._callbacks import WORK_DONE
from .._writing import check_writable, naming_errors, write_all

Path = Union[str, "os.PathLike[str]"]
Target = Union[str, "os.PathLike[str]", int]  # a path or a descriptor

# Ctrl-C also ends the program that writes to our pipe, which must not pass for the input's end.
SIGNAL_LAG_S = 0.15


def as_target(output: Target) -> Target:
    return 1 if output == "-" else output


def name_of(output: Target) -> str:
    return "-" if isinstance(output, int) else os.fspath(output)


def refuse_overwriting(source: os.stat_result, output: Target) -> None:
    if (stat.S_ISREG(source.st_mode) and os.path.exists(output)
            and os.path.samestat(source, os.stat(output))):
        raise ValueError(f"the output '{name_of(output)}' is the input; choose another path")


class Input:
    """An open file, or stdin for '-'."""

    def __init__(self, path: Path) -> None:
        self.path = os.fspath(path)
        self.file = open(0 if path == "-" else self.path, "rb", buffering=0, closefd=path != "-")
        self.status = os.fstat(self.file.fileno())
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None
        # A regular file never pauses, and gives the same chains every time.
        self.flush_timeout_s = 0 if self.is_regular else 0.5

    def close(self) -> None:
        self.file.close()

    def hold(self) -> None:
        """Reads a pipe to its end, so that it can be read again."""
        if not self.is_regular:
            name = f"{self.path}, or its copy in {tempfile.gettempdir()}"
            with self.file as pipe, naming_errors(name):
                self.file = cast(Any, tempfile.TemporaryFile(buffering=0))
                shutil.copyfileobj(pipe, self.file)
            self.is_regular, self.size, self.flush_timeout_s = True, self.file.tell(), 0
            self.file.seek(0)

    def name(self) -> Tuple[int, int]:
        """A hash of all that is left to read, and where that ends."""
        start, digest = self.file.tell(), hashlib.blake2b(digest_size=8)
        with naming_errors(self.path):
            while piece := self.file.read(1 << 20):
                digest.update(piece)
        end = self.file.tell()
        self.file.seek(start)
        return int.from_bytes(digest.digest(), "big"), end


class FileSource(gr.sync_block):
    """Calls `on_cut` before it ends anywhere but at the end of its input."""

    def __init__(self, source: Input, on_cut: Callable[[], None]) -> None:
        super().__init__("file_source", None, [np.uint8])
        self.source, self.on_cut = source, on_cut
        self.count = 0
        self.error: Optional[OSError] = None
        self.is_stopped = self.is_whole = False

    def end(self) -> None:
        self.is_stopped = True

    def fill(self, out: np.ndarray) -> int:
        count = self.source.file.readinto(out.data)
        self.is_whole = count == 0
        return count or 0

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        try:
            # After a call without output, GNU Radio would wait a quarter of a second.
            while not (self.is_stopped or self.is_whole):
                if not select.select([self.source.file], [], [], 0.1)[0]:
                    return 0
                if count := self.fill(outputs[0]):
                    self.count += count
                    return count
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self.source.path)
        if not self.source.is_regular and self.is_whole:
            time.sleep(SIGNAL_LAG_S)
            self.is_whole = not self.is_stopped
        if not self.is_whole:
            self.on_cut()
        return WORK_DONE


class NamedSource(FileSource):
    """Reads a regular file several times, and tags the start of each for the framer."""

    def __init__(self, source: Input, on_cut: Callable[[], None], times: int) -> None:
        super().__init__(source, on_cut)
        self.start_place = source.file.tell()
        self.identity, self.end_place = source.name()
        self.left, self.is_at_start = times, True

    def fill(self, out: np.ndarray) -> int:
        count = self.source.file.readinto(out.data) or 0
        if count == 0:
            if self.source.file.tell() < self.end_place:
                raise OSError(errno.EIO, "it became shorter while it was sent")
            self.is_whole = self.left == 0 or self.is_at_start
            self.source.file.seek(self.start_place)
        elif self.is_at_start:
            self.left -= 1
            settings = pmt.dict_add(pmt.to_pmt({"repeats": self.left > 0}), pmt.intern("name"),
                                    pmt.from_uint64(self.identity))
            self.add_item_tag(0, self.nitems_written(0), pmt.intern("stream_start"), settings)
        self.is_at_start = count == 0
        return count


class Output:
    """A descriptor, or a file, which is touched when there is something to write."""

    def __init__(self, target: Target, gives_up: Callable[[], bool]) -> None:
        self.path, self.gives_up = name_of(target), gives_up
        self.file: Optional[IO[bytes]] = None
        self.count = 0
        if isinstance(target, int) or os.path.exists(target) and not os.path.isfile(target):
            self.file = open(target, "wb", buffering=0, closefd=not isinstance(target, int))
        else:
            check_writable(target)

    def close(self) -> None:
        if self.file:
            self.file.close()

    def write(self, data: memoryview) -> None:
        self.file = self.file or open(self.path, "wb", buffering=0)
        self.count += write_all(self.file, data, self.path, self.gives_up)

    def fill_to(self, size: int) -> None:
        while self.count < size:
            self.write(memoryview(bytes(min(size - self.count, 1 << 20))))


class FileSink(gr.sync_block):
    """Holds back the zeros for lost bytes until any have arrived."""

    def __init__(self, output: Output, has_bytes: Callable[[], bool]) -> None:
        super().__init__("file_sink", [np.uint8], None)
        self.output, self.has_bytes = output, has_bytes
        self.count = 0
        self.error: Optional[OSError] = None

    def work(self, inputs: List[np.ndarray], _: List[np.ndarray]) -> int:
        try:
            if self.has_bytes():
                self.output.fill_to(self.count)
                self.output.write(inputs[0].data)
        except OSError as error:
            self.error = error
            return WORK_DONE
        self.count += len(inputs[0])
        return len(inputs[0])
