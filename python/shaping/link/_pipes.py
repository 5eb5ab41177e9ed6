# SPDX-License-Identifier: GPL-3.0-or-later
"""A station's samples on pipes or in files."""

import errno
import os
import select
import stat
from contextlib import ExitStack
from typing import Optional

import numpy as np

from .._writing import check_writable, naming_errors
from ..recordings._encoding import RAW_FORMATS, Encoding
from ..transfer import recording
from ..transfer._files import Target, as_target, name_of, refuse_overwriting
from ..transfer._running import Warn
from ._waiting import READABLE, Backlog, Events

# Between two looks at the frames. More would save little time, and would delay them.
MOST_SAMPLES = 1 << 14

# Reading goes on while the output is blocked, because its reader may be writing our input first.
MOST_BACKLOG_BYTES = 16 << 20


class SampleReader:
    def __init__(self, descriptor: int, encoding: Encoding) -> None:
        self.descriptor, self.encoding = descriptor, encoding
        self.rest = b""  # of a sample that has come in part
        self.has_ended = False

    def read(self, ready: Events) -> np.ndarray:
        data = b""
        if ready.get(self.descriptor, 0) & READABLE:
            try:
                data = os.read(self.descriptor, MOST_SAMPLES * self.encoding.size)
                self.has_ended = not data
            except BlockingIOError:
                pass
        data = self.rest + data
        whole = len(data) - len(data) % self.encoding.size
        self.rest = data[whole:]
        return self.encoding.decode(np.frombuffer(data, np.uint8, whole))


def _encoding_of(end: recording) -> Encoding:
    extension = os.path.splitext(name_of(end.path))[1][1:].lower()
    name = end.format or (extension if extension in RAW_FORMATS else "cf32")
    if name not in RAW_FORMATS:
        raise ValueError(f"--format is '{name}'; a link takes {', '.join(RAW_FORMATS)}")
    return Encoding(RAW_FORMATS[name])


class Pipes:
    """Opens named pipes without waiting, so their other ends may be opened in any order."""

    lead = 0
    overflows = 0

    def __init__(self, source: recording, sink: recording, warn: Warn, stack: ExitStack) -> None:
        self.warn, self.stack = warn, stack
        self.source_name, self.target = name_of(source.path), as_target(sink.path)
        self.encoding = _encoding_of(sink)
        self.reader = SampleReader(self._open(0 if source.path == "-" else source.path,
                                              os.O_RDONLY), _encoding_of(source))
        refuse_overwriting(os.fstat(self.reader.descriptor), self.target)
        self.backlog = Backlog()
        self.output: Optional[int] = None
        self.is_file = not isinstance(self.target, int) and (
            os.path.isfile(self.target) or not os.path.exists(self.target))
        if self.is_file:
            check_writable(name_of(self.target))
        self._flush()

    @property
    def has_ended(self) -> bool:
        return self.reader.has_ended

    @property
    def is_flushed(self) -> bool:
        return not self.backlog.size

    def wanted(self) -> Events:
        reads = not self.has_ended and self.backlog.size < MOST_BACKLOG_BYTES
        wanted = {self.reader.descriptor: select.POLLIN * reads}
        if self.output is not None and self.backlog.size:
            wanted[self.output] = wanted.get(self.output, 0) | select.POLLOUT
        return wanted

    def read(self, ready: Events) -> np.ndarray:
        with naming_errors(self.source_name):
            return self.reader.read(ready)

    def write(self, samples: np.ndarray) -> None:
        self.backlog.add(self.encoding.encode(samples))
        try:
            self._flush()
        except BrokenPipeError:
            self.warn("the reader of the samples has gone")
            self.backlog.clear()
            self.reader.has_ended = True

    def _open(self, target: Target, flags: int) -> int:
        if not isinstance(target, int):
            descriptor = os.open(target, flags | os.O_NONBLOCK, 0o666)
            self.stack.callback(os.close, descriptor)
            return descriptor
        if os.isatty(target):
            raise ValueError("'-' is a terminal; connect a pipe for the samples")
        self.stack.callback(os.set_blocking, target, os.get_blocking(target))
        os.set_blocking(target, False)
        return target

    def _flush(self) -> None:
        if self.output is None and (self.backlog.size or not self.is_file):
            try:
                self.output = self._open(self.target, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
            except OSError as error:
                # A named pipe without a reader is tried again.
                if error.errno != errno.ENXIO or not stat.S_ISFIFO(os.stat(self.target).st_mode):
                    raise
        if self.output is not None:
            with naming_errors(name_of(self.target)):
                self.backlog.write_to(self.output)
