# SPDX-License-Identifier: GPL-3.0-or-later
"""The files and pipes that are read and written.

GNU Radio's own File Sink only logs a failed write.
"""

import os
import shutil
import stat
import tempfile
from typing import IO, Any, Callable, Iterator, List, Optional, Union, cast

import numpy as np
from gnuradio import gr

from .._callbacks import WORK_DONE
from .._writing import check_writable, naming_errors, write_all

Path = Union[str, "os.PathLike[str]"]
Target = Union[str, "os.PathLike[str]", int]  # a path or a descriptor

PIECE_BYTES = 1 << 16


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

    def pieces(self) -> Iterator[bytes]:
        """All that is left to read."""
        with naming_errors(self.path):
            while piece := self.file.read(PIECE_BYTES):
                yield piece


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
