# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and pipes as the ends of a flowgraph.

GNU Radio's own file blocks cannot be stopped while a pipe is silent, and only log a failed write.
"""

import os
import select
import stat
from typing import List, Optional

import numpy as np
from gnuradio import gr

from .console import Console

WORK_DONE = -1


class Input:
    """An open file, or stdin for '-'."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.file = open(0 if path == "-" else path, "rb", buffering=0)
        self.status = os.fstat(self.file.fileno())
        self.is_regular = stat.S_ISREG(self.status.st_mode)
        self.size = self.status.st_size if self.is_regular else None

    def refuse_as_output(self, path: str, console: Console) -> None:
        if self.is_regular and (path == "-" or os.path.exists(path)):
            if os.path.samestat(self.status, os.stat(console.stdout if path == "-" else path)):
                raise ValueError(f"the output '{path}' is the input; choose another path")


class FileSource(gr.sync_block):
    def __init__(self, source: Input) -> None:
        super().__init__("file_source", None, [np.uint8])
        self.source = source
        self.count = 0
        self.error: Optional[OSError] = None
        self.ended = False

    def end(self) -> None:
        self.ended = True

    def work(self, _: List[np.ndarray], outputs: List[np.ndarray]) -> int:
        try:
            if self.ended:
                return WORK_DONE
            if not select.select([self.source.file], [], [], 0.1)[0]:
                return 0
            count = self.source.file.readinto(outputs[0].data)
        except OSError as error:
            self.error = OSError(error.errno, error.strerror, self.source.path)
            return WORK_DONE
        self.count += count or 0
        return WORK_DONE if count == 0 else count or 0


class Output:
    """A new file, or stdout for '-'."""

    def __init__(self, path: str, console: Console) -> None:
        self.path = path
        self.file = open(console.stdout_for_data() if path == "-" else path, "wb",
                         closefd=path != "-")
        self.count = 0

    def write(self, data: memoryview) -> None:
        try:
            self.count += self.file.write(data)
            self.file.flush()
        except OSError as error:
            raise OSError(error.errno, error.strerror, self.path) from None

    def fill_to(self, size: int) -> None:
        while self.count < size:
            self.write(memoryview(bytes(min(size - self.count, 1 << 20))))


class FileSink(gr.sync_block):
    def __init__(self, output: Output) -> None:
        super().__init__("file_sink", [np.uint8], None)
        self.output = output
        self.error: Optional[OSError] = None

    def work(self, inputs: List[np.ndarray], _: List[np.ndarray]) -> int:
        try:
            self.output.write(inputs[0].data)
        except OSError as error:
            self.error = error
            return WORK_DONE
        return len(inputs[0])
